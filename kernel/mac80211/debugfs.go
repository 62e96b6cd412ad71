package mac80211

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/debugfs"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// Debugfs lists the radio's folder in debugfs, like debugfs_hw_add. It has those
// of Linux's files whose subject exists here.
func (d *Device) Debugfs() []debugfs.Entry {
	l := &d.local
	entries := []debugfs.Entry{
		debugfs.Line("rts_threshold", "%d", int32(l.params.RTSThreshold)),
		debugfs.Line("fragmentation_threshold", "%d", int32(l.params.FragThreshold)),
		debugfs.Line("short_retry_limit", "%d", l.params.RetryShort),
		debugfs.Line("long_retry_limit", "%d", l.params.RetryLong),
		debugfs.Line("power", "%d", l.loudest()),
		debugfs.Line("hw_conf", "%x", l.confFlags()),
		debugfs.Line("total_ps_buffered", "%d", l.heldForDozers()),
		debugfs.Dir("keys", l.keyFolders),
	}
	for _, v := range l.all {
		entries = append(entries, debugfs.Dir(v.folderName(), v.files))
	}
	return entries
}

// confFlags returns enum ieee80211_conf_flags.
func (l *local) confFlags() (flags uint32) {
	const monitor, powerSave, idle = 1, 2, 4
	if l.config.Monitor {
		flags |= monitor
	}
	switch {
	case l.config.Channel.Freq == 0 && !l.config.Monitor && len(l.errands) == 0:
		flags |= idle
	case l.config.Channel.Freq != 0 && !slices.ContainsFunc(l.vifs, func(v *vif) bool { return v.mode.awake() }):
		flags |= powerSave
	}
	return flags
}

func (l *local) heldForDozers() (frames int) {
	for _, s := range l.stations.list {
		frames += s.doze.polled.Len() + s.doze.triggered.Len()
	}
	for _, v := range l.vifs {
		if ap, ok := v.mode.(*accessPoint); ok {
			frames += ap.held.Len()
		}
	}
	return frames
}

func (v *vif) folderName() string { return "netdev:" + v.iface.Name() }

// files lists an interface's folder. A mode adds its own by having the method debugFiles.
func (v *vif) files() []debugfs.Entry {
	entries := append(v.defaultKeyLinks(),
		debugfs.Line("txpower", "%d", v.TxPower()), debugfs.Dir("stations", v.stationFolders))
	if mode, ok := v.mode.(interface{ debugFiles() []debugfs.Entry }); ok {
		entries = append(entries, mode.debugFiles()...)
	}
	return entries
}

func (m *managed) debugFiles() []debugfs.Entry {
	var bssid dot11.MAC
	var aid uint16
	var patience int64
	if m.link != nil {
		bssid, aid, patience = m.link.ap.addr, m.link.ap.aid, m.link.patience.Milliseconds()
	}
	return []debugfs.Entry{
		debugfs.Line("bssid", "%s", bssid),
		debugfs.Line("aid", "%d", aid),
		debugfs.Line("beacon_timeout", "%d", patience),
		{Name: "beacon_loss", Write: func(string) error { return m.loseBeacons() }},
		{Name: "tkip_mic_test", Write: m.sendForgery},
	}
}

// loseBeacons has the station act as if its patience had run out.
func (m *managed) loseBeacons() error {
	if m.link == nil {
		return linux.ENOTCONN
	}
	m.link.alive = m.proc.Now() - m.link.patience
	m.link.trouble.Reset(0)
	return nil
}

func (a *accessPoint) debugFiles() []debugfs.Entry {
	var dtimCount uint8
	if a.beacon != nil {
		dtimCount = a.beacon.dtimCount
	}
	receivers := slices.DeleteFunc(a.ownStations(), func(s *station) bool { return s.vif != a.vif || !s.authorized() })
	return []debugfs.Entry{
		debugfs.Line("num_mcast_sta", "%d", len(receivers)),
		debugfs.Line("num_sta_ps", "%d", a.dozers),
		debugfs.Line("dtim_count", "%d", dtimCount),
		debugfs.Line("num_buffered_multicast", "%d", a.held.Len()),
		{Name: "tkip_mic_test", Write: a.sendForgery},
	}
}

// sendForgery sends a packet with a wrong Michael check to the address that text begins with,
// so that the receiver's countermeasures can be tried.
func (v *vif) sendForgery(text string) error {
	const addrLen, payloadLen = len("00:00:00:00:00:00"), 42
	addr, err := dot11.ParseMAC(text[:min(len(text), addrLen)])
	if err != nil {
		return linux.EINVAL
	}
	if !v.up || !v.iface.Netdev().HasCarrier() {
		return linux.ENOTCONN
	}
	packet := frame.Ethernet{
		Destination: addr, Source: v.addr, Type: frame.EtherTypeIPv4, Payload: make([]byte, payloadLen),
	}
	tx := v.dataFrame(packet, v.mode.nextHop(addr))
	tx.forged = true
	tx.send()
	return nil
}

// Association is a station's link, as a driver knows it from struct ieee80211_bss_conf.
type Association struct {
	Addr, BSSID dot11.MAC
	AID         uint16
	Channel     cfg80211.ChannelDef
}

// Associations lists the links of the radio's stations, for a driver that sends frames of its own.
func (d *Device) Associations() (links []Association) {
	for _, v := range d.local.vifs {
		if m, ok := v.mode.(*managed); ok && m.link != nil {
			ap := m.link.ap
			links = append(links, Association{Addr: v.addr, BSSID: ap.addr, AID: ap.aid, Channel: v.channel})
		}
	}
	return links
}
