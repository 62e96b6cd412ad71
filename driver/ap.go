package driver

import (
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
)

// bss is a running access point.
type bss struct {
	template   cfg80211.Beacon
	beacon     []byte // the template around a TIM element; each beacon patches it
	stale      bool   // beacon must be built again
	timer      *sim.Timer
	dtimCount  uint8
	dtimPeriod uint8
	isolate    bool

	dozers int
	held   heldPackets // group packets
}

func (a *adapter) StartAP(settings *cfg80211.APSettings) error {
	if err := a.mayTune(settings.Channel.Freq); err != nil {
		return err
	}
	interval := time.Duration(settings.BeaconInterval) * timeUnit
	a.proc.Trace(traceStartAP, "%d MHz, a beacon every %s", settings.Channel.Freq, interval)
	a.bss = &bss{template: settings.Beacon, stale: true, dtimPeriod: max(settings.DTIMPeriod, 1), timer: a.proc.NewTimer(a.sendBeacon)}
	a.freq, a.privacy = settings.Channel.Freq, settings.Privacy
	a.configure()
	a.bss.timer.Repeat(0, interval)
	a.iface.Netdev().SetCarrier(true)
	return nil
}

func (a *adapter) ChangeBeacon(beacon cfg80211.Beacon) error {
	a.bss.template, a.bss.stale = beacon, true
	return nil
}

func (a *adapter) StopAP() {
	a.proc.Trace(traceStopAP, "%d stations", len(a.peers.list))
	a.clear()
}

func (a *adapter) ChangeBSS(params cfg80211.BSSParams) error {
	if params.Isolate != nil {
		a.bss.isolate = *params.Isolate
	}
	return nil
}

func (a *adapter) sendBeacon() {
	b := a.bss
	if b.stale {
		var waiting []uint16
		for _, p := range a.peers.list {
			if p.held.Len() > 0 {
				waiting = append(waiting, p.aid)
			}
		}
		tim := frame.TIM{DTIMPeriod: b.dtimPeriod, Group: b.dtimCount == 0 && b.held.Len() > 0, AIDs: waiting}
		b.beacon = slices.Concat(b.template.Head, frame.Elements(nil).WithTraffic(tim), b.template.Tail)
		b.stale = b.held.Len() > 0
	}
	b.beacon[len(b.template.Head)+2] = b.dtimCount
	frame.SetSequence(b.beacon, count(&a.sequence))
	frame.SetTimestamp(b.beacon, a.tsf())
	a.radio.Beacon(b.beacon)
	if a.monitoring && !a.hung {
		a.capture(air.Rx{Bytes: b.beacon, Freq: a.freq})
	}
	if b.dtimCount == 0 {
		b.dtimCount = b.dtimPeriod
		if b.held.Len() > 0 {
			a.flush(&b.held, nil)
		}
	}
	b.dtimCount--
}

// tsf returns the radio's clock, in microseconds.
func (d *device) tsf() uint64 { return uint64(d.proc.Now().Microseconds()) }

func (a *adapter) ProbeClient(addr dot11.MAC, cookie cfg80211.Cookie) error {
	if a.peers.byAddr[addr] == nil {
		return unix.ENOLINK
	}
	header := frame.Header{Kind: frame.KindNull, Flags: frame.FromDS, Addr1: addr, Addr2: a.addr, Addr3: a.addr}
	a.sendManagement(frame.Frame{Header: header}, func(status air.Status) { a.iface.ProbeStatus(addr, cookie, status.Acked) })
	return nil
}

// distribute sends a packet to one of the access point's stations, or to all.
func (a *adapter) distribute(packet frame.Ethernet) {
	switch to := a.peers.byAddr[packet.Destination]; {
	case packet.Destination.IsGroup():
		if a.bss.dozers > 0 || a.bss.held.Len() > 0 {
			a.hold(&a.bss.held, maxHeldGroup, packet)
		} else if slices.ContainsFunc(a.peers.list, (*peer).authorized) {
			a.sendPacket(packet, nil)
		}
	case to == nil || !to.associated():
	case to.dozing && packet.Type != frame.EtherTypeEAPOL:
		a.hold(&to.held, maxHeld, packet)
	default:
		a.sendPacket(packet, to)
	}
}

// relay passes a station's packet on to the others, and reports whether the host should get it.
func (a *adapter) relay(packet frame.Ethernet) bool {
	group := packet.Destination.IsGroup()
	if a.bss.isolate || !group && a.peers.byAddr[packet.Destination] == nil {
		return true
	}
	a.distribute(packet)
	return group
}
