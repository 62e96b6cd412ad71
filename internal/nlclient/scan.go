package nlclient

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
)

// Scan says where and how to look for networks.
type Scan struct {
	SSIDs []dot11.SSID // "" is the wildcard; none makes the scan passive
	Freqs []dot11.Freq // none means all
	IEs   []byte
	BSSID dot11.MAC // zero means any
	Flags uint32    // NL80211_SCAN_FLAG bits
}

func (s Scan) put(b *nlattr.Builder) *nlattr.Builder {
	putEach(b, linux.NL80211_ATTR_SCAN_SSIDS, s.SSIDs, func(n uint16, ssid dot11.SSID) { b.Bytes(n, []byte(ssid)) })
	putEach(b, linux.NL80211_ATTR_SCAN_FREQUENCIES, s.Freqs, func(n uint16, freq dot11.Freq) { b.U32(n, uint32(freq)) })
	if !s.BSSID.IsZero() {
		b.MAC(linux.NL80211_ATTR_BSSID, s.BSSID)
	}
	if s.Flags != 0 {
		b.U32(linux.NL80211_ATTR_SCAN_FLAGS, s.Flags)
	}
	return b.Optional(linux.NL80211_ATTR_IE, s.IEs)
}

// putEach adds a nested list numbered from 1, unless it would be empty.
func putEach[T any](b *nlattr.Builder, attr uint16, items []T, put func(uint16, T)) {
	if len(items) > 0 {
		b.Nest(attr|linux.NLA_F_NESTED, func() {
			for n, item := range items {
				put(uint16(n+1), item)
			}
		})
	}
}

// Scan returns the SSIDs and frequencies that a scan event is about.
func (e Event) Scan() Scan {
	var s Scan
	for a := range e.Attrs.Nested(linux.NL80211_ATTR_SCAN_SSIDS).All() {
		s.SSIDs = append(s.SSIDs, dot11.SSID(a.Data))
	}
	for a := range e.Attrs.Nested(linux.NL80211_ATTR_SCAN_FREQUENCIES).All() {
		s.Freqs = append(s.Freqs, dot11.Freq(a.U32()))
	}
	return s
}

// TriggerScan starts a scan, whose end is announced in [GroupScan].
func (i Interface) TriggerScan(scan Scan) error {
	return i.client.Do(linux.NL80211_CMD_TRIGGER_SCAN, scan.put(i.Attrs()))
}

// AbortScan ends the scan early.
func (i Interface) AbortScan() error { return i.client.Do(linux.NL80211_CMD_ABORT_SCAN, i.Attrs()) }

// Plan is one stage of a scheduled scan.
type Plan struct {
	Interval   time.Duration // whole seconds
	Iterations int           // 0 in the last plan, which never ends
}

// Match is a network worth waking the host for.
type Match struct {
	SSID    dot11.SSID
	MinRSSI dot11.DBm // 0 matches any
}

// StartSchedScan has the driver scan by itself until stopped, or until the client closes.
func (i Interface) StartSchedScan(scan Scan, plans []Plan, matches []Match) error {
	b := scan.put(i.Attrs()).Flag(linux.NL80211_ATTR_SOCKET_OWNER, true)
	putEach(b, linux.NL80211_ATTR_SCHED_SCAN_PLANS, plans, func(n uint16, plan Plan) {
		b.Nest(n|linux.NLA_F_NESTED, func() {
			b.U32(linux.NL80211_SCHED_SCAN_PLAN_INTERVAL, uint32(plan.Interval/time.Second))
			if plan.Iterations != 0 {
				b.U32(linux.NL80211_SCHED_SCAN_PLAN_ITERATIONS, uint32(plan.Iterations))
			}
		})
	})
	putEach(b, linux.NL80211_ATTR_SCHED_SCAN_MATCH, matches, func(n uint16, match Match) {
		b.Nest(n|linux.NLA_F_NESTED, func() {
			b.Optional(linux.NL80211_SCHED_SCAN_MATCH_ATTR_SSID, []byte(match.SSID))
			if match.MinRSSI != 0 {
				b.U32(linux.NL80211_SCHED_SCAN_MATCH_ATTR_RSSI, uint32(match.MinRSSI))
			}
		})
	})
	return i.client.Do(linux.NL80211_CMD_START_SCHED_SCAN, b)
}

// StopSchedScan ends the scheduled scan. It is ENOENT without one.
func (i Interface) StopSchedScan() error {
	return i.client.Do(linux.NL80211_CMD_STOP_SCHED_SCAN, i.Attrs())
}

// BSS is an entry of the kernel's table of access points.
type BSS struct {
	BSSID          dot11.MAC
	Freq           dot11.Freq
	Signal         dot11.DBm
	Capability     uint16
	BeaconInterval uint16
	TSF, BeaconTSF uint64
	IEs, BeaconIEs []byte
	Age            time.Duration // whole milliseconds
	Seen           time.Duration // since boot
	Associated     bool
}

// ScanResults dumps the table of access points.
func (i Interface) ScanResults() ([]BSS, error) {
	parts, err := i.client.Dump(linux.NL80211_CMD_GET_SCAN, i.Attrs())
	return parseEach(parts, parseBSS), err
}

func parseBSS(part nlattr.List) BSS {
	a := part.Nested(linux.NL80211_ATTR_BSS)
	return BSS{
		BSSID: a.MAC(linux.NL80211_BSS_BSSID), Freq: dot11.Freq(a.U32(linux.NL80211_BSS_FREQUENCY)),
		Signal: fromMBm(a.U32(linux.NL80211_BSS_SIGNAL_MBM)), Capability: a.U16(linux.NL80211_BSS_CAPABILITY),
		BeaconInterval: a.U16(linux.NL80211_BSS_BEACON_INTERVAL),
		TSF:            a.U64(linux.NL80211_BSS_TSF), BeaconTSF: a.U64(linux.NL80211_BSS_BEACON_TSF),
		IEs: a.Bytes(linux.NL80211_BSS_INFORMATION_ELEMENTS), BeaconIEs: a.Bytes(linux.NL80211_BSS_BEACON_IES),
		Age:        time.Duration(a.U32(linux.NL80211_BSS_SEEN_MS_AGO)) * time.Millisecond,
		Seen:       time.Duration(a.U64(linux.NL80211_BSS_LAST_SEEN_BOOTTIME)),
		Associated: a.U32(linux.NL80211_BSS_STATUS) == linux.NL80211_BSS_STATUS_ASSOCIATED,
	}
}
