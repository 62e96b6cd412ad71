package driver

import (
	"cmp"
	"slices"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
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
	forget   func() // takes back the wish to hear of the kernel's end

	config  mac80211.Config
	dozing  bool
	ps      psMode
	scanner scanner
	survey  survey

	inFlight int // frames whose outcome is not known yet
	flushed  sim.Cond

	hung    bool
	hungAt  causal.Place
	revived sim.Cond
}

func newDevice(m *Module) *device {
	p := m.proc
	d := &device{module: m, proc: p, sched: p.Scheduler(), log: m.log, radio: m.config.Radio}
	d.config.Power = air.DefaultPower
	d.survey.noise = cmp.Or(m.config.Variant.Noise, air.Sensitivity)
	d.forget = p.WatchExit(func() { m.meter.set(p.Now(), receivers{}) })
	d.startThreads()
	d.scanner.init(d)
	d.radio.Attach(p, d.interrupt)
	desc := m.config.Variant.adapt(describe(m.config))
	d.mac = mac80211.Register(p, m.config.Core, desc, m.config.Addr, d)
	return d
}

func (d *device) close() {
	d.forget()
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
	filter := air.Filter{Addrs: c.Addrs, BSSIDs: c.BSSIDs, Requests: c.Requests, Beacons: c.Beacons, All: c.Monitor}
	filter.Groups = c.Groups
	filter.SurveyRequests = c.Requests && d.scanner.listening != 0
	if r := d.scanner.round; r != nil && !slices.Contains(c.Addrs, r.Source) {
		filter.Addrs = append(slices.Clip(filter.Addrs), r.Source)
	}
	freq := c.Channel.Freq
	if d.hung {
		freq = 0
	}
	d.radio.SetFilter(filter)
	d.tune(freq)
	d.tuneOthers()
	d.radio.SetPower(c.Power)
	d.watchRadar()
	d.account()
}

// tuneOthers sets the further channels of a radio that has any.
func (d *device) tuneOthers() {
	tuner, ok := d.radio.(multiTuner)
	if !ok || d.module.config.Channels <= 1 {
		return
	}
	var freqs []dot11.Freq
	for _, channel := range d.config.Others {
		if !d.hung {
			freqs = append(freqs, channel.Freq)
		}
	}
	tuner.TuneAlso(freqs)
}

// watchRadar sets the detector, if there is one, to all of the channel or to nothing.
func (d *device) watchRadar() {
	detector, ok := d.radio.(radarDetector)
	switch {
	case !ok:
	case !d.config.Radar || d.hung:
		detector.WatchRadar(nil, nil)
	default:
		detector.WatchRadar(d.config.Channel.Span().Channels(), d.radarDetected)
	}
}

func (d *device) radarDetected() { d.QueueWork(d.mac.RadarDetected) }
