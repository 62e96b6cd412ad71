package hostapd

import (
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// beacon returns the template for the driver to repeat.
func (b *bss) beacon(c *Config, o *offer) AP {
	ssid := c.SSID
	switch c.Hidden {
	case HiddenEmpty:
		ssid = ""
	case HiddenZeros:
		ssid = dot11.SSID(strings.Repeat("\x00", len(ssid)))
	case Visible:
	}
	head := frame.Frame{
		Header: frame.Management(frame.KindBeacon, dot11.Broadcast(), b.radio.Addr, b.radio.Addr),
		Body:   b.announcement(ssid, o.capability, o.elements[:o.timAt]),
	}
	return AP{
		Freq: c.Freq, Width: c.Width, Center1: c.Center1, Center2: c.Center2, HT: o.needsHT(),
		SSID: c.SSID, Hidden: c.Hidden, BeaconInterval: c.BeaconInterval, DTIMPeriod: c.DTIMPeriod,
		Head: head.Bytes(), Tail: o.elements[o.timAt:], Privacy: !o.open, AKMs: o.akms, Isolate: c.Isolate,
		WPA: o.wpa.Group != 0, WPAOnly: o.rsn.Group == 0, Pairwise: o.pairwise, Group: o.group,
	}
}

// announcement returns the body of a beacon or probe response. The radio fills in the timestamp.
func (b *bss) announcement(ssid dot11.SSID, capability frame.Capability, elements frame.Elements) []byte {
	body := make([]byte, 0, frame.BeaconFixedLen+2+len(ssid)+len(elements))
	body = frame.Beacon{Interval: b.config.BeaconInterval, Capability: capability}.Append(body)
	return append(frame.Elements(body).WithSSID(ssid), elements...)
}

func (b *bss) handleProbe(f frame.Frame) {
	es := frame.Elements(f.Body)
	ssid, ok := es.SSID()
	if !ok || !b.addressedToUs(f.Addr1) || !b.addressedToUs(f.Addr3) {
		return
	}
	// A probe can leak in from a neighbouring channel, where its sender would miss the answer.
	if channel, ok := es.Channel(); ok && channel != b.config.Freq.Channel() {
		return
	}
	if wildcard := ssid == ""; wildcard && b.config.Hidden != Visible || !wildcard && ssid != b.config.SSID {
		if b.proc.Tracing() {
			b.proc.Trace(pointProbeIgnored, "%s keeps quiet", b.config.SSID)
		}
		return
	}
	if b.shuns(f) {
		return
	}
	if b.proc.Tracing() {
		b.proc.Trace(pointProbe, "%s answers %s", b.config.SSID, f.Addr2)
	}
	b.send(frame.KindProbeResponse, f.Addr2, b.announcement(b.config.SSID, b.offer.capability, b.offer.elements), false)
}

func (b *bss) addressedToUs(addr dot11.MAC) bool { return addr.IsGroup() || addr == b.radio.Addr }
