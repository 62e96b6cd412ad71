package cfg80211

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
)

func (c control) SetChannel(channel ChannelDef) error {
	i, w := c.i, c.i.wiphy
	switch {
	case !w.Usable(channel), i.kind == AP && !w.mayBeacon(channel):
		return linux.EINVAL
	case i.ap != nil:
		return i.setWidth(channel)
	case i.mesh != nil:
		return linux.EBUSY
	case i.kind == AP, i.kind == MeshPoint:
		i.preset = channel
		return nil
	}
	// Only a radio that does nothing but monitor can be tuned at will.
	var monitors []*Interface
	for _, other := range w.interfaces {
		if other.dev.IsUp() {
			if other.kind != Monitor {
				return linux.EBUSY
			}
			monitors = append(monitors, other)
		}
	}
	if len(monitors) == 0 {
		return linux.EBUSY
	}
	for _, monitor := range monitors {
		if err := monitor.ops.SetMonitorChannel(channel); err != nil {
			return err
		}
		monitor.channel = channel
	}
	return nil
}

func (b Beacon) valid() bool {
	return len(b.Head) >= bodyOffset+frame.BeaconFixedLen && b.Head[0] == typeBeacon
}

// over fills in the parts that b leaves out from an older beacon.
func (b Beacon) over(old Beacon) Beacon {
	if b.Head == nil {
		b.Head = old.Head
	}
	if b.Tail == nil {
		b.Tail = old.Tail
	}
	return b
}

func (c control) StartAP(settings APSettings, port Port) error {
	i, w := c.i, c.i.wiphy
	if settings.Channel.Freq == 0 {
		settings.Channel = i.preset
	}
	for _, other := range w.interfaces {
		// hostapd names the channel only for the first of a radio's networks.
		if settings.Channel.Freq == 0 && other.ap != nil {
			settings.Channel = other.channel
		}
	}
	switch err := i.need(AP); {
	case err != nil:
		return err
	case i.ap != nil:
		return linux.EALREADY
	case !settings.Beacon.valid(), settings.BeaconInterval < 10, settings.BeaconInterval > 10000,
		len(settings.SSID) > dot11.MaxSSIDLen, !w.mayBeacon(settings.Channel):
		return linux.EINVAL
	case settings.BeaconRate != 0 && !w.desc.Features.Has(FeatureAPOptions),
		settings.BeaconRate != 0 &&
			!slices.Contains(w.desc.Band(settings.Channel.Freq.Band()).Rates, settings.BeaconRate):
		return linux.EINVAL
	case i.check.Pending(), !i.hasRoomFor(settings.Channel):
		return linux.EBUSY
	}
	i.proc.Trace(pointStartAP, "%d MHz %s", settings.Channel.Freq, settings.SSID)
	if err := i.ops.StartAP(&settings); err != nil {
		return err
	}
	i.ap, i.channel, i.port = &settings, settings.Channel, port
	return nil
}

// needAP checks that an access point is running, and returns otherwise if not.
func (i *Interface) needAP(otherwise linux.Errno) error {
	if err := i.need(AP); err != nil {
		return err
	}
	if i.ap == nil {
		return otherwise
	}
	return nil
}

func (c control) ChangeBeacon(beacon Beacon) error {
	i := c.i
	if err := i.needAP(linux.EINVAL); err != nil {
		return err
	}
	beacon = beacon.over(i.ap.Beacon)
	if !beacon.valid() {
		return linux.EINVAL
	}
	err := i.ops.ChangeBeacon(beacon)
	if err == nil {
		i.keepBeacon(beacon)
	}
	return err
}

func (i *Interface) keepBeacon(beacon Beacon) {
	changed := *i.ap // the driver may have kept the old settings
	changed.Beacon = beacon
	i.ap = &changed
}

func (c control) StopAP() error {
	err := c.i.needAP(linux.ENOENT)
	if err == nil {
		c.i.stopAP()
	}
	return err
}

func (i *Interface) stopAP() {
	i.proc.Trace(pointStopAP, "%s", i.dev.Name())
	i.ops.StopAP()
	i.ap, i.channel, i.switchingTo, i.port = nil, ChannelDef{}, ChannelDef{}, Port{}
	i.dropQoSMap()
	i.wiphy.core.reviewFindingsSoon()
	i.wiphy.networkEnded()
}

func (c control) ChangeBSS(params BSSParams) error {
	if err := c.i.needAP(linux.ENOENT); err != nil {
		return err
	}
	return c.i.ops.ChangeBSS(params)
}

func (c control) ProbeClient(peer dot11.MAC) (Cookie, error) {
	if err := c.i.needAP(linux.ENOLINK); err != nil {
		return 0, err
	}
	cookie := c.i.wiphy.newCookie()
	return cookie, c.i.ops.ProbeClient(peer, cookie)
}

// ProbeStatus reports the outcome of ProbeClient.
func (i *Interface) ProbeStatus(peer dot11.MAC, cookie Cookie, acked bool) {
	i.emit(ProbeResult{Peer: peer, Cookie: cookie, Acked: acked})
}
