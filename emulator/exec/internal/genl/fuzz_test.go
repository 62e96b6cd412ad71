//go:build linux && !portable

package genl

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/nlsock"
	"github.com/wifistack/wifistack/internal/nlattr"
)

// FuzzFamilies takes a message both for a program's request and for the host's answer.
func FuzzFamilies(f *testing.F) {
	attrs := nlattr.NewSized(0)
	attrs.Bytes(unix.CTRL_ATTR_FAMILY_NAME, []byte("TASKSTATS\x00"))
	attrs.Bytes(unix.CTRL_ATTR_FAMILY_ID, order.AppendUint16(nil, familyOffset+0x20))
	attrs.Bytes(unix.CTRL_ATTR_MCAST_GROUPS, []byte{12, 0, 1, 0, 8, 0, unix.CTRL_ATTR_MCAST_GRP_ID, 0, 5, 0, 0, 0})
	f.Add(uint16(unix.GENL_ID_CTRL), uint16(0), append([]byte{unix.CTRL_CMD_GETFAMILY, 1, 0, 0}, attrs.List()...))
	f.Add(uint16(unix.GENL_ID_CTRL), uint16(0), []byte{1, 1, 0, 0, 8, 0, unix.CTRL_ATTR_MCAST_GROUPS, 0, 4, 0, 1, 0})
	f.Add(uint16(unix.NLMSG_ERROR), uint16(unix.NLM_F_DUMP), make([]byte, 20))
	f.Fuzz(func(t *testing.T, kind, flags uint16, payload []byte) {
		message := func() nlsock.Message {
			return nlsock.Message{NlMsghdr: unix.NlMsghdr{Type: kind, Flags: flags}, Payload: slices.Clone(payload)}
		}
		if !isForHost(message()) {
			assert.Equal(t, message(), toHost(message()), "only the host's numbers are changed")
		}
		if kind > familyOffset+unix.GENL_ID_CTRL {
			assert.Equal(t, message(), fromHost(toHost(message())))
		}
		assert.Len(t, fromHost(message()).Payload, len(payload))
	})
}
