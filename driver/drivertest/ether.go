// Package drivertest has a fake of the air, for testing a driver alone, and the
// conformance suite for anything that stands in the air's place.
package drivertest

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/driver"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
)

// Ether is an air without distance: every radio on a channel hears every frame,
// at once and at one level. The zero value is ready to use.
type Ether struct {
	// Signal is that level. Zero means -50 dBm.
	Signal dot11.DBm
	// Lose, if set, picks the frames that nobody hears.
	Lose func(frame []byte) bool
	// Sent holds every frame but the beacons, oldest first.
	Sent []air.Tx

	radios []*Radio
}

// Radio is a fake [driver.Radio].
type Radio struct {
	// Power is what the driver last set.
	Power dot11.DBm

	ether        *Ether
	proc         *sim.Process
	receive      func(air.Rx)
	freq, survey dot11.Freq
	filter       air.Filter
	usage        air.Usage
}

var _ driver.Radio = (*Radio)(nil)

// NewRadio adds a radio, switched off.
func (e *Ether) NewRadio() *Radio {
	r := &Radio{ether: e, Power: air.DefaultPower}
	e.radios = append(e.radios, r)
	return r
}

// Inject sends a frame from no radio, and reports whether it was acknowledged.
func (e *Ether) Inject(freq dot11.Freq, bytes []byte) bool { return e.carry(nil, freq, bytes).Acked }

func (e *Ether) carry(from *Radio, freq dot11.Freq, bytes []byte) (status air.Status) {
	rx := air.Rx{Bytes: bytes, Freq: freq, Signal: e.Signal, Rate: air.BasicRate(freq)}
	if rx.Signal == 0 {
		rx.Signal = -50
	}
	airtime := rx.Rate.Airtime(len(bytes))
	if from != nil {
		from.usage.Transmitting += airtime
	}
	if e.Lose != nil && e.Lose(bytes) {
		return status
	}
	f, _ := frame.Parse(bytes) // only a monitor takes what has no header
	for _, r := range e.radios {
		if r == from || r.receive == nil || r.freq != freq && r.survey != freq {
			continue
		}
		addressed := slices.Contains(r.filter.Addrs, f.Addr1)
		if addressed {
			status.Acked, status.AckSignal = true, rx.Signal
		}
		if addressed || r.overhears(f.Header, freq) {
			r.usage.Receiving += airtime
			r.receive(rx)
		}
	}
	return status
}

func (r *Radio) overhears(h frame.Header, freq dot11.Freq) bool {
	tuned := r.freq == freq
	switch {
	case tuned && r.filter.All:
		return true
	case !h.Addr1.IsGroup():
		return false
	case tuned && slices.Contains(r.filter.BSSIDs, h.Addr2):
		return true
	case h.Kind == frame.KindBeacon || h.Kind == frame.KindProbeResponse:
		return r.survey == freq || tuned && r.filter.Beacons
	}
	return (tuned && r.filter.Requests || r.survey == freq && r.filter.SurveyRequests) && h.Kind.IsManagement()
}

// Attach implements [driver.Radio].
func (r *Radio) Attach(p *sim.Process, receive func(air.Rx)) {
	r.Detach()
	r.proc, r.receive = p, receive
	p.OnExit(r.Detach)
}

// Detach implements [driver.Radio].
func (r *Radio) Detach() { *r = Radio{ether: r.ether, Power: r.Power, usage: r.usage} }

// Tune implements [driver.Radio].
func (r *Radio) Tune(freq dot11.Freq) { r.freq = freq }

// Freq implements [driver.Radio].
func (r *Radio) Freq() dot11.Freq { return r.freq }

// Survey implements [driver.Radio].
func (r *Radio) Survey(freq dot11.Freq) { r.survey = freq }

// Surveying implements [driver.Radio].
func (r *Radio) Surveying() dot11.Freq { return r.survey }

// SetFilter implements [driver.Radio].
func (r *Radio) SetFilter(filter air.Filter) { r.filter = filter }

// SetPower implements [driver.Radio].
func (r *Radio) SetPower(power dot11.DBm) { r.Power = power }

// Usage implements [driver.Radio].
func (r *Radio) Usage() air.Usage { return r.usage }

// Transmit implements [driver.Radio].
func (r *Radio) Transmit(tx air.Tx) bool {
	if r.receive == nil || tx.Freq == 0 {
		return false
	}
	r.proc.AfterFunc(time.Microsecond, func() {
		if r.receive == nil {
			return
		}
		r.ether.Sent = append(r.ether.Sent, tx)
		if status := r.ether.carry(r, tx.Freq, tx.Bytes); tx.Done != nil {
			tx.Done(status)
		}
	})
	return true
}

// Beacon implements [driver.Radio].
func (r *Radio) Beacon(bytes []byte) {
	if r.receive != nil && r.freq != 0 {
		r.ether.carry(r, r.freq, bytes)
	}
}
