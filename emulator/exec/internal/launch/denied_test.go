//go:build linux && !portable

package launch

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"golang.org/x/sys/unix"
)

func TestRemedyFitsTheHost(t *testing.T) {
	const appArmor = "/proc/sys/kernel/apparmor_restrict_unprivileged_userns"
	for name, c := range map[string]struct {
		settings map[string]string
		want     string
	}{
		"Ubuntu":           {map[string]string{appArmor: "1"}, "sysctl kernel.apparmor_restrict_unprivileged_userns=0"},
		"Docker on Ubuntu": {map[string]string{appArmor: "1", "/proc/self/status": "Seccomp:\t2"}, "--security-opt seccomp=unconfined"},
		"old Debian":       {map[string]string{"/proc/sys/kernel/unprivileged_userns_clone": "0"}, "unprivileged_userns_clone=1"},
		"unknown":          {nil, "unshare --user --net true"},
	} {
		assert.Contains(t, remedy(unix.EPERM, func(path string) string { return c.settings[path] }), c.want, name)
	}
	assert.Empty(t, remedy(unix.ENOMEM, func(string) string { return "1" }), "it is no refusal")
}
