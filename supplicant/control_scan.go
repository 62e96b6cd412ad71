package supplicant

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// scanCommand follows wpas_ctrl_scan.
func (s *station) scanCommand(args string) string {
	switch {
	case s.state == stateInterfaceDisabled:
		s.proc.Trace(pointScanCommand, "refused: the interface is down")
		return ctrl.Fail
	case s.scanner.manual != nil || s.scanner.job != nil || s.joining():
		s.proc.Trace(pointScanCommand, "refused: the radio is busy")
		return "FAIL-BUSY\n"
	}
	job, err := s.parseScan(args)
	if err != nil {
		s.proc.Trace(pointScanCommand, "refused: %s", err)
		return s.outcome("SCAN", err)
	}
	if s.proc.Tracing() {
		s.proc.Trace(pointScanCommand, "accepted: %s", job.purpose())
	}
	s.scanner.manual = job
	s.requestScan(0)
	if job.id != 0 {
		s.scanner.lastID = job.id
		return strconv.Itoa(job.id) + "\n"
	}
	return ctrl.OK
}

// parseScan passes over options that it does not know, as the real daemon does.
func (s *station) parseScan(args string) (*scanJob, error) {
	job := &scanJob{manual: true, join: true}
	// Not Fields: an SSID in hex may be empty, for the wildcard.
	for words := strings.Split(args, " "); len(words) > 0; words = words[1:] {
		var err error
		switch name, value, _ := strings.Cut(words[0], "="); name {
		case "TYPE":
			job.join = !strings.EqualFold(value, "ONLY")
		case "freq":
			job.Freqs, err = s.parseFreqs(value)
		case "passive":
			job.passive = isOn(value)
		case "only_new":
			job.Flush = isOn(value)
		case "use_id":
			job.id = bit(isOn(value)) * (s.scanner.lastID + 1)
		case "bssid":
			job.BSSID, err = dot11.ParseMAC(value)
		case "scan_id":
			err = s.probeNetworks(job, value)
		case "ssid":
			if len(words) > 1 {
				words = words[1:]
				err = job.probeHex(words[0])
			}
		}
		if err != nil {
			return nil, err
		}
	}
	if len(job.SSIDs) > s.radio.MaxScanSSIDs {
		return nil, fmt.Errorf("one scan can name at most %d networks", s.radio.MaxScanSSIDs)
	}
	return job, nil
}

func isOn(value string) bool {
	n, _ := strconv.Atoi(value)
	return n != 0
}

func (job *scanJob) probeHex(text string) error {
	ssid, err := hex.DecodeString(text)
	if err != nil || len(ssid) > dot11.MaxSSIDLen {
		return errors.New("ssid takes up to 32 bytes in hex")
	}
	job.SSIDs = append(job.SSIDs, dot11.SSID(ssid))
	return nil
}

func (s *station) probeNetworks(job *scanJob, ids string) error {
	for id := range strings.SplitSeq(ids, ",") {
		n, err := s.network(id)
		if err != nil {
			return err
		}
		job.SSIDs = append(job.SSIDs, n.SSID())
	}
	job.SSIDs = append(job.SSIDs, "")
	return nil
}

// parseFreqs reads a list such as "2412,5180-5240", and keeps the channels that may be used.
func (s *station) parseFreqs(list string) (freqs []dot11.Freq, err error) {
	channels := s.channels()
	for item := range strings.SplitSeq(list, ",") {
		lowText, highText, isRange := strings.Cut(item, "-")
		if !isRange {
			highText = lowText
		}
		low, lowErr := strconv.ParseUint(lowText, 10, 32)
		high, highErr := strconv.ParseUint(highText, 10, 32)
		if lowErr != nil || highErr != nil {
			return nil, errors.New("freq takes a list in MHz, such as 2412,5180-5240")
		}
		for _, c := range channels {
			if c.Freq >= dot11.Freq(low) && c.Freq <= dot11.Freq(high) && !slices.Contains(freqs, c.Freq) {
				freqs = append(freqs, c.Freq)
			}
		}
	}
	if len(freqs) == 0 {
		return nil, errors.New("freq names no channel that is allowed in this country")
	}
	return freqs, nil
}
