package mac80211

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// scanErrand is a requested scan. A scheduled one is the hardware's own affair, and gives way to every errand.
type scanErrand struct {
	vif     *vif
	request *cfg80211.ScanRequest
	started bool
}

func (s *scanErrand) owner() *vif       { return s.vif }
func (s *scanErrand) place() dot11.Freq { return 0 }
func (s *scanErrand) running() bool     { return s.started }

func (s *scanErrand) start() {
	s.started = true
	s.vif.hw.Scan(s.vif.newScan(s.request, s.done))
}

func (s *scanErrand) drop() {
	if s.started {
		s.vif.hw.DropScan()
	} else {
		s.done(true)
	}
}

func (s *scanErrand) done(aborted bool) {
	s.vif.iface.ScanDone(aborted)
	s.vif.errandDone(s)
}

// scanErrand returns the radio's scan, or nil.
func (l *local) scanErrand() *scanErrand {
	for _, e := range l.errands {
		if s, ok := e.(*scanErrand); ok {
			return s
		}
	}
	return nil
}

func (v *vif) Scan(request *cfg80211.ScanRequest) error {
	if v.scanErrand() != nil {
		return linux.EBUSY
	}
	v.addErrand(&scanErrand{vif: v, request: request})
	return nil
}

func (v *vif) AbortScan() {
	if s := v.scanErrand(); s.started {
		v.hw.AbortScan()
	} else {
		s.drop()
	}
}

func (v *vif) StartSchedScan(request *cfg80211.SchedScanRequest) error {
	v.hw.StartSchedScan(v.newScan(&request.ScanRequest, func(bool) { v.iface.SchedScanResults() }), request.Schedule)
	return nil
}

func (v *vif) StopSchedScan() { v.hw.StopSchedScan() }

func (v *vif) newScan(request *cfg80211.ScanRequest, done func(aborted bool)) *Scan {
	counter := &v.sequence
	// The interface's own count would give away who is behind a random address.
	if request.Source != v.addr || request.Flags&cfg80211.ScanRandomSequence != 0 {
		counter = new(uint16(v.proc.Rand().Uint32()))
	}
	var offer bandOffer
	probe := func(ssid dot11.SSID, freq dot11.Freq) Tx {
		header := frame.Management(frame.KindProbeRequest, request.BSSID, request.Source, request.BSSID)
		header.Sequence = count(counter)
		if band := v.band(freq); offer.band != band {
			offer = v.offerFor(request, freq)
		}
		v.scratch = offer.appendProbe(v.scratch[:0], ssid, freq)
		f := frame.Frame{Header: header, Body: v.scratch}
		return Tx{Bytes: f.Bytes(), Freq: freq, Rate: v.lowRate(freq, request.NoCCK), Backoff: v.backoff()}
	}
	heard := func(rx Rx) { v.iface.InformBSS(rx.Freq, rx.Signal, rx.Bytes) }
	return &Scan{
		ScanRequest: request, Interface: v.iface.Name(), LastNetwork: v.lastNetwork,
		Probe: probe, Heard: heard, Done: done,
	}
}

// bandOffer is what a scan's probe requests have in common on one band.
type bandOffer struct {
	band        *cfg80211.Band
	rates, rest frame.Elements // before and after the channel's number
	withChannel bool
}

func (v *vif) offerFor(request *cfg80211.ScanRequest, freq dot11.Freq) bandOffer {
	o := bandOffer{band: v.band(freq)}
	own, theirs := abilitiesOf(o.band), frame.Elements(request.IEs)
	o.rates = appendRates(nil, own.legacy&legacyMask(request.Rates, freq))
	if request.Flags&cfg80211.ScanMinimalProbes == 0 { // the rest would help to tell phones apart
		o.withChannel = freq.Band() == dot11.Band2GHz
		o.rest, theirs = moveWhile(own.appendHT(nil), theirs, olderThanVHT)
		o.rest = own.appendNewer(o.rest)
	}
	o.rest = append(o.rest, theirs...)
	return o
}

func (o *bandOffer) appendProbe(elements frame.Elements, ssid dot11.SSID, freq dot11.Freq) frame.Elements {
	elements = append(elements.WithSSID(ssid), o.rates...)
	if o.withChannel {
		elements = elements.WithDSParams(freq.Channel())
	}
	return append(elements, o.rest...)
}

func appendRates(elements frame.Elements, rates phy.LegacyRates) frame.Elements {
	list := rates.List()
	return elements.WithRates(list).WithExtendedRates(list)
}
