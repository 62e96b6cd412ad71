//go:build linux && !portable

package genl

import (
	"errors"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/nlsock"
	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
	"github.com/wifistack/wifistack/emulator/exec/internal/thread"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/sim"
)

// relay is a real generic netlink socket, by which a program's socket reaches the host's own families.
type relay struct {
	owner  *socket
	socket *sim.Socket
}

// relayFor opens the socket's relay when it is first needed.
func (s *socket) relayFor(call *seccomp.Call) (*relay, error) {
	if s.relay != nil {
		return s.relay, nil
	}
	kernel := s.supervisor.Kernel
	fd, err := s.supervisor.Namespaces.Socket(call.Proc("ns/net"), unix.AF_NETLINK, unix.SOCK_RAW, unix.NETLINK_GENERIC)
	if err != nil {
		return nil, err
	}
	// One without a port gets no events.
	err = errors.Join(unix.SetsockoptInt(fd, unix.SOL_NETLINK, unix.NETLINK_PKTINFO, 1),
		unix.Bind(fd, &unix.SockaddrNetlink{Family: unix.AF_NETLINK}), s.conn.Bind(s.conn.Addr()))
	if err != nil {
		return nil, errors.Join(err, unix.Close(fd))
	}
	r := &relay{owner: s}
	r.socket, err = kernel.Adopt(fd, "the host's generic netlink")
	if err != nil {
		return nil, err
	}
	kernel.Go("genl relay", func() {
		for r.socket.AwaitInput() == nil {
			r.pass(keepAll)
		}
	})
	s.relay = r
	return r, nil
}

// ask sends a request to the host, and passes on what keep accepts of the answer.
func (r *relay) ask(call *seccomp.Call, request nlsock.Message, keep func(nlsock.Message) bool) error {
	r.pass(keepAll)
	for _, option := range []int{unix.NETLINK_CAP_ACK, unix.NETLINK_EXT_ACK} {
		_ = unix.SetsockoptInt(r.socket.Fd(), unix.SOL_NETLINK, option, r.owner.flag(option)) // Linux 4.12 has both
	}
	err := asCaller(call, func() error { return unix.Send(r.socket.Fd(), nlsock.Join(toHost(request)), 0) })
	r.pass(keep)
	return err
}

// setMembership joins or leaves one of the host's groups.
func (r *relay) setMembership(call *seccomp.Call, option int, group uint32) error {
	return asCaller(call, func() error {
		return unix.SetsockoptInt(r.socket.Fd(), unix.SOL_NETLINK, option, int(group-groupOffset))
	})
}

// asCaller keeps our capabilities from a caller that has no right to them.
func asCaller(call *seccomp.Call, do func() error) error {
	if call.Privileged(unix.CAP_NET_ADMIN) {
		return do()
	}
	return thread.Disposable(func() error {
		var none [2]unix.CapUserData
		err := unix.Capset(&unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, &none[0])
		if err != nil {
			return err
		}
		return do()
	})
}

func keepAll(nlsock.Message) bool { return true }

// pass hands the program all that the host has sent. The scheduler may not have polled yet, so this reads past it.
func (r *relay) pass(keep func(nlsock.Message) bool) {
	const smallestBuffer = 4096 // Linux fits a dump to the buffer, and we cannot see the program's
	port, _ := r.owner.conn.Addr()
	for {
		d, err := nlsock.Take(r.socket.Fd(), smallestBuffer, 0)
		if errors.Is(err, unix.ENOBUFS) {
			r.owner.noteOverrun()
			continue
		}
		if err != nil {
			return
		}
		group := groupIn(d)
		var kept []nlsock.Message
		for _, m := range nlsock.Split(d.Data) {
			if group == 0 && m.Pid != 0 {
				m.Pid = uint32(port)
			}
			if keep(m) {
				kept = append(kept, fromHost(m))
			}
		}
		if kept != nil {
			r.owner.conn.Relay(nlsock.Join(kept...), group)
		}
	}
}

// groupIn returns our number for the group that a datagram was sent to, or 0.
func groupIn(d nlsock.Datagram) netlink.GroupID {
	for _, control := range d.Control {
		if group := order.Uint32(control.Data); control.Header.Level == unix.SOL_NETLINK && group != 0 {
			return netlink.GroupID(group + groupOffset)
		}
	}
	return 0
}
