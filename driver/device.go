package driver

import (
	"slices"

	"go.uber.org/zap"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
)

// device is a radio from one load to the next unload, after prima's hdd_context_t.
type device struct {
	module *Module
	proc   *sim.Process
	sched  *sim.Scheduler
	log    *zap.Logger
	radio  Radio
	wiphy  *cfg80211.Wiphy

	mc       *thread[func()]
	tx       *thread[outgoing]
	rx       *thread[air.Rx]
	watchdog *watchdog

	adapters   []*adapter // those that are up
	monitoring bool
	scanner    scanner
	powerLimit dot11.DBm
	scratch    []byte // a packet's body on its way to being encrypted

	inFlight int // frames whose outcome is not known yet
	flushed  sim.Cond

	hung    bool
	hungAt  causal.Place
	revived sim.Cond
}

func newDevice(m *Module) *device {
	p := m.proc
	d := &device{
		module: m, proc: p, sched: p.Scheduler(), log: m.log, radio: m.config.Radio, powerLimit: hardware.MaxPower,
	}
	d.startThreads()
	d.scanner.init(d)
	d.radio.Attach(p, d.interrupt)
	d.wiphy = m.config.Core.Register(hardware, m.config.Addr, d)
	return d
}

func (d *device) close() {
	d.mc.stop()
	d.tx.stop()
	d.rx.stop()
	d.watchdog.stop()
	d.hung = false
	d.revived.Broadcast()
	if !d.module.Loaded() { // or a later load has the radio
		d.radio.Detach()
	}
}

// AddInterface implements [cfg80211.Ops].
func (d *device) AddInterface(iface *cfg80211.Interface) (cfg80211.InterfaceOps, error) {
	return &adapter{device: d, iface: iface, kind: iface.Type()}, nil
}

// SetTxPower implements [cfg80211.Ops].
func (d *device) SetTxPower(limit dot11.DBm) error {
	d.proc.Trace(traceTxPower, "%d dBm", limit)
	d.powerLimit = limit
	d.radio.SetPower(d.power())
	return nil
}

// DomainChanged implements [cfg80211.Ops].
func (d *device) DomainChanged() { d.radio.SetPower(d.power()) }

func (d *device) power() dot11.DBm {
	if freq := d.radio.Freq(); freq != 0 {
		return min(d.powerLimit, d.wiphy.Channel(freq).MaxPower)
	}
	return d.powerLimit
}

// Survey implements [cfg80211.Ops].
func (d *device) Survey() (surveys []cfg80211.Survey) {
	for _, band := range hardware.Bands {
		for _, freq := range band.Freqs {
			if inUse := freq == d.radio.Freq(); inUse || slices.Contains(d.scanner.visited, freq) {
				surveys = append(surveys, cfg80211.Survey{Freq: freq, Noise: air.Sensitivity, InUse: inUse})
			}
		}
	}
	return surveys
}

// mayTune checks that no other station or access point holds the radio on another channel.
func (a *adapter) mayTune(freq dot11.Freq) error {
	for _, other := range a.adapters {
		if other != a && other.kind != cfg80211.Monitor && other.freq != 0 && other.freq != freq {
			return unix.EBUSY
		}
	}
	return nil
}

// configure gives the radio the channel, power and filter that the interfaces need.
func (d *device) configure() {
	var filter air.Filter
	var freq, monitored dot11.Freq
	for _, a := range d.adapters {
		if a.kind == cfg80211.Monitor {
			filter.All, monitored = true, max(monitored, a.freq)
			continue
		}
		freq = max(freq, a.freq)
		filter.Addrs = append(filter.Addrs, a.addr)
		filter.Requests = filter.Requests || a.bss != nil
		if ap := a.accessPoint(); ap != nil {
			filter.BSSIDs = append(filter.BSSIDs, ap.addr)
		}
	}
	if r := d.scanner.round; r != nil && r.request.Source != r.adapter.addr {
		filter.Addrs = append(filter.Addrs, r.request.Source)
	}
	if freq == 0 {
		freq = monitored
	}
	if d.hung {
		freq = 0
	}
	d.monitoring = filter.All
	d.radio.SetFilter(filter)
	d.radio.Tune(freq)
	d.radio.SetPower(d.power())
	d.account()
}
