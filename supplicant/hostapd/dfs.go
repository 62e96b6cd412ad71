package hostapd

import (
	"errors"
	"fmt"
)

// state is how far the interface has come, after enum hostapd_iface_state.
type state uint8

const (
	disabled state = iota
	waiting        // for any channel to become free of radar
	checking       // a channel for radar
	enabled
)

// radarSwitchCount is how many beacons announce the flight from radar.
const radarSwitchCount = 5

// takeChannel starts the network if its channel is available, and otherwise works
// towards one that is, like hostapd_handle_dfs. Radar events bring it back here.
func (d *Daemon) takeChannel() error {
	list, err := d.listChannels()
	if err != nil {
		return err
	}
	if err := list.permit(d.config.span()); err != nil {
		return err
	}
	if list.dfsState(d.config.span()) == DFSUnavailable {
		other, found := d.chooseChannel(list)
		if !found {
			d.proc.Trace(pointNoChannel, "%s", d.config.SSID)
			d.state = waiting
			return nil
		}
		d.config.tune(other)
	}
	d.cacTime = list.cacTime(d.config.span())
	if list.dfsState(d.config.span()) == DFSUsable {
		return d.startCAC()
	}
	return d.startBSS(list)
}

// chooseChannel draws among the best channels, so that neighbours spread out. One that needs
// no check is best, even if it is narrower: a check keeps the network off the air for a minute.
func (d *Daemon) chooseChannel(list channelList) (Span, bool) {
	widest := d.config.Width
	if d.config.Center2 != 0 {
		widest = d.config.span().Halved().Width // the capabilities may not include 160 MHz
	}
	spans := list.candidates(DFSAvailable, widest)
	if len(spans) == 0 {
		spans = list.candidates(DFSUsable, widest)
	}
	if len(spans) == 0 {
		return Span{}, false
	}
	span := spans[d.proc.Rand().IntN(len(spans))]
	d.proc.Trace(pointNewChannel, "%s, one of %d", span, len(spans))
	d.emit(newChannel{span})
	return span, true
}

func (d *Daemon) startCAC() error {
	span := d.config.span()
	d.proc.Trace(pointCAC, "%s, for %s", span, d.cacTime)
	err := d.dfs.StartCAC(span, newOffer(&d.config, nil).needsHT())
	if errors.Is(err, errors.ErrUnsupported) {
		return refusal(span, span.Primary, "RADAR")
	} else if err != nil {
		return fmt.Errorf("could not check channel %d for radar: %w", span.Primary.Channel(), err)
	}
	d.state, d.cacEnd = checking, d.proc.Now()+d.cacTime
	d.emit(cacStarted{span, d.cacTime})
	return nil
}

// Radar implements [DFSListener].
func (l listener) Radar(event RadarEvent, span Span) {
	if l.state == disabled || event > PreCACExpired {
		return
	}
	l.emit(radarReport{event, span})
	switch ours := l.state == checking && span == l.config.span(); {
	case event == CACFinished && ours:
		l.proc.Trace(pointCACDone, "%s", span)
		l.carryOn(l.takeChannel())
	case event == CACAborted && ours:
		l.state = waiting // for the radar that caused it
	case event == RadarDetected:
		l.proc.Trace(pointRadar, "%s", span)
		l.carryOn(l.avoidRadar())
	case event == NOPFinished && l.state == waiting:
		l.carryOn(l.takeChannel())
	}
}

// carryOn gives the interface up if a step that no caller waits for has failed.
func (d *Daemon) carryOn(err error) {
	if !d.succeeded("take a channel", err) {
		d.disable(true)
	}
}

// avoidRadar leaves the channel if radar was heard on a part of it.
func (d *Daemon) avoidRadar() error {
	list, err := d.listChannels()
	switch {
	case err != nil:
		return err
	case d.state == waiting:
		return d.takeChannel()
	case list.dfsState(d.config.span()) != DFSUnavailable:
		return nil
	case d.state == checking:
		return d.takeChannel()
	case d.bss.switching:
		return nil
	}
	to, found := d.chooseChannel(list)
	if !found {
		return d.restartOn(d.config.span())
	}
	if list.dfsState(to) != DFSAvailable {
		return d.restartOn(to)
	}
	err = d.bss.switchChannel(list, to, radarSwitchCount, true)
	if !d.succeeded("announce a channel switch", err) {
		return d.restartOn(to)
	}
	return nil
}

// restartOn moves the network the hard way, which loses its stations.
func (d *Daemon) restartOn(span Span) error {
	d.disable(true)
	d.config.tune(span)
	return d.enable()
}
