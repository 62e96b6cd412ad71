package nl80211

import (
	"cmp"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// mBm converts to nl80211's hundredths of a dBm.
func mBm(level dot11.DBm) uint32 { return uint32(level * 100) }

func getProtocolFeatures(r *request) error {
	r.reply(linux.NL80211_CMD_GET_PROTOCOL_FEATURES,
		nlattr.New().U32(linux.NL80211_ATTR_PROTOCOL_FEATURES, linux.NL80211_PROTOCOL_FEATURE_SPLIT_WIPHY_DUMP))
	return nil
}

func getWiphy(r *request) error {
	r.sendWiphy(r.wiphy, false)
	return nil
}

func dumpWiphys(r *request) error {
	filtered := r.namesInterface() || r.Has(linux.NL80211_ATTR_WIPHY)
	if filtered {
		if err := r.findWiphy(); err != nil && r.Has(linux.NL80211_ATTR_IFINDEX) {
			return err
		} else if err != nil {
			return nil // a filter that matches nothing
		}
	}
	for _, w := range r.wiphys() {
		if !filtered || w.Index == r.wiphy.Index {
			r.sendWiphy(w, r.Has(linux.NL80211_ATTR_SPLIT_WIPHY_DUMP))
		}
	}
	return nil
}

func setWiphy(r *request) error {
	for _, part := range [...]struct {
		asked bool
		set   func() error
	}{
		{r.Has(linux.NL80211_ATTR_WIPHY_NAME), r.renameWiphy},
		{r.Has(linux.NL80211_ATTR_WIPHY_TXQ_PARAMS), r.checkQueueParams},
		{r.Has(linux.NL80211_ATTR_WIPHY_FREQ), r.tuneWiphy},
		{r.Has(linux.NL80211_ATTR_WIPHY_TX_POWER_SETTING), r.setTxPower},
		{true, r.checkAntennas},
		{true, r.setWiphyParams},
	} {
		if !part.asked {
			continue
		}
		if err := part.set(); err != nil {
			return err
		}
	}
	return nil
}

func (r *request) renameWiphy() error {
	return r.core.RenameWiphy(r.wiphy.Index, r.Text(linux.NL80211_ATTR_WIPHY_NAME))
}

// wiphyParams returns a radio's settings, which for a driver that has none are the air's.
func wiphyParams(w cfg80211.WiphyInfo) cfg80211.WiphyParams {
	const off = cfg80211.ThresholdOff
	return cmp.Or(w.Params, cfg80211.WiphyParams{RetryShort: 7, RetryLong: 7, FragThreshold: off, RTSThreshold: off})
}

func (r *request) setWiphyParams() error {
	type core interface {
		SetParams(cfg80211.WiphyIndex, cfg80211.WiphyParams) error
	}
	old := wiphyParams(r.wiphy)
	params := old
	params.RetryShort = cmp.Or(r.U8(linux.NL80211_ATTR_WIPHY_RETRY_SHORT), old.RetryShort)
	params.RetryLong = cmp.Or(r.U8(linux.NL80211_ATTR_WIPHY_RETRY_LONG), old.RetryLong)
	if r.Has(linux.NL80211_ATTR_WIPHY_FRAG_THRESHOLD) {
		params.FragThreshold = r.U32(linux.NL80211_ATTR_WIPHY_FRAG_THRESHOLD)
	}
	if r.Has(linux.NL80211_ATTR_WIPHY_RTS_THRESHOLD) {
		params.RTSThreshold = r.U32(linux.NL80211_ATTR_WIPHY_RTS_THRESHOLD)
	}
	if params == old {
		return nil
	}
	return with(r.core, func(c core) error { return c.SetParams(r.wiphy.Index, params) })
}

// tuneWiphy sets an access point's channel, or else that of the radio's monitors.
func (r *request) tuneWiphy() error {
	channel, err := r.channel()
	if err != nil {
		return err
	}
	if r.control != nil {
		return r.control.SetChannel(channel)
	}
	for _, i := range r.interfaces() {
		if i.Wiphy == r.wiphy.Index && i.Type == cfg80211.Monitor {
			monitor, err := r.core.Control(i.ID)
			if err != nil {
				return err
			}
			return monitor.SetChannel(channel)
		}
	}
	return linux.EBUSY
}

// setTxPower limits the power of the interface that the request names, or else of all the radio's.
func (r *request) setTxPower() error {
	limit, level := r.wiphy.MaxPower, int32(r.U32(linux.NL80211_ATTR_WIPHY_TX_POWER_LEVEL))
	switch setting := r.U32(linux.NL80211_ATTR_WIPHY_TX_POWER_SETTING); {
	case setting == linux.NL80211_TX_POWER_AUTOMATIC:
	case setting > linux.NL80211_TX_POWER_FIXED, !r.Has(linux.NL80211_ATTR_WIPHY_TX_POWER_LEVEL):
		return linux.EINVAL
	case level < 0 || level%100 != 0: // mac80211 takes only whole dBm
		return linux.EOPNOTSUPP
	default:
		limit = dot11.DBm(level / 100)
	}
	if control, ok := r.control.(interface{ SetTxPower(dot11.DBm) error }); ok {
		return control.SetTxPower(limit)
	}
	return r.core.SetTxPower(r.wiphy.Index, limit)
}

func setWiphyNetns(r *request) error {
	peer := r.message.Conn.Peer()
	find, id := peer.NamespaceByFD, r.U32(linux.NL80211_ATTR_NETNS_FD)
	if r.Has(linux.NL80211_ATTR_PID) {
		find, id = peer.NamespaceByPID, r.U32(linux.NL80211_ATTR_PID)
	}
	switch {
	case !r.Has(linux.NL80211_ATTR_PID) && !r.Has(linux.NL80211_ATTR_NETNS_FD):
		return linux.EINVAL
	case find == nil:
		return unsupported("this program has no other network namespace")
	}
	target, err := find(int(id))
	if err != nil {
		return err
	}
	return r.core.MoveWiphy(r.wiphy.Index, target)
}

func bitIf(set bool, bit uint32) uint32 {
	if set {
		return bit
	}
	return 0
}

// putList adds a list of nested attributes, numbered from 0.
func putList[T any](b *nlattr.Builder, attr uint16, items []T, put func(T)) {
	b.Nest(attr, func() {
		for n, item := range items {
			b.Nest(uint16(n), func() { put(item) })
		}
	})
}
