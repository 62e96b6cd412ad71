//go:build linux && !portable

package launch

import (
	"errors"
	"fmt"
	"strings"

	"golang.org/x/sys/unix"
)

// Denied explains why the host refused a step of the set-up, and what to change.
func Denied(action string, err error) error {
	if remedy := remedy(err, readSetting); remedy != "" {
		return fmt.Errorf("cannot %s: %w\n%s", action, err, remedy)
	}
	return fmt.Errorf("cannot %s: %w", action, err)
}

func remedy(err error, setting func(path string) string) string {
	switch {
	case errors.Is(err, unix.ENOSPC):
		return "The limit on namespaces is reached, or is 0. Raise it:\n" +
			"  sudo sysctl user.max_user_namespaces=10000 user.max_net_namespaces=10000 " +
			"user.max_mnt_namespaces=10000 user.max_uts_namespaces=10000"
	case !errors.Is(err, unix.EPERM) && !errors.Is(err, unix.EACCES):
		return ""
	case setting("/proc/sys/kernel/unprivileged_userns_clone") == "0":
		return "This kernel keeps user namespaces from ordinary users. Allow them:\n" +
			"  sudo sysctl kernel.unprivileged_userns_clone=1"
	case strings.Contains(setting("/proc/self/status"), "Seccomp:\t2"),
		strings.HasPrefix(setting("/proc/self/attr/current"), "docker-default"):
		return "A seccomp or AppArmor profile, such as Docker's default one, forbids it. Start the container with:\n" +
			"  --security-opt seccomp=unconfined --security-opt apparmor=unconfined"
	case setting("/proc/sys/kernel/apparmor_restrict_unprivileged_userns") == "1":
		return "AppArmor restricts user namespaces here, as on Ubuntu 24.04. Allow them:\n" +
			"  sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0"
	}
	return "wifistack exec needs user namespaces, which a chroot or a security module can forbid.\n" +
		"Check with `unshare --user --net true`, or run it as root."
}
