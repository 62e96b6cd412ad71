package mac80211

import (
	"time"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// A mesh station chooses for each link whether it sleeps (IEEE 802.11-2020 14.14), and
// says so in its frames. The peer then holds what it has for it until the sleeper's
// beacon shows that it listens, or until it asks. As in Linux, the receiver stays on.

// sleptOn reports whether this station sleeps on the link.
func (l *peerLink) sleptOn() bool { return l.established() && l.localMode > cfg80211.MeshActive }

// asleep reports whether the neighbour does. l may be nil.
func (l *peerLink) asleep() bool {
	if l.established() && l.peerMode != 0 {
		return l.peerMode != cfg80211.MeshActive
	}
	return l != nil && l.nonPeerMode != cfg80211.MeshActive
}

func (m *mesh) sleepsDeeply() bool {
	return m.countLinks(func(l *peerLink) bool { return l.sleptOn() && l.localMode == cfg80211.MeshDeepSleep }) > 0
}

// nonPeerMode returns how the station sleeps towards strangers.
func (m *mesh) nonPeerMode() cfg80211.MeshPowerMode {
	switch {
	case m.countLinks((*peerLink).opening) > 0:
		return cfg80211.MeshActive
	case m.countLinks((*peerLink).sleptOn) > 0:
		return cfg80211.MeshDeepSleep
	}
	return m.tuning.PowerMode
}

func (l *peerLink) setLocalMode(mode cfg80211.MeshPowerMode) {
	changed := mode != l.localMode
	l.localMode = mode
	if changed && l.established() {
		l.null(frame.QoSEndOfService).send()
	}
}

// null returns a frame that says only what its QoS Control field and its power mode do.
func (l *peerLink) null(qos uint16) *txFrame {
	m := l.mesh
	header := frame.MeshPacket{Entry: m.addr, Exit: l.addr}.Header(l.addr, m.addr)
	header.Kind, header.QoS = frame.KindQoSNull, qos
	m.showPowerMode(&header, l)
	return m.managementFrame(frame.Frame{Header: header}, nil)
}

// showPowerMode marks a frame. Only data for a peer shows the mode of the link, which may be nil.
func (m *mesh) showPowerMode(h *frame.Header, link *peerLink) {
	var mode cfg80211.MeshPowerMode
	var deep bool
	if h.Kind.IsQoS() && link.established() {
		mode, deep = link.localMode, link.localMode == cfg80211.MeshDeepSleep
	} else {
		mode, deep = m.nonPeerMode(), m.sleepsDeeply()
	}
	if mode > cfg80211.MeshActive {
		h.Flags |= frame.PowerSave
	}
	if deep && h.Kind.IsQoS() {
		h.QoS |= frame.QoSDeepSleep
	}
}

// heardFrom is the inverse of showPowerMode.
func (m *mesh) heardFrom(in *rxFrame) {
	link := m.links[in.Addr2]
	if link == nil || in.Kind.IsControl() {
		return
	}
	forLink := in.Kind.IsQoS() && !in.Addr1.IsGroup()
	mode := cfg80211.MeshDeepSleep
	switch {
	case in.Flags&frame.PowerSave == 0:
		mode = cfg80211.MeshActive
	case forLink && in.QoS&frame.QoSDeepSleep == 0:
		mode = cfg80211.MeshLightSleep
	}
	if forLink {
		link.peerMode = mode
	} else {
		link.nonPeerMode = mode
	}
	link.releaseIfAwake()
	if forLink && in.QoS&frame.QoSStartService != 0 {
		link.serve()
	}
}

func (m *mesh) holds(tx *txFrame) bool {
	link := m.links[tx.Addr1]
	m.showPowerMode(&tx.Header, link)
	switch {
	case !tx.Kind.IsData() && tx.Kind != frame.KindAction, tx.freq != 0:
		return false
	case tx.Addr1.IsGroup() && (m.heldForGroup.Len() > 0 || m.countLinks((*peerLink).asleep) > 0):
		tx.wait(&m.heldForGroup, maxHeldGroup)
	case link.asleep():
		tx.wait(&link.held, maxHeld)
	default:
		return false
	}
	if m.tracing() {
		m.proc.Trace(traceMeshHold, "for %s", tx.Addr1)
	}
	return true
}

// traffic returns the next beacon's TIM. It first drops the frames of a sleeper that has not come for them.
func (m *mesh) traffic() frame.TIM {
	const longestHold = 10 * time.Second
	tim := frame.TIM{
		DTIMCount: m.dtimCount, DTIMPeriod: m.setup.DTIMPeriod, Group: m.dtimCount == 0 && m.heldForGroup.Len() > 0,
	}
	for link := range m.eachLink {
		for link.held.Len() > 0 && m.proc.Now()-link.held.Oldest().heldSince > longestHold {
			m.dropOldest(&link.held)
		}
		if link.held.Len() > 0 {
			tim.AIDs = append(tim.AIDs, link.aid)
		}
	}
	return tim
}

// exchangeHeld follows a neighbour's beacon, after which it listens for a while, like ieee80211_mps_frame_release.
func (l *peerLink) exchangeHeld(beacon frame.Elements) {
	if l.asleep() && beacon.AwakeWindow() == 0 {
		return
	}
	if l.established() && l.ownAID != 0 && beacon.HasTrafficFor(l.ownAID) {
		l.null(frame.QoSStartService | frame.QoSEndOfService).resume()
	}
	if l.held.Len() > 0 {
		l.serve()
	}
}

// serve runs a service period: the frames that were held, then one that lets the peer go back to sleep.
func (l *peerLink) serve() {
	for tx := range l.held.Drain(l.mesh.proc) {
		tx.Flags |= frame.MoreData
		tx.QoS &^= frame.QoSEndOfService
		tx.resume()
	}
	if l.established() {
		l.null(frame.QoSEndOfService).resume()
	}
}

func (l *peerLink) releaseIfAwake() {
	if !l.asleep() {
		l.mesh.releaseAll(&l.held)
	}
}

func (m *mesh) releaseAll(queue *heldFrames) {
	for tx := range queue.Drain(m.proc) {
		tx.resume()
	}
}
