//go:build linux && !portable

package mirror

import (
	"encoding/binary"

	"go.uber.org/zap"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/nlsock"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/netdev"
)

// NotifyWireless sends a wireless extensions event to the programs that watch the
// host's links. It comes from our port, where Linux's would come from port 0; see [Scene.IsOurPort].
func (m *Mirror) NotifyWireless(ns *netdev.Namespace, index netdev.Index, event []byte) {
	for _, s := range m.spaces {
		if s.ns != ns || s.host == nil || s.twins[index] == nil {
			continue
		}
		if err := s.notifyWireless(index, event); err != nil {
			m.log.Warn("cannot send a wireless event", zap.Error(err))
		}
	}
}

func (s *space) notifyWireless(index netdev.Index, event []byte) error {
	// Programs take the link's state from any message about it.
	link, err := s.host.rtnl.Link.Get(uint32(index))
	if err != nil {
		return err
	}
	attrs := nlattr.New().Text(unix.IFLA_IFNAME, link.Attributes.Name).Bytes(unix.IFLA_WIRELESS, event).List()
	info := unix.IfInfomsg{Type: link.Type, Index: int32(index), Flags: link.Flags}
	payload, err := binary.Append(nil, binary.NativeEndian, info)
	if err != nil {
		return err
	}
	header := unix.NlMsghdr{Type: unix.RTM_NEWLINK}
	message := nlsock.Join(nlsock.Message{NlMsghdr: header, Payload: append(payload, attrs...)})
	// The host's kernel gets it too, and ignores what is no request.
	return unix.Sendto(s.events.Fd(), message, 0, &unix.SockaddrNetlink{Groups: unix.RTMGRP_LINK})
}

// IsOurPort reports whether an rtnetlink message came from us.
func (s Scene) IsOurPort(port uint32) bool {
	if s.space.host == nil {
		return false
	}
	name, _ := unix.Getsockname(s.space.events.Fd()) // it is open
	ours, ok := name.(*unix.SockaddrNetlink)
	return ok && ours.Pid == port
}
