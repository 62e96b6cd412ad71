package supplicant

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
)

// String describes the scan for a trace.
func (s Scan) String() string {
	where := "all channels"
	if len(s.Freqs) > 0 {
		where = fmt.Sprintf("%d MHz", s.Freqs)
	}
	named := slices.DeleteFunc(slices.Clone(s.SSIDs), func(ssid dot11.SSID) bool { return ssid == "" })
	switch {
	case len(s.SSIDs) == 0:
		return where + ", passive"
	case len(named) > 0:
		return fmt.Sprintf("%s, probing for %s", where, named)
	}
	return where
}

// scanParams fills in what a job has left open: which names to ask for, and on which channels.
func (s *station) scanParams(job *scanJob) Scan {
	scan := job.Scan
	switch {
	case job.passive:
		scan.SSIDs = nil
	case len(scan.SSIDs) == 0:
		scan.SSIDs = s.probedSSIDs()
	}
	if !job.manual {
		scan.Freqs = s.searchedFreqs()
	}
	if !job.manual && len(scan.Freqs) == 0 && s.scanner.count == 0 {
		list, _ := s.config.Get("initial_freq_list")
		scan.Freqs = parseFreqList(list)
	}
	scan = s.limitFreqs(scan)
	if len(scan.Freqs) == 0 && s.link != nil && s.config.Int("scan_cur_freq") != 0 {
		scan.Freqs = []dot11.Freq{s.link.Freq}
	}
	return scan
}

// probedSSIDs names as many hidden networks as fit beside the wildcard, taking them in turns.
func (s *station) probedSSIDs() []dot11.SSID {
	hidden := s.hiddenSSIDs()
	if room := max(s.radio.MaxScanSSIDs-1, 0); len(hidden) > room {
		first := s.scanner.hidden % len(hidden)
		hidden = slices.Concat(hidden[first:], hidden[:first])[:room]
		s.scanner.hidden = first + room
	}
	if len(hidden) == 0 && s.config.Int("passive_scan") != 0 {
		return nil
	}
	return append(hidden, "")
}

func (s *station) hiddenSSIDs() (ssids []dot11.SSID) {
	allByName := s.apScan() == joinInOrder
	listed := map[dot11.SSID]bool{}
	for n := range s.enabledNetworks() {
		byName := allByName || n.Int("scan_ssid") != 0
		if byName && n.SSID() != "" && !listed[n.SSID()] {
			listed[n.SSID()] = true
			ssids = append(ssids, n.SSID())
		}
	}
	return ssids
}

// searchedFreqs is the union of the networks' scan_freq, if each has one.
func (s *station) searchedFreqs() (freqs []dot11.Freq) {
	for n := range s.enabledNetworks() {
		list, ok := n.Get("scan_freq")
		if !ok {
			return nil
		}
		freqs = append(freqs, parseFreqList(list)...)
	}
	slices.Sort(freqs)
	return slices.Compact(freqs)
}

func parseFreqList(list string) (freqs []dot11.Freq) {
	for word := range strings.FieldsSeq(list) {
		freq, _ := strconv.ParseUint(word, 10, 32)
		freqs = append(freqs, dot11.Freq(freq))
	}
	return freqs
}

// limitFreqs applies freq_list and SETBAND to a scan that names no channels.
func (s *station) limitFreqs(scan Scan) Scan {
	if list, ok := s.config.Get("freq_list"); ok && len(scan.Freqs) == 0 {
		scan.Freqs = parseFreqList(list)
	}
	if len(scan.Freqs) == 0 && len(s.scanner.bands) > 0 {
		for _, c := range s.channels() {
			if s.usesBand(c.Freq.Band()) {
				scan.Freqs = append(scan.Freqs, c.Freq)
			}
		}
	}
	return scan
}

func (s *station) usesBand(band dot11.Band) bool {
	return len(s.scanner.bands) == 0 || slices.Contains(s.scanner.bands, band)
}

// channels asks the kernel each time, because any program may change the country.
func (s *station) channels() []Channel {
	causal.Aside(s.proc, func() {
		radio, err := s.device.Capabilities()
		s.logFailure("list the channels", err)
		if err == nil {
			s.radio = radio
		}
	})
	return s.radio.Channels
}
