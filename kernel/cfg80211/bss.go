package cfg80211

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

const (
	bssLifetime = 30 * time.Second // IEEE80211_SCAN_RESULT_EXPIRE
	maxBSSs     = 1000             // bss_entries_limit
)

// What cfg80211 looks at in frames that it passes on as bytes: places in the header, and its first byte.
const (
	receiverOffset = frame.Addr1At
	sourceOffset   = frame.Addr2At
	bssidOffset    = frame.Addr3At
	bodyOffset     = frame.HeaderLen

	typeAssocRequest   = byte(frame.KindAssocRequest)
	typeReassocRequest = byte(frame.KindReassocRequest)
	typeProbeRequest   = byte(frame.KindProbeRequest)
	typeProbeResponse  = byte(frame.KindProbeResponse)
	typeBeacon         = byte(frame.KindBeacon)
	typeDisassoc       = byte(frame.KindDisassoc)
	typeAuth           = byte(frame.KindAuth)
	typeDeauth         = byte(frame.KindDeauth)
	typeAction         = byte(frame.KindAction)
)

type bssEntry struct {
	BSS
	holds    int // a held entry neither ages nor makes room
	unlinked bool
}

func (e *bssEntry) olderThan(t time.Duration) bool { return e.holds == 0 && e.Seen < t }

// bssTable holds an entry for each BSSID, frequency and SSID. A hidden network
// has two: one from its beacons, and one with its name from a probe response.
type bssTable []*bssEntry

func (t *bssTable) expire(before time.Duration) {
	*t = slices.DeleteFunc(*t, func(e *bssEntry) bool { return e.olderThan(before) })
}

func (t *bssTable) entry(bssid dot11.MAC, freq dot11.Freq, ssid []byte) *bssEntry {
	var oldest *bssEntry
	for _, e := range *t {
		if e.BSSID == bssid && e.Freq == freq && string(e.SSID) == string(ssid) {
			return e
		}
		if e.holds == 0 && (oldest == nil || e.Seen < oldest.Seen) {
			oldest = e
		}
	}
	if len(*t) >= maxBSSs {
		*t = without(*t, oldest)
	}
	e := &bssEntry{BSS: BSS{BSSID: bssid, Freq: freq, SSID: dot11.SSID(ssid)}}
	*t = append(*t, e)
	return e
}

// move follows an access point to another channel, where a scan may have found it already.
func (t *bssTable) move(e *bssEntry, to dot11.Freq) {
	*t = slices.DeleteFunc(*t, func(other *bssEntry) bool {
		return other != e && other.holds == 0 && other.BSSID == e.BSSID && other.SSID == e.SSID && other.Freq == to
	})
	e.Freq = to
}

// shareBeacon gives the named entries of a hidden network its nameless beacon.
func (t bssTable) shareBeacon(bssid dot11.MAC, freq dot11.Freq) {
	var nameless *bssEntry
	for _, e := range t {
		if e.BSSID == bssid && e.Freq == freq && e.SSID.IsHidden() && e.BeaconIEs != nil {
			nameless = e
		}
	}
	if nameless == nil {
		return
	}
	for _, e := range t {
		if e.BSSID == bssid && e.Freq == freq && (nameless.SSID == "" || len(e.SSID) == len(nameless.SSID)) {
			e.BeaconIEs, e.BeaconTSF = nameless.BeaconIEs, nameless.BeaconTSF
		}
	}
}

// Target names an access point to join. A zero BSSID or Freq matches any.
type Target struct {
	SSID  dot11.SSID
	BSSID dot11.MAC
	Freq  dot11.Freq
}

// find returns the strongest fresh access point that fits, or nil.
func (w *Wiphy) find(target Target) *bssEntry {
	return w.findAmong(target, func(c frame.Capability) bool { return c&frame.CapIBSS == 0 })
}

func (w *Wiphy) findAmong(target Target, wanted func(frame.Capability) bool) *bssEntry {
	var best *bssEntry
	for _, e := range w.table {
		fits := e.SSID == target.SSID && (target.BSSID.IsZero() || e.BSSID == target.BSSID) &&
			(target.Freq == 0 || e.Freq == target.Freq) && w.Channel(e.Freq).Usable() &&
			wanted(frame.Capability(e.Capability))
		if fits && !e.olderThan(w.core.proc.Now()-bssLifetime) && (best == nil || e.Signal > best.Signal) {
			best = e
		}
	}
	return best
}

// InformBSS reports a beacon or a probe response, without FCS. The table keeps
// the bytes. Any other frame is ignored.
func (i *Interface) InformBSS(freq dot11.Freq, signal dot11.DBm, bytes []byte) {
	if len(bytes) < bodyOffset+frame.BeaconFixedLen || bytes[0] != typeBeacon && bytes[0] != typeProbeResponse {
		return
	}
	body, _ := frame.ParseBeacon(bytes[bodyOffset:])
	heard := BSS{
		BSSID: dot11.MAC(bytes[bssidOffset:]), Freq: freq, Signal: signal, TSF: body.Timestamp,
		BeaconInterval: body.Interval, Capability: uint16(body.Capability),
		IEs: body.Elements, FromProbeResponse: bytes[0] == typeProbeResponse,
	}
	i.noteBSS(&heard)
	if !i.wiphy.desc.Features.Has(FeatureMultipleBSSID) {
		return
	}
	heard.Transmitter = heard.BSSID
	for _, profile := range frame.Elements(heard.IEs).Profiles(heard.Transmitter) {
		heard.BSSID, heard.Capability, heard.IEs = profile.BSSID, profile.Capability, profile.Elements
		i.noteBSS(&heard)
	}
}

// noteBSS brings a network's entry up to date with what one frame says of it.
func (i *Interface) noteBSS(heard *BSS) {
	const capabilityESS = 1
	ssid, ok := frame.Elements(heard.IEs).Find(frame.IDSSID)
	if !ok || len(ssid) > dot11.MaxSSIDLen || !i.wiphy.Channel(heard.Freq).Usable() {
		return
	}
	e := i.wiphy.table.entry(heard.BSSID, heard.Freq, ssid)
	e.Signal, e.Seen, e.Transmitter = heard.Signal, i.proc.Now(), heard.Transmitter
	e.BeaconInterval, e.Capability, e.unlinked = heard.BeaconInterval, heard.Capability, false
	if !heard.FromProbeResponse {
		e.BeaconIEs, e.BeaconTSF = heard.IEs, heard.TSF
	}
	if heard.FromProbeResponse || !e.FromProbeResponse {
		e.IEs, e.TSF, e.FromProbeResponse = heard.IEs, heard.TSF, heard.FromProbeResponse
	}
	if e.BeaconIEs == nil || e.SSID.IsHidden() {
		i.wiphy.table.shareBeacon(e.BSSID, e.Freq)
	}
	if e.Capability&capabilityESS != 0 {
		i.wiphy.hintBeacon(e.Freq)
	}
	if i.proc.Tracing() && i.wiphy.scan != nil {
		i.proc.Trace(pointInformBSS, "%s %d dBm %s", e.BSSID, e.Signal, e.SSID)
	}
}

// UnlinkBSS leaves an access point that seems to be gone out of the scan results, until
// it is heard again. Unlike in Linux, a program that still names it may try it once more.
func (i *Interface) UnlinkBSS(bssid dot11.MAC, freq dot11.Freq) {
	for _, e := range i.wiphy.table {
		e.unlinked = e.unlinked || e.BSSID == bssid && e.Freq == freq
	}
}

func (c control) ScanResults() []BSS {
	w := c.i.wiphy
	w.table.expire(c.i.proc.Now() - bssLifetime)
	results := make([]BSS, 0, len(w.table))
	for _, e := range w.table {
		result := e.BSS
		result.Associated = e == c.i.network()
		if !e.unlinked || result.Associated {
			results = append(results, result)
		}
	}
	return results
}

// reported6GHz returns the 6 GHz channels that the table's reduced neighbour
// reports name (IEEE 802.11-2020 9.4.2.170).
func (t bssTable) reported6GHz() []dot11.Freq {
	var freqs []dot11.Freq
	for _, e := range t {
		for _, neighbor := range frame.Elements(e.IEs).Neighbors() {
			if neighbor.Freq.Band() == dot11.Band6GHz {
				freqs = append(freqs, neighbor.Freq)
			}
		}
	}
	return freqs
}
