//go:build linux && !portable

package mirror

import (
	"bytes"
	"errors"
	"net"
	"slices"
	"syscall"

	"github.com/jsimonetti/rtnetlink/v2"
	"go.uber.org/zap"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim"
)

// space pairs an emulated network namespace with one of the host's.
type space struct {
	mirror   *Mirror
	id       identity
	paths    []string // where it has been seen while it was not open
	ns       *netdev.Namespace
	twins    map[netdev.Index]*twin
	departed []departed

	// These are nil unless the space is open.
	host   *netns
	events *sim.Socket // the host's link notifications
}

// report is what the host said about one of its interfaces.
type report struct {
	twin *twin
	gone bool
	linkState
}

// linkState is what a program can change about an interface.
type linkState struct {
	name    string
	addr    dot11.MAC
	up      bool
	bridged bool
}

func (s *space) open(path string) error {
	host, err := openNetns(path)
	if err != nil {
		return err
	}
	fd, err := host.socket(unix.AF_NETLINK, unix.SOCK_RAW,
		&unix.SockaddrNetlink{Family: unix.AF_NETLINK, Groups: unix.RTMGRP_LINK})
	if err == nil {
		GrowBuffer(fd)
		s.events, err = s.mirror.proc.Adopt(fd, "link notifications")
	}
	if err != nil {
		host.close()
		return err
	}
	s.host = host
	events := s.events
	s.mirror.proc.Go("links", func() {
		for {
			datagram, err := events.Recv(sim.Forever)
			if errors.Is(err, net.ErrClosed) {
				return
			}
			s.note(datagram, err)
			s.mirror.Sync()
		}
	})
	return nil
}

// seenAt keeps the earlier paths too, since the last program to be seen may be the first to end.
func (s *space) seenAt(path string) {
	if s.host == nil && !slices.Contains(s.paths, path) {
		s.paths = append(slices.DeleteFunc(s.paths, s.hasLeft), path)
	}
}

func (s *space) hasLeft(path string) bool {
	id, err := identify(path)
	return err != nil || id != s.id
}

func (s *space) openWhereSeen() error {
	if s.host != nil {
		return nil
	}
	s.paths = slices.DeleteFunc(s.paths, s.hasLeft)
	if len(s.paths) == 0 {
		return unix.ENODEV
	}
	return s.open(s.paths[0])
}

func (s *space) close() {
	for _, t := range s.twins {
		t.cable.close()
	}
	if s.host != nil {
		s.events.Close()
		s.host.close()
		s.host, s.events, s.departed = nil, nil, nil
	}
}

// Sync applies what programs have done to the twins so far, such as `ip link
// set up`. Call it before serving a request that may have followed. It may wait.
func (m *Mirror) Sync() {
	m.proc.Scheduler().Lock(&m.applying, "link changes")
	defer m.applying.Unlock()
	for _, s := range m.spaces {
		// The scheduler may not have polled yet, so this reads past it. That is
		// safe, since no task writes to the socket.
		for s.host != nil {
			n, err := unix.Read(s.events.Fd(), m.scratch)
			if err != nil && !errors.Is(err, unix.ENOBUFS) {
				break
			}
			s.note(m.scratch[:max(n, 0)], err)
		}
	}
	changed := len(m.pending) > 0
	for len(m.pending) > 0 {
		r := m.pending[0]
		m.pending = m.pending[1:]
		if err := r.twin.apply(r); err != nil {
			m.log.Warn("cannot follow a change to an interface", zap.String("interface", r.twin.dev.Name()), zap.Error(err))
		}
	}
	if changed && m.OnChange != nil {
		m.OnChange()
	}
}

// note queues what the outcome of one read says about the twins.
func (s *space) note(datagram []byte, err error) {
	if err != nil {
		// Notifications were lost, so ask for the present state.
		links, _ := s.host.rtnl.Link.List() // the next notification tells the same
		for _, link := range links {
			s.noteLink(link, false)
		}
		return
	}
	messages, _ := syscall.ParseNetlinkMessage(datagram) // the host's kernel wrote it
	for _, message := range messages {
		var link rtnetlink.LinkMessage
		// A bridge reports on its ports under a family of its own.
		if link.UnmarshalBinary(bytes.Clone(message.Data)) == nil && link.Family == unix.AF_UNSPEC {
			s.noteLink(link, message.Header.Type == unix.RTM_DELLINK)
		}
	}
}

func (s *space) noteLink(link rtnetlink.LinkMessage, gone bool) {
	t := s.twins[netdev.Index(link.Index)]
	if t == nil || link.Attributes == nil || len(link.Attributes.Address) != len(dot11.MAC{}) {
		return
	}
	state := linkState{
		name: link.Attributes.Name, addr: dot11.MAC(link.Attributes.Address), up: link.Flags&unix.IFF_UP != 0,
		bridged: link.Attributes.Info != nil && link.Attributes.Info.SlaveKind == "bridge",
	}
	s.mirror.pending = append(s.mirror.pending, report{twin: t, gone: gone, linkState: state})
}

// Create implements [netdev.Mirror].
func (s *space) Create(d *netdev.Device) (netdev.Index, error) {
	if err := s.openWhereSeen(); err != nil {
		return 0, err
	}
	t := &twin{space: s, dev: d}
	if err := t.create(); err != nil {
		return 0, err
	}
	t.unsubscribe = d.Borrow(t.deliver)
	s.twins[t.index] = t
	return t.index, nil
}

// follow carries a change of an emulated interface over to its twin.
func (s *space) follow(d *netdev.Device, change netdev.Change) {
	t := s.twins[d.Index()]
	if t == nil || s.host == nil {
		return
	}
	if err := t.follow(change); err != nil && !errors.Is(err, unix.ENODEV) {
		s.mirror.log.Warn("cannot change an interface on the host", zap.String("interface", d.Name()), zap.Error(err))
	}
}

// GrowBuffer asks for room for a burst. Only root gets more than net.core.rmem_max.
func GrowBuffer(fd int) {
	const size = 4 << 20
	refusal := unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_RCVBUFFORCE, size)
	if refusal != nil {
		_ = unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_RCVBUF, size) // the default works too
	}
}
