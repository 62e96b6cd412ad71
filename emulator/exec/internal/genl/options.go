package genl

import (
	"encoding/binary"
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
		return seccomp.Outcome(s.setNetlinkOption(option, value))
	case level == unix.SOL_SOCKET && (option == unix.SO_RCVBUF || option == unix.SO_RCVBUFFORCE):
		err := s.conn.SetReceiveBuffer(int(value))
		if err != nil {
			return seccomp.Outcome(err)
		}
	}
	return seccomp.Proceed
}

func (s *socket) setNetlinkOption(option int, value uint32) error {
	if slices.Contains(flagOptions, option) {
		s.flags[option] = value != 0
	}
	if option == unix.NETLINK_PKTINFO { // we add the control message, not the emulated kernel
		return nil
	}
	return s.conn.SetOption(option, value)
}

// option answers the questions that would give the socket's real kind away.
func (s *socket) option(call *seccomp.Call) seccomp.Result {
	var value int
	switch level, option := call.Int(1), call.Int(2); {
	case level == unix.SOL_NETLINK && option == unix.NETLINK_LIST_MEMBERSHIPS:
		_, groups := s.conn.Addr()
		value = int(groups)
	case level == unix.SOL_NETLINK && !slices.Contains(flagOptions, option):
		return seccomp.Outcome(unix.ENOPROTOOPT)
	case level == unix.SOL_NETLINK:
		if s.flags[option] {
			value = 1
		}
	case level == unix.SOL_SOCKET && option == unix.SO_DOMAIN:
		value = unix.AF_NETLINK
	case level == unix.SOL_SOCKET && option == unix.SO_PROTOCOL:
		value = unix.NETLINK_GENERIC
	case level == unix.SOL_SOCKET && option == unix.SO_TYPE:
		value = s.kind
	default:
		return seccomp.Proceed
	}
	return seccomp.Outcome(call.WriteSized(3, binary.NativeEndian.AppendUint32(nil, uint32(value))))
}
