package hostapdtest

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant/hostapd"
)

const (
	cacTime      = time.Minute
	nonOccupancy = 30 * time.Minute
)

// DFSDriver is a [Driver] with more of 5 GHz, that checks channels for radar and switches between them.
type DFSDriver struct {
	*Driver
	// Numbers are its 5 GHz channels. Those from 52 to 144 are radar channels.
	Numbers []dot11.Channel
	// Switch is the move that is being announced, or nil.
	Switch *hostapd.ChannelSwitch

	timers   *sim.Process
	states   map[dot11.Freq]hostapd.DFSState
	checking hostapd.Span
	pending  *sim.Timer // ends the check or the switch
}

var _ hostapd.DFSDriver = (*DFSDriver)(nil)

// NewDFSDriver returns a radio with channels 36 to 64 and 100 to 112, whose timers run in kernel.
func NewDFSDriver(kernel *sim.Process) *DFSDriver {
	return &DFSDriver{
		Driver:  NewDriver(kernel.Scheduler()),
		Numbers: []dot11.Channel{36, 40, 44, 48, 52, 56, 60, 64, 100, 104, 108, 112},
		timers:  kernel, states: map[dot11.Freq]hostapd.DFSState{},
	}
}

// Close implements [hostapd.Driver].
func (d *DFSDriver) Close() {
	d.pending.Stop()
	d.Switch, d.checking = nil, hostapd.Span{}
	d.Driver.Close()
}

// Channels implements [hostapd.Driver].
func (d *DFSDriver) Channels(band dot11.Band) ([]hostapd.Channel, error) {
	if band != dot11.Band5GHz {
		return d.Driver.Channels(band)
	}
	var channels []hostapd.Channel
	for _, number := range d.Numbers {
		freq := number.Freq(band)
		channels = append(channels, hostapd.Channel{
			Freq: freq, MaxPower: 20, Radar: number >= 52 && number <= 144, DFS: d.states[freq], CAC: cacTime,
		})
	}
	return channels, nil
}

// StartCAC implements [hostapd.DFSDriver].
func (d *DFSDriver) StartCAC(span hostapd.Span, _ bool) error {
	if d.AP != nil || d.checking.Primary != 0 {
		return linux.EBUSY
	}
	d.checking = span
	d.pending = d.timers.AfterFunc(cacTime, func() {
		d.checking = hostapd.Span{}
		d.report(hostapd.CACFinished, span, hostapd.DFSAvailable)
	})
	return nil
}

// SwitchChannel implements [hostapd.DFSDriver].
func (d *DFSDriver) SwitchChannel(s hostapd.ChannelSwitch) error {
	if d.AP == nil || d.Switch != nil {
		return linux.EBUSY
	}
	d.Switch = &s
	d.emitDFS(func(l hostapd.DFSListener) { l.ChannelSwitch(s.After.Span(), false) })
	countdown := time.Duration(s.Count) * time.Duration(d.AP.BeaconInterval) * frame.TimeUnit
	d.pending = d.timers.AfterFunc(countdown, func() {
		d.AP, d.Switch = &s.After, nil
		d.emitDFS(func(l hostapd.DFSListener) { l.ChannelSwitch(s.After.Span(), true) })
	})
	return nil
}

// Radar has the radio hear radar on the channel that it uses or checks, if there is one.
func (d *DFSDriver) Radar() {
	span := d.checking
	switch {
	case d.AP != nil:
		span = d.AP.Span()
	case span.Primary == 0:
		return
	default:
		d.pending.Stop()
		d.checking = hostapd.Span{}
		d.report(hostapd.CACAborted, span, hostapd.DFSUsable)
	}
	d.report(hostapd.RadarDetected, span, hostapd.DFSUnavailable)
	d.timers.AfterFunc(nonOccupancy, func() { d.report(hostapd.NOPFinished, span, hostapd.DFSUsable) })
}

func (d *DFSDriver) report(event hostapd.RadarEvent, span hostapd.Span, state hostapd.DFSState) {
	for _, freq := range span.Channels() {
		d.states[freq] = state
	}
	d.emitDFS(func(l hostapd.DFSListener) { l.Radar(event, span) })
}

func (d *DFSDriver) emitDFS(event func(hostapd.DFSListener)) {
	d.emit(func(l hostapd.Listener) {
		if dfs, ok := l.(hostapd.DFSListener); ok {
			event(dfs)
		}
	})
}
