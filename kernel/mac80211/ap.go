package mac80211

import (
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// accessPoint beacons and carries its stations' packets, after struct
// ieee80211_if_ap. User space answers their requests.
type accessPoint struct {
	basicMode
	beacon  *beacon // while it runs
	isolate bool

	dozers int
	held   heldFrames // for the group
}

func (a *accessPoint) start(settings *cfg80211.APSettings) error {
	if err := a.mayUse(settings.Channel); err != nil {
		return err
	}
	interval := time.Duration(settings.BeaconInterval) * timeUnit
	a.proc.Trace(traceStartAP, "%d MHz, a beacon every %s", settings.Channel.Freq, interval)
	a.beacon = &beacon{
		template: settings.Beacon, stale: true, dtimPeriod: max(settings.DTIMPeriod, 1),
		timer: a.proc.NewTimer(a.sendBeacon),
	}
	a.privacy = settings.Privacy
	a.useChannel(settings.Channel)
	a.beacon.timer.Repeat(0, interval)
	a.iface.SetCarrier(true)
	return nil
}

func (a *accessPoint) stop() {
	a.proc.Trace(traceStopAP, "%d stations", len(a.ownStations()))
	a.dropNetwork()
}

func (a *accessPoint) clear() {
	if a.beacon != nil {
		a.beacon.timer.Stop()
	}
	a.beacon, a.isolate, a.held = nil, false, heldFrames{}
}

func (a *accessPoint) changeBSS(params cfg80211.BSSParams) error {
	if params.Isolate != nil {
		a.isolate = *params.Isolate
	}
	return nil
}

func (a *accessPoint) needs(config *Config) {
	a.basicMode.needs(config)
	config.Requests = config.Requests || a.beacon != nil
}

func (a *accessPoint) probeClient(addr dot11.MAC, cookie cfg80211.Cookie) error {
	if a.station(addr) == nil {
		return unix.ENOLINK
	}
	header := frame.Header{Kind: frame.KindNull, Flags: frame.FromDS, Addr1: addr, Addr2: a.addr, Addr3: a.addr}
	a.sendManagement(frame.Frame{Header: header}, func(status TxStatus) { a.iface.ProbeStatus(addr, cookie, status.Acked) })
	return nil
}

func (a *accessPoint) transmit(bytes []byte) {
	if packet, ok := parsePacket(bytes); ok && a.beacon != nil {
		a.distribute(packet)
	}
}

// distribute sends a packet to one of the access point's stations, or to all.
func (a *accessPoint) distribute(packet frame.Ethernet) {
	listens := func(s *station) bool { return s.vif == a.vif && s.authorized() }
	switch to := a.station(packet.Destination); {
	case packet.Destination.IsGroup() && slices.ContainsFunc(a.stations.list, listens):
		a.dataFrame(packet, nil).send()
	case to != nil && to.associated():
		a.dataFrame(packet, to).send()
	}
}

func (a *accessPoint) dataHeader(packet frame.Ethernet, _ *station) frame.Header {
	return packet.FromAP(frame.KindData, a.addr)
}

func (a *accessPoint) accepts(f *frame.Frame) bool {
	if f.Kind.IsData() {
		return f.Flags&(frame.ToDS|frame.FromDS) == frame.ToDS && f.Addr1 == a.addr
	}
	return f.Addr3 == a.addr || f.Addr3.IsGroup() || f.Kind == frame.KindBeacon
}

func (a *accessPoint) strangerHeard(addr dot11.MAC) { a.iface.RxSpuriousFrame(addr) }

// packetReceived relays a station's packet to the others, gives it to the host, or both.
func (a *accessPoint) packetReceived(packet frame.Ethernet) {
	group := packet.Destination.IsGroup()
	relayed := !a.isolate && (group || a.station(packet.Destination) != nil)
	if relayed {
		a.distribute(packet)
	}
	if group || !relayed {
		a.passUp(packet)
	}
}
