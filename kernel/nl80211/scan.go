package nl80211

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// scanParams reads what single and scheduled scans have in common.
func (r *request) scanParams() (cfg80211.ScanParams, error) {
	p := cfg80211.ScanParams{
		IEs: r.Bytes(linux.NL80211_ATTR_IE), BSSID: r.MAC(linux.NL80211_ATTR_BSSID),
		Flags: cfg80211.ScanFlags(r.U32(linux.NL80211_ATTR_SCAN_FLAGS)), NoCCK: r.Has(linux.NL80211_ATTR_TX_NO_CCK_RATE),
	}
	for a := range r.Items(linux.NL80211_ATTR_SCAN_SUPP_RATES) {
		if len(a.Data) == 0 || a.Type > linux.NL80211_BAND_LC {
			return p, linux.EINVAL
		}
		p.Rates = append(p.Rates, cfg80211.RateMask{Band: dot11.Band(a.Type), Legacy: rates(a.Data)})
	}
	var err error
	p.Freqs, err = r.scanFreqs()
	if err != nil {
		return p, err
	}
	for a := range r.Items(linux.NL80211_ATTR_SCAN_SSIDS) {
		p.SSIDs = append(p.SSIDs, dot11.SSID(a.Data))
	}
	switch random := p.Flags&cfg80211.ScanRandomAddr != 0; {
	case random && r.Has(linux.NL80211_ATTR_MAC) != r.Has(linux.NL80211_ATTR_MAC_MASK):
		return p, linux.EINVAL
	case p.Flags >= cfg80211.ScanColocated6GHz<<1:
		return p, unsupported("a scan flag that is newer than Linux 6.1")
	case random:
		p.Addr, p.Mask = r.MAC(linux.NL80211_ATTR_MAC), r.MAC(linux.NL80211_ATTR_MAC_MASK)
	case p.BSSID.IsZero(): // where programs put it before it had an attribute
		p.BSSID = r.MAC(linux.NL80211_ATTR_MAC)
	}
	return p, nil
}

const kHzPerMHz = 1000

// scanFreqs reads the channels to scan. A single scan may name them in kHz, as 802.11ah's need.
func (r *request) scanFreqs() (freqs []dot11.Freq, err error) {
	named, list := r.Has(linux.NL80211_ATTR_SCAN_FREQUENCIES), r.Items(linux.NL80211_ATTR_SCAN_FREQUENCIES)
	perMHz := uint32(1)
	if r.Has(linux.NL80211_ATTR_SCAN_FREQ_KHZ) && r.message.Command == linux.NL80211_CMD_TRIGGER_SCAN {
		named, list, perMHz = true, r.Items(linux.NL80211_ATTR_SCAN_FREQ_KHZ), kHzPerMHz
	}
	for a := range list {
		if len(a.Data) != 4 || a.U32()%perMHz != 0 { // each of our channels is on a whole MHz
			return nil, linux.EINVAL
		}
		freqs = append(freqs, dot11.Freq(a.U32()/perMHz))
	}
	if named && freqs == nil {
		return nil, linux.EINVAL
	}
	return freqs, nil
}

func triggerScan(r *request) error {
	params, err := r.scanParams()
	if err != nil {
		return err
	}
	return r.control.Scan(params)
}

func abortScan(r *request) error { return r.control.AbortScan() }

func dumpScan(r *request) error {
	const usualLen = 1024
	now, b := r.bus.Now(), nlattr.NewSized(usualLen)
	for _, bss := range r.control.ScanResults() {
		b.Reset().U32(linux.NL80211_ATTR_GENERATION, r.generation)
		putInterface(b, r.iface.Index, r.iface.ID)
		r.reply(linux.NL80211_CMD_NEW_SCAN_RESULTS, b.Nest(linux.NL80211_ATTR_BSS, func() {
			putBSS(b, &bss, now, r.bus.BootOffset)
		}))
	}
	return nil
}

// putBSS is nl80211_send_bss.
func putBSS(b *nlattr.Builder, bss *cfg80211.BSS, now, bootOffset time.Duration) {
	b.MAC(linux.NL80211_BSS_BSSID, bss.BSSID).Flag(linux.NL80211_BSS_PRESP_DATA, bss.FromProbeResponse).
		U64(linux.NL80211_BSS_TSF, bss.TSF).Optional(linux.NL80211_BSS_INFORMATION_ELEMENTS, bss.IEs)
	if bss.BeaconIEs != nil {
		b.U64(linux.NL80211_BSS_BEACON_TSF, bss.BeaconTSF).Bytes(linux.NL80211_BSS_BEACON_IES, bss.BeaconIEs)
	}
	b.U16(linux.NL80211_BSS_BEACON_INTERVAL, bss.BeaconInterval).U16(linux.NL80211_BSS_CAPABILITY, bss.Capability).
		U32(linux.NL80211_BSS_FREQUENCY, uint32(bss.Freq)).U32(linux.NL80211_BSS_FREQUENCY_OFFSET, 0).
		U32(linux.NL80211_BSS_CHAN_WIDTH, linux.NL80211_BSS_CHAN_WIDTH_20).
		U32(linux.NL80211_BSS_SEEN_MS_AGO, uint32((now-bss.Seen).Milliseconds())).
		U64(linux.NL80211_BSS_LAST_SEEN_BOOTTIME, uint64(bootOffset+bss.Seen)).
		U32(linux.NL80211_BSS_SIGNAL_MBM, mBm(bss.Signal))
	switch {
	case bss.Associated && frame.Capability(bss.Capability)&frame.CapIBSS != 0:
		b.U32(linux.NL80211_BSS_STATUS, linux.NL80211_BSS_STATUS_IBSS_JOINED)
	case bss.Associated:
		b.U32(linux.NL80211_BSS_STATUS, linux.NL80211_BSS_STATUS_ASSOCIATED)
	}
}

// putScanRequest is nl80211_add_scan_req.
func putScanRequest(b *nlattr.Builder, request *cfg80211.ScanRequest) {
	freqs, perMHz := uint16(linux.NL80211_ATTR_SCAN_FREQUENCIES), uint32(1)
	if request.Flags&cfg80211.ScanFreqKHz != 0 {
		freqs, perMHz = linux.NL80211_ATTR_SCAN_FREQ_KHZ|linux.NLA_F_NESTED, kHzPerMHz
	}
	b.Nest(linux.NL80211_ATTR_SCAN_SSIDS, func() {
		for n, name := range request.SSIDs {
			b.Bytes(uint16(n), []byte(name))
		}
	}).Nest(freqs, func() {
		for n, channel := range request.Channels {
			b.U32(uint16(n), uint32(channel.Freq)*perMHz)
		}
	}).Optional(linux.NL80211_ATTR_IE, request.IEs)
	if request.Flags != 0 {
		b.U32(linux.NL80211_ATTR_SCAN_FLAGS, uint32(request.Flags))
	}
}

func startSchedScan(r *request) error {
	params, err := r.scanParams()
	if err != nil {
		return err
	}
	schedule := cfg80211.Schedule{Delay: time.Duration(r.U32(linux.NL80211_ATTR_SCHED_SCAN_DELAY)) * time.Second}
	schedule.Plans, err = r.scanPlans()
	if err != nil {
		return err
	}
	schedule.Matches, err = r.matchSets()
	if err != nil {
		return err
	}
	return r.control.StartSchedScan(params, schedule, r.owner())
}

func (r *request) scanPlans() (plans []cfg80211.ScanPlan, err error) {
	if r.Has(linux.NL80211_ATTR_SCHED_SCAN_INTERVAL) == r.Has(linux.NL80211_ATTR_SCHED_SCAN_PLANS) {
		return nil, linux.EINVAL
	}
	if r.Has(linux.NL80211_ATTR_SCHED_SCAN_INTERVAL) { // the older form, in milliseconds
		interval := time.Duration(r.U32(linux.NL80211_ATTR_SCHED_SCAN_INTERVAL)) * time.Millisecond
		longest := time.Duration(r.wiphy.MaxPlanInterval) * time.Second
		return []cfg80211.ScanPlan{{Interval: min((interval + time.Second - 1).Truncate(time.Second), longest)}}, nil
	}
	for _, plan := range r.Each(linux.NL80211_ATTR_SCHED_SCAN_PLANS) {
		plans = append(plans, cfg80211.ScanPlan{
			Interval:   time.Duration(plan.U32(linux.NL80211_SCHED_SCAN_PLAN_INTERVAL)) * time.Second,
			Iterations: int(plan.U32(linux.NL80211_SCHED_SCAN_PLAN_ITERATIONS)),
		})
	}
	return plans, nil
}

// matchSets reads the networks to look for. A set with only a signal level
// gives the threshold of the others, or matches any network if it is alone.
func (r *request) matchSets() (sets []cfg80211.MatchSet, err error) {
	var threshold dot11.DBm
	for _, set := range r.Each(linux.NL80211_ATTR_SCHED_SCAN_MATCH) {
		level := signed(set.U32(linux.NL80211_SCHED_SCAN_MATCH_ATTR_RSSI))
		switch err := checkMatchSet(set); {
		case err != nil:
			return nil, err
		case set.Has(linux.NL80211_SCHED_SCAN_MATCH_ATTR_SSID):
			sets = append(sets, cfg80211.MatchSet{
				SSID: dot11.SSID(set.Bytes(linux.NL80211_SCHED_SCAN_MATCH_ATTR_SSID)), MinRSSI: level,
			})
		default:
			threshold = level
		}
	}
	if sets == nil && threshold != 0 {
		sets = []cfg80211.MatchSet{{}}
	}
	for n := range sets {
		if sets[n].MinRSSI == 0 {
			sets[n].MinRSSI = threshold
		}
	}
	return sets, nil
}

func stopSchedScan(r *request) error { return r.control.StopSchedScan(r.caller()) }
