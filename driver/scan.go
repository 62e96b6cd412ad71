package driver

import (
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim/air"
)

// scanner shares the radio's second receiver between a requested scan and the
// rounds of a scheduled one. The requested scan goes first.
type scanner struct {
	*device
	round     *round // the one that has the receiver
	requested *round // from Scan until ScanDone
	schedule  *schedule
	dwell     *timer
	visited   []dot11.Freq
}

// round is one pass over a list of channels.
type round struct {
	adapter  *adapter
	request  *cfg80211.ScanRequest
	matches  []cfg80211.MatchSet // if any, only these are reported
	next     int                 // the channel to visit
	sequence uint16              // of the probe requests from a random address
	reported int
	// The trace leads from start to each channel, and from the last frame heard to the end.
	start, lastHeard causal.Place
}

func (s *scanner) init(d *device) { s.device, s.dwell = d, d.newTimer(s.nextChannel) }

func (a *adapter) Scan(request *cfg80211.ScanRequest) error {
	s := &a.scanner
	if s.requested != nil {
		return unix.EBUSY
	}
	r := &round{adapter: a, request: request}
	s.requested = r
	a.proc.Trace(traceScan, "queued for the MC thread")
	a.request(func() {
		if s.requested == r {
			s.begin(r)
		}
	})
	return nil
}

func (a *adapter) AbortScan() {
	a.proc.Trace(traceAbortScan, "%s", a.iface.Netdev().Name())
	r := a.scanner.requested
	a.request(func() {
		if a.scanner.requested == r {
			a.scanner.abort()
		}
	})
}

func (s *scanner) begin(r *round) {
	if s.round != nil {
		s.schedule.due = true // its round starts over afterwards
	}
	if s.proc.Tracing() {
		active := 0
		for _, channel := range r.request.Channels {
			if r.probes(channel) {
				active++
			}
		}
		s.proc.Trace(traceScanStart, "channels to probe: %d, to listen on: %d", active, len(r.request.Channels)-active)
	}
	// The interface's own count would give away who is behind a random address.
	if r.request.Source != r.adapter.addr {
		r.sequence = uint16(s.proc.Rand().Uint32())
	}
	s.round, r.start = r, causal.Here(s.proc)
	s.configure()
	s.nextChannel()
}

func (r *round) probes(channel cfg80211.Channel) bool {
	return len(r.request.SSIDs) > 0 && channel.MayProbe()
}

// answerable is false for a name of only NULs, which mdlayher/wifi sends for the
// wildcard. No access point answers to that, so the scan must wait for beacons.
func answerable(ssid dot11.SSID) bool { return ssid == "" || !ssid.IsHidden() }

func (s *scanner) dwellTime(flags cfg80211.ScanFlags, active bool) time.Duration {
	dwell := s.module.config.PassiveDwell
	if active {
		dwell = s.module.config.ActiveDwell
	}
	switch {
	case flags&cfg80211.ScanHighAccuracy != 0:
		return 2 * dwell
	case active && flags&(cfg80211.ScanLowSpan|cfg80211.ScanLowPower) != 0:
		return dwell / 2 // a shorter passive dwell would miss beacons
	}
	return dwell
}

func (s *scanner) nextChannel() {
	r := s.round
	if r.next == len(r.request.Channels) {
		r.lastHeard.Resume()
		s.finish(r, false)
		return
	}
	channel := r.request.Channels[r.next]
	r.next++
	active := r.probes(channel)
	dwell := s.dwellTime(r.request.Flags, active && slices.ContainsFunc(r.request.SSIDs, answerable))
	r.start.Resume()
	if s.proc.Tracing() {
		s.proc.Trace(traceScanChannel, "%d MHz for %s", channel.Freq, dwell)
	}
	s.radio.Survey(channel.Freq)
	if !slices.Contains(s.visited, channel.Freq) {
		s.visited = append(s.visited, channel.Freq)
	}
	if !active {
		s.dwell.reset(dwell)
		return
	}
	s.dwell.stop()
	for i, ssid := range r.request.SSIDs {
		probe := outgoing{Tx: air.Tx{Bytes: r.probeRequest(ssid, channel.Freq), Freq: channel.Freq}}
		if i == len(r.request.SSIDs)-1 {
			probe.Done = func(air.Status) {
				if s.round == r {
					s.dwell.reset(dwell)
				}
			}
		}
		s.enqueue(probe)
	}
}

func (r *round) probeRequest(ssid dot11.SSID, freq dot11.Freq) []byte {
	elements := requestElements(ssid, freq.Band())
	if freq.Band() == dot11.Band2GHz {
		elements = elements.WithDSParams(freq.Channel())
	}
	if hasHT(freq.Band()) {
		elements = elements.WithHTCapabilities(frame.TwoStreamHT(htInfo))
	}
	header := frame.Management(frame.KindProbeRequest, r.request.BSSID, r.request.Source, r.request.BSSID)
	if r.request.Source == r.adapter.addr {
		header.Sequence = count(&r.adapter.sequence)
	} else {
		header.Sequence = count(&r.sequence)
	}
	return frame.Frame{Header: header, Body: append(elements, r.request.IEs...)}.Bytes()
}

// heard takes a beacon or a probe response.
func (s *scanner) heard(f frame.Frame, rx air.Rx) {
	r := s.round
	if r == nil || !f.Addr1.IsGroup() && f.Addr1 != r.request.Source || !r.wants(f, rx.Signal) {
		return
	}
	if s.proc.Tracing() {
		s.proc.Trace(traceScanHeard, "%s from %s, %d dBm", f.Kind, f.Addr3, rx.Signal)
	}
	r.reported++
	r.adapter.iface.InformBSS(rx.Freq, rx.Signal, rx.Bytes)
	r.lastHeard = causal.Here(s.proc)
}

// abort ends the requested scan, if there is one.
func (s *scanner) abort() {
	if s.requested != nil {
		s.finish(s.requested, true)
	}
}

func (s *scanner) release(r *round) {
	if s.round == r {
		s.round = nil
		s.dwell.stop()
		s.radio.Survey(0)
		s.configure()
	}
}

func (s *scanner) finish(r *round, aborted bool) {
	s.release(r)
	if r != s.requested {
		s.roundDone(r)
		return
	}
	s.requested = nil
	if aborted {
		s.proc.Trace(traceScanDone, "aborted after %d channels", r.next)
	} else {
		s.proc.Trace(traceScanDone, "channels: %d, frames heard: %d", r.next, r.reported)
	}
	r.adapter.iface.ScanDone(aborted)
	if s.schedule != nil && s.schedule.due {
		s.detached(func() { s.schedule.timer.reset(0) })
	}
}
