package mac80211

import (
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
)

// vlan is an interface for some of an access point's stations. It has group keys
// of its own, and leaves beacons and management to the access point. With four
// addresses it is a wire to one station, behind which there can be many hosts.
type vlan struct{ basicMode }

func (*vlan) needs(*Config) {}

func (l *vlan) transmit(bytes []byte) {
	packet, ok := parsePacket(bytes)
	switch {
	case !ok || l.bss.ap().beacon == nil:
	case !l.settings.FourAddress:
		l.distribute(packet)
	default: // it is a wire to its one station
		if to := l.firstStation((*station).associated); to != nil {
			l.dataFrame(packet, to).send()
		}
	}
}

func (l *vlan) dataHeader(packet frame.Ethernet, to *station) frame.Header {
	if l.settings.FourAddress {
		return packet.BetweenBridges(frame.KindData, to.addr, l.addr)
	}
	return packet.FromAP(frame.KindData, l.addr)
}

func (l *vlan) acceptsPacket(in *rxFrame) bool { return l.settings.FourAddress || !in.HasAddr4() }

func (l *vlan) packetReceived(packet frame.Ethernet) {
	if l.settings.FourAddress {
		l.passUp(packet)
	} else {
		l.relay(packet)
	}
}

// moveTo has another interface of the same access point carry the station's packets.
func (s *station) moveTo(target *vif) error {
	anyOther := func(other *station) bool { return other != s }
	if target.settings.FourAddress && target.firstStation(anyOther) != nil {
		return linux.EBUSY
	}
	s.vif = target
	return nil
}

// eachVLAN yields the VLANs of an access point that are up.
func (a *accessPoint) eachVLAN(yield func(*vif) bool) {
	for _, v := range a.vifs {
		if v.bss == a.vif && v != a.vif && !yield(v) {
			return
		}
	}
}
