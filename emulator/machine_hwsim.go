package emulator

import (
	"fmt"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/driver"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/kernel/hwsim"
	"github.com/wifistack/wifistack/sim/air"
)

// LoadHwsim gives a machine from [World.AddMachine] that has no radios yet the
// MAC80211_HWSIM family, by which its programs make and remove them. They are
// at [0, 0], and the world knows them by their interfaces, and as MACHINE.phyN.
func (m *Machine) LoadHwsim() (*hwsim.Driver, error) {
	if len(m.modules) > 0 || m.hwsim != nil {
		return nil, fmt.Errorf("%s has radios or hwsim already; load hwsim once, before any radio", m.Name())
	}
	var err error
	m.hwsim, err = hwsim.Register(m.bus, &m.ns, m.plugSimulated)
	return m.hwsim, err
}

const (
	// hwsimLoss is how much weaker than it was sent mac80211_hwsim delivers a frame.
	hwsimLoss  = 50
	hwsimNoise = -92
	// hwsimDwell gives hostapd time to answer a probe on a busy host. With hwsim, a scan stays for 60 ms.
	hwsimDwell = 50 * time.Millisecond
)

func (m *Machine) radioName(n int) string { return fmt.Sprintf("%s.phy%d", m.Name(), n) }

// simulatedRadio implements [hwsim.Hardware].
type simulatedRadio struct {
	*driver.Module
	machine *Machine
	radio   *air.Radio
	addr    dot11.MAC
}

func (m *Machine) plugSimulated(id hwsim.ID, netgroup uint32, p hwsim.Params) (hwsim.Hardware, error) {
	radio := m.world.newRadio(m.radioName(int(id)), worldfile.Position{})
	radio.SetRoom(netgroup)
	radio.SetLeastLoss(hwsimLoss)
	module := driver.New(m.host.Kernel(), driver.Config{
		Core: m.core, Radio: radio, Addr: p.Addr, Interface: "wlan%d", Channels: p.Channels, P2PDevice: p.P2PDevice,
		VehicleChannels: true,
		ActiveDwell:     hwsimDwell,
		Variant: &driver.Variant{
			Placement: p.Placement, ChannelContexts: p.ChannelContexts, NoInterface: p.NoInterface,
			IfTypes: p.IfTypes, Ciphers: p.Ciphers, Noise: hwsimNoise,
		},
	})
	s := simulatedRadio{Module: module, machine: m, radio: radio, addr: p.Addr}
	m.modules = append(m.modules, module)
	m.world.owners[p.Addr] = radio
	err := faultyModule{module, m}.Load()
	if err != nil {
		s.Unplug()
		return nil, err
	}
	m.enrol(radio, module)
	return s, nil
}

func (s simulatedRadio) Unplug() {
	m, w := s.machine, s.machine.world
	at := slices.Index(m.modules, hal.Module(s.Module))
	m.modules = slices.Delete(m.modules, at, at+1)
	m.radios = slices.DeleteFunc(m.radios, func(r *machineRadio) bool { return r.radio == s.radio })
	if w.owners[s.addr] == s.radio {
		delete(w.owners, s.addr)
	}
	_ = s.Unload() // it fails only if loading did
	w.forgetRadio(s.radio)
}
