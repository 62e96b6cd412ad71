package mac80211

import (
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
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
		return unix.EBUSY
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
	probe := func(ssid dot11.SSID, freq dot11.Freq) Tx {
		header := frame.Management(frame.KindProbeRequest, request.BSSID, request.Source, request.BSSID)
		header.Sequence = count(counter)
		f := frame.Frame{Header: header, Body: v.probeElements(request, ssid, freq)}
		return Tx{Bytes: f.Bytes(), Freq: freq, Rate: v.lowRate(freq, request.NoCCK), Backoff: v.backoff()}
	}
	heard := func(rx Rx) { v.iface.InformBSS(rx.Freq, rx.Signal, rx.Bytes) }
	return &Scan{ScanRequest: request, Interface: v.iface.Name(), Probe: probe, Heard: heard, Done: done}
}

func (v *vif) probeElements(request *cfg80211.ScanRequest, ssid dot11.SSID, freq dot11.Freq) frame.Elements {
	own, theirs := abilitiesOf(v.band(freq)), frame.Elements(request.IEs)
	elements := requestElements(ssid, own.legacy&legacyMask(request.Rates, freq))
	if request.Flags&cfg80211.ScanMinimalProbes == 0 { // the rest would help to tell phones apart
		if freq.Band() == dot11.Band2GHz {
			elements = elements.WithDSParams(freq.Channel())
		}
		elements, theirs = moveWhile(own.appendHT(elements), theirs, olderThanVHT)
		elements = own.appendNewer(elements)
	}
	return append(elements, theirs...)
}

// requestElements returns the elements that begin a station's requests.
func requestElements(ssid dot11.SSID, rates phy.LegacyRates) frame.Elements {
	list := rates.List()
	return make(frame.Elements, 0, 192).WithSSID(ssid).WithRates(list).WithExtendedRates(list)
}
