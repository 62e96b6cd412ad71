package cfg80211

import (
	"io"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim"
)

// ScanParams is a scan as user space asks for it.
type ScanParams struct {
	Freqs []dot11.Freq // none means all
	SSIDs []dot11.SSID
	IEs   []byte
	BSSID dot11.MAC // zero means any
	Flags ScanFlags
	// With [ScanRandomAddr], the bits set in Mask come from Addr and the rest
	// are random. If both are zero, the address is a local unicast one.
	Addr, Mask dot11.MAC
	Rates      []RateMask // as in [ScanRequest]
	NoCCK      bool
}

// scan is a radio's scan in progress. 6 GHz comes in a second round, because
// what the first round hears tells where to look.
type scan struct {
	iface    *Interface
	request  *ScanRequest
	named    bool // user space named the frequencies
	started  time.Duration
	sixLeft  bool
	inDriver bool
	next     *sim.Timer
}

func (i *Interface) checkScan(params ScanParams, maxSSIDs int) (*ScanRequest, error) {
	desc := i.wiphy.desc
	tooLong := func(ssid dot11.SSID) bool { return len(ssid) > dot11.MaxSSIDLen }
	if len(params.SSIDs) > maxSSIDs || slices.ContainsFunc(params.SSIDs, tooLong) ||
		len(params.IEs) > desc.MaxScanIELen {
		return nil, linux.EINVAL
	}
	for _, mask := range params.Rates {
		if band := desc.Band(mask.Band); band != nil && !band.offers(mask) {
			return nil, linux.EINVAL
		}
	}
	channels, err := i.wiphy.scanChannels(params.Freqs)
	if err != nil {
		return nil, err
	}
	allowed := ScanFlush | ScanAP | ScanColocated6GHz | ScanFreqKHz
	for _, optional := range [...]struct {
		flag    ScanFlags
		feature Features
	}{
		{ScanLowPriority, FeatureLowPriorityScan}, {ScanRandomAddr, FeatureRandomScanAddr},
		{ScanLowSpan, FeatureLowSpanScan}, {ScanLowPower, FeatureLowPowerScan},
		{ScanHighAccuracy, FeatureHighAccuracyScan}, {ScanRandomSequence | ScanMinimalProbes, FeatureProbeOptions},
	} {
		if desc.Features.Has(optional.feature) {
			allowed |= optional.flag
		}
	}
	if params.Flags&^allowed != 0 || (params.Rates != nil || params.NoCCK) && !desc.Features.Has(FeatureProbeOptions) {
		return nil, linux.EOPNOTSUPP
	}
	request := &ScanRequest{
		Channels: channels, SSIDs: params.SSIDs, IEs: params.IEs, BSSID: params.BSSID,
		Source: i.dev.Addr(), Flags: params.Flags, Rates: params.Rates, NoCCK: params.NoCCK,
	}
	if request.BSSID.IsZero() {
		request.BSSID = dot11.Broadcast()
	}
	if params.Flags&ScanRandomAddr != 0 {
		request.Source, err = i.randomAddr(params.Addr, params.Mask)
	}
	return request, err
}

// scanChannels leaves out disabled channels, but refuses unknown or repeated ones.
func (w *Wiphy) scanChannels(freqs []dot11.Freq) ([]Channel, error) {
	for n, freq := range freqs {
		if !w.has(freq) || slices.Contains(freqs[:n], freq) {
			return nil, linux.EINVAL
		}
	}
	if len(freqs) == 0 {
		for _, band := range w.desc.Bands {
			freqs = append(freqs, band.Freqs...)
		}
	}
	channels := make([]Channel, 0, len(freqs))
	for _, freq := range freqs {
		if channel := w.Channel(freq); channel.Usable() {
			channels = append(channels, channel)
		}
	}
	if len(channels) == 0 {
		return nil, linux.EINVAL
	}
	return channels, nil
}

func (i *Interface) randomAddr(addr, mask dot11.MAC) (random dot11.MAC, err error) {
	if addr.IsZero() && mask.IsZero() {
		addr[0], mask[0] = 2, 3
	}
	switch {
	case i.current != nil: // the access point knows the real address anyway
		return random, linux.EOPNOTSUPP
	case addr.IsGroup() || !mask.IsGroup():
		return random, linux.EINVAL
	}
	_, err = io.ReadFull(i.proc.Entropy(), random[:])
	for n := range random {
		random[n] = random[n]&^mask[n] | addr[n]&mask[n]
	}
	return random, err
}

func (c control) Scan(params ScanParams) error {
	i, w := c.i, c.i.wiphy
	if err := i.need(Station, AP, P2PDevice, AdHoc, MeshPoint); err != nil {
		return err
	}
	if w.scan != nil || i.check.Pending() {
		return linux.EBUSY
	}
	request, err := i.checkScan(params, w.desc.MaxScanSSIDs)
	if err != nil {
		return err
	}
	if i.ap != nil && (params.Flags&ScanAP == 0 || !w.desc.Features.Has(FeatureAPScan)) {
		return linux.EOPNOTSUPP
	}
	w.table.expire(i.proc.Now() - bssLifetime)
	s := &scan{iface: i, request: request, named: len(params.Freqs) > 0, started: i.proc.Now()}
	round := slices.DeleteFunc(slices.Clone(request.Channels), is6GHz)
	s.sixLeft = len(round) < len(request.Channels)
	if len(round) == 0 {
		round, s.sixLeft = s.sixGHzRound(), false
	}
	if len(round) == 0 {
		return linux.EINVAL
	}
	w.scan = s
	i.proc.Trace(pointScan, "channels: %d, SSIDs: %d", len(round), len(request.SSIDs))
	if err := s.run(round); err != nil {
		w.scan = nil
		return err
	}
	i.emit(ScanChanged{State: ScanStarted, Request: request})
	return nil
}

func is6GHz(c Channel) bool { return c.Freq.Band() == dot11.Band6GHz }

// sixGHzRound picks from the requested 6 GHz channels. Probing is allowed only
// on preferred scanning channels and where a neighbour is known to be.
func (s *scan) sixGHzRound() []Channel {
	var reported []dot11.Freq
	colocated := s.request.Flags&ScanColocated6GHz != 0
	if colocated {
		reported = s.iface.wiphy.table.reported6GHz()
	}
	var round []Channel
	for _, channel := range s.request.Channels {
		switch {
		case !is6GHz(channel):
		case channel.Freq.Channel()%16 == 5 || slices.Contains(reported, channel.Freq):
			round = append(round, channel)
		case s.named && !colocated:
			channel.Flags |= NoIR
			round = append(round, channel)
		}
	}
	return round
}

// run is rdev_scan: it calls the driver's scan operation for one round.
func (s *scan) run(channels []Channel) error {
	round := *s.request
	round.Channels = channels
	s.inDriver = true
	s.iface.proc.Trace(pointDriverScan, "%s, channels: %d", s.iface.wiphy.name, len(channels))
	return s.iface.ops.Scan(&round)
}

// ScanDone reports the end of a scan.
func (i *Interface) ScanDone(aborted bool) {
	s := i.wiphy.scan
	if s == nil || s.iface != i || !s.inDriver {
		return
	}
	s.inDriver = false
	var round []Channel
	if s.sixLeft && !aborted {
		round, s.sixLeft = s.sixGHzRound(), false
	}
	if len(round) == 0 {
		s.finish(aborted)
		return
	}
	s.next = i.proc.AfterFunc(0, func() {
		i.proc.Trace(pointScan6GHz, "a second round, channels: %d", len(round))
		if err := s.run(round); err != nil {
			s.finish(true)
		}
	})
}

func (s *scan) abort() {
	s.sixLeft = false
	if s.inDriver {
		s.iface.ops.AbortScan()
	} else {
		s.finish(true)
	}
}

func (s *scan) finish(aborted bool) {
	i, w := s.iface, s.iface.wiphy
	s.next.Stop()
	w.scan = nil
	state := ScanResults
	if aborted {
		state = ScanAborted
		i.proc.Trace(pointScanDone, "aborted")
	} else {
		if s.request.Flags&ScanFlush != 0 {
			w.table.expire(s.started)
		}
		i.proc.Trace(pointScanDone, "%d in the BSS table", len(w.table))
	}
	i.emit(ScanChanged{State: state, Request: s.request})
	for _, waiting := range w.interfaces {
		waiting.connectAfterScan()
	}
}

func (c control) AbortScan() error {
	s := c.i.wiphy.scan
	if s == nil {
		return linux.ENOENT
	}
	c.i.proc.Trace(pointAbortScan, "%s", c.i.dev.Name())
	s.abort()
	return nil
}
