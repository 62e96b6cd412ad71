package wifihal

import (
	"errors"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/wifihal"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/nlclient"
)

const (
	// modeID is what Android's default HAL calls the one mode of a chip that needs no other firmware for a hotspot.
	modeID = 3
	// maxTxPower is the most that any regulatory rule allows.
	maxTxPower dot11.DBm = 36
)

// chip is IWifiChip, from one start of the HAL to its stop.
type chip struct {
	server     *server
	stub       *binder.Local
	netlink    *nlclient.Client
	configured bool
	latency    aidl.LatencyMode
	// dozed is the station's power save before low latency began.
	dozed bool
}

func newChip(s *server, netlink *nlclient.Client) *chip {
	c := &chip{server: s, netlink: netlink}
	c.stub = aidl.NewChipStub(s.ipc, c)
	return c
}

func (c *chip) valid() error {
	if c.server.chip != c {
		return aidl.ErrorChipInvalid.Errorf("the HAL was stopped: start it and get the chip again")
	}
	return nil
}

func (c *chip) GetAvailableModes() ([]aidl.ChipMode, error) {
	oneOfEach := []aidl.Limit{
		{Types: []aidl.IfaceType{aidl.IfaceSta}, MaxIfaces: 1}, {Types: []aidl.IfaceType{aidl.IfaceAP}, MaxIfaces: 1},
	}
	return []aidl.ChipMode{{ID: modeID, Combinations: [][]aidl.Limit{oneOfEach}}}, c.valid()
}

func (c *chip) ConfigureChip(mode int32) error {
	if err := c.valid(); err != nil {
		return err
	}
	if mode != modeID {
		return aidl.ErrorInvalidArgs.Errorf("the chip has no mode %d, only %d", mode, modeID)
	}
	c.server.proc.Trace(traceConfigure, "mode %d: one station and one hotspot", mode)
	c.configured = true
	return nil
}

// roomOn says why the radio cannot have an interface, if it cannot.
func (c *chip) roomOn(r *radio) error {
	switch err := c.valid(); {
	case err != nil:
		return err
	case !c.configured:
		return aidl.ErrorNotAvailable.Errorf("the chip has no mode yet: configure it first")
	case r.iface != nil:
		return aidl.ErrorNotAvailable.Errorf("%s exists, and there is room for one of its kind", r.name)
	}
	return nil
}

func (c *chip) CreateStaIface() (binder.Binder, error) {
	s, r := c.server, c.server.station
	if err := c.roomOn(r); err != nil {
		return nil, err
	}
	s.proc.Trace(traceCreateSta, "%s", r.name)
	err := r.device.SetUp(true)
	if err != nil {
		return nil, s.failed("bring "+r.name+" up", err)
	}
	r.iface = &iface{radio: r}
	return aidl.NewStaIfaceStub(s.ipc, r.iface), nil
}

func (c *chip) CreateAPIface() (binder.Binder, error) {
	s, r := c.server, c.server.hotspot
	if err := c.roomOn(r); err != nil {
		return nil, err
	}
	s.proc.Trace(traceCreateAP, "%s", r.name)
	err := r.load(c.netlink)
	if err == nil {
		err = r.device.SetUp(true)
	}
	if err != nil {
		return nil, s.failed("create "+r.name, errors.Join(err, r.unload()))
	}
	r.iface = &iface{radio: r}
	return aidl.NewAPIfaceStub(s.ipc, r.iface), nil
}

// has says why the radio has no interface of that name, if it has none.
func (c *chip) has(r *radio, name string) error {
	if err := c.valid(); err != nil {
		return err
	}
	if r.iface == nil || r.name != name {
		return aidl.ErrorInvalidArgs.Errorf("the chip has no such interface %q", name)
	}
	return nil
}

// RemoveStaIface leaves the interface as loading the driver made it.
func (c *chip) RemoveStaIface(name string) error {
	s, r := c.server, c.server.station
	if err := c.has(r, name); err != nil {
		return err
	}
	s.proc.Trace(traceRemoveSta, "%s", name)
	limited := r.iface.limited
	r.iface = nil
	err := r.setAddr(r.factory)
	if err == nil && limited {
		err = r.wdev.SetTxPower(maxTxPower)
	}
	return s.failed("remove "+name, err)
}

func (c *chip) RemoveAPIface(name string) error {
	s, r := c.server, c.server.hotspot
	if err := c.has(r, name); err != nil {
		return err
	}
	s.proc.Trace(traceRemoveAP, "%s", name)
	return s.failed("remove "+name, r.unload())
}

func (c *chip) SetLatencyMode(mode aidl.LatencyMode) error {
	switch err := c.valid(); {
	case err != nil:
		return err
	case mode != aidl.LatencyNormal && mode != aidl.LatencyLow:
		return aidl.ErrorInvalidArgs.Errorf("there is no latency mode %d", mode)
	case mode == c.latency:
		return nil
	}
	c.server.proc.Trace(traceLatency, "low: %t", mode == aidl.LatencyLow)
	station := c.server.station.wdev
	var err error
	if mode == aidl.LatencyLow {
		c.dozed, err = station.PowerSave()
	}
	if err == nil {
		err = station.SetPowerSave(mode == aidl.LatencyNormal && c.dozed)
	}
	if err == nil {
		c.latency = mode
	}
	return c.server.failed("set the latency mode", err)
}

func (c *chip) SetMaxTxPower(name string, limit dot11.DBm) error {
	r := c.server.station
	if name == c.server.hotspot.name {
		r = c.server.hotspot
	}
	if err := c.has(r, name); err != nil {
		return err
	}
	if limit < 0 || limit > maxTxPower {
		return aidl.ErrorInvalidArgs.Errorf("the transmit power is 0 to %d dBm, not %d", maxTxPower, limit)
	}
	r.iface.limited = true
	return c.server.failed("limit the transmit power", r.wdev.SetTxPower(limit))
}
