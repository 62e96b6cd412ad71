//go:build linux && !portable

package disguise

import (
	"slices"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/mirror"
	"github.com/wifistack/wifistack/emulator/exec/internal/nlsock"
	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/netdev"
)

// The range of mac80211's MTU.
const minMTU, maxMTU = 256, 2304

// Two values of IFLA_OPERSTATE.
const operDown, operLowerLayerDown = 2, 3

func (d *Disguise) receive(call *seccomp.Call) seccomp.Result { return nlsock.Receive(call, d.amend) }

func (d *Disguise) amend(fd int, datagram *nlsock.Datagram) {
	d.BeforeReceive()
	messages := nlsock.Split(datagram.Data)
	for _, m := range messages {
		m.ChangeAck(revealRefusal)
	}
	isLink := func(m nlsock.Message) bool { return m.Type == unix.RTM_NEWLINK || m.Type == unix.RTM_DELLINK }
	if !slices.ContainsFunc(messages, isLink) || datagram.IsFromAnotherNamespace() {
		return
	}
	scene := d.Mirror.SceneOf(fd)
	if datagram.From.Port != 0 && scene.IsOurPort(datagram.From.Port) {
		datagram.FromKernel()
	}
	for n, m := range messages {
		l, ok := linkIn(m)
		if likeness, twin := scene.Twin(l.index(), l.name()); ok && twin {
			messages[n].Payload = l.as(likeness).encode()
		}
	}
	datagram.Data = nlsock.Join(messages...)
}

// as returns a veth's description as a wireless interface's. That is never longer, so it fits the reader's buffer.
func (l link) as(likeness mirror.Likeness) link {
	l.Type = uint16(likeness.Link)
	wasVeth := l.attrs.Nested(unix.IFLA_LINKINFO).Has(unix.IFLA_INFO_KIND)
	l.attrs = nlsock.EditAttrs(l.attrs, func(attr nlattr.Attr) []byte {
		switch attr.Type {
		case unix.IFLA_LINK, unix.IFLA_LINK_NETNSID:
			return nil
		case unix.IFLA_LINKINFO:
			return withoutKind(attr.Nested())
		case unix.IFLA_OPERSTATE:
			if slices.Equal(attr.Data, []byte{operLowerLayerDown}) {
				return []byte{operDown}
			}
		case unix.IFLA_MIN_MTU:
			return order.AppendUint32(nil, minMTU)
		case unix.IFLA_MAX_MTU:
			if likeness.Link == netdev.Ethernet { // a monitor's twin needs more, or it would lose frames
				return order.AppendUint32(nil, maxMTU)
			}
		}
		return attr.Data
	})
	if wasVeth {
		l.attrs = append(l.attrs, nlattr.New().MAC(unix.IFLA_PERM_ADDRESS, likeness.PermAddr).List()...)
	}
	return l
}

// withoutKind keeps what IFLA_LINKINFO says of a bridge's port, or is nil.
func withoutKind(info nlattr.List) []byte {
	info = nlsock.EditAttrs(info, func(attr nlattr.Attr) []byte {
		if attr.Type == unix.IFLA_INFO_KIND {
			return nil
		}
		return attr.Data
	})
	if len(info) == 0 {
		return nil
	}
	return info
}
