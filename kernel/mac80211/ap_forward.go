package mac80211

import "github.com/wifistack/wifistack/internal/frame"

// An access point and each of its VLANs is a switch between its own stations and the host.

// distribute sends a packet to one of the stations, or to all.
func (v *vif) distribute(packet frame.Ethernet) {
	if !packet.Destination.IsGroup() {
		if to := v.station(packet.Destination); to != nil && to.associated() {
			v.dataFrame(packet, to).send()
		}
		return
	}
	convertible := packet.Type == frame.EtherTypeIPv4 || packet.Type == frame.EtherTypeARP ||
		packet.Type == frame.EtherTypeIPv6
	switch {
	case v.bss.settings.MulticastToUnicast && convertible:
		v.sendCopies(packet)
	case v.firstStation((*station).authorized) != nil:
		v.dataFrame(packet, nil).send()
	}
}

// sendCopies sends a group's packet to each station alone, which is faster and is acknowledged.
func (v *vif) sendCopies(packet frame.Ethernet) {
	for _, s := range v.ownStations() {
		if s.vif == v && s.authorized() && s.addr != packet.Source {
			packet.Destination = s.addr
			v.dataFrame(packet, s).send()
		}
	}
}

// relay gives a station's packet to the others, to the host, or to both.
func (v *vif) relay(packet frame.Ethernet) {
	group, to := packet.Destination.IsGroup(), v.station(packet.Destination)
	relayed := !v.bss.ap().isolate && (group || to != nil && to.vif == v)
	if relayed {
		v.distribute(packet)
	}
	if group || !relayed {
		v.passUp(packet)
	}
}
