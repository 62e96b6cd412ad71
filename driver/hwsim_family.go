package driver

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// Variant is how a radio that was made to order differs from the usual one.
type Variant struct {
	cfg80211.Placement
	// ChannelContexts makes it like mac80211_hwsim's radios that have them: it
	// scans for more networks at once, and detects no radar.
	ChannelContexts bool
	// NoInterface has loading create no station.
	NoInterface bool
	// IfTypes, unless nil, are its only modes besides monitors, an access point's VLANs and [Config.P2PDevice].
	IfTypes []cfg80211.IfType
	// Ciphers, unless nil, are its only ones.
	Ciphers []dot11.Cipher
	// Noise, unless 0, is the level that its surveys report.
	Noise dot11.DBm
}

var usual Variant

// adapt changes the description of the usual radio to that of the variant.
func (v *Variant) adapt(desc *cfg80211.Description) *cfg80211.Description {
	desc.Placement = v.Placement
	desc.IfTypes = slices.DeleteFunc(desc.IfTypes, func(kind cfg80211.IfType) bool { return !v.has(kind) })
	if v.Ciphers != nil {
		desc.Ciphers = v.Ciphers
	}
	if v.ChannelContexts {
		desc.Features &^= cfg80211.FeatureRadar
		desc.MaxScanSSIDs = 255
	}
	return desc
}

func (v *Variant) has(kind cfg80211.IfType) bool {
	if kind == cfg80211.APVLAN {
		kind = cfg80211.AP
	}
	unlisted := kind == cfg80211.Monitor || kind == cfg80211.P2PDevice
	return unlisted || v.IfTypes == nil || slices.Contains(v.IfTypes, kind)
}

// addFirstInterface gives a new radio the station that it starts with, if any.
func (d *device) addFirstInterface() error {
	config := &d.module.config
	if config.Variant.NoInterface || !config.Variant.has(cfg80211.Station) {
		return nil
	}
	_, err := d.mac.Wiphy().AddInterface(config.Interface, cfg80211.Station, config.Addr)
	return err
}
