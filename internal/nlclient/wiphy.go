package nlclient

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
)

// Wiphy describes a radio.
type Wiphy struct {
	Index     uint32
	Name      string
	Channels  []Channel // by band, then ascending
	Ciphers   []dot11.Cipher
	Features  uint32 // NL80211_FEATURE bits
	Abilities Abilities

	MaxScanSSIDs      int
	MaxSchedScanSSIDs int
	MaxMatchSets      int
	MaxScanPlans      int
	MaxPlanInterval   int // seconds
	MaxPlanIterations int

	extFeatures []byte
}

// Channel is a frequency with the rules that apply to it now.
type Channel struct {
	MaxPower              dot11.DBm
	Freq                  dot11.Freq
	Disabled, NoIR, Radar bool

	// Only an access point needs the rest.
	No40Above, No40Below, No80, No160 bool
	DFSState                          uint8 // an NL80211_DFS value
	CACMillis                         uint32
}

// HasExtFeature reports whether the radio has an NL80211_EXT_FEATURE.
func (w *Wiphy) HasExtFeature(feature int) bool {
	return feature/8 < len(w.extFeatures) && w.extFeatures[feature/8]&(1<<(feature%8)) != 0
}

// Radio describes the interface's radio, from a split dump.
func (i Interface) Radio() (*Wiphy, error) {
	parts, err := i.client.Dump(linux.NL80211_CMD_GET_WIPHY, i.Attrs().Flag(linux.NL80211_ATTR_SPLIT_WIPHY_DUMP, true))
	if err != nil {
		return nil, err
	}
	if len(parts) == 0 {
		return nil, linux.ENODEV
	}
	w := &Wiphy{Index: parts[0].U32(linux.NL80211_ATTR_WIPHY), Name: parts[0].Text(linux.NL80211_ATTR_WIPHY_NAME)}
	const threeBands = 104
	w.Channels = make([]Channel, 0, threeBands)
	w.Abilities = Abilities{TxStreams: 1, RxStreams: 1}
	for _, part := range parts {
		w.merge(part)
	}
	return w, nil
}

func (w *Wiphy) merge(a nlattr.List) {
	w.Ciphers = append(w.Ciphers, nlattr.Values[dot11.Cipher](a.Bytes(linux.NL80211_ATTR_CIPHER_SUITES))...)
	w.Features |= a.U32(linux.NL80211_ATTR_FEATURE_FLAGS)
	w.extFeatures = append(w.extFeatures, a.Bytes(linux.NL80211_ATTR_EXT_FEATURES)...)
	// Each of these is in one part only, and reads as zero in the others.
	w.MaxScanSSIDs += int(a.U8(linux.NL80211_ATTR_MAX_NUM_SCAN_SSIDS))
	w.MaxSchedScanSSIDs += int(a.U8(linux.NL80211_ATTR_MAX_NUM_SCHED_SCAN_SSIDS))
	w.MaxMatchSets += int(a.U8(linux.NL80211_ATTR_MAX_MATCH_SETS))
	w.MaxScanPlans += int(a.U32(linux.NL80211_ATTR_MAX_NUM_SCHED_SCAN_PLANS))
	w.MaxPlanInterval += int(a.U32(linux.NL80211_ATTR_MAX_SCAN_PLAN_INTERVAL))
	w.MaxPlanIterations += int(a.U32(linux.NL80211_ATTR_MAX_SCAN_PLAN_ITERATIONS))
	for band := range a.Nested(linux.NL80211_ATTR_WIPHY_BANDS).All() {
		w.Abilities.addBand(band.Nested())
		for entry := range band.Nested().Nested(linux.NL80211_BAND_ATTR_FREQS).All() {
			w.Channels = append(w.Channels, parseChannel(entry.Nested()))
		}
	}
}

func parseChannel(attrs nlattr.List) (c Channel) {
	for a := range attrs.All() {
		switch a.Type {
		case linux.NL80211_FREQUENCY_ATTR_FREQ:
			c.Freq = dot11.Freq(a.U32())
		case linux.NL80211_FREQUENCY_ATTR_MAX_TX_POWER:
			c.MaxPower = fromMBm(a.U32())
		case linux.NL80211_FREQUENCY_ATTR_DISABLED:
			c.Disabled = true
		case linux.NL80211_FREQUENCY_ATTR_NO_IR:
			c.NoIR = true
		case linux.NL80211_FREQUENCY_ATTR_RADAR:
			c.Radar = true
		case linux.NL80211_FREQUENCY_ATTR_NO_HT40_PLUS:
			c.No40Above = true
		case linux.NL80211_FREQUENCY_ATTR_NO_HT40_MINUS:
			c.No40Below = true
		case linux.NL80211_FREQUENCY_ATTR_NO_80MHZ:
			c.No80 = true
		case linux.NL80211_FREQUENCY_ATTR_NO_160MHZ:
			c.No160 = true
		case linux.NL80211_FREQUENCY_ATTR_DFS_STATE:
			c.DFSState = uint8(a.U32())
		case linux.NL80211_FREQUENCY_ATTR_DFS_CAC_TIME:
			c.CACMillis = a.U32()
		}
	}
	return c
}
