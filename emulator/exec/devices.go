//go:build linux && !portable

package exec

import (
	"encoding/binary"
	"fmt"
	"os"
	"slices"
	"strings"

	"go.uber.org/zap"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/exec/internal/mounts"
	"github.com/wifistack/wifistack/emulator/exec/internal/nlsock"
	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
	"github.com/wifistack/wifistack/emulator/exec/internal/sysfs"
	"github.com/wifistack/wifistack/emulator/exec/internal/uevent"
	"github.com/wifistack/wifistack/internal/debugfs"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// deviceFiles is how programs learn of the radios without asking nl80211: by files and uevents.
type deviceFiles struct {
	devices []sysfs.Device
	stale   bool
	sysfs   *sysfs.Tree
	copies  sysfs.Copies
	guests  sysfs.Guests
	uevents uevent.Relay

	debugFolders []debugfs.Entry // nil when out of date
	// updatePipes keeps up what stands in for debugfs, if anything has to.
	updatePipes func()
}

func (m *machine) mountFiles(world *emulator.World) (err error) {
	m.updatePipes = func() {}
	m.files.BeforeRequest = m.catchUpSysfs
	m.uevents = uevent.Relay{Kernel: m.files.Kernel, Mirror: m.mirror, CatchUp: m.catchUpSysfs}
	m.guests.Kernel = sysfs.Kernel{Files: m.files, Trigger: m.uevents.Trigger}
	if err := mounts.MakeFolder(mounts.Stage); err != nil {
		return err
	}
	if err := m.mountRfkill(); err != nil {
		return err
	}
	m.mountDebugfs(world)
	m.mountProcNet()
	m.sysfs, err = sysfs.Mount(m.guests.Kernel, m.home)
	m.copies.Tree = m.sysfs
	return err
}

func (m *machine) deviceRules() []seccomp.Rule {
	return []seccomp.Rule{
		seccomp.On(unix.SYS_FSTATFS, m.describeFilesystem),
		// `ip netns exec` gives no other flag.
		seccomp.On(unix.SYS_MOUNT, m.mountGuestSysfs, seccomp.Test{Arg: 3, Max: unix.MS_RDONLY}),
		nlsock.OnOpen(unix.NETLINK_KOBJECT_UEVENT, m.openUeventSocket),
		nlsock.OnOpen(unix.NETLINK_ROUTE, m.noteVisitor), // it may be about to rename an interface
	}
}

// noticeChange is a [cfg80211.Listener].
func (m *machine) noticeChange(_ cfg80211.Origin, event cfg80211.Event) {
	switch event.(type) {
	case cfg80211.WiphyChanged, cfg80211.InterfaceChanged:
		m.debugFolders = nil
		m.outdateSysfs()
	}
}

// outdateSysfs is for the midst of a change, when the kernel cannot yet be asked about its radios.
func (m *machine) outdateSysfs() {
	if !m.stale {
		m.stale = true
		m.files.Kernel.Go("sysfs", m.freshenSysfs)
	}
}

func (m *machine) freshenSysfs() {
	if m.stale {
		m.updateSysfs()
	}
}

// catchUpSysfs also takes in what programs have done to the twins. It may wait.
func (m *machine) catchUpSysfs() {
	m.mirror.Sync()
	m.freshenSysfs()
}

func (m *machine) updateSysfs() {
	m.stale, m.debugFolders = false, nil
	m.updatePipes()
	m.devices = sysfs.Describe(m.devices, m.hwsim.Radios(), m.core.Interfaces())
	m.checkSysfs(m.sysfs.Update(m.devices))
	m.checkSysfs(m.copies.Refresh())
	m.checkSysfs(m.guests.Refresh(m.devices))
	m.uevents.Announce(m.devices)
}

func (m *machine) checkSysfs(err error) {
	if err != nil {
		m.log.Warn("cannot describe a radio in /sys", zap.Error(err))
	}
}

// updateGuestSysfs serves a program in another mount namespace, which may have copied or mounted
// its /sys unseen, or have outlived the program that did. Most open a socket before they look there.
func (m *machine) updateGuestSysfs(call *seccomp.Call) {
	m.noteVisitor(call)
	ns, err := m.mirror.Namespace(call.Proc("ns/net"))
	if err == nil && ns != m.home && !call.Shares("ns/mnt") {
		m.catchUpSysfs()
		m.checkSysfs(m.guests.Update(call.Proc("."), ns, m.devices))
	}
}

// noteVisitor keeps the caller's /sys up to date, if it has our files. It leaves the call to other rules.
func (m *machine) noteVisitor(call *seccomp.Call) seccomp.Result {
	if !call.Shares("ns/mnt") {
		m.checkSysfs(m.copies.Note(call.Proc(".")))
		m.checkSysfs(m.guests.Note(call.Proc("."), m.devices))
	}
	return seccomp.Proceed
}

// mountGuestSysfs mounts a new /sys for the caller, so that the radios are in it when the call returns.
func (m *machine) mountGuestSysfs(call *seccomp.Call) seccomp.Result {
	// We must do nothing that the caller could not have done.
	if textOf(call, 2) != "sysfs" || textOf(call, 1) != "/sys" || textOf(call, 4) != "" ||
		call.Shares("ns/mnt") || !call.Privileged(unix.CAP_SYS_ADMIN) {
		return seccomp.Proceed
	}
	refusal := sysfs.MountFor(call.Proc("."), textOf(call, 0), uintptr(call.Args[3]))
	if refusal != nil {
		return seccomp.Proceed // the host gives the caller its own reason
	}
	ns := m.namespaceOf(call)
	m.freshenSysfs()
	m.checkSysfs(m.guests.Update(call.Proc("."), ns, m.devices))
	return seccomp.Return(0)
}

// textOf returns the string that an argument points to, as far as it can be read.
func textOf(call *seccomp.Call, arg int) string {
	text, _ := call.Read(arg, unix.PathMax) // the string may end just before its page does
	return unix.ByteSliceToString(text)
}

// describeFilesystem says that our folders in /sys are on sysfs, since libudev takes no device from anywhere else.
func (m *machine) describeFilesystem(call *seccomp.Call) seccomp.Result {
	descriptor := call.Proc(fmt.Sprint("fd/", call.Int(0)))
	path, _ := os.Readlink(descriptor)                          // the host reports a bad descriptor
	if root, _ := os.Readlink(call.Proc("root")); root != "/" { // the caller is in a chroot, or we are
		path = strings.TrimPrefix(path, root)
	}
	var answer unix.Statfs_t
	if !sysfs.IsOurs(path) || unix.Statfs("/sys", &answer) != nil {
		return seccomp.Proceed
	}
	m.checkSysfs(sysfs.Inspect(call.Proc("."), descriptor, path))
	bytes, _ := binary.Append(nil, binary.NativeEndian, answer) // it has a fixed size, and no padding
	return seccomp.Outcome(call.Write(1, bytes))
}

func (m *machine) openUeventSocket(call *seccomp.Call) seccomp.Result {
	kind := call.Int(1)
	if !slices.Contains([]int{unix.SOCK_RAW, unix.SOCK_DGRAM}, kind&^(unix.SOCK_CLOEXEC|unix.SOCK_NONBLOCK)) {
		return seccomp.Proceed
	}
	ns := m.namespaceOf(call)
	m.freshenSysfs()
	m.updateGuestSysfs(call)
	fd, err := m.uevents.Socket(call.Proc("."), ns, kind)
	if err != nil {
		if call.Waiting() {
			m.log.Warn("a program gets no uevents about the radios", zap.Error(err))
		}
		return seccomp.Proceed
	}
	defer unix.Close(fd)
	given, err := call.Give(fd, seccomp.Lowest, kind&unix.SOCK_CLOEXEC != 0)
	if err != nil {
		return seccomp.Outcome(err)
	}
	return seccomp.Return(given)
}
