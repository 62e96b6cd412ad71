//go:build linux && !portable

package launch

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/mounts"
)

// The command's /etc/resolv.conf is a link to a copy. A DHCP client's script follows the link
// and makes a new file beside the one that it finds, which must not be in the host's /etc.
const (
	resolvName = "resolv.conf"
	resolvConf = "/etc/" + resolvName
	ownEtc     = mounts.Stage + "/etc"
	ownResolv  = ownEtc + "/" + resolvName
	resolvLink = mounts.Stage + "/resolv-link"
)

// ownResolver starts the copy with the host's content, which is nil if there is none.
func ownResolver(content []byte) error {
	err := errors.Join(mounts.MakeFolder(mounts.Stage), mounts.MakeFolder(ownEtc), os.Symlink(ownResolv, resolvLink))
	if content != nil {
		err = errors.Join(err, os.WriteFile(ownResolv, content, 0o644), os.Chmod(ownResolv, 0o644))
	}
	if err != nil {
		return err
	}
	info, absence := os.Lstat(resolvConf)
	switch {
	case absence != nil:
		return addResolvLink()
	case info.IsDir(): // as Docker makes for a volume whose source is missing
		return nil
	}
	if err := mounts.Graft(resolvLink, resolvConf); err != nil {
		return err
	}
	return keepResolvLink()
}

// addResolvLink is for a host with nothing to mount the link on. All that is in /etc stays the host's,
// but what is added to the folder itself does not. A user who cannot add anything needs no such care.
func addResolvLink() error {
	const cover = mounts.Stage + "/etc-cover"
	if unix.Access("/etc", unix.W_OK) != nil {
		return nil
	}
	if err := mounts.Cover(cover, "/etc"); err != nil {
		return err
	}
	return os.Symlink(ownResolv, resolvConf)
}

// keepResolvLink puts the link back when the host replaces its file, which takes away the mounts on the old one.
func keepResolvLink() error {
	etc, err := unix.Open("/etc", unix.O_PATH|unix.O_CLOEXEC, 0)
	if err != nil {
		return err
	}
	table, err := unix.Open("/proc/self/mounts", unix.O_RDONLY|unix.O_CLOEXEC, 0)
	if err != nil {
		return errors.Join(err, unix.Close(etc))
	}
	go func() {
		for {
			var stat unix.Statx_t
			const flags = unix.AT_SYMLINK_NOFOLLOW | unix.AT_STATX_DONT_SYNC
			absence := unix.Statx(etc, resolvName, flags, unix.STATX_TYPE, &stat)
			timeout := -1
			switch {
			case absence != nil:
				timeout = 100 // in milliseconds; the new file's coming changes no mount
			case stat.Attributes&unix.STATX_ATTR_MOUNT_ROOT == 0:
				_ = mounts.GraftAt(resolvLink, etc, resolvName) // the command may have covered /run
			}
			_, _ = unix.Poll([]unix.PollFd{{Fd: int32(table), Events: unix.POLLPRI}}, timeout) // it only prompts a look
		}
	}()
	return nil
}
