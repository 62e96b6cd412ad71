package mac80211

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// Any station may move a mesh to another channel (IEEE 802.11-2020 11.8.8.4). Each
// that hears of it repeats the announcement, and counts down with its own beacons.

func (m *mesh) announceSwitch(request *cfg80211.ChannelSwitch) error {
	switch {
	case m.switching != nil:
		return linux.EBUSY
	case request.Channel == m.channel, request.Channel.Freq.Band() != m.channel.Freq.Band():
		return linux.EINVAL
	}
	m.proc.Trace(traceAnnounceSwitch, "to %s", request.Channel.Span())
	m.startMove(request.Channel, request.Count, frame.MeshSwitch{
		TTL: m.tuning.TTL, Quiet: request.Quiet, Initiator: true,
		Reason: frame.ReasonMeshSwitch, Precedence: m.precedence + 1,
	})
	m.broadcastSwitch()
	return nil
}

func (m *mesh) startMove(to cfg80211.ChannelDef, count uint8, params frame.MeshSwitch) {
	m.precedence, m.move = params.Precedence, params
	m.beginSwitch(to, count, params.Quiet)
}

// appendSwitch appends the announcement, if there is one and it has hops left.
func (m *mesh) appendSwitch(elements frame.Elements) frame.Elements {
	if m.switching == nil || m.move.TTL == 0 {
		return elements
	}
	announcement := frame.ChannelSwitch{To: m.switching.to.Span(), Count: m.switching.count}
	return elements.WithChannelSwitch(announcement).WithMeshSwitch(m.move)
}

// broadcastSwitch tells the peers at once, for a mesh's beacons are few.
func (m *mesh) broadcastSwitch() {
	if m.move.TTL > 0 {
		body := m.appendSwitch(frame.Elements{byte(frame.CategorySpectrum), actionChannelSwitch})
		m.action(dot11.Broadcast(), body).send()
	}
}

// followSwitch joins in the move that a neighbour announces, and reports whether it has.
func (m *mesh) followSwitch(elements frame.Elements) bool {
	band := m.channel.Freq.Band()
	announced, moving := elements.ChannelSwitch(band)
	params, _ := elements.MeshSwitch()
	if !moving || m.switching != nil || params.TTL == 0 || params.Precedence <= m.precedence {
		return false
	}
	if params.HasReason && params.Reason == frame.ReasonRegulatorySwitch && m.wiphy.NeedsRadarWatch(m.channel) {
		m.wiphy.RadarDetected(m.channel) // the neighbour has heard it
	}
	span := announced.To
	if m.channel.Width <= dot11.Width40 { // the station may have been set up without the generation for more
		span = span.Narrowed(m.channel.Width)
	}
	to := channelOf(span, m.channel.HT)
	to.Narrow = m.channel.Narrow
	switch {
	case to == m.channel:
		return false
	case to.Freq.Band() != band || !m.wiphy.MayBeaconAsPeer(to, m.setup.HandlesDFS):
		m.logf("the mesh switches to a channel that cannot be used (%d MHz)", to.Freq)
		return false
	}
	m.proc.Trace(traceMeshSwitch, "to %s, in %d beacons", to.Span(), announced.Count)
	params.TTL, params.Initiator = params.TTL-1, false
	m.startMove(to, announced.Count, params)
	return true
}

// switched has the peers' next beacons say how wide their new channel is.
func (m *mesh) switched() {
	for link := range m.eachLink {
		link.described = false
	}
}
