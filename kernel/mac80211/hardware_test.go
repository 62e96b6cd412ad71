package mac80211_test

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/mac80211"
	"github.com/wifistack/wifistack/sim"
)

// describe returns the fake's hardware: two streams of every generation, up to 80+80 MHz.
func describe() *cfg80211.Description {
	const two = frame.TwoStreams
	ofdm := []cfg80211.Rate{60, 90, 120, 180, 240, 360, 480, 540}
	ht := frame.TwoStreamHT(frame.HTWidth40 | frame.HTSMPSMask | frame.HTShortGI20 | frame.HTShortGI40)
	htInfo := &cfg80211.HTCapabilities{Info: ht.Info, MCS: ht.MCS}
	vht := frame.VHTCapabilities{
		Info: frame.VHTWidth80Plus | frame.VHTShortGI80 | frame.VHTShortGI160, Rx: two, Tx: two,
	}
	he := frame.HECapabilities{MCS: [6]frame.MCSMap{two, two, two, two, two, two}}
	wideHE := he
	wideHE.PHY[0] = frame.HEWidth80 | frame.HEWidth160 | frame.HEWidth80Plus
	run := func(first, last, step dot11.Freq) (freqs []dot11.Freq) {
		for freq := first; freq <= last; freq += step {
			freqs = append(freqs, freq)
		}
		return freqs
	}
	return mac80211.Describe(cfg80211.Description{
		Bands: []cfg80211.Band{
			{
				ID: dot11.Band2GHz, Freqs: append(run(2412, 2472, 5), 2484),
				Rates: append([]cfg80211.Rate{10, 20, 55, 110}, ofdm...), HT: htInfo, HE: he.Bytes(),
			},
			{
				ID: dot11.Band5GHz, Freqs: slices.Concat(run(5180, 5320, 20), run(5500, 5720, 20), run(5745, 5825, 20)),
				Rates: ofdm, HT: htInfo, VHT: vht.Bytes(), HE: wideHE.Bytes(),
			},
			{ID: dot11.Band6GHz, Freqs: run(5955, 6095, 20), Rates: ofdm, HE: wideHE.Bytes(), HE6GHz: 1},
		},
		IfTypes: []cfg80211.IfType{
			cfg80211.Station, cfg80211.AP, cfg80211.Monitor, cfg80211.P2PDevice, cfg80211.AdHoc, cfg80211.OCB,
			cfg80211.P2PClient, cfg80211.P2PGO,
		},
		Features: cfg80211.FeatureRadar | cfg80211.FeatureHints,
		MaxPower: 20, MaxInterfaces: 4, MaxScanSSIDs: 1, MaxScanIELen: 100,
	})
}

// scanTime is how long the fake takes over a scan: on each channel, one beacon interval and a little.
const scanTime = 110 * time.Millisecond

// ether carries frames between fakes, at once and at one level.
type ether struct {
	kernel *sim.Process
	radios []*hardware
	signal dot11.DBm
	sent   []mac80211.Tx // all but the beacons
	// tamper, if set, returns what arrives in a frame's place, or nil to lose it.
	tamper func(f frame.Frame, bytes []byte) []byte
}

// hardware is a fake [mac80211.Hardware].
type hardware struct {
	*ether
	device    *mac80211.Device
	config    mac80211.Config
	beacon    mac80211.Tx // the last
	listening dot11.Freq
	scan      *mac80211.Scan
	scanEnd   *sim.Timer
}

func (h *hardware) Configure(config mac80211.Config) { h.config = config }
func (h *hardware) QueueWork(work func())            { h.kernel.AfterFunc(0, work) }
func (h *hardware) Listen(freq dot11.Freq)           { h.listening = freq }
func (h *hardware) AbortScan()                       { h.QueueWork(h.DropScan) }
func (h *hardware) DropScan()                        { h.endScan(true) }

// The driver's own tests cover these.
func (*hardware) Doze(bool)                                        {}
func (*hardware) Survey() []cfg80211.Survey                        { return nil }
func (*hardware) StartSchedScan(*mac80211.Scan, cfg80211.Schedule) {}
func (*hardware) StopSchedScan()                                   {}

func (h *hardware) Scan(scan *mac80211.Scan) {
	h.scan, h.scanEnd = scan, h.kernel.AfterFunc(scanTime, func() { h.endScan(false) })
	for _, ssid := range scan.SSIDs {
		h.Transmit(scan.Probe(ssid, scan.Channels[0].Freq))
	}
}

func (h *hardware) endScan(aborted bool) {
	if scan := h.scan; scan != nil {
		h.scan = nil
		h.scanEnd.Stop()
		scan.Done(aborted)
	}
}

func (h *hardware) Transmit(tx mac80211.Tx) {
	h.QueueWork(func() {
		h.sent = append(h.sent, tx)
		acked := h.carry(h, tx)
		if tx.Done != nil {
			tx.Done(mac80211.TxStatus{Acked: acked, AckSignal: h.signal})
		}
	})
}

func (h *hardware) Beacon(tx *mac80211.Tx) {
	h.beacon = *tx
	h.beacon.Bytes = slices.Clone(tx.Bytes)
	h.carry(h, h.beacon)
}

// carry reports whether the frame reached the radio that it is for.
func (e *ether) carry(from *hardware, tx mac80211.Tx) (acked bool) {
	f, _ := frame.Parse(tx.Bytes)
	rx := mac80211.Rx{Bytes: tx.Bytes, Freq: tx.Freq, Signal: e.signal, Rate: tx.Rate}
	if e.tamper != nil && from != nil {
		rx.Bytes = e.tamper(f, slices.Clone(tx.Bytes))
	}
	for _, h := range e.radios {
		tuned := h.config.Channel.Freq == tx.Freq || h.listening == tx.Freq ||
			slices.ContainsFunc(h.config.Others, func(c cfg80211.ChannelDef) bool { return c.Freq == tx.Freq })
		if tuned && h != from && rx.Bytes != nil && h.config.Monitor {
			h.device.Monitor(rx)
		}
		switch {
		case h == from || rx.Bytes == nil:
		case f.Kind == frame.KindBeacon && len(rx.Bytes) >= frame.HeaderLen:
			h.beaconHeard(rx, tuned)
		case tuned:
			acked = acked || slices.Contains(h.config.Addrs, f.Addr1)
			h.device.Receive(rx)
		}
	}
	return acked
}

func (h *hardware) beaconHeard(rx mac80211.Rx, tuned bool) {
	if tuned {
		h.device.FilterBeacon(rx)
	}
	if h.scan != nil &&
		slices.ContainsFunc(h.scan.Channels, func(c cfg80211.Channel) bool { return c.Freq == rx.Freq }) {
		h.scan.Heard(rx)
	}
}
