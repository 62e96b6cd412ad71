//go:build linux && !portable

package genl

import (
	"encoding/binary"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/nlsock"
	"github.com/wifistack/wifistack/internal/nlattr"
)

// The host's families and groups are numbered without regard to ours, so programs see them further up.
const (
	familyOffset = 0x100
	groupOffset  = 32
)

// ownNames are the families that the host is never asked for. Its ethtool would
// tell what a twin is made of; programs fall back to the ioctl, which does not.
var ownNames = []string{"nlctrl", unix.NL80211_GENL_NAME, "MAC80211_HWSIM", unix.ETHTOOL_GENL_NAME}

var order = binary.NativeEndian

// controlAttrs returns the attributes of a message to or from the controller. Any other has none.
func controlAttrs(m nlsock.Message) nlattr.List {
	if m.Type != unix.GENL_ID_CTRL || len(m.Payload) < unix.GENL_HDRLEN {
		return nil
	}
	return m.Payload[unix.GENL_HDRLEN:]
}

// isForHost reports whether a request is to one of the host's families, or about one.
func isForHost(m nlsock.Message) bool {
	return m.Type >= familyOffset || !listsFamilies(m) && namesHostFamily(m) ||
		controlAttrs(m).U16(unix.CTRL_ATTR_FAMILY_ID) >= familyOffset
}

func namesHostFamily(m nlsock.Message) bool {
	attrs := controlAttrs(m)
	return attrs.Has(unix.CTRL_ATTR_FAMILY_NAME) && !slices.Contains(ownNames, attrs.Text(unix.CTRL_ATTR_FAMILY_NAME))
}

// listsFamilies reports whether a request is for the one list that both kernels have a part in.
func listsFamilies(m nlsock.Message) bool {
	return m.Type == unix.GENL_ID_CTRL && m.Flags&unix.NLM_F_DUMP == unix.NLM_F_DUMP &&
		len(m.Payload) >= unix.GENL_HDRLEN && m.Payload[0] == unix.CTRL_CMD_GETFAMILY
}

func toHost(m nlsock.Message) nlsock.Message {
	if m.Type >= familyOffset {
		m.Type -= familyOffset
	}
	if attrs := controlAttrs(m); attrs.U16(unix.CTRL_ATTR_FAMILY_ID) >= familyOffset {
		order.PutUint16(attrs.Bytes(unix.CTRL_ATTR_FAMILY_ID), attrs.U16(unix.CTRL_ATTR_FAMILY_ID)-familyOffset)
	}
	return m
}

func fromHost(m nlsock.Message) nlsock.Message {
	m.Type = typeFromHost(m.Type)
	m.ChangeAck(func(ack *nlsock.Ack) { ack.Request.Type = typeFromHost(ack.Request.Type) })
	attrs := controlAttrs(m)
	if attrs.U16(unix.CTRL_ATTR_FAMILY_ID) != 0 {
		order.PutUint16(attrs.Bytes(unix.CTRL_ATTR_FAMILY_ID), typeFromHost(attrs.U16(unix.CTRL_ATTR_FAMILY_ID)))
	}
	for group := range attrs.Nested(unix.CTRL_ATTR_MCAST_GROUPS).All() {
		id := group.Nested().Bytes(unix.CTRL_ATTR_MCAST_GRP_ID)
		if len(id) == 4 {
			order.PutUint32(id, order.Uint32(id)+groupOffset)
		}
	}
	return m
}

func typeFromHost(kind uint16) uint16 {
	if kind <= unix.GENL_ID_CTRL {
		return kind
	}
	return kind + familyOffset
}
