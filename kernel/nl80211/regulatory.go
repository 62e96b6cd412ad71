package nl80211

import (
	"fmt"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

func reqSetReg(r *request) error {
	switch r.U32(linux.NL80211_ATTR_USER_REG_HINT_TYPE) {
	case linux.NL80211_USER_REG_HINT_USER:
	// Linux acts on these two only if it was built for certified devices, which Debian's is not.
	case linux.NL80211_USER_REG_HINT_CELL_BASE:
		return invalidIf(!r.Has(linux.NL80211_ATTR_REG_ALPHA2))
	case linux.NL80211_USER_REG_HINT_INDOOR:
		return nil
	default:
		return linux.EINVAL
	}
	code := strings.ToUpper(r.Text(linux.NL80211_ATTR_REG_ALPHA2))
	notLetter := func(c rune) bool { return c < 'A' || c > 'Z' }
	country := dot11.Country(code)
	if country != dot11.WorldDomain && (len(code) != 2 || strings.ContainsFunc(code, notLetter)) {
		return linux.EINVAL
	}
	err := r.core.SetCountry(country)
	if linux.Is(err, linux.ENOENT) {
		// Linux accepts the hint before it looks for the rules, and falls back when it finds none.
		r.bus.Logger("cfg80211").Warn(fmt.Sprintf("no rules for country %s: using the world domain", country))
		return r.core.SetCountry(dot11.WorldDomain)
	}
	return err
}

func getReg(r *request) error {
	if !r.message.Dump && r.Has(linux.NL80211_ATTR_WIPHY) {
		if err := r.findWiphy(); err != nil {
			return err
		}
	}
	domain := r.core.Domain()
	b := nlattr.New().Text(linux.NL80211_ATTR_REG_ALPHA2, string(domain.Country))
	if domain.DFS != cfg80211.DFSUnset {
		b.U8(linux.NL80211_ATTR_DFS_REGION, uint8(domain.DFS))
	}
	putList(b, linux.NL80211_ATTR_REG_RULES, domain.Rules, func(rule cfg80211.Rule) {
		b.U32(linux.NL80211_ATTR_REG_RULE_FLAGS, ruleFlags(rule)).
			U32(linux.NL80211_ATTR_FREQ_RANGE_START, uint32(rule.Start)*kHzPerMHz).
			U32(linux.NL80211_ATTR_FREQ_RANGE_END, uint32(rule.End)*kHzPerMHz).
			U32(linux.NL80211_ATTR_FREQ_RANGE_MAX_BW, uint32(rule.MaxBandwidth)*kHzPerMHz).
			U32(linux.NL80211_ATTR_POWER_RULE_MAX_ANT_GAIN, 0).
			U32(linux.NL80211_ATTR_POWER_RULE_MAX_EIRP, mBm(rule.MaxPower)).
			U32(linux.NL80211_ATTR_DFS_CAC_TIME, uint32(rule.CAC.Milliseconds()))
	})
	r.reply(linux.NL80211_CMD_GET_REG, b)
	return nil
}

func ruleFlags(rule cfg80211.Rule) uint32 {
	return bitIf(rule.Flags&cfg80211.NoIR != 0, linux.NL80211_RRF_NO_IR) |
		bitIf(rule.Flags&cfg80211.Radar != 0, linux.NL80211_RRF_DFS) |
		bitIf(rule.Flags&cfg80211.NoOFDM != 0, linux.NL80211_RRF_NO_OFDM) |
		bitIf(rule.Flags&cfg80211.IndoorOnly != 0, linux.NL80211_RRF_NO_OUTDOOR) |
		bitIf(rule.AutoBandwidth, linux.NL80211_RRF_AUTO_BW)
}

// describeDomainChange is nl80211_reg_change_event_fill.
func describeDomainChange(origin cfg80211.Origin, e cfg80211.DomainChanged) *nlattr.Builder {
	initiators := [...]uint8{
		cfg80211.ByUser: linux.NL80211_REGDOM_SET_BY_USER, cfg80211.ByCore: linux.NL80211_REGDOM_SET_BY_CORE,
		cfg80211.ByAccessPoint: linux.NL80211_REGDOM_SET_BY_COUNTRY_IE,
	}
	b := nlattr.New().U8(linux.NL80211_ATTR_REG_INITIATOR, initiators[e.By])
	switch e.Country {
	case dot11.WorldDomain:
		b.U8(linux.NL80211_ATTR_REG_TYPE, linux.NL80211_REGDOM_TYPE_WORLD)
	case "98":
		b.U8(linux.NL80211_ATTR_REG_TYPE, linux.NL80211_REGDOM_TYPE_INTERSECTION)
	default:
		b.U8(linux.NL80211_ATTR_REG_TYPE, linux.NL80211_REGDOM_TYPE_COUNTRY).
			Text(linux.NL80211_ATTR_REG_ALPHA2, string(e.Country))
	}
	if e.By == cfg80211.ByAccessPoint {
		b.U32(linux.NL80211_ATTR_WIPHY, uint32(origin.Wiphy))
	}
	return b
}
