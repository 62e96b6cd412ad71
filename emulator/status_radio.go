package emulator

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim/air"
)

// RadioStatus is the part of a [Status] for one radio of a machine from [World.AddMachine], such as exec's.
type RadioStatus struct {
	// Name is that of its first interface, unless that means another device. ID is MACHINE.phyN, and never changes.
	Name, ID string
	Machine  string
	Wiphy    cfg80211.WiphyIndex
	Position worldfile.Position
	// Mode is the type of its busiest interface, in iw's words, or empty if it has none.
	Mode string
	// On is true while any interface is up.
	On bool
	// Frequency is 0 while it is on no channel.
	Frequency dot11.Freq
	// Hotspot is the network that it offers, if any.
	Hotspot dot11.SSID
	// Stations counts its clients, or its peers in a network of equals.
	Stations int
	// The rest is set once it may send data on a network that it has joined.
	SSID  dot11.SSID
	BSSID dot11.MAC
	// AccessPoint names the router, phone or radio whose network that is.
	AccessPoint string
	Signal      dot11.DBm
}

// Connected reports whether the radio has joined a network. Its address is not the emulated kernel's to know.
func (s RadioStatus) Connected() bool { return !s.BSSID.IsZero() }

func (w *World) radioStatuses() (statuses []RadioStatus) {
	all := w.machineRadios()
	for _, v := range all {
		status := RadioStatus{
			Name: w.nameOf(v, all), ID: v.radio.Name(), Machine: v.machine.Name(), Wiphy: v.wiphy,
			Position: worldfile.Position(v.radio.Position()),
		}
		v.describeInterfaces(&status)
		if l := v.stationLink(status.Name); l.authorized {
			status.SSID, status.BSSID = l.SSID, l.bssid
			if radio := w.owner(l.bssid, all); radio != nil {
				status.AccessPoint, status.Signal = w.deviceName(radio, all), radio.SignalAt(v.radio, l.Channel.Freq)
			}
		}
		statuses = append(statuses, status)
	}
	return statuses
}

func (v radioView) describeInterfaces(status *RadioStatus) {
	if len(v.interfaces) == 0 {
		return
	}
	activity := func(i cfg80211.InterfaceInfo) int {
		return pick(i.SSID != "", 4, 0) + pick(i.Channel.Freq != 0, 2, 0) + pick(i.Up, 1, 0)
	}
	busiest := slices.MaxFunc(v.interfaces, func(a, b cfg80211.InterfaceInfo) int { return activity(a) - activity(b) })
	status.Mode = busiest.Type.String()
	for _, info := range v.interfaces {
		status.On = status.On || info.Up
		if info.Beaconing {
			status.Hotspot = cmp.Or(status.Hotspot, info.SSID)
		}
		control, err := v.machine.core.Control(info.ID)
		if err == nil && info.Type.Role() != cfg80211.Station && !info.Type.IsSoftware() {
			status.Stations += len(control.Stations())
		}
	}
	if busiest.Up {
		status.Frequency = busiest.Channel.Freq
	}
}

// deviceName returns what a [Status] calls the owner of a radio.
func (w *World) deviceName(radio *air.Radio, all radioViews) string {
	for _, v := range all {
		if v.radio == radio {
			return w.nameOf(v, all)
		}
	}
	return radio.Name()
}

func radioTable(radios []RadioStatus) [][]string {
	table := [][]string{{"RADIO", "ID", "POSITION", "STATE", "MODE", "MHZ", "NETWORK", "VIA", "SIGNAL", "STATIONS"}}
	for _, r := range radios {
		state := pick(r.On, "up", "down")
		switch {
		case r.Connected():
			state = "connected"
		case r.Hotspot != "":
			state = "beaconing"
		case r.Mode == "":
			state = "no interface"
		}
		table = append(table, []string{
			r.Name, r.ID, place(r.Position), state, r.Mode, pick(r.Frequency != 0, strconv.Itoa(int(r.Frequency)), ""),
			cmp.Or(r.SSID, r.Hotspot).String(), r.AccessPoint, pick(r.Signal != 0, fmt.Sprintf("%d dBm", r.Signal), ""),
			pick(r.Hotspot != "" || r.Stations > 0, strconv.Itoa(r.Stations), ""),
		})
	}
	return table
}
