//go:build linux && !portable

package genl

import (
	"slices"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
)

// flagOptions are those at level SOL_NETLINK that can be read back.
var flagOptions = []int{
	unix.NETLINK_PKTINFO, unix.NETLINK_BROADCAST_ERROR, unix.NETLINK_NO_ENOBUFS,
	unix.NETLINK_CAP_ACK, unix.NETLINK_EXT_ACK, unix.NETLINK_GET_STRICT_CHK,
}

func (s *socket) setOption(call *seccomp.Call) seccomp.Result {
	level, option := call.Int(1), call.Int(2)
	var value uint32
	var err error
	if call.Int(4) >= 4 {
		value, err = call.ReadUint32(3)
	}
	switch {
	case err != nil:
		return seccomp.Outcome(err)
	case level == unix.SOL_NETLINK:
		return seccomp.Outcome(s.setNetlinkOption(call, option, value))
	case level == unix.SOL_SOCKET && (option == unix.SO_RCVBUF || option == unix.SO_RCVBUFFORCE):
		err := s.conn.SetReceiveBuffer(int(value))
		if err != nil {
			return seccomp.Outcome(err)
		}
	}
	return seccomp.Proceed
}

func (s *socket) setNetlinkOption(call *seccomp.Call, option int, value uint32) error {
	if slices.Contains(flagOptions, option) {
		s.flags[option] = value != 0
	}
	switch {
	case option == unix.NETLINK_PKTINFO: // we add the control message, not the emulated kernel
		return nil
	case (option == unix.NETLINK_ADD_MEMBERSHIP || option == unix.NETLINK_DROP_MEMBERSHIP) && value > groupOffset:
		host, err := s.relayFor(call)
		if err != nil {
			return err
		}
		return host.setMembership(call, option, value)
	}
	return s.conn.SetOption(option, value)
}

func (s *socket) flag(option int) int {
	if s.flags[option] {
		return 1
	}
	return 0
}

// memberships has a bit for each of our groups, and then for each of the host's first 32.
func (s *socket) memberships() []byte {
	_, groups := s.conn.Addr()
	bits := order.AppendUint32(nil, groups)
	if s.relay == nil {
		return bits
	}
	name, _ := unix.Getsockname(s.relay.socket.Fd()) // then it has joined none
	if name, ok := name.(*unix.SockaddrNetlink); ok {
		return order.AppendUint32(bits, name.Groups)
	}
	return bits
}

// option answers the questions that would give the socket's real kind away.
func (s *socket) option(call *seccomp.Call) seccomp.Result {
	var value int
	switch level, option := call.Int(1), call.Int(2); {
	case level == unix.SOL_NETLINK && option == unix.NETLINK_LIST_MEMBERSHIPS:
		return seccomp.Outcome(call.WriteSized(3, s.memberships()))
	case level == unix.SOL_NETLINK && !slices.Contains(flagOptions, option):
		return seccomp.Outcome(unix.ENOPROTOOPT)
	case level == unix.SOL_NETLINK:
		value = s.flag(option)
	case level == unix.SOL_SOCKET && option == unix.SO_DOMAIN:
		value = unix.AF_NETLINK
	case level == unix.SOL_SOCKET && option == unix.SO_PROTOCOL:
		value = unix.NETLINK_GENERIC
	case level == unix.SOL_SOCKET && option == unix.SO_TYPE:
		value = s.kind
	default:
		return seccomp.Proceed
	}
	return seccomp.Outcome(call.WriteSized(3, order.AppendUint32(nil, uint32(value))))
}
