package mac80211

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim/trace"
)

// rootPath is what a root's announcements have told of the way to it.
type rootPath struct {
	from    dot11.MAC // the neighbour by which the best came
	metric  uint32
	nextAsk time.Duration
	expires time.Duration // unless it announces itself again
}

// newer compares sequence numbers, which go round.
func newer(a, b uint32) bool { return int32(a-b) > 0 }

func (m *mesh) pathSelectionReceived(from *peerLink, elements frame.Elements) {
	if request, ok := elements.PathRequest(); ok {
		m.requestReceived(from, request)
	}
	if reply, ok := elements.PathReply(); ok {
		m.replyReceived(from, reply)
	}
	if report, ok := elements.PathError(); ok {
		m.errorReceived(from, report)
	}
	if announcement, ok := elements.RootAnnouncement(); ok {
		m.announcementReceived(from, announcement)
	}
}

// extend adds the link that a message has just crossed to its trail.
func (l *peerLink) extend(t frame.Trail) frame.Trail {
	t.Hops++
	t.TTL = max(t.TTL, 1) - 1
	t.Metric = uint32(min(uint64(t.Metric)+uint64(l.metric()), noWay))
	return t
}

// passes reports whether a message with that trail goes on from here.
func (m *mesh) passes(t frame.Trail) bool { return m.tuning.Forwarding && t.TTL > 0 }

// cheaper reports whether a way beats the path's. Another neighbour's must do so by a tenth, or paths would flap.
func (p *meshPath) cheaper(by *peerLink, metric uint32) bool {
	if by != p.next {
		return uint64(metric)+uint64(metric/10) < uint64(p.metric)
	}
	return metric < p.metric
}

// improvedBy reports whether a trail is news. The sequence number goes before the cost: that is what rules out loops.
func (p *meshPath) improvedBy(by *peerLink, t frame.Trail) bool {
	const longestDelay = 32 // a number that is further behind is that of a station which has started again
	switch {
	case !p.is(cfg80211.PathNumbered), newer(t.Sequence, p.sequence):
		return true
	case p.is(cfg80211.PathActive):
		return t.Sequence == p.sequence && p.cheaper(by, t.Metric)
	}
	return p.sequence-t.Sequence > longestDelay
}

// learn takes from a trail the ways back to its start and to the neighbour, like hwmp_route_info_get.
// It reports false for a message that has come before by a way as good.
func (m *mesh) learn(from *peerLink, t frame.Trail) bool {
	if t.Start != from.addr {
		direct := frame.Trail{Hops: 1, Metric: from.metric(), Lifetime: t.Lifetime}
		p, err := m.addPath(from.addr)
		if err == nil && !p.is(cfg80211.PathFixed) &&
			(!p.is(cfg80211.PathActive) || p.next == from || p.cheaper(from, direct.Metric)) {
			m.follow(p, from, direct)
		}
	}
	p, err := m.addPath(t.Start) // there is none to this station itself
	if err != nil || p.is(cfg80211.PathFixed) || !p.improvedBy(from, t) {
		return false
	}
	p.sequence = t.Sequence
	p.flags |= cfg80211.PathNumbered
	m.follow(p, from, t)
	return true
}

// upToDate reports whether the path has nothing to learn from a trail. A station's messages of one moment share
// a sequence number, so the trail may still be that of a new request, or of a reply to somebody else. Linux
// drops those, and leaves them to a retry. p may be nil.
func (p *meshPath) upToDate(t frame.Trail) bool {
	return p.is(cfg80211.PathFixed) || p.is(cfg80211.PathActive) && p.sequence == t.Sequence
}

// follow has a path go back along a trail.
func (m *mesh) follow(p *meshPath, from *peerLink, t frame.Trail) {
	if p.next != from {
		p.changes++
	}
	p.metric, p.hops = t.Metric, t.Hops
	p.expires = max(p.expires, m.proc.Now()+time.Duration(t.Lifetime)*frame.TimeUnit)
	m.activate(p, from)
}

func (m *mesh) traceTrail(point *trace.Point, from *peerLink, t frame.Trail) {
	if m.tracing() {
		m.proc.Trace(point, "from %s by %s: %d hops, metric %d", t.Start, from.addr, t.Hops, t.Metric)
	}
}

func (m *mesh) requestReceived(from *peerLink, request frame.PathRequest) {
	request.Trail = from.extend(request.Trail)
	news := m.learn(from, request.Trail)
	first := m.hwmp.seen.note(floodID{request.Start, request.ID}, m.proc.Now())
	back := m.path(request.Start)
	if !news && (!first || !back.upToDate(request.Trail)) {
		return
	}
	m.traceTrail(tracePathRequest, from, request.Trail)
	answer := func(trail frame.Trail) {
		reply := frame.PathReply{Trail: trail, Asker: request.Start, AskerSequence: request.Sequence}
		m.sendPathSelection(from.addr, frame.PathSelection().WithPathReply(reply))
	}
	known := m.path(request.Target)
	switch {
	case request.Target == m.addr:
		if newer(request.TargetSequence, m.pathSequence) { // a path error has counted on
			m.pathSequence, m.hwmp.nextSequence = request.TargetSequence, 0
		}
		answer(m.startTrail(m.freshSequence(), request.Lifetime))
		return
	case request.Target == dot11.Broadcast() && request.TargetOnly:
		back.gate = request.Gate
		if request.WantsReplies {
			answer(m.startTrail(m.newSequence(), request.Lifetime))
		}
	case m.tuning.Forwarding && !request.TargetOnly && known.vouchesFor(request, from):
		trail := m.startTrail(known.sequence, request.Lifetime)
		trail.Start, trail.Hops, trail.Metric = known.to, known.hops, known.metric
		answer(trail)
		request.TargetOnly = true // it goes on, for the target needs the way back
	}
	if m.passes(request.Trail) {
		m.sendPathSelection(known.askAt(), frame.PathSelection().WithPathRequest(request))
	}
}

// vouchesFor reports whether a station may answer a request in its target's place. p may be nil.
func (p *meshPath) vouchesFor(request frame.PathRequest, from *peerLink) bool {
	return p.is(cfg80211.PathActive) && p.is(cfg80211.PathNumbered) && !newer(request.TargetSequence, p.sequence) &&
		p.next != from
}

func (m *mesh) replyReceived(from *peerLink, reply frame.PathReply) {
	reply.Trail = from.extend(reply.Trail)
	news := m.learn(from, reply.Trail)
	if p := m.path(reply.Start); !news && (!p.upToDate(reply.Trail) || p.next != from && !p.is(cfg80211.PathFixed)) {
		return
	}
	m.traceTrail(tracePathReply, from, reply.Trail)
	if back := m.path(reply.Asker); back.is(cfg80211.PathActive) && m.passes(reply.Trail) {
		m.sendPathSelection(back.next.addr, frame.PathSelection().WithPathReply(reply))
	}
}

// errorReceived closes a path if its own next hop says that it is broken.
func (m *mesh) errorReceived(from *peerLink, report frame.PathError) {
	p := m.path(report.Target)
	switch {
	case report.TTL <= 1, !p.is(cfg80211.PathActive), p.is(cfg80211.PathFixed), p.next != from:
		return
	case report.Sequence == 0:
		p.sequence++
	case !p.is(cfg80211.PathNumbered), newer(report.Sequence, p.sequence):
		p.sequence = report.Sequence
	default:
		return
	}
	m.proc.Trace(tracePathError, "to %s, by %s, reason %d", p.to, from.addr, report.Reason)
	p.flags &^= cfg80211.PathActive
	if m.tuning.Forwarding {
		report.TTL--
		m.reportBreak(dot11.Broadcast(), report)
	}
}

// announcementReceived makes no path by itself. It shows which neighbour to ask for one.
func (m *mesh) announcementReceived(from *peerLink, announcement frame.RootAnnouncement) {
	const mostMissed = 3
	t := from.extend(announcement.Trail)
	p, err := m.addPath(t.Start)
	if err != nil {
		return
	}
	better := p.root != nil && t.Sequence == p.sequence && t.Metric < p.root.metric
	if !newer(t.Sequence, p.sequence) && !better {
		return
	}
	if p.root == nil {
		p.root = new(rootPath)
	}
	p.sequence, p.gate = t.Sequence, announcement.Gate
	p.root.from, p.root.metric = from.addr, t.Metric
	p.root.expires = m.proc.Now() + mostMissed*time.Duration(t.Lifetime)*frame.TimeUnit
	if m.passes(t) {
		announcement.Trail = t
		m.sendPathSelection(dot11.Broadcast(), frame.PathSelection().WithRootAnnouncement(announcement))
	}
	if now := m.proc.Now(); !p.is(cfg80211.PathActive) || now >= p.root.nextAsk {
		p.root.nextAsk = now + m.tuning.ConfirmationInterval
		m.discover(p, true)
	}
}
