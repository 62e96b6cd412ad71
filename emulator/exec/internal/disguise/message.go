//go:build linux && !portable

package disguise

import (
	"encoding/binary"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/nlsock"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/netdev"
)

var order = binary.NativeEndian

// link is the payload of RTM_NEWLINK, RTM_SETLINK or RTM_DELLINK.
type link struct {
	unix.IfInfomsg
	attrs nlattr.List
}

// linkIn reports false for any other message.
func linkIn(m nlsock.Message) (l link, ok bool) {
	if m.Type != unix.RTM_NEWLINK && m.Type != unix.RTM_SETLINK && m.Type != unix.RTM_DELLINK {
		return link{}, false
	}
	size, err := binary.Decode(m.Payload, order, &l.IfInfomsg)
	l.attrs = m.Payload[size:]
	// This attribute says that the index is another namespace's.
	return l, err == nil && !l.attrs.Has(unix.IFLA_TARGET_NETNSID)
}

func (l link) index() netdev.Index { return netdev.Index(l.Index) }
func (l link) name() string        { return l.attrs.Text(unix.IFLA_IFNAME) }

func (l link) encode() []byte {
	header, _ := binary.Append(nil, order, l.IfInfomsg) // it has a fixed size
	return append(header, l.attrs...)
}
