package mac80211

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// accessPoint beacons and carries its stations' packets, after struct
// ieee80211_if_ap. User space answers their requests.
type accessPoint struct {
	basicMode
	beacon    *beacon // while it runs
	countdown countdown
	isolate   bool

	dozers int
	held   heldFrames // for the group
}

func (a *accessPoint) start(settings *cfg80211.APSettings) error {
	if err := a.mayUse(settings.Channel); err != nil {
		return err
	}
	interval := time.Duration(settings.BeaconInterval) * frame.TimeUnit
	a.proc.Trace(traceStartAP, "%s, a beacon every %s", settings.Channel.Span(), interval)
	a.beacon = &beacon{rate: Rate{Kbps: 100 * uint32(settings.BeaconRate)}, timer: a.proc.NewTimer(a.sendBeacon)}
	a.network = cfg80211.StationBSS{BeaconInterval: settings.BeaconInterval, DTIMPeriod: max(settings.DTIMPeriod, 1)}
	a.privacy, a.clearEAPOL = settings.Privacy, settings.ClearEAPOL
	a.setTemplate(settings.Beacon)
	a.useChannel(settings.Channel)
	a.beacon.timer.Repeat(0, interval)
	a.iface.SetCarrier(true)
	for v := range a.eachVLAN {
		v.iface.SetCarrier(true)
	}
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
	a.beacon, a.isolate = nil, false
	a.discard(&a.held)
	for v := range a.eachVLAN {
		v.dropNetwork()
	}
}

func (a *accessPoint) changeBSS(params cfg80211.BSSParams) error {
	set := func(setting, to *bool) {
		if to != nil {
			*setting = *to
		}
	}
	set(&a.isolate, params.Isolate)
	set(&a.network.ShortPreamble, params.ShortPreamble)
	set(&a.network.ShortSlotTime, params.ShortSlotTime)
	set(&a.network.CTSProtection, params.CTSProtection)
	if params.BasicRates != nil {
		a.basic = legacySet(*params.BasicRates) & a.abilities().legacy
	}
	return nil
}

func (a *accessPoint) needs(config *Config) {
	a.basicMode.needs(config)
	config.Requests = config.Requests || a.beacon != nil
	config.Beacons = config.Beacons || a.beacon != nil && a.wiphy.WantsBeacons()
	config.Radar = config.Radar || a.wiphy.NeedsRadarWatch(a.channel)
}

func (a *accessPoint) probeClient(addr dot11.MAC, cookie cfg80211.Cookie) error {
	s := a.station(addr)
	if s == nil {
		return linux.ENOLINK
	}
	tx := a.nullFrame(s)
	tx.done = func(status TxStatus) { a.iface.ProbeStatus(addr, cookie, status.Acked) }
	tx.send()
	return nil
}

func (a *accessPoint) nullFrame(to *station) *txFrame {
	header := frame.Header{Kind: frame.KindNull, Flags: frame.FromDS, Addr1: to.addr, Addr2: a.addr, Addr3: a.addr}
	return &txFrame{Frame: frame.Frame{Header: header}, vif: a.vif, to: to}
}

func (a *accessPoint) transmit(bytes []byte) {
	if packet, ok := parsePacket(bytes); ok && a.beacon != nil {
		a.distribute(packet)
	}
}

func (a *accessPoint) dataHeader(packet frame.Ethernet, _ *station) frame.Header {
	return packet.FromAP(frame.KindData, a.addr)
}

func (a *accessPoint) accepts(f *frame.Frame) bool {
	switch {
	case f.Kind.IsManagement():
		return f.Addr3 == a.addr || f.Addr3.IsGroup() || f.Kind == frame.KindBeacon || isPublicAction(f)
	case a.beacon == nil:
		return false
	}
	return f.Addr1 == a.addr && (f.Kind.IsControl() || f.Flags&frame.ToDS != 0)
}

func (a *accessPoint) strangerHeard(addr dot11.MAC) { a.iface.RxSpuriousFrame(addr) }

func (a *accessPoint) heardFrom(in *rxFrame) {
	s := in.from
	switch {
	case in.Kind == frame.KindAssocRequest || in.Kind == frame.KindReassocRequest:
		// It has lost the old association, which hostapd may keep.
		s.forgetTraffic()
		a.setDozing(s, false)
	case in.HasAddr4() && !s.vif.settings.FourAddress && !s.wantsFourAddress:
		s.wantsFourAddress = true
		a.iface.RxUnexpectedFourAddress(s.addr)
	}
	a.followPowerState(in)
}

func (a *accessPoint) portOpened(s *station) { s.vif.iface.SendLayer2Update(s.addr) }

func (a *accessPoint) acceptsPacket(in *rxFrame) bool { return !in.HasAddr4() }

func (a *accessPoint) packetReceived(packet frame.Ethernet) { a.relay(packet) }
