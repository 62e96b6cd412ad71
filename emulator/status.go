package emulator

import (
	"cmp"
	"fmt"
	"io"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/power"
	"github.com/wifistack/wifistack/sim/air"
)

// Status is the world as an onlooker sees it. It is read from the kernels, so
// taking it disturbs no layer and leaves no trace.
type Status struct {
	Phones       []PhoneStatus
	AccessPoints []RouterStatus
	Radios       []RadioStatus
}

// PhoneStatus is a phone's part of a [Status].
type PhoneStatus struct {
	Name     string
	Android  worldfile.Android
	Position worldfile.Position
	// WifiOn is true while the radio works as a station.
	WifiOn bool
	// Hotspot is the network that the phone offers, if any.
	Hotspot dot11.SSID
	// The rest of this group is set once the phone may send data on a network.
	SSID  dot11.SSID
	BSSID dot11.MAC
	// AccessPoint names the router, or the phone or radio whose hotspot it is.
	AccessPoint string
	Signal      dot11.DBm
	IP          netip.Addr
	// Roaming is true while the phone keeps its address between two links.
	Roaming bool
	// Internet is Android 15's verdict on its network. It is empty on an older phone, which makes none.
	Internet worldfile.Internet

	Battery           int // percent
	Charger, ScreenOn bool
}

// Connected reports whether the phone has joined a network and has an address.
func (s PhoneStatus) Connected() bool { return !s.BSSID.IsZero() && s.IP.IsValid() }

// RouterStatus is a router's part of a [Status].
type RouterStatus struct {
	Name      string
	SSID      dot11.SSID
	BSSID     dot11.MAC
	Security  dot11.Security
	Frequency dot11.Freq
	Position  worldfile.Position
	Hidden    bool
	On        bool
	Stations  int
	// Width goes with Frequency. Both are those of now, which radar may have changed.
	Width dot11.Width
	// AwaitsChannel is true, and On false, while it makes sure that a channel is free of radar.
	AwaitsChannel bool
	Uplink        worldfile.Uplink
}

// Status returns the state of every phone, router and radio.
func (w *World) Status() Status {
	status := Status{Radios: w.radioStatuses()}
	for _, phone := range w.phones {
		status.Phones = append(status.Phones, phone.Status())
	}
	for _, r := range w.routers {
		channel := r.Channel()
		status.AccessPoints = append(status.AccessPoints, RouterStatus{
			Name: r.Name(), SSID: r.desc.SSID, BSSID: r.desc.BSSID, Security: r.desc.Security,
			Frequency: channel.Primary, Width: channel.Width, AwaitsChannel: r.awaitsChannel(), Uplink: r.Uplink(),
			Position: worldfile.Position(r.radio.Position()), Hidden: r.desc.Hidden, On: r.On(), Stations: len(r.Stations()),
		})
	}
	return status
}

// link is what a phone's kernel knows of its radio.
type link struct {
	cfg80211.InterfaceInfo
	addr, bssid dot11.MAC
	authorized  bool
}

func (p *Phone) link() link { return p.linkOf(wlan0) }

func (m *Machine) linkOf(name string) link {
	for _, info := range m.core.Interfaces() {
		if info.Name == name {
			return m.linkAt(info)
		}
	}
	return link{}
}

func (m *Machine) linkAt(info cfg80211.InterfaceInfo) link {
	control, err := m.core.Control(info.ID)
	if err != nil {
		return link{}
	}
	l := link{InterfaceInfo: info, addr: info.Addr}
	if info.Type.Role() != cfg80211.Station {
		return l
	}
	for _, peer := range control.Stations() {
		if peer.Flags&cfg80211.TDLSPeer == 0 {
			l.bssid, l.authorized = peer.Addr, peer.Flags&cfg80211.Authorized != 0
			break
		}
	}
	return l
}

// Status returns the phone's state.
func (p *Phone) Status() PhoneStatus {
	l := p.link()
	status := PhoneStatus{
		Name: p.Name(), Android: p.desc.Android, Position: worldfile.Position(p.radio.Position()),
		WifiOn: l.Up && l.Type == cfg80211.Station, Internet: p.Internet(),
		Battery: p.supplies.Level(), Charger: p.supplies.Charger() != power.Unplugged, ScreenOn: p.screenOn,
	}
	if l.Type != cfg80211.Station {
		status.Hotspot = l.SSID
	}
	if len(p.modules) > 1 {
		status.Hotspot = p.linkOf(wlan1).SSID
	}
	if !l.authorized {
		status.Roaming = status.WifiOn && p.address(wlan0).IsValid()
		return status
	}
	status.SSID, status.BSSID = l.SSID, l.bssid
	radios := p.world.machineRadios()
	if radio := p.world.owner(l.bssid, radios); radio != nil {
		status.AccessPoint, status.Signal = p.world.deviceName(radio, radios), radio.SignalAt(p.radio, l.Channel.Freq)
	}
	status.IP = p.address(wlan0)
	return status
}

// owner returns the radio that has an address, or nil. Android 15's hotspot takes a random one, and a
// machine's programs may take any.
func (w *World) owner(addr dot11.MAC, radios radioViews) *air.Radio {
	beacons := func(i cfg80211.InterfaceInfo) bool { return i.Beaconing && i.Addr == addr }
	for _, v := range radios {
		if slices.ContainsFunc(v.interfaces, beacons) {
			return v.radio
		}
	}
	if radio := w.owners[addr]; radio != nil {
		return radio
	}
	for _, phone := range w.phones {
		if hotspot := phone.ns.ByName(wlan1); hotspot != nil && hotspot.Addr() == addr {
			return phone.radio
		}
	}
	return nil
}

// Print writes the status as tables, safe for a terminal.
func (s Status) Print(out io.Writer) error {
	phones := [][]string{{"PHONE", "ANDROID", "POSITION", "WI-FI", "NETWORK", "VIA", "SIGNAL", "IP", "BATTERY"}}
	for _, p := range s.Phones {
		wifi, signal, ip, battery := onOff(p.WifiOn), "", "", strconv.Itoa(p.Battery)+"%"
		if p.Hotspot != "" {
			wifi = pick(p.WifiOn, "on, hotspot", "hotspot")
		}
		if p.Signal != 0 {
			signal = fmt.Sprintf("%d dBm", p.Signal)
		}
		if p.IP.IsValid() {
			ip = p.IP.String()
		}
		if p.Charger {
			battery += " charging"
		}
		phones = append(phones, []string{
			p.Name, string(p.Android), place(p.Position), wifi, cmp.Or(p.SSID, p.Hotspot).String(), p.AccessPoint, signal, ip, battery,
		})
	}
	if slices.ContainsFunc(s.Phones, func(p PhoneStatus) bool { return p.Internet != "" }) {
		addColumn(phones, "INTERNET", s.Phones, func(p PhoneStatus) string { return string(p.Internet) })
	}
	routers := [][]string{{"ACCESS POINT", "SSID", "POSITION", "POWER", "SECURITY", "MHZ", "BSSID", "STATIONS"}}
	for _, r := range s.AccessPoints {
		power := pick(r.AwaitsChannel, "radar check", onOff(r.On))
		routers = append(routers, []string{
			r.Name, r.SSID.String(), place(r.Position), power, string(r.Security),
			strconv.Itoa(int(r.Frequency)), r.BSSID.String(), strconv.Itoa(r.Stations),
		})
	}
	if slices.ContainsFunc(s.AccessPoints, func(r RouterStatus) bool { return r.Width != dot11.Width20 }) {
		addColumn(routers, "WIDTH", s.AccessPoints, func(r RouterStatus) string { return r.Width.String() })
	}
	if slices.ContainsFunc(s.AccessPoints, func(r RouterStatus) bool { return r.Uplink != worldfile.UplinkOnline }) {
		addColumn(routers, "UPLINK", s.AccessPoints, func(r RouterStatus) string { return string(r.Uplink) })
	}
	tables := []string{printable.Table(phones), printable.Table(routers)}
	if len(s.Radios) > 0 {
		tables = append(tables, printable.Table(radioTable(s.Radios)))
	}
	_, err := io.WriteString(out, strings.Join(tables, "\n"))
	return err
}

// addColumn extends a table that has a heading and then a row for each item.
func addColumn[T any](table [][]string, heading string, items []T, cell func(T) string) {
	table[0] = append(table[0], heading)
	for i, item := range items {
		table[i+1] = append(table[i+1], cell(item))
	}
}

func place(at worldfile.Position) string { return fmt.Sprintf("[%.4g, %.4g]", at.X, at.Y) }

func onOff(on bool) string {
	if on {
		return "on"
	}
	return "off"
}
