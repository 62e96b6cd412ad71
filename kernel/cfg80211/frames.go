package cfg80211

import (
	"bytes"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
)

// The type and subtype bits of the frame control field.
const (
	typeMask    = 0x0c
	subtypeMask = 0xf0
)

// registration is a socket's claim on the frames of one subtype whose bodies begin with match.
type registration struct {
	owner   Owner
	subtype byte
	match   []byte
}

// Subtypes is a set of management frame subtypes: bit n stands for subtype n.
type Subtypes uint16

// TxSubtypes returns the frames that user space may send in a role.
func (t IfType) TxSubtypes() Subtypes {
	if t == Station || t == AP {
		return 0xffff
	}
	return 0
}

// RxSubtypes returns the frames that user space may register for in a role.
func (t IfType) RxSubtypes() Subtypes {
	const common = 1<<(typeProbeRequest>>4) | 1<<(typeAuth>>4) | 1<<(typeAction>>4)
	switch t {
	case Station:
		return common
	case AP:
		return common | 1<<(typeAssocRequest>>4) | 1<<(typeReassocRequest>>4) | 1<<(typeDisassoc>>4) | 1<<(typeDeauth>>4)
	default:
		return 0
	}
}

func (c control) RegisterFrame(frameControl uint16, match []byte, owner Owner) error {
	i := c.i
	switch {
	case i.kind.RxSubtypes() == 0:
		return unix.EOPNOTSUPP
	case frameControl&^subtypeMask != 0, i.kind.RxSubtypes()&(1<<(frameControl>>4)) == 0,
		// The driver needs a station's Authentication frames, so a claim must name its algorithm.
		i.kind == Station && frameControl == typeAuth && len(match) < 2:
		return unix.EINVAL
	}
	for _, r := range i.registrations {
		if r.subtype == byte(frameControl) && (bytes.HasPrefix(match, r.match) || bytes.HasPrefix(r.match, match)) {
			return unix.EALREADY
		}
	}
	i.registrations = append(i.registrations, registration{owner, byte(frameControl), bytes.Clone(match)})
	return nil
}

// wantsFrame reports whether any socket has registered for frames with that frame control field.
func (i *Interface) wantsFrame(frameControl uint16) bool {
	if byte(frameControl) == typeBeacon {
		return i.ap != nil && len(i.wiphy.beaconListeners) > 0
	}
	return slices.ContainsFunc(i.registrations, func(r registration) bool { return r.subtype == byte(frameControl) })
}

// RxMgmt offers user space a management frame, decrypted, and reports whether anybody took it.
func (i *Interface) RxMgmt(freq dot11.Freq, signal dot11.DBm, frame []byte) bool {
	if len(frame) < bodyOffset || !i.wantsFrame(uint16(frame[0])) {
		return false
	}
	event := FrameReceived{Freq: freq, Signal: signal, Frame: frame}
	if frame[0] == typeBeacon {
		for _, owner := range i.wiphy.beaconListeners {
			i.wiphy.core.emit(Origin{Namespace: i.wiphy.ns, Wiphy: i.wiphy.index, To: owner}, event)
		}
		return true
	}
	for _, r := range i.registrations {
		if r.subtype == frame[0] && bytes.HasPrefix(frame[bodyOffset:], r.match) {
			if i.proc.Tracing() {
				i.proc.Trace(pointRxMgmt, "from %s", dot11.MAC(frame[sourceOffset:]))
			}
			i.emitTo(r.owner, event)
			return true
		}
	}
	return false
}

func (c control) TxMgmt(freq dot11.Freq, frame []byte, wantStatus bool) (Cookie, error) {
	i := c.i
	switch err := i.need(Station, AP); {
	case err != nil:
		return 0, err
	case len(frame) <= bodyOffset, frame[0]&typeMask != 0, dot11.MAC(frame[sourceOffset:]) != i.dev.Addr(),
		freq != 0 && !i.wiphy.Channel(freq).Usable():
		return 0, unix.EINVAL
	}
	request := &MgmtFrame{Freq: freq, Frame: frame}
	if wantStatus {
		request.Cookie = i.wiphy.newCookie()
	}
	return request.Cookie, i.ops.TxMgmt(request)
}

// MgmtTxStatus reports the outcome of TxMgmt, with the frame as it was passed.
func (i *Interface) MgmtTxStatus(cookie Cookie, frame []byte, acked bool) {
	if cookie != 0 {
		i.emit(TxStatus{Cookie: cookie, Frame: frame, Acked: acked})
	}
}

func (c control) TxControlPort(frame ControlPortFrame, wantStatus bool) (Cookie, error) {
	i := c.i
	switch err := i.need(Station, AP); {
	case err != nil:
		return 0, err
	case i.current == nil && i.ap == nil:
		return 0, unix.ENOTCONN
	case frame.EtherType != unix.ETH_P_PAE:
		return 0, unix.EINVAL
	}
	frame.Cookie = 0
	if wantStatus {
		frame.Cookie = i.wiphy.newCookie()
	}
	return frame.Cookie, i.ops.TxControlPort(&frame)
}

// ControlPortTxStatus reports the outcome of TxControlPort, with the packet as an
// Ethernet frame: hostapd finds the station by its destination.
func (i *Interface) ControlPortTxStatus(cookie Cookie, packet []byte, acked bool) {
	if cookie != 0 {
		i.emit(TxStatus{ControlPort: true, Cookie: cookie, Frame: packet, Acked: acked})
	}
}

// RxControlPort offers user space an EAPOL frame. If it reports false, the
// driver delivers the frame to the netdev instead.
func (i *Interface) RxControlPort(frame *ControlPortFrame) bool {
	if !i.port.OverNL80211 || i.port.Owner == 0 {
		return false
	}
	i.emitTo(i.port.Owner, ControlPortReceived{frame})
	return true
}

func (c control) WatchSpuriousFrames(owner Owner) error {
	switch {
	case c.i.kind != AP:
		return unix.EINVAL
	case c.i.spurious != 0:
		return unix.EBUSY
	}
	c.i.spurious = owner
	return nil
}

// RxSpuriousFrame reports data from a station that is not associated, and
// whether user space will deal with it.
func (i *Interface) RxSpuriousFrame(peer dot11.MAC) bool {
	if i.spurious != 0 {
		i.emitTo(i.spurious, SpuriousFrame{Peer: peer})
	}
	return i.spurious != 0
}
