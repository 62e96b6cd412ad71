package supplicant

import (
	"encoding/hex"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// bssMask selects the lines of a BSS reply, after WPA_BSS_MASK_*.
type bssMask uint32

const (
	maskID bssMask = 1 << iota
	maskBSSID
	maskFreq
	maskBeaconInterval
	maskCapabilities
	maskQuality
	maskNoise
	maskLevel
	maskTSF
	maskAge
	maskIE
	maskFlags
	maskSSID

	maskDelimiter   bssMask = 1 << 17
	maskSNR         bssMask = 1 << 19
	maskThroughput  bssMask = 1 << 20
	maskUpdateIndex bssMask = 1 << 22
	maskBeaconIE    bssMask = 1 << 23
	maskAll                 = ^maskDelimiter
)

// reply is a reply that grows by whole items, for as long as they fit.
type reply struct{ strings.Builder }

func (r *reply) add(item string) bool {
	if r.Len()+len(item) >= ctrl.MaxReply {
		return false
	}
	r.WriteString(item)
	return true
}

// scanResults lists what fits one reply. BSS RANGE can page through the rest.
func (s *station) scanResults() string {
	var r reply
	r.add("bssid / frequency / signal level / flags / ssid\n")
	for _, b := range s.table.entries {
		fitted := r.add(fmt.Sprintf("%s\t%d\t%d\t%s\t%s\n", b.BSSID, b.Freq, b.Signal, b.flags(), escape(b.ssid)))
		if !fitted {
			break
		}
	}
	return r.String()
}

// bssCommand follows wpa_supplicant_ctrl_iface_bss.
func (s *station) bssCommand(args string) string {
	selector, options, _ := strings.Cut(args, " ")
	mask := maskAll
	if _, text, ok := strings.Cut(options, "MASK="); ok {
		bits, err := strconv.ParseUint(strings.TrimPrefix(text, "0x"), 16, 32)
		if err != nil {
			return ctrl.Fail
		}
		if bits != 0 {
			mask = bssMask(bits)
		}
	}
	const usualEntry = 256 // bytes
	selected := s.selectBSSes(selector)
	out := make([]byte, 0, min(len(selected)*usualEntry, ctrl.MaxReply)+usualEntry)
	for _, b := range selected {
		longer := s.describeBSS(out, b, mask)
		if len(longer) >= ctrl.MaxReply {
			break
		}
		out = longer
	}
	return string(out)
}

// selectBSSes finds nothing for a selector that it cannot read, as the real daemon does.
func (s *station) selectBSSes(selector string) []*bss {
	t := &s.table
	first := func(entries []*bss) []*bss { return entries[:min(len(entries), 1)] }
	if span, ok := strings.CutPrefix(selector, "RANGE="); ok {
		return t.span(span)
	}
	if bssid, err := dot11.ParseMAC(selector); err == nil {
		if b := t.byBSSID(bssid); b != nil {
			return []*bss{b}
		}
		return nil
	}
	kind, digits, _ := strings.Cut(selector, "-")
	switch id, err := strconv.ParseUint(digits, 10, 31); {
	case selector == "FIRST":
		return first(t.entries)
	case selector == "LAST":
		return t.entries[max(len(t.entries)-1, 0):]
	case selector == "CURRENT" && s.link != nil:
		return []*bss{s.link.bss}
	case kind == "ID" && err == nil:
		return t.span(digits + "-" + digits)
	case kind == "NEXT" && err == nil:
		return first(t.from(int(id) + 1))
	}
	if position, err := strconv.ParseUint(selector, 10, 31); err == nil {
		return first(t.entries[min(int(position), len(t.entries)):])
	}
	return nil
}

// span reads ALL, or two ids around a dash, either of which may be left out.
func (t *bssTable) span(text string) []*bss {
	if text == "ALL" {
		return t.entries
	}
	lowText, highText, ok := strings.Cut(text, "-")
	bound := func(text string, absent int) int {
		if text == "" {
			return absent
		}
		n, err := strconv.ParseUint(text, 10, 31)
		ok = ok && err == nil
		return int(n)
	}
	low, high := bound(lowText, 0), bound(highText, math.MaxInt32-1)
	if !ok || low > high {
		return nil
	}
	entries := t.from(low)
	return entries[:len(entries)-len(t.from(high+1))]
}

// describeBSS follows print_bss_info.
func (s *station) describeBSS(out []byte, b *bss, mask bssMask) []byte {
	line := func(field bssMask, format string, value any) {
		if mask&field != 0 {
			out = append(fmt.Appendf(out, format, value), '\n')
		}
	}
	line(maskID, "id=%d", b.id)
	line(maskBSSID, "bssid=%s", b.BSSID)
	line(maskFreq, "freq=%d", b.Freq)
	line(maskBeaconInterval, "beacon_int=%d", b.BeaconInterval)
	line(maskCapabilities, "capabilities=0x%04x", b.Capability)
	line(maskQuality, "qual=%d", 0) // nl80211 reports a level instead
	line(maskNoise, "noise=%d", b.noise())
	line(maskLevel, "level=%d", b.Signal)
	line(maskTSF, "tsf=%016d", b.TSF)
	line(maskAge, "age=%d", (s.proc.Now()-b.heard)/time.Second)
	if mask&maskIE != 0 {
		out = append(hex.AppendEncode(append(out, "ie="...), b.IEs), '\n')
	}
	if mask&(maskFlags|maskSSID) != 0 {
		line(maskFlags, "flags=%s", b.flags())
		line(maskSSID, "ssid=%s", escape(b.ssid))
	}
	line(maskSNR, "snr=%d", b.snr())
	if mask&maskThroughput != 0 {
		line(maskThroughput, "est_throughput=%d", b.throughput())
	}
	line(maskUpdateIndex, "update_idx=%d", b.update)
	if len(b.BeaconIEs) > 0 {
		line(maskBeaconIE, "beacon_ie=%x", b.BeaconIEs)
	}
	if entries := s.table.entries; len(entries) > 0 && b == entries[len(entries)-1] {
		line(maskDelimiter, "%s", "####")
	} else {
		line(maskDelimiter, "%s", "====")
	}
	return out
}

// throughput estimates in kbit/s what one stream on 20 MHz carries at b's signal.
func (b *bss) throughput() int {
	type step struct{ snr, rate int }
	steps := []step{
		{1, 1000}, {4, 6000}, {5, 9000}, {7, 12000}, {9, 18000}, {11, 24000}, {15, 36000}, {19, 48000}, {21, 54000},
	}
	best := 0
	for _, rate := range b.elements().Rates() {
		rate &^= frame.RateBasic
		if rate != frame.SelectorH2EOnly&^frame.RateBasic {
			best = max(best, 500*int(rate))
		}
	}
	if b.elements().Get(frame.IDHTCapabilities) != nil {
		steps = []step{
			{2, 6500}, {5, 13000}, {9, 19500}, {11, 26000}, {15, 39000}, {18, 52000}, {20, 58500}, {25, 65000},
		}
		best = math.MaxInt
	}
	for _, s := range slices.Backward(steps) {
		if b.snr() >= s.snr {
			return min(s.rate, best)
		}
	}
	return 0
}
