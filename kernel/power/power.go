// Package power is the kernel's view of the battery and the chargers: the files
// under /sys/class/power_supply, and a uevent when they change.
//
// It models drivers/power/supply/power_supply_core.c, power_supply_sysfs.c and
// lib/kobject_uevent.c in Linux. The files are in memory and read through
// methods. Uevents travel over an AF_UNIX socket in place of NETLINK_KOBJECT_UEVENT.
//
// # The drain model
//
// The battery holds 3000 mAh. Every ten seconds, and when a charger comes or
// goes, the gauge adds up these currents for the time since it last looked:
//
//	the phone, always            -10 mA
//	the screen, while on        -100 mA
//	the radio, on and idle        -3 mA
//	the radio, receiving        -100 mA   (scanning counts as this)
//	the radio, transmitting     -250 mA
//	a mains charger            +1500 mA
//	a wireless charger          +700 mA
//	a USB port                  +500 mA
//
// The figures are of a plausible size, and measured on no real phone. Voltage
// rises in a straight line from 3.4 V to 4.2 V. Charging stops below 0 °C and
// from 60 °C.
package power

import (
	"fmt"
	"time"

	"github.com/wifistack/wifistack/sim"
)

// Charger is a source of power, by the name of its folder.
type Charger string

// The chargers.
const (
	Unplugged Charger = ""
	AC        Charger = "ac"
	USB       Charger = "usb"
	Wireless  Charger = "wireless"
)

// Usage is what the hardware has done.
type Usage struct {
	// ScreenOn is the screen's state now.
	ScreenOn bool
	// The radio's totals since any fixed moment. One that falls has started again from zero.
	RadioIdle, RadioRx, RadioTx time.Duration
}

// Config describes the hardware at boot.
type Config struct {
	// Level is the charge in percent.
	Level   int
	Charger Charger
	// Usage, if set, feeds the drain model. It must not wait.
	Usage func() Usage
}

// Supplies is one phone's battery and chargers.
type Supplies struct {
	kernel      *sim.Process
	gauge       gauge
	charger     Charger
	temperature int // tenths of a degree

	listeners []*sim.Socket
	sequence  int
}

const (
	gaugeInterval   = 10 * time.Second
	roomTemperature = 250
	minTemperature  = 0
	maxTemperature  = 600
)

// New starts the gauge in the kernel's process.
func New(kernel *sim.Process, config Config) (*Supplies, error) {
	s := &Supplies{kernel: kernel, temperature: roomTemperature, gauge: newGauge(kernel.Now(), config.Usage)}
	if err := s.SetLevel(config.Level); err != nil {
		return nil, err
	}
	if err := s.Plug(config.Charger); err != nil {
		return nil, err
	}
	kernel.NewTimer(s.measure).Repeat(gaugeInterval, gaugeInterval)
	return s, nil
}

// Level returns the charge in percent, as the gauge last saw it.
func (s *Supplies) Level() int { return s.gauge.level() }

// Charger returns the charger that is plugged in.
func (s *Supplies) Charger() Charger { return s.charger }

// Plug connects a charger in place of the present one, or none.
func (s *Supplies) Plug(charger Charger) error {
	if _, known := chargerCurrent[charger]; !known {
		return fmt.Errorf("there is no charger %q; use ac, usb or wireless", charger)
	}
	old := s.charger
	if charger == old {
		return nil
	}
	s.measure()
	s.charger = charger
	for _, changed := range [...]Charger{old, charger} {
		if changed != Unplugged {
			s.changed(string(changed))
		}
	}
	return nil
}

// SetLevel changes the charge, in percent.
func (s *Supplies) SetLevel(level int) error {
	if level < 0 || level > full {
		return fmt.Errorf("a battery level of %d is out of range; give 0 to %d", level, full)
	}
	s.measure()
	s.gauge.charge = capacity * float64(level) / full
	s.changed(batteryName)
	return nil
}

// SetTemperature heats or cools the battery, in tenths of a degree Celsius.
func (s *Supplies) SetTemperature(tenths int) {
	s.measure()
	s.temperature = tenths
	s.changed(batteryName)
}

// measure brings the charge up to date, and announces a new level.
func (s *Supplies) measure() {
	before := s.Level()
	s.gauge.advance(s.kernel.Now(), s.input())
	if s.Level() != before {
		s.changed(batteryName)
	}
}

// input is the current that the charger may give.
func (s *Supplies) input() milliamps {
	if s.health() != "Good" {
		return 0
	}
	return chargerCurrent[s.charger]
}

func (s *Supplies) health() string {
	switch {
	case s.temperature < minTemperature:
		return "Cold"
	case s.temperature >= maxTemperature:
		return "Overheat"
	}
	return "Good"
}

func (s *Supplies) status() string {
	switch {
	case s.charger == Unplugged:
		return "Discharging"
	case s.input() == 0:
		return "Not charging"
	case s.Level() == full:
		return "Full"
	}
	return "Charging"
}
