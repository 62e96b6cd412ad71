package driver

import (
	"slices"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/mac80211"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
)

// device is a radio from one load to the next unload, after prima's hdd_context_t.
// It implements [mac80211.Hardware], which documents its exported methods.
type device struct {
	module *Module
	proc   *sim.Process
	sched  *sim.Scheduler
	log    *zap.Logger
	radio  Radio
	mac    *mac80211.Device

	mc       *thread[func()]
	tx       *thread[mac80211.Tx]
	rx       *thread[air.Rx]
	watchdog *watchdog

	config  mac80211.Config
	dozing  bool
	scanner scanner

	inFlight int // frames whose outcome is not known yet
	flushed  sim.Cond

	hung    bool
	hungAt  causal.Place
	revived sim.Cond
}

func newDevice(m *Module) *device {
	p := m.proc
	d := &device{module: m, proc: p, sched: p.Scheduler(), log: m.log, radio: m.config.Radio}
	d.config.Power = hardware.MaxPower
	d.startThreads()
	d.scanner.init(d)
	d.radio.Attach(p, d.interrupt)
	d.mac = mac80211.Register(p, m.config.Core, hardware, m.config.Addr, d)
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

func (d *device) Configure(config mac80211.Config) {
	d.config = config
	d.program()
}

func (d *device) Doze(dozing bool) {
	d.dozing = dozing
	d.account()
}

func (d *device) QueueWork(work func()) { d.mc.post(queueWDA, work) }

// program writes mac80211's settings, and what a scan adds to them, into the radio.
func (d *device) program() {
	c := &d.config
	filter := air.Filter{Addrs: c.Addrs, BSSIDs: c.BSSIDs, Requests: c.Requests, All: c.Monitor}
	if r := d.scanner.round; r != nil && !slices.Contains(c.Addrs, r.Source) {
		filter.Addrs = append(slices.Clip(filter.Addrs), r.Source)
	}
	freq := c.Channel.Freq
	if d.hung {
		freq = 0
	}
	d.radio.SetFilter(filter)
	d.radio.Tune(freq)
	d.radio.SetPower(c.Power)
	d.account()
}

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
