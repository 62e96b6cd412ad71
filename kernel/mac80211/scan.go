package mac80211

import (
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

func (v *vif) Scan(request *cfg80211.ScanRequest) error {
	if v.scanning != nil {
		return unix.EBUSY
	}
	v.scanning = v
	v.hw.Scan(v.newScan(request, func(aborted bool) {
		v.scanning = nil
		v.iface.ScanDone(aborted)
	}))
	return nil
}

func (v *vif) AbortScan() { v.hw.AbortScan() }

func (v *vif) StartSchedScan(request *cfg80211.SchedScanRequest) error {
	v.hw.StartSchedScan(v.newScan(&request.ScanRequest, func(bool) { v.iface.SchedScanResults() }), request.Schedule)
	return nil
}

func (v *vif) StopSchedScan() { v.hw.StopSchedScan() }

func (v *vif) newScan(request *cfg80211.ScanRequest, done func(aborted bool)) *Scan {
	counter := &v.sequence
	// The interface's own count would give away who is behind a random address.
	if request.Source != v.addr {
		counter = new(uint16(v.proc.Rand().Uint32()))
	}
	probe := func(ssid dot11.SSID, freq dot11.Freq) []byte {
		header := frame.Management(frame.KindProbeRequest, request.BSSID, request.Source, request.BSSID)
		header.Sequence = count(counter)
		return frame.Frame{Header: header, Body: v.probeElements(request, ssid, freq)}.Bytes()
	}
	heard := func(rx Rx) { v.iface.InformBSS(rx.Freq, rx.Signal, rx.Bytes) }
	return &Scan{ScanRequest: request, Interface: v.iface.Name(), Probe: probe, Heard: heard, Done: done}
}

func (v *vif) probeElements(request *cfg80211.ScanRequest, ssid dot11.SSID, freq dot11.Freq) frame.Elements {
	band := v.band(freq)
	elements := requestElements(ssid, band)
	if band.ID == dot11.Band2GHz {
		elements = elements.WithDSParams(freq.Channel())
	}
	if band.HT != nil {
		elements = elements.WithHTCapabilities(htCapabilities(band.HT))
	}
	return append(elements, request.IEs...)
}

// band returns what the hardware can do on a frequency that cfg80211 has let through.
func (l *local) band(freq dot11.Freq) *cfg80211.Band {
	for n := range l.desc.Bands {
		if l.desc.Bands[n].ID == freq.Band() {
			return &l.desc.Bands[n]
		}
	}
	return new(cfg80211.Band)
}

func htCapabilities(ht *cfg80211.HTCapabilities) frame.HTCapabilities {
	return frame.HTCapabilities{Info: ht.Info, AMPDU: ht.AMPDUFactor | ht.AMPDUDensity<<2, MCS: ht.MCS}
}

// requestElements returns the elements that begin a station's requests.
func requestElements(ssid dot11.SSID, band *cfg80211.Band) frame.Elements {
	rates := make([]frame.Rate, len(band.Rates))
	for n, rate := range band.Rates {
		rates[n] = frame.Rate(rate / 5)
	}
	return make(frame.Elements, 0, 128).WithSSID(ssid).WithRates(rates).WithExtendedRates(rates)
}
