package emulator

import (
	"fmt"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/internal/spectrum"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// Radar sends a radar pulse on a 5 GHz channel. Every radio that listens for radar there detects it.
func (w *World) Radar(channel dot11.Channel) error {
	freq := channel.Freq(dot11.Band5GHz)
	if !spectrum.IsChannel(freq) {
		return fmt.Errorf("%d is no channel of 5 GHz; give one such as 52 or 100", channel)
	}
	w.air.Radar(freq)
	return nil
}

// RadarAt sends a radar pulse on the channel that a router is using or checking. The
// name may also be that of a radio of a machine from [World.AddMachine].
func (w *World) RadarAt(name string) error {
	switch v, found, err := w.machineRadio(name); {
	case err != nil:
		return err
	case found:
		tuned := func(i cfg80211.InterfaceInfo) bool { return i.Channel.Freq != 0 }
		return v.machine.radarAt(name, v.choose(name, tuned))
	}
	router, err := w.Router(name)
	if err != nil {
		return w.orRadio(err)
	}
	return router.radarAt(name, router.linkOf(wlan0).InterfaceInfo)
}

func (w *World) applyRadar(radar worldfile.Radar) error {
	if radar.Channel != 0 {
		return w.Radar(radar.Channel)
	}
	return w.RadarAt(radar.AccessPoint)
}

// radarAt aims at the lowest part of an interface's channel that is shared with radar.
func (m *Machine) radarAt(name string, info cfg80211.InterfaceInfo) error {
	def := info.Channel
	if def.Freq == 0 {
		return fmt.Errorf("%s is on no channel; switch it on first", name)
	}
	for _, freq := range def.Span().Channels() {
		if m.core.Channel(info.Wiphy, freq).Flags&cfg80211.Radar != 0 {
			m.world.air.Radar(freq)
			return nil
		}
	}
	return fmt.Errorf("%s is on channel %d, where it does not listen for radar; aim at one on a channel such as 52",
		name, def.Freq.Channel())
}

// SimulateRadar has the machine's n-th radio alone, from 0, report radar on its channel.
func (m *Machine) SimulateRadar(n int) error {
	if n >= 0 && n < len(m.modules) {
		if module, ok := m.modules[n].(interface{ SimulateRadar() error }); ok {
			return module.SimulateRadar()
		}
	}
	return fmt.Errorf("%s has no radio %d that can detect radar", m.Name(), n)
}
