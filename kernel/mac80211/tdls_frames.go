package mac80211

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim/trace"
)

var (
	traceTDLSSend = point(trace.Down, "ieee80211_tdls_mgmt", mac+"tdls.c",
		"The driver adds its rates, its capabilities and the link's name to the supplicant's elements. The frame "+
			"travels as a packet, so the access point need know nothing of TDLS.")
	traceTDLSResend = point(trace.Up, "ieee80211_tdls_td_tx_handle", mac+"status.c",
		"The peer did not acknowledge the teardown, so that goes once more, by way of the access point.")
)

// The traffic classes of TDLS's packets.
const (
	tdlsSetupPriority = 2
	tdlsOtherPriority = 5
)

// tdlsMessage is a frame that is being put together.
type tdlsMessage struct {
	*managed
	*cfg80211.TDLSFrame
	action frame.TDLSAction
	peer   *station // nil unless it has been added as a TDLS peer
}

func (l *local) SendTDLS(iface *cfg80211.Interface, request *cfg80211.TDLSFrame) error {
	m := l.find(iface.ID()).managed()
	t := tdlsMessage{managed: m, TDLSFrame: request, action: frame.TDLSAction(request.Action)}
	if s := m.station(request.Peer); s.isTDLS() {
		t.peer = s
	}
	if err := t.check(); err != nil {
		return err
	}
	if t.startsSetup() && t.peer != nil {
		t.peer.direct.initiated = t.action == frame.TDLSSetupRequest
	}
	body := t.fields().Append(nil)
	if len(body) > maxMSDU-frame.SNAPLen {
		return linux.EMSGSIZE
	}
	if t.startsSetup() {
		m.beginSetup(t.Peer)
	}
	m.proc.Trace(traceTDLSSend, "%s to %s", t.action, t.Peer)
	t.send(body)
	return nil
}

func (t *tdlsMessage) startsSetup() bool {
	return t.action == frame.TDLSSetupRequest || t.action == frame.TDLSSetupResponse
}

func (t *tdlsMessage) check() error {
	switch t.action {
	case frame.TDLSSetupRequest, frame.TDLSSetupResponse:
		if setup := t.link.setup; setup != nil && setup.peer != t.Peer {
			return linux.EBUSY
		}
		if t.peer == nil && t.Status == 0 { // a refusal needs no entry
			return linux.ENOLINK
		}
	case frame.TDLSSetupConfirm:
		if t.peer == nil {
			return linux.ENOLINK
		}
	case frame.TDLSTeardown, frame.TDLSDiscoveryRequest, frame.TDLSDiscoveryResponse:
	default:
		return linux.EOPNOTSUPP
	}
	return nil
}

func (t *tdlsMessage) send(body []byte) {
	if t.action == frame.TDLSDiscoveryResponse {
		header := frame.Management(frame.KindAction, t.Peer, t.addr, t.link.ap.addr)
		t.sendManagement(frame.Frame{Header: header, Body: body}, nil)
		return
	}
	packet := frame.Ethernet{Destination: t.Peer, Source: t.addr, Type: frame.EtherTypeTDLS, Payload: body}
	tx, link := t.packetFrame(packet, t.route(packet)), t.link
	if t.action == frame.TDLSTeardown && tx.to.isTDLS() {
		t.peer.direct.enabled = false
		tx.done = func(status TxStatus) {
			if !status.Acked && t.link == link {
				t.proc.Trace(traceTDLSResend, "to %s", t.Peer)
				t.packetFrame(packet, link.ap).send()
			}
		}
	}
	tx.send()
}

func (t *tdlsMessage) packetFrame(packet frame.Ethernet, to *station) *txFrame {
	priority := uint8(tdlsOtherPriority)
	if t.startsSetup() {
		priority = tdlsSetupPriority
	}
	return t.dataFrameOf(packet, to, priority)
}

// fields returns the frame. One that refuses has no elements.
func (t *tdlsMessage) fields() frame.TDLS {
	f := frame.TDLS{Action: t.action, Token: t.Token, Status: t.Status}
	switch {
	case t.action == frame.TDLSTeardown, t.action == frame.TDLSDiscoveryRequest:
		f.Elements = t.withLinkIdentifier(slices.Clone(t.IEs))
	case t.Status != 0:
	case t.action == frame.TDLSSetupConfirm:
		f.Elements = t.confirmElements()
	default:
		f.Elements = t.offerElements()
	}
	if t.Status == 0 && t.channel.Freq.Band() == dot11.Band2GHz {
		f.Capability = frame.CapShortPreamble | frame.CapShortSlot
	}
	return f
}

// initiates reports whether this end is the one that began the link.
func (t *tdlsMessage) initiates() bool {
	switch {
	case t.peer != nil && t.peer.direct.initiated:
		return true
	case t.action == frame.TDLSTeardown:
		return t.Initiator
	}
	return t.action != frame.TDLSSetupResponse && t.action != frame.TDLSDiscoveryResponse
}

func (t *tdlsMessage) withLinkIdentifier(elements frame.Elements) frame.Elements {
	if t.initiates() {
		return elements.WithLinkIdentifier(t.link.ap.addr, t.addr, t.Peer)
	}
	return elements.WithLinkIdentifier(t.link.ap.addr, t.Peer, t.addr)
}

func among(ids ...frame.ElementID) func(frame.ElementID) bool {
	return func(id frame.ElementID) bool { return slices.Contains(ids, id) }
}

// ofHandshake picks the elements of user space that go between the QoS and the HT elements.
var ofHandshake = among(
	frame.IDRSN, frame.IDExtendedCapabilities, idQoSCapability, frame.IDFastTransition, frame.IDTimeoutInterval,
	frame.IDOperatingClasses,
)

// offerElements says what the station can do, in the order of IEEE 802.11-2020 table 9-390.
func (t *tdlsMessage) offerElements() frame.Elements {
	const informationRequest = 0x01
	own := t.directAbilities()
	own.ht.Info |= frame.HTSMPSMask
	bits := []uint{frame.ExtCapTDLS}
	if own.hasVHT {
		bits = append(bits, frame.ExtCapTDLSWider)
	}
	if t.action == frame.TDLSSetupResponse {
		own.hasHT, own.hasVHT = own.hasHT && t.peer.rates.peer.hasHT, own.hasVHT && t.peer.rates.peer.hasVHT
		t.peer.widen()
	}
	elements := appendRates(nil, own.legacy).WithSupportedChannels(t.openChannels())
	elements, theirs := moveWhile(elements, t.IEs, among(frame.IDCountry, frame.IDRSN))
	elements = elements.WithExtendedCapabilities(make([]byte, 8), bits...)
	if t.action != frame.TDLSDiscoveryResponse {
		elements = elements.WithWMMInfo()
	}
	elements, theirs = moveWhile(elements, theirs, ofHandshake)
	elements = own.appendHT(elements.WithOwnClass(t.channel.Span()))
	if own.widest(t.channel.Freq.Band()) > dot11.Width20 {
		elements = elements.With(frame.IDCoexistence, informationRequest)
	}
	elements, theirs = moveWhile(t.withLinkIdentifier(elements), theirs, among(frame.IDMultiBand))
	if own.hasVHT && t.action != frame.TDLSDiscoveryResponse {
		elements = elements.WithAID(t.link.ap.aid)
	}
	return append(own.appendNewer(elements), theirs...)
}

// confirmElements says how the link will run (table 9-392).
func (t *tdlsMessage) confirmElements() frame.Elements {
	peer, own := t.peer, t.directAbilities()
	elements, theirs := moveWhile(nil, t.IEs, among(frame.IDRSN))
	if peer.flags&cfg80211.WME != 0 {
		elements = elements.WithWMMParametersOf(t.link.request.BSS.IEs)
	}
	elements, theirs = moveWhile(elements, theirs, ofHandshake)
	if own.hasHT && peer.rates.peer.hasHT && !t.link.ap.rates.peer.hasHT {
		elements = elements.WithMixedHTOperation(t.channel.Span())
	}
	elements = t.withLinkIdentifier(elements)
	if own.hasVHT && peer.rates.peer.hasVHT {
		peer.widen()
		elements = elements.WithVHTOperation(peer.directChannel().Span())
	}
	return append(elements, theirs...)
}

// openChannels lists the 2.4 and 5 GHz channels on which the station may speak first, as runs: the first and how many.
func (m *managed) openChannels() (runs []frame.ChannelRange) {
	for _, block := range [...]struct{ first, last, step dot11.Freq }{
		{2412, 2472, 5}, {5180, 5720, 20}, {5745, 5825, 20},
	} {
		inRun := false
		for freq := block.first; freq <= block.last; freq += block.step {
			open := m.wiphy.Channel(freq).MayProbe()
			switch {
			case open && inRun:
				runs[len(runs)-1].Count++
			case open:
				runs = append(runs, frame.ChannelRange{First: freq.Channel(), Count: 1})
			}
			inRun = open
		}
	}
	return runs
}
