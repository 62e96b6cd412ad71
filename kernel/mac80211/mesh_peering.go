package mac80211

import (
	"errors"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// Mesh peering management (IEEE 802.11-2020 14.3), where user space leaves it to the
// kernel. A link stands once each end has sent an Open and had it confirmed.

func isSelfProtected(f *frame.Frame) bool {
	return f.Kind == frame.KindAction && len(f.Body) > 0 && frame.Category(f.Body[0]) == frame.CategorySelfProtected
}

var errNoMesh = errors.New("only a mesh takes self-protected Action frames")

// takePeering is the part of takeAction for self-protected frames, which may come from a stranger.
func (in *rxFrame) takePeering() error {
	m, ok := in.vif.mode.(*mesh)
	if !ok {
		return errNoMesh
	}
	message, err := frame.ParsePeering(in.Body)
	if err != nil || m.setup.UserPeering {
		return nil
	}
	if !in.Addr1.IsGroup() && (m.secured() || message.Elements.Get(frame.IDRSN) == nil) {
		m.peeringReceived(in, message)
	}
	return errTaken
}

func (m *mesh) peeringReceived(in *rxFrame, message frame.Peering) {
	m.proc.Trace(tracePeeringReceived, "%s from %s", message.Action, in.Addr2)
	link := m.links[in.Addr2]
	switch {
	case link != nil && (!link.associated() || link.state == cfg80211.PlinkBlocked):
	case message.Action == frame.PeeringClose:
		if link != nil {
			link.closeReceived(message)
		}
	case message.Action == frame.PeeringOpen && !m.loudEnough(in):
	case !m.matches(message.Elements):
		m.reject(in.Addr2, message)
	case !m.hasRoom(), link != nil && link.peerID != 0 && link.peerID != message.LocalID:
	case message.Action == frame.PeeringOpen:
		link = m.meet(in, message.Elements)
		if link != nil {
			link.openReceived(message)
		}
	case link != nil && link.localID == message.PeerID:
		link.confirmReceived(message)
	}
}

// reject answers a station of another mesh.
func (m *mesh) reject(peer dot11.MAC, message frame.Peering) {
	switch link := m.links[peer]; {
	case link == nil:
		m.sendPeering(peer,
			frame.Peering{Action: frame.PeeringClose, PeerID: message.LocalID, Reason: frame.ReasonMeshPolicy})
	case link.opening():
		link.close(frame.ReasonMeshPolicy)
	case link.state == cfg80211.PlinkHolding:
		link.say(frame.PeeringClose)
	}
}

// opening reports whether the link is on its way to being established.
func (l *peerLink) opening() bool {
	return l.state >= cfg80211.PlinkOpenSent && l.state <= cfg80211.PlinkConfirmReceived
}

// open starts to make the link, unless that has been done.
func (l *peerLink) open() {
	m := l.mesh
	if !l.associated() || l.state != cfg80211.PlinkListen && l.state != cfg80211.PlinkBlocked {
		return
	}
	id := uint16(0)
	for id == 0 || m.countLinks(func(other *peerLink) bool { return other.localID == id }) > 0 {
		id = uint16(m.proc.Rand().Uint32())
	}
	l.localID, l.retries, l.timeout = id, 0, m.tuning.RetryTimeout
	l.enter(cfg80211.PlinkOpenSent)
	l.say(frame.PeeringOpen)
	l.timer.Reset(l.timeout)
}

func (l *peerLink) openReceived(message frame.Peering) {
	l.peerID = message.LocalID
	if l.state == cfg80211.PlinkHolding {
		l.say(frame.PeeringClose)
		return
	}
	l.open()
	l.say(frame.PeeringConfirm)
	switch l.state {
	case cfg80211.PlinkOpenSent:
		l.enter(cfg80211.PlinkOpenReceived)
	case cfg80211.PlinkConfirmReceived:
		l.establish()
	default: // the peer has missed the first Confirm
	}
}

func (l *peerLink) confirmReceived(message frame.Peering) {
	l.peerID, l.ownAID = message.LocalID, message.AID
	switch l.state {
	case cfg80211.PlinkOpenSent:
		l.enter(cfg80211.PlinkConfirmReceived)
		l.timer.Reset(l.mesh.tuning.ConfirmTimeout)
	case cfg80211.PlinkOpenReceived:
		l.establish()
	case cfg80211.PlinkHolding:
		l.say(frame.PeeringClose)
	default: // it is a repeat
	}
}

func (l *peerLink) establish() {
	l.timer.Stop()
	l.enter(cfg80211.PlinkEstablished)
}

// closeReceived ends an established link whatever numbers the message has. A peer that has started
// again has lost them, and could otherwise never get a new link.
func (l *peerLink) closeReceived(message frame.Peering) {
	ours := message.LocalID == l.peerID && (message.PeerID == 0 || message.PeerID == l.localID)
	switch {
	case l.established(), ours && l.opening():
		l.close(frame.ReasonCloseReceived)
	case ours:
		l.listen()
	}
}

func (l *peerLink) close(reason dot11.Reason) {
	l.reason = reason
	l.enter(cfg80211.PlinkHolding)
	l.say(frame.PeeringClose)
	l.timer.Reset(l.mesh.tuning.HoldingTimeout)
}

// listen forgets the last attempt. The neighbour's next beacon may start another.
func (l *peerLink) listen() {
	l.timer.Stop()
	l.localID, l.peerID, l.reason = 0, 0, 0
	l.enter(cfg80211.PlinkListen)
}

// timedOut is mesh_plink_timer.
func (l *peerLink) timedOut() {
	switch {
	case l.state == cfg80211.PlinkHolding:
		l.listen()
	case l.state == cfg80211.PlinkConfirmReceived:
		l.close(frame.ReasonConfirmTimeout)
	case !l.opening():
	case l.retries >= l.mesh.tuning.MaxRetries:
		l.close(frame.ReasonMaxRetries)
	default: // each wait is longer by a random part, so that two stations do not keep in step
		l.retries++
		l.timeout += time.Duration(l.mesh.proc.Rand().Int64N(max(int64(l.timeout), 1)))
		l.say(frame.PeeringOpen)
		l.timer.Reset(l.timeout)
	}
}

func (l *peerLink) say(action frame.PeeringAction) {
	l.mesh.sendPeering(l.addr,
		frame.Peering{Action: action, AID: l.aid, LocalID: l.localID, PeerID: l.peerID, Reason: l.reason})
}

func (m *mesh) sendPeering(to dot11.MAC, message frame.Peering) {
	m.proc.Trace(tracePeeringSent, "%s to %s", message.Action, to)
	var body frame.Elements
	if message.Action == frame.PeeringClose {
		message.Elements = m.appendID(nil)
		body = message.Append(nil)
	} else {
		rates := m.rateList()
		message.Elements = frame.Elements(nil).WithRates(rates).WithExtendedRates(rates)
		message.Elements = m.appendConfig(m.appendID(m.appendRSN(message.Elements)))
		body = m.appendNewer(m.appendHT(message.Append(nil)))
	}
	tx := m.action(to, m.appendVendors(body))
	tx.noAck = message.Action == frame.PeeringClose // the peer may well be gone
	tx.send()
}
