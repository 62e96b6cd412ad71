package cfg80211

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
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
	group   bool // it wants those that are sent to a group too
}

func (c control) RegisterFrame(frameControl uint16, match []byte, owner Owner) error {
	return c.i.register(frameControl, registration{owner: owner, match: match})
}

func (i *Interface) register(frameControl uint16, claim registration) error {
	match := claim.match
	switch {
	case i.declared.RxSubtypes() == 0:
		return linux.EOPNOTSUPP
	case frameControl&^subtypeMask != 0, i.declared.RxSubtypes()&(1<<(frameControl>>4)) == 0,
		// The driver needs a station's Authentication frames, so a claim must name its algorithm.
		i.declared == Station && frameControl == uint16(typeAuth) && len(match) < 2:
		return linux.EINVAL
	}
	old := slices.IndexFunc(i.registrations, func(r registration) bool {
		return r.subtype == byte(frameControl) && (bytes.HasPrefix(match, r.match) || bytes.HasPrefix(r.match, match))
	})
	switch {
	case old < 0:
		claim.subtype, claim.match = byte(frameControl), bytes.Clone(match)
		i.registrations = append(i.registrations, claim)
	case i.registrations[old].group == claim.group:
		return linux.EALREADY
	default: // this is how a program starts and stops listening to groups
		i.registrations[old].group = claim.group
	}
	i.registrationsChanged()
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
	return c.SendFrame(MgmtFrame{Freq: freq, Frame: frame}, wantStatus)
}

// SendFrame is TxMgmt with all the options of a [MgmtFrame].
func (c control) SendFrame(request MgmtFrame, wantStatus bool) (Cookie, error) {
	i := c.i
	if err := cmp.Or(i.need(Station, AP, APVLAN, P2PDevice, AdHoc, MeshPoint), i.checkFrame(&request)); err != nil {
		return 0, err
	}
	request.Cookie = 0
	if wantStatus {
		request.Cookie = i.wiphy.newCookie()
	}
	return request.Cookie, i.ops.TxMgmt(&request)
}

// checkFrame makes the checks of nl80211_tx_mgmt and cfg80211_mlme_mgmt_tx.
func (i *Interface) checkFrame(r *MgmtFrame) error {
	const categoryPublic = 4
	w, frame := i.wiphy, r.Frame
	outside := func(at uint16) bool { return int(at) >= len(frame) }
	switch {
	case len(frame) <= bodyOffset, frame[0]&typeMask != 0, dot11.MAC(frame[sourceOffset:]) != i.dev.Addr(),
		r.Freq != 0 && !w.Channel(r.Freq).Usable(), slices.ContainsFunc(r.CountOffsets, outside):
		return linux.EINVAL
	case (r.OffChannel || r.Wait != 0) && !w.desc.Features.Has(FeatureOffChannel), r.OffChannel && r.Freq == 0,
		r.Wait != 0 && (r.Wait < minStay || r.Wait > MaxStay):
		return linux.EINVAL
	case r.OffChannel && i.mayLeave(r.Freq, minStay) != nil:
		return linux.EBUSY
	case frame[0] != typeAction || frame[bodyOffset] == categoryPublic:
		return nil
	}
	// Any other Action frame belongs to a link.
	switch bssid, to := dot11.MAC(frame[bssidOffset:]), dot11.MAC(frame[receiverOffset:]); {
	case i.kind == P2PDevice:
		return linux.EOPNOTSUPP
	case i.kind == Station && (!i.connectedTo(bssid) || to != bssid), i.kind == AdHoc && !i.inIBSS(bssid):
		return linux.ENOTCONN
	case i.kind != Station && i.kind != AdHoc && bssid != i.dev.Addr():
		return linux.EINVAL
	}
	return nil
}

// MgmtTxStatus reports the outcome of TxMgmt, with the frame as it was passed.
func (i *Interface) MgmtTxStatus(cookie Cookie, frame []byte, acked bool) {
	if cookie != 0 {
		i.emit(TxStatus{Cookie: cookie, Frame: frame, Acked: acked})
	}
}

func (c control) TxControlPort(frame ControlPortFrame, wantStatus bool) (Cookie, error) {
	i := c.i
	switch err := i.need(Station, AP, APVLAN, AdHoc, MeshPoint); {
	case err != nil:
		return 0, err
	case i.network() == nil && i.ap == nil && i.mesh == nil && i.kind != APVLAN:
		return 0, linux.ENOTCONN
	case frame.EtherType != linux.ETH_P_PAE && frame.EtherType != linux.ETH_P_PREAUTH:
		return 0, linux.EINVAL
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

// owning returns the interface whose owner hears of this one's stations: a VLAN's access point, or else i.
func (i *Interface) owning() *Interface {
	if i.kind == APVLAN {
		return cmp.Or(i.Parent(), i)
	}
	return i
}

// RxControlPort offers user space an EAPOL frame. If it reports false, the
// driver delivers the frame to the netdev instead.
func (i *Interface) RxControlPort(frame *ControlPortFrame) bool {
	port := i.owning().port
	if !port.OverNL80211 || port.Owner == 0 || frame.EtherType == linux.ETH_P_PREAUTH && !port.Preauth {
		return false
	}
	i.emitTo(port.Owner, ControlPortReceived{frame})
	return true
}

func (c control) WatchSpuriousFrames(owner Owner) error {
	switch {
	case c.i.kind != AP:
		return linux.EINVAL
	case c.i.spurious != 0:
		return linux.EBUSY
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

// RxUnexpectedFourAddress reports a four-address frame from a station that has no VLAN for such frames yet.
func (i *Interface) RxUnexpectedFourAddress(peer dot11.MAC) {
	if i.spurious != 0 {
		i.emitTo(i.spurious, SpuriousFrame{Peer: peer, FourAddress: true})
	}
}
