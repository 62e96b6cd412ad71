//go:build linux && !portable

// Package disguise has the host's kernel pass each twin off as the wireless interface that it stands for.
//
// A twin is a veth, and says so; NetworkManager would never take it for Wi-Fi. It also obeys requests that a
// driver refuses. So a program's rtnetlink sockets get watched numbers. They are still the host's own, but what
// they receive about a twin is amended, and what they ask of one is put to its driver first. The same goes for
// the ioctls and the packet sockets that tell a link's type.
package disguise

import (
	"slices"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/mirror"
	"github.com/wifistack/wifistack/emulator/exec/internal/nlsock"
	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
	"github.com/wifistack/wifistack/kernel/netdev"
)

// Disguise answers the calls that would show a twin for what it is.
type Disguise struct {
	Mirror *mirror.Mirror
	// NamespaceOf returns a caller's interfaces, as they are by now.
	NamespaceOf func(*seccomp.Call) *netdev.Namespace
	// BusInfo names the device behind an interface, or is "" if there is none.
	BusInfo func(*netdev.Device) string
	// BeforeReceive is called when a program is about to get a message by rtnetlink. It may wait.
	BeforeReceive func()
}

// Rules lists those calls.
func (d *Disguise) Rules() []seccomp.Rule {
	return slices.Concat(
		[]seccomp.Rule{nlsock.OnOpen(unix.NETLINK_ROUTE, d.openRoute)},
		nlsock.OnCopy(forRoute(nlsock.Copy)),
		nlsock.OnSend(forRoute(d.send)),
		nlsock.OnReceive(forRoute(d.receive)),
		d.ioctlRules(),
		d.packetRules(),
	)
}

// open makes the socket that the caller asks for, and has give choose its number.
// Whatever stands in the way, the host's kernel then opens an ordinary one, or says why not.
func (d *Disguise) open(call *seccomp.Call, give func(fd int, closeOnExec bool) (int, error)) seccomp.Result {
	fd, err := d.Mirror.Socket(call.Proc("ns/net"), call.Int(0), call.Int(1), call.Int(2))
	if err != nil {
		return seccomp.Proceed
	}
	defer unix.Close(fd)
	number, err := give(fd, call.Int(1)&unix.SOCK_CLOEXEC != 0)
	if err != nil {
		return seccomp.Proceed
	}
	return seccomp.Return(number)
}

func (d *Disguise) openRoute(call *seccomp.Call) seccomp.Result {
	return d.open(call, func(fd int, closeOnExec bool) (int, error) { return call.GiveWatched(fd, 0, closeOnExec) })
}

// forRoute has answer see only the calls on rtnetlink sockets.
func forRoute(answer seccomp.Answer) seccomp.Answer {
	return func(call *seccomp.Call) seccomp.Result {
		if !isRoute(call) {
			return seccomp.Proceed
		}
		return answer(call)
	}
}

func isRoute(call *seccomp.Call) bool {
	if call.Protocol() != "NETLINK" {
		return false
	}
	fd, err := call.Borrow()
	if err != nil {
		return false
	}
	defer unix.Close(fd)
	protocol, err := unix.GetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_PROTOCOL)
	return err == nil && protocol == unix.NETLINK_ROUTE
}
