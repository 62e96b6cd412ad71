//go:build linux && !portable

package exec

import "golang.org/x/sys/unix"

var chownForms = []chownForm{
	fchownat,
	{syscall: unix.SYS_CHOWN, owner: 1, followsLink: true},
	{syscall: unix.SYS_LCHOWN, owner: 1},
}
