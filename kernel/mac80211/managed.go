package mac80211

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// managed is a station, after struct ieee80211_if_managed. User space decides
// each step of joining; this sends the frames and keeps the link.
type managed struct {
	basicMode
	join *join // from the first Authentication frame to the association
	link *link // while associated
	cqm  cqm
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
}

func (m *managed) awake() bool { return m.join != nil || m.link != nil && !m.link.dozing }

func (m *managed) clear() {
	if m.join != nil {
		m.join.timer.Stop()
	}
	if m.link != nil {
		m.link.stop()
	}
	m.join, m.link = nil, nil
}

func (m *managed) restarted() { m.abandon() }

func (m *managed) transmit(bytes []byte) {
	packet, ok := parsePacket(bytes)
	// Three addresses leave no room for another source.
	if ok && m.link != nil && packet.Source == m.addr {
		m.dataFrame(packet, m.link.ap).send()
	}
}

func (m *managed) nextHop(dot11.MAC) *station { return m.accessPoint() }

func (m *managed) dataHeader(packet frame.Ethernet, to *station) frame.Header {
	return packet.ToAP(frame.KindData, to.addr)
}

// holds keeps nothing back, but a packet wakes the station.
func (m *managed) holds(tx *txFrame) bool {
	if tx.Kind.HasPayload() {
		m.link.lastSent = m.proc.Now()
		m.busy()
	}
	return false
}

func (m *managed) accepts(f *frame.Frame) bool {
	ap := m.accessPoint()
	return ap != nil && f.Addr2 == ap.addr && f.BSSID() == ap.addr &&
		(f.Kind.IsManagement() || f.Flags&(frame.ToDS|frame.FromDS) == frame.FromDS)
}

func (m *managed) managementReceived(in *rxFrame) {
	switch f, unicast := in.Frame, !in.Addr1.IsGroup(); {
	case f.Kind == frame.KindDeauth || f.Kind == frame.KindDisassoc:
		m.dismissed(f)
	case unicast && f.Kind == frame.KindAuth:
		m.authReceived(f)
	case unicast && (f.Kind == frame.KindAssocResponse || f.Kind == frame.KindReassocResponse):
		m.assocReceived(f)
	case unicast && f.Kind == frame.KindAction && m.link != nil:
		m.answerSAQuery(f)
	}
}

// answerSAQuery shows the access point that the station still has its keys (IEEE 802.11-2020 11.13).
func (m *managed) answerSAQuery(f frame.Frame) {
	if query, err := frame.ParseSAQuery(f.Body); err == nil && !query.Response {
		query.Response = true
		m.sendManagement(frame.Frame{Header: m.headerTo(frame.KindAction, f.Addr2), Body: query.Append(nil)}, nil)
	}
}

func (m *managed) packetReceived(packet frame.Ethernet) {
	if packet.Source == m.addr { // the station's own broadcast, relayed
		return
	}
	if !packet.Destination.IsGroup() && !m.link.dozing {
		m.busy()
	}
	m.passUp(packet)
}

func (m *managed) stationChanged(s *station, before cfg80211.StationFlags) {
	if s.authorized() && before&cfg80211.Authorized == 0 && m.link != nil {
		m.planDoze()
	}
}
