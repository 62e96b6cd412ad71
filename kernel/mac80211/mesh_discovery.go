package mac80211

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim"
)

// HWMP, the hybrid wireless mesh protocol (IEEE 802.11-2020 14.10), finds a path
// when a packet needs one: a request floods the mesh, and the reply comes back along
// the cheapest way. A root floods messages unasked, so that paths to it always stand.

// hwmpPace keeps the messages from filling the mesh.
type hwmpPace struct {
	requests causal.Queue[*meshPath]
	pause    *sim.Timer  // pending after a request
	seen     floodMemory // the others' requests, by their ids
	// The earliest times for the next path error, and for the next sequence number.
	nextError, nextSequence time.Duration
}

func timeUnits(d time.Duration) uint32 { return uint32(d / frame.TimeUnit) }

// freshSequence returns this station's number for a request or a reply. It stays the same while a message may
// still be crossing the mesh, for a newer one would win over it even by a worse way.
func (m *mesh) freshSequence() uint32 {
	if m.proc.Now() >= m.hwmp.nextSequence {
		return m.newSequence()
	}
	return m.pathSequence
}

func (m *mesh) newSequence() uint32 {
	m.pathSequence++
	m.hwmp.nextSequence = m.proc.Now() + m.tuning.TraversalTime
	return m.pathSequence
}

// startTrail begins a message of this station's own.
func (m *mesh) startTrail(sequence, lifetime uint32) frame.Trail {
	return frame.Trail{Start: m.addr, Sequence: sequence, TTL: m.tuning.ElementTTL, Lifetime: lifetime}
}

// discover starts the search for a path, unless one is running. A renewal takes only the far end's own word.
func (m *mesh) discover(p *meshPath, renewal bool) {
	const maxQueued = 64
	if p.is(cfg80211.PathResolving|cfg80211.PathFixed) || m.setup.VendorPaths || m.hwmp.requests.Len() >= maxQueued {
		return
	}
	p.flags = p.flags&^cfg80211.PathResolved | cfg80211.PathResolving
	p.retries, p.timeout, p.renewal = 0, m.tuning.DiscoveryTimeout, renewal
	m.queueRequest(p)
}

func (m *mesh) queueRequest(p *meshPath) {
	m.hwmp.requests.Push(m.proc, p)
	m.sendQueuedRequest()
}

func (m *mesh) sendQueuedRequest() {
	for m.hwmp.requests.Len() > 0 && !m.hwmp.pause.Pending() {
		causal.Aside(m.proc, func() {
			p, _ := m.hwmp.requests.Pop()
			if p.is(cfg80211.PathResolving) {
				m.sendRequest(p)
			}
		})
	}
}

func (m *mesh) sendRequest(p *meshPath) {
	if !p.renewal { // that is upkeep, and comes for as long as packets do
		m.proc.Trace(traceDiscover, "to %s, try %d", p.to, int(p.retries)+1)
	}
	m.requestCount++
	m.sendPathSelection(p.askAt(), frame.PathSelection().WithPathRequest(frame.PathRequest{
		Trail: m.startTrail(m.freshSequence(), timeUnits(m.tuning.PathTimeout)), ID: m.requestCount - 1,
		Target: p.to, TargetSequence: p.sequence, TargetOnly: p.renewal,
	}))
	p.timer.Reset(p.timeout)
	m.detached(func() { m.hwmp.pause.Reset(m.tuning.RequestInterval) })
}

// askAt returns where a request for the path goes: the way that a root's announcement came, or else to all.
// p may be nil.
func (p *meshPath) askAt() dot11.MAC {
	if p != nil && p.root != nil {
		return p.root.from
	}
	return dot11.Broadcast()
}

func (m *mesh) sendPathSelection(to dot11.MAC, body frame.Elements) { m.action(to, body).send() }

// searchTimedOut is mesh_path_timer.
func (m *mesh) searchTimedOut(p *meshPath) {
	const longestWait = 24 * time.Hour // which keeps the doubling from overflowing
	switch {
	case p.is(cfg80211.PathResolved) && p.waiting.Len() == 0:
		p.flags &^= cfg80211.PathResolving | cfg80211.PathResolved
	case p.retries < m.tuning.MaxPathRetries:
		p.flags &^= cfg80211.PathResolved // if it was, it has broken again
		p.retries++
		p.timeout = min(2*p.timeout, longestWait)
		m.queueRequest(p)
	default:
		p.flags &^= cfg80211.PathResolving | cfg80211.PathResolved
		p.expires = m.proc.Now()
		m.sendToGates(p)
	}
}

// sendToGates gives up a search. What is not in the mesh may be behind any of its gates, so each gets a copy.
func (m *mesh) sendToGates(p *meshPath) {
	gates := m.gates()
	for packet := range p.waiting.Drain(m.proc) {
		m.proc.Trace(traceNoPath, "to %s; %d gates", p.to, len(gates))
		for gate := range causal.Each(m.proc, gates) {
			if !p.gate && gate.is(cfg80211.PathActive) {
				packet.Exit = gate.to
				m.hop(packet, gate.next.station).send()
			}
		}
	}
}

// linkBroken closes the paths over a link that loses nearly every frame, and warns those who use them.
func (m *mesh) linkBroken(link *peerLink) {
	for p := range m.eachPath {
		if p.next == link && p.is(cfg80211.PathActive) && !p.is(cfg80211.PathFixed) {
			m.proc.Trace(traceLinkBroken, "to %s, by %s", p.to, link.addr)
			p.flags &^= cfg80211.PathActive
			p.sequence++
			m.reportBreak(dot11.Broadcast(), frame.PathError{
				TTL: m.tuning.ElementTTL, Target: p.to, Sequence: p.sequence, Reason: frame.ReasonUnreachable,
			})
		}
	}
}

// reportBreak sends a path error, unless the last was a moment ago. The next packet that cannot go on causes another.
func (m *mesh) reportBreak(to dot11.MAC, report frame.PathError) {
	if now := m.proc.Now(); now >= m.hwmp.nextError {
		m.hwmp.nextError = now + m.tuning.ErrorInterval
		m.sendPathSelection(to, frame.PathSelection().WithPathError(report))
	}
}

// rootInterval returns the time between a root's messages, or 0 for a station that sends none.
func rootInterval(config *cfg80211.MeshConfig) time.Duration {
	switch config.RootMode {
	case cfg80211.RootRequests, cfg80211.RootRequestsWithReplies:
		return config.RootInterval
	case cfg80211.RootAnnouncements:
		return config.AnnouncementInterval
	}
	return 0
}

func (m *mesh) planAnnouncements() {
	m.rootTimer.Stop()
	if interval := rootInterval(&m.tuning); interval > 0 {
		m.rootTimer.Repeat(0, interval)
	}
}

// announceRoot is mesh_path_tx_root_frame.
func (m *mesh) announceRoot() {
	config, body := &m.tuning, frame.PathSelection()
	m.pathSequence++
	m.hwmp.nextSequence = 0 // the replies that follow must be newer still
	if config.RootMode == cfg80211.RootAnnouncements {
		trail := m.startTrail(m.pathSequence, timeUnits(config.AnnouncementInterval))
		body = body.WithRootAnnouncement(frame.RootAnnouncement{Trail: trail, Gate: config.Gate})
	} else {
		m.requestCount++
		body = body.WithPathRequest(frame.PathRequest{
			Trail: m.startTrail(m.pathSequence, timeUnits(config.RootPathTimeout)), ID: m.requestCount - 1,
			Target: dot11.Broadcast(), TargetOnly: true, UnknownSequence: true,
			Gate: config.Gate, WantsReplies: config.RootMode == cfg80211.RootRequestsWithReplies,
		})
	}
	m.sendPathSelection(dot11.Broadcast(), body)
}
