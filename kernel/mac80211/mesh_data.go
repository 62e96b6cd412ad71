package mac80211

import (
	"errors"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// transmit sends a packet into the mesh. Its source may be another host, if the interface is in a bridge.
func (m *mesh) transmit(bytes []byte) {
	packet, ok := parsePacket(bytes)
	if !ok {
		return
	}
	p := m.originate(packet)
	if packet.Destination.IsGroup() {
		m.hop(p, nil).send()
		return
	}
	p.Exit = m.exitFor(packet.Destination)
	m.route(p)
}

// originate numbers a packet that enters the mesh here.
func (m *mesh) originate(packet frame.Ethernet) frame.MeshPacket {
	m.packetCount++
	return frame.MeshPacket{
		Ethernet: packet, Entry: m.addr, Exit: packet.Destination, TTL: m.tuning.TTL, Sequence: m.packetCount - 1,
	}
}

// route sends a packet on its first hop, or keeps it until there is a path, like mesh_nexthop_resolve.
func (m *mesh) route(p frame.MeshPacket) {
	const maxWaiting = 10
	if link := m.linkTowards(p); link != nil {
		m.hop(p, link.station).send()
		return
	}
	path, err := m.addPath(p.Exit)
	if err == nil {
		p.Payload = slices.Clone(p.Payload) // its buffer is about to be used again
		path.waiting.PushLimit(m.proc, p, maxWaiting)
		m.discover(path, false)
	}
}

// linkTowards returns a packet's next hop, or nil. The station where it entered renews a path before it runs out.
func (m *mesh) linkTowards(p frame.MeshPacket) *peerLink {
	if link := m.links[p.Exit]; m.tuning.NoLearn && link.established() {
		return link
	}
	path := m.path(p.Exit)
	if !path.is(cfg80211.PathActive) {
		return nil
	}
	if p.Entry == m.addr && path.expires-m.proc.Now() < m.tuning.PathRefresh {
		m.detached(func() { m.discover(path, true) })
	}
	return path.next
}

// hop returns the frame that takes a packet to a neighbour, or with nil to all.
func (m *mesh) hop(p frame.MeshPacket, to *station) *txFrame {
	tx := &txFrame{vif: m.vif, to: to, packet: p.Ethernet}
	m.address(tx, p)
	return tx
}

func (m *mesh) address(tx *txFrame, p frame.MeshPacket) {
	receiver, tid := p.Exit, classify(p.Ethernet, m.settings.QoSMap)
	if tx.to != nil {
		receiver = tx.to.addr
	}
	tx.Header, tx.meshControl = p.Header(receiver, m.addr), p.AppendControl(nil)
	tx.QoS |= uint16(tid)
	tx.noAck = tx.to == nil || m.settings.NoAck&(1<<tid) != 0
	if tx.noAck {
		tx.QoS |= frame.QoSNoAck
	}
}

// wrap sends a packet straight to the neighbour that it is for, as the control port does.
func (m *mesh) wrap(tx *txFrame) { m.address(tx, m.originate(tx.packet)) }

func (m *mesh) ProbeLink(bytes []byte) error {
	packet, fits := parsePacket(bytes)
	switch to := m.station(packet.Destination); {
	case to == nil:
		return linux.ENOENT
	case fits:
		m.dataFrame(packet, to).send()
	}
	return nil
}

var (
	errOutOfHops     = errors.New("the packet has used up its hops")
	errNotForwarding = errors.New("this station does not forward")
	errNoPath        = errors.New("there is no path to the packet's destination")
)

// unwrap takes every data frame: it passes the packet on, or up, or both, like ieee80211_rx_mesh_data.
func (m *mesh) unwrap(in *rxFrame) error {
	p, err := in.MeshPacket()
	exposed := in.key == nil && (m.privacy || in.from.hasPairwise())
	switch {
	case err != nil:
		return err
	case p.TTL == 0:
		return errOutOfHops
	case p.Type == frame.EtherTypeEAPOL && p.Exit == m.addr && p.Entry == in.Addr2:
		m.eapolReceived(p.Ethernet, in.key != nil)
		return errTaken
	case exposed:
		return errClear
	case !in.from.authorized():
		return errPortClosed
	case p.Exit.IsGroup():
		m.flood(in, p)
		return errTaken
	}
	m.learnProxy(p)
	if p.Exit == m.addr {
		err = in.deliverPacket(p.Ethernet)
	} else {
		err = m.forward(in, p)
	}
	if err != nil {
		return err
	}
	return errTaken
}

func (m *mesh) packetReceived(packet frame.Ethernet) { m.passUp(packet) }

// flood takes a group's packet. Every station repeats it once, so most come several times.
func (m *mesh) flood(in *rxFrame, p frame.MeshPacket) {
	fresh := m.flooded.note(floodID{p.Entry, p.Sequence}, m.proc.Now())
	if !fresh {
		return
	}
	m.learnProxy(p)
	if p.TTL > 1 && m.tuning.Forwarding {
		causal.Aside(m.proc, func() { m.passOn(p, nil) })
	}
	in.conclude(in.deliverPacket(p.Ethernet))
}

// forward passes on a packet for another station. It does not look for a path: the source is told to.
func (m *mesh) forward(in *rxFrame, p frame.MeshPacket) error {
	switch link := m.linkTowards(p); {
	case p.TTL == 1:
		return errOutOfHops
	case !m.tuning.Forwarding:
		return errNotForwarding
	case link == nil:
		m.reportBreak(in.Addr2,
			frame.PathError{TTL: m.tuning.ElementTTL, Target: p.Exit, Reason: frame.ReasonNoForwarding})
		return errNoPath
	default:
		m.passOn(p, link.station)
		return nil
	}
}

func (m *mesh) passOn(p frame.MeshPacket, to *station) {
	p.TTL--
	tx := m.hop(p, to)
	if m.tracing() {
		m.proc.Trace(traceMeshForward, "from %s to %s, by %s, TTL %d", p.Entry, p.Exit, tx.Addr1, p.TTL)
	}
	tx.send()
}

// floodID tells one group packet, or one path request, from all others.
type floodID struct {
	entry    dot11.MAC
	sequence uint32
}

// floodMemory holds those of the last moments, like Linux's recent multicast cache.
type floodMemory struct {
	since map[floodID]time.Duration
	order []floodID // oldest first
}

// note reports whether one is new.
func (f *floodMemory) note(id floodID, now time.Duration) bool {
	const limit, lifetime = 1024, 3 * time.Second
	for len(f.order) >= limit || len(f.order) > 0 && now-f.since[f.order[0]] > lifetime {
		delete(f.since, f.order[0])
		f.order = f.order[1:]
	}
	if _, known := f.since[id]; known {
		return false
	}
	if f.since == nil {
		f.since = map[floodID]time.Duration{}
	}
	f.since[id], f.order = now, append(f.order, id)
	return true
}
