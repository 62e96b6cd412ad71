package nl80211

import (
	"sync"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

func (f *family) wiphyHeader(b *nlattr.Builder, index cfg80211.WiphyIndex, name string) *nlattr.Builder {
	return b.U32(linux.NL80211_ATTR_WIPHY, uint32(index)).Text(linux.NL80211_ATTR_WIPHY_NAME, name).
		U32(linux.NL80211_ATTR_GENERATION, f.generation)
}

// draft is room to describe a radio in. It is reused, because every daemon asks as it starts.
type draft struct {
	builder  nlattr.Builder
	channels []cfg80211.Channel
}

var drafts = sync.Pool{New: func() any { return new(draft) }}

// sendWiphy describes a radio, like nl80211_send_wiphy. A program that cannot
// take the description in parts is an old one with a small buffer, so it is not
// told of 6 GHz or of newer abilities.
func (r *request) sendWiphy(w cfg80211.WiphyInfo, split bool) {
	d, _ := drafts.Get().(*draft)
	defer drafts.Put(d)
	b := r.wiphyHeader(d.builder.Reset(), w.Index, w.Name)
	endPart := func() {
		if split {
			r.reply(linux.NL80211_CMD_NEW_WIPHY, b)
			r.wiphyHeader(b.Reset(), w.Index, w.Name)
		}
	}
	// iw prints the parts in the order in which they come, so that is Linux's.
	putLimits(b, w)
	endPart()
	nlattr.Array(b, linux.NL80211_ATTR_CIPHER_SUITES, w.Ciphers...).
		U32(linux.NL80211_ATTR_WIPHY_ANTENNA_AVAIL_TX, 0).U32(linux.NL80211_ATTR_WIPHY_ANTENNA_AVAIL_RX, 0)
	putIfTypes(b, linux.NL80211_ATTR_SUPPORTED_IFTYPES, w.IfTypes, anyType)
	endPart()
	if split {
		for n := range w.Bands {
			r.splitBand(d, w, &w.Bands[n], endPart)
		}
	} else {
		r.putOldBands(b, w)
	}
	putCommands(b, w.Description)
	endPart()
	putCombinations(b, w.Description)
	endPart()
	putAbilities(b, w.Description)
	if split {
		endPart()
		putNewerAbilities(b, w)
	}
	r.reply(linux.NL80211_CMD_NEW_WIPHY, b)
}

func putLimits(b *nlattr.Builder, w cfg80211.WiphyInfo) {
	params := wiphyParams(w)
	b.U8(linux.NL80211_ATTR_WIPHY_RETRY_SHORT, params.RetryShort).
		U8(linux.NL80211_ATTR_WIPHY_RETRY_LONG, params.RetryLong).
		U32(linux.NL80211_ATTR_WIPHY_FRAG_THRESHOLD, params.FragThreshold).
		U32(linux.NL80211_ATTR_WIPHY_RTS_THRESHOLD, params.RTSThreshold).
		U8(linux.NL80211_ATTR_WIPHY_COVERAGE_CLASS, 0).
		U8(linux.NL80211_ATTR_MAX_NUM_SCAN_SSIDS, uint8(w.MaxScanSSIDs)).
		U8(linux.NL80211_ATTR_MAX_NUM_SCHED_SCAN_SSIDS, uint8(w.MaxSchedScanSSIDs)).
		U16(linux.NL80211_ATTR_MAX_SCAN_IE_LEN, uint16(w.MaxScanIELen)).
		U16(linux.NL80211_ATTR_MAX_SCHED_SCAN_IE_LEN, uint16(w.MaxScanIELen)).
		U8(linux.NL80211_ATTR_MAX_MATCH_SETS, uint8(w.MaxMatchSets)).
		U8(linux.NL80211_ATTR_MAX_NUM_PMKIDS, 0).
		Flag(linux.NL80211_ATTR_SUPPORT_IBSS_RSN, w.Features.Has(cfg80211.FeaturePeerGroupKeys)).
		Flag(linux.NL80211_ATTR_SUPPORT_MESH_AUTH, w.Features.Has(cfg80211.FeatureMesh)).
		Flag(linux.NL80211_ATTR_TDLS_SUPPORT, w.Features.Has(cfg80211.FeatureTDLS)).
		Flag(linux.NL80211_ATTR_TDLS_EXTERNAL_SETUP, w.Features.Has(cfg80211.FeatureTDLS)).
		Flag(linux.NL80211_ATTR_SUPPORT_AP_UAPSD, w.Features.Has(cfg80211.FeatureAPOptions))
}

func putIfTypes(b *nlattr.Builder, attr uint16, types []cfg80211.IfType, want func(cfg80211.IfType) bool) {
	b.Nest(attr, func() {
		for _, t := range types {
			b.Flag(uint16(t), want(t))
		}
	})
}

func putCombinations(b *nlattr.Builder, d *cfg80211.Description) {
	const radarWidths = 1<<linux.NL80211_CHAN_WIDTH_20_NOHT | 1<<linux.NL80211_CHAN_WIDTH_20 |
		1<<linux.NL80211_CHAN_WIDTH_40 | 1<<linux.NL80211_CHAN_WIDTH_80 |
		1<<linux.NL80211_CHAN_WIDTH_80P80 | 1<<linux.NL80211_CHAN_WIDTH_160
	putIfTypes(b, linux.NL80211_ATTR_SOFTWARE_IFTYPES, d.IfTypes, cfg80211.IfType.IsSoftware)
	hearsRadar, total := d.Features.Has(cfg80211.FeatureRadar), 0
	putLimits := func() {
		for n, limit := range d.Limits() {
			total += limit.Max
			b.Nest(uint16(n+1), func() {
				b.U32(linux.NL80211_IFACE_LIMIT_MAX, uint32(limit.Max))
				putIfTypes(b, linux.NL80211_IFACE_LIMIT_TYPES, limit.Types, anyType)
			})
		}
	}
	b.Nest(linux.NL80211_ATTR_INTERFACE_COMBINATIONS, func() {
		b.Nest(1, func() {
			b.Nest(linux.NL80211_IFACE_COMB_LIMITS, putLimits)
			b.U32(linux.NL80211_IFACE_COMB_NUM_CHANNELS, uint32(1+d.ExtraChannels)).
				U32(linux.NL80211_IFACE_COMB_MAXNUM, uint32(total)).
				U32(linux.NL80211_IFACE_COMB_RADAR_DETECT_WIDTHS, bitIf(hearsRadar, radarWidths))
		})
	})
}

func anyType(cfg80211.IfType) bool { return true }

func putCommands(b *nlattr.Builder, d *cfg80211.Description) {
	b.Nest(linux.NL80211_ATTR_SUPPORTED_COMMANDS, func() {
		for n, command := range supportedCommands(d) {
			b.U32(uint16(n+1), command)
		}
	})
}

func putAbilities(b *nlattr.Builder, d *cfg80211.Description) {
	if d.Features.Has(cfg80211.FeatureOffChannel) {
		b.U32(linux.NL80211_ATTR_MAX_REMAIN_ON_CHANNEL_DURATION, uint32(cfg80211.MaxStay.Milliseconds())).
			Flag(linux.NL80211_ATTR_OFFCHANNEL_TX_OK, true)
	}
	var flags uint32
	for _, flag := range offered(featureFlags, d) {
		flags |= flag
	}
	if flags&linux.NL80211_FEATURE_SCAN_RANDOM_MAC_ADDR != 0 && d.MaxSchedScanSSIDs > 0 {
		flags |= linux.NL80211_FEATURE_SCHED_SCAN_RANDOM_MAC_ADDR
	}
	b.U32(linux.NL80211_ATTR_FEATURE_FLAGS, flags).Optional(linux.NL80211_ATTR_HT_CAPABILITY_MASK, d.HTMask)
}

func putFrameTypes(
	b *nlattr.Builder, attr uint16, types []cfg80211.IfType, subtypes func(cfg80211.IfType) cfg80211.Subtypes,
) {
	b.Nest(attr, func() {
		for _, t := range types {
			b.Nest(uint16(t), func() {
				for subtype := range uint16(16) {
					if subtypes(t)&(1<<subtype) != 0 {
						b.U16(linux.NL80211_ATTR_FRAME_TYPE, subtype<<4)
					}
				}
			})
		}
	})
}

func putNewerAbilities(b *nlattr.Builder, w cfg80211.WiphyInfo) {
	putFrameTypes(b, linux.NL80211_ATTR_TX_FRAME_TYPES, w.IfTypes, cfg80211.IfType.TxSubtypes)
	putFrameTypes(b, linux.NL80211_ATTR_RX_FRAME_TYPES, w.IfTypes, cfg80211.IfType.RxSubtypes)
	b.U32(linux.NL80211_ATTR_MAX_NUM_SCHED_SCAN_PLANS, uint32(w.MaxScanPlans)).
		U32(linux.NL80211_ATTR_MAX_SCAN_PLAN_INTERVAL, uint32(w.MaxPlanInterval)).
		U32(linux.NL80211_ATTR_MAX_SCAN_PLAN_ITERATIONS, uint32(w.MaxPlanIterations)).
		MAC(linux.NL80211_ATTR_MAC, w.Addr)

	if w.Features.Has(cfg80211.FeatureChannelSwitch) {
		b.U8(linux.NL80211_ATTR_MAX_CSA_COUNTERS, cfg80211.MaxCountOffsets)
	}
	b.Optional(linux.NL80211_ATTR_EXT_CAPA, w.ExtendedCapabilities).
		Optional(linux.NL80211_ATTR_EXT_CAPA_MASK, w.ExtendedCapabilities).
		Optional(linux.NL80211_ATTR_VHT_CAPABILITY_MASK, w.VHTMask)

	if w.Features.Has(cfg80211.FeatureVendor) {
		putVendorIDs(b, linux.NL80211_ATTR_VENDOR_DATA, w.VendorCommands)
		putVendorIDs(b, linux.NL80211_ATTR_VENDOR_EVENTS, w.VendorEvents)
	}

	var bitmap [8]byte
	for _, feature := range offered(extendedFeatures, w.Description) {
		bitmap[feature/8] |= 1 << (feature % 8)
	}
	b.Bytes(linux.NL80211_ATTR_EXT_FEATURES, bitmap[:])
}
