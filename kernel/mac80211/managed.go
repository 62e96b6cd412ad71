package mac80211

import (
	"cmp"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// managed is a station, after struct ieee80211_if_managed. User space decides
// each step of joining; this sends the frames and keeps the link.
type managed struct {
	basicMode
	join *join       // from the first Authentication frame to the association
	link *link       // while associated
	own  abilities   // what it offers that access point
	cqm  signalWatch // nil until user space asks
}

// accessPoint returns the one that the station has joined or is joining, or nil.
func (m *managed) accessPoint() *station {
	switch {
	case m.link != nil:
		return m.link.ap
	case m.join != nil:
		return m.join.ap
	}
	return nil
}

func (m *managed) needs(config *Config) {
	m.basicMode.needs(config)
	if ap := m.accessPoint(); ap != nil {
		config.BSSIDs = append(config.BSSIDs, ap.addr)
	}
	if l := m.link; l != nil && l.transmitter != l.ap.addr {
		config.BSSIDs = append(config.BSSIDs, l.transmitter)
	}
}

func (m *managed) awake() bool { return m.join != nil || m.link != nil && !m.link.dozing }

func (m *managed) clear() {
	m.iface.UseChannel(cfg80211.ChannelDef{})
	if m.join != nil {
		m.join.timer.Stop()
	}
	if m.link != nil {
		m.link.stop()
	}
	m.join, m.link = nil, nil
}

func (m *managed) restarted() { m.abandon() }

func (m *managed) abilities() abilities { return m.own }

func (m *managed) transmit(bytes []byte) {
	packet, ok := parsePacket(bytes)
	// Three addresses leave no room for another source.
	if ok && m.link != nil && (packet.Source == m.addr || m.settings.FourAddress) {
		if to := m.route(packet); to != nil {
			m.dataFrame(packet, to).send()
		}
	}
}

func (m *managed) nextHop(dot11.MAC) *station { return m.accessPoint() }

func (m *managed) bssidFor(to *station) dot11.MAC { return cmp.Or(m.accessPoint(), to).addr }

func (m *managed) dataHeader(packet frame.Ethernet, to *station) frame.Header {
	if to.isTDLS() {
		return packet.Direct(frame.KindData, m.bssidFor(to))
	}
	// The access point is not ready for four addresses before the handshake.
	if m.settings.FourAddress && packet.Type != frame.EtherTypeEAPOL {
		return packet.BetweenBridges(frame.KindData, to.addr, m.addr)
	}
	return packet.ToAP(frame.KindData, to.addr)
}

// announceFourAddress has the access point make a VLAN for the station, which waits for nothing else.
func (m *managed) announceFourAddress() {
	if m.link != nil && m.settings.FourAddress {
		nothing := frame.Ethernet{Destination: m.link.ap.addr, Source: m.addr}
		m.sendManagement(frame.Frame{Header: nothing.BetweenBridges(frame.KindNull, m.link.ap.addr, m.addr)}, nil)
	}
}

func (m *managed) admit(priority uint8) uint8 { return m.link.admission.admit(priority, m.proc.Now()) }

// holds keeps nothing back, but a packet wakes the station and uses up admitted time.
func (m *managed) holds(tx *txFrame) bool {
	if tx.hasPacket() {
		m.link.lastSent = m.proc.Now()
		m.link.admission.charge(tx.TID(), phy.Airtime(tx.to.rate().Kbps, tx.Len()+len(tx.packet.Payload)))
		m.busy()
	}
	return false
}

// accepts takes management frames from anybody, for user space may want them.
func (m *managed) accepts(f *frame.Frame) bool {
	ap := m.accessPoint()
	if ap == nil || f.Addr2 != ap.addr {
		if m.station(f.Addr2).isTDLS() {
			return m.acceptsDirect(f)
		}
		return f.Kind.IsManagement() && !f.IsRobust() && f.Kind != frame.KindBeacon
	}
	if f.Kind.IsData() {
		return f.Flags&frame.FromDS != 0
	}
	return f.Kind.IsControl() || f.Addr3 == ap.addr || isPublicAction(f)
}

// acceptsPacket drops a four-address station's group frames, for it gets a copy of its own.
func (m *managed) acceptsPacket(in *rxFrame) bool {
	if m.settings.FourAddress {
		return !in.Addr1.IsGroup()
	}
	return !in.HasAddr4()
}

func (m *managed) managementReceived(in *rxFrame) {
	switch f, unicast := in.Frame, !in.Addr1.IsGroup(); {
	case in.from == nil:
	case in.from.isTDLS():
		m.peerManagementReceived(in)
	case f.Kind == frame.KindDeauth || f.Kind == frame.KindDisassoc:
		m.dismissed(in)
	case unicast && f.Kind == frame.KindAuth:
		m.authReceived(f)
	case unicast && (f.Kind == frame.KindAssocResponse || f.Kind == frame.KindReassocResponse):
		m.assocReceived(f)
	case unicast && f.Kind == frame.KindAction && m.link != nil:
		m.answerAction(f)
	}
}

func (m *managed) packetReceived(packet frame.Ethernet) {
	if packet.Source == m.addr || asksForOffChannel(packet) { // the first is the station's own broadcast, relayed
		return
	}
	if !packet.Destination.IsGroup() && !m.link.dozing {
		m.busy()
	}
	m.passUp(packet)
}

func (m *managed) portOpened(*station) {
	if m.link != nil {
		m.planDoze()
	}
}
