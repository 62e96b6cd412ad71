package wifihaltest

import (
	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifihal"
	"github.com/wifistack/wifistack/dot11"
)

const (
	station, hotspot = "wlan0", "wlan1"
	modeID           = 3
)

type chip struct {
	hal        *HAL
	configured bool
	ifaces     map[string]*iface
}

// check says why a call fails: because the HAL has stopped, or else with a status unless ok.
func (c *chip) check(ok bool, otherwise wifihal.Status) error {
	switch {
	case c.hal.chip != c:
		return wifihal.ErrorChipInvalid.Errorf("the HAL was stopped")
	case !ok:
		return otherwise.Errorf("the fake chip refuses")
	}
	return nil
}

// set stores a setting if that is allowed.
func set[T any](c *chip, ok bool, setting *T, value T) error {
	err := c.check(ok, wifihal.ErrorInvalidArgs)
	if err == nil {
		*setting = value
	}
	return err
}

func (c *chip) GetAvailableModes() ([]wifihal.ChipMode, error) {
	limits := []wifihal.Limit{
		{Types: []wifihal.IfaceType{wifihal.IfaceSta}, MaxIfaces: 1},
		{Types: []wifihal.IfaceType{wifihal.IfaceAP}, MaxIfaces: 1},
	}
	return []wifihal.ChipMode{{ID: modeID, Combinations: [][]wifihal.Limit{limits}}}, c.check(true, 0)
}

func (c *chip) ConfigureChip(mode int32) error { return set(c, mode == modeID, &c.configured, true) }

func (c *chip) SetCountryCode(country dot11.Country) error {
	return set(c, true, &c.hal.Country, country)
}

func (c *chip) SetLatencyMode(mode wifihal.LatencyMode) error {
	return set(c, mode == wifihal.LatencyNormal || mode == wifihal.LatencyLow, &c.hal.Latency, mode)
}

func (c *chip) SetMaxTxPower(name string, limit dot11.DBm) error {
	const most = 36
	return set(c, c.ifaces[name] != nil && limit >= 0 && limit <= most, &c.hal.MaxTxPower, limit)
}

// GetUsableChannels knows only 2.4 GHz, as in the United States.
func (c *chip) GetUsableChannels(bands wifihal.Bands, roles wifihal.Roles, _ int32) ([]wifihal.UsableChannel, error) {
	const last = 11
	var usable []wifihal.UsableChannel
	for channel := dot11.Channel(1); channel <= last && bands&wifihal.Band2GHz != 0; channel++ {
		usable = append(usable, wifihal.UsableChannel{Freq: channel.Freq(dot11.Band2GHz), Roles: roles})
	}
	return usable, c.check(true, 0)
}

func (c *chip) create(name string, factory dot11.MAC) error {
	err := c.check(c.configured && c.ifaces[name] == nil, wifihal.ErrorNotAvailable)
	if err == nil {
		c.ifaces[name] = &iface{chip: c, name: name, factory: factory}
	}
	return err
}

func (c *chip) CreateStaIface() (binder.Binder, error) {
	err := c.create(station, dot11.MAC{0x00, 0x1a, 0x11, 0, 0, 1})
	if err != nil {
		return nil, err
	}
	return wifihal.NewStaIfaceStub(c.hal.ipc, c.ifaces[station]), nil
}

func (c *chip) CreateAPIface() (binder.Binder, error) {
	err := c.create(hotspot, dot11.MAC{0x02, 0x1a, 0x11, 0, 0, 1})
	if err != nil {
		return nil, err
	}
	return wifihal.NewAPIfaceStub(c.hal.ipc, c.ifaces[hotspot]), nil
}

func (c *chip) remove(name, ofThatKind string) error {
	err := c.check(name == ofThatKind && c.ifaces[name] != nil, wifihal.ErrorInvalidArgs)
	if err == nil {
		delete(c.ifaces, name)
	}
	return err
}

func (c *chip) RemoveStaIface(name string) error { return c.remove(name, station) }
func (c *chip) RemoveAPIface(name string) error  { return c.remove(name, hotspot) }

type iface struct {
	chip    *chip
	name    string
	factory dot11.MAC
}

func (i *iface) valid() error {
	if i.chip.ifaces[i.name] != i {
		return wifihal.ErrorIfaceInvalid.Errorf("%s was removed", i.name)
	}
	return nil
}

func (i *iface) GetName() (string, error)                 { return i.name, i.valid() }
func (i *iface) GetFactoryMACAddress() (dot11.MAC, error) { return i.factory, i.valid() }

func (i *iface) GetLinkLayerStats() (wifihal.LinkLayerStats, error) {
	return wifihal.LinkLayerStats{TimeMillis: i.chip.hal.ipc.Owner().Now().Milliseconds()}, i.valid()
}

func (i *iface) SetMACAddress(addr dot11.MAC) error {
	if err := i.valid(); err != nil {
		return err
	}
	return set(i.chip, !addr.IsZero() && !addr.IsGroup(), &i.chip.hal.Address, addr)
}
