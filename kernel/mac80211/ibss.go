package mac80211

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/delayed"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// adHoc is a member of an independent BSS, after struct ieee80211_if_ibss. Such a network has no
// access point and no association: every member beacons, and is a peer to whoever hears it.
//
//	ibss_search.go   finding, founding and merging networks
//	ibss_beacon.go   what a member says of the network
//	ibss_peers.go    who else is there
//	ibss_switch.go   moving to another channel together
type adHoc struct {
	basicMode
	wish *ibssWish // from the request to join until that to leave
	cell *cell     // while it is in a network
}

// ibssWish is what user space has asked for, and how the search for it stands.
type ibssWish struct {
	cfg80211.IBSSParams
	asked, scanned time.Duration
	work           *delayed.Work
	scan           *ibssScan // nil between scans
}

func (v *vif) adHoc() *adHoc { return v.mode.(*adHoc) }

func (l *local) JoinIBSS(iface *cfg80211.Interface, params *cfg80211.IBSSParams) error {
	a, now := l.find(iface.ID()).adHoc(), l.proc.Now()
	if err := a.mayUse(params.Channel); err != nil {
		return err
	}
	a.wish = &ibssWish{IBSSParams: *params, asked: now, scanned: now, work: a.newTimer(a.work)}
	a.privacy = params.Privacy
	a.wish.work.Reset(0)
	return nil
}

func (l *local) LeaveIBSS(iface *cfg80211.Interface) { l.find(iface.ID()).dropNetwork() }

func (a *adHoc) clear() {
	wish := a.wish
	a.wish = nil
	if wish != nil {
		wish.work.Stop()
	}
	if wish != nil && wish.scan != nil {
		wish.scan.drop()
	}
	a.leaveCell()
}

func (a *adHoc) needs(config *Config) {
	a.basicMode.needs(config)
	if a.cell != nil {
		config.Requests, config.Beacons, config.Groups = true, true, true
		config.Radar = config.Radar || a.wiphy.NeedsRadarWatch(a.channel)
	}
}

// abilities are those that the channel's width calls for. Linux has no HE in an IBSS.
func (a *adHoc) abilities() abilities {
	own := abilitiesOf(a.band(a.channel.Freq)).onChannel(a.channel)
	if a.wish != nil {
		own.override(&cfg80211.JoinOptions{HT: a.wish.HT, HTMask: a.wish.HTMask})
	}
	return own
}

func (a *adHoc) bssidFor(*station) dot11.MAC {
	if a.cell == nil {
		return dot11.MAC{}
	}
	return a.cell.bssid
}

func (a *adHoc) transmit(bytes []byte) {
	packet, ok := parsePacket(bytes)
	if !ok || a.cell == nil {
		return
	}
	if to := a.station(packet.Destination); to != nil || packet.Destination.IsGroup() {
		a.dataFrame(packet, to).send()
	}
}

func (a *adHoc) dataHeader(packet frame.Ethernet, to *station) frame.Header {
	return packet.Direct(frame.KindData, a.bssidFor(to))
}

// accepts leaves beacons to beaconHeard, for those of other networks matter too.
func (a *adHoc) accepts(f *frame.Frame) bool {
	switch {
	case f.Kind == frame.KindBeacon, !a.mayBePeer(f.Addr2):
		return false
	case f.Kind.IsControl():
		return true
	case f.Kind.IsData():
		return f.IsDirect() && a.isOwnCell(f.Addr3)
	}
	return a.isOwnCell(f.Addr3) || f.Addr3 == dot11.Broadcast()
}

func (a *adHoc) isOwnCell(bssid dot11.MAC) bool { return a.cell != nil && a.cell.bssid == bssid }

func (*adHoc) acceptsPacket(*rxFrame) bool            { return true }
func (a *adHoc) packetReceived(packet frame.Ethernet) { a.passUp(packet) }

func (a *adHoc) managementReceived(in *rxFrame) {
	switch {
	case a.cell == nil:
	case in.Kind == frame.KindProbeRequest:
		a.answerProbe(&in.Frame)
	case in.Kind == frame.KindProbeResponse:
		a.networkHeard(in.rx)
	case in.Kind == frame.KindAuth:
		a.answerAuth(&in.Frame)
	case in.Kind == frame.KindDeauth && in.from != nil && len(in.Body) >= 2:
		in.from.remove()
	}
}
