//go:build linux && !portable

package genl

import (
	"errors"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/nlsock"
	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
	"github.com/wifistack/wifistack/kernel/netlink"
)

// send returns once the requests have been served, as in Linux. Programs such as hostapd count on that.
func (s *socket) send(call *seccomp.Call) seccomp.Result {
	sending, err := nlsock.ReadSend(call)
	if err != nil {
		return seccomp.Proceed
	}
	fd, err := call.Borrow()
	if err != nil {
		return seccomp.Proceed
	}
	defer unix.Close(fd)
	return sending.Do(func(n int) error { return s.dispatch(call, fd, sending.Datagrams[n]) })
}

// dispatch gives each request to the kernel that has its family. fd is the program's end of the pair.
func (s *socket) dispatch(call *seccomp.Call, fd int, datagram []byte) error {
	messages := nlsock.Split(datagram)
	if !slices.ContainsFunc(messages, isForHost) && !slices.ContainsFunc(messages, listsFamilies) {
		return s.serve(fd, datagram)
	}
	host, err := s.relayFor(call)
	for _, m := range messages {
		switch {
		case err != nil:
			return err
		case listsFamilies(m): // our part comes last, and ends the list
			err = errors.Join(host.ask(call, m, namesHostFamily), s.serve(fd, nlsock.Join(m)))
		case isForHost(m):
			err = host.ask(call, m, keepAll)
		default:
			err = s.serve(fd, nlsock.Join(m))
		}
	}
	return err
}

func (s *socket) serve(fd int, datagram []byte) error {
	err := unix.Send(fd, datagram, unix.MSG_DONTWAIT|unix.MSG_NOSIGNAL)
	s.conn.Settle(patience)
	s.supervisor.BeforeReceive()
	return err
}

func (s *socket) receive(call *seccomp.Call) seccomp.Result {
	s.deliverIfReady()
	if s.overrun {
		s.overrun = false
		return seccomp.Outcome(unix.ENOBUFS)
	}
	return nlsock.Receive(call, s.amend)
}

// amend makes a datagram from our end of the pair look like the kernel's.
func (s *socket) amend(fd int, d *nlsock.Datagram) {
	unread, _ := unix.IoctlGetInt(fd, unix.SIOCINQ) // it is a socket
	if !d.Peeked {
		unread += len(d.Data)
	}
	group := s.delivered.groupOf(unread)
	d.FromKernel()
	if group > 0 && group <= 32 {
		d.From.Groups = 1 << (group - 1)
	}
	if s.flags[unix.NETLINK_PKTINFO] {
		d.Control = slices.Insert(d.Control, 0, unix.SocketControlMessage{
			Header: unix.Cmsghdr{Level: unix.SOL_NETLINK, Type: unix.NETLINK_PKTINFO},
			Data:   order.AppendUint32(nil, uint32(group)),
		})
	}
	s.supervisor.BeforeReceive()
}

// ledger lists the latest datagrams that went into a socket, which carries their bytes but not their groups.
type ledger []delivery

type delivery struct {
	size  int
	group netlink.GroupID
}

func (l *ledger) add(size int, group netlink.GroupID) {
	const moreThanFit = 1024
	if len(*l) == 2*moreThanFit {
		*l = slices.Delete(*l, 0, moreThanFit)
	}
	*l = append(*l, delivery{size, group})
}

// groupOf finds the first datagram in the socket by the bytes that are unread, since not every read comes to us.
func (l ledger) groupOf(unread int) netlink.GroupID {
	for _, d := range slices.Backward(l) {
		unread -= d.size
		if unread <= 0 {
			return d.group
		}
	}
	return 0
}
