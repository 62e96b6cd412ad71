package warden

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
)

var (
	errHostapdFailed = errors.New("hostapd lost the access point")
	errInterfaceDown = errors.New("the hotspot's interface went down")
)

// lastChannel2GHz ends the default of config_wifiSoftap2gChannelList. Not every client may use those above.
const lastChannel2GHz dot11.Channel = 11

// bandsByPreference has the least crowded band first.
var bandsByPreference = []struct {
	flag wifi.Bands
	band dot11.Band
}{{wifi.Band6GHz, dot11.Band6GHz}, {wifi.Band5GHz, dot11.Band5GHz}, {wifi.Band2GHz, dot11.Band2GHz}}

// chooseChannel follows ApConfigUtil.chooseApChannel: any channel of the best band that has one.
func (s *softAPManager) chooseChannel() (dot11.Freq, wifi.StartFailure, error) {
	config := s.Config
	fixed := cmp.Or(config.Frequency, config.Channel.Freq(dot11.Band2GHz), config.Channel.Freq(dot11.Band5GHz))
	bands := cmp.Or(config.Bands, wifi.Band2GHz)
	if config.Security != dot11.WPA3 && config.Security != dot11.OWE {
		bands &^= wifi.Band6GHz
		if fixed == 0 && bands == 0 || fixed != 0 && fixed.Band() == dot11.Band6GHz {
			return 0, wifi.StartFailureUnsupportedConfiguration, errors.New("6 GHz allows only wpa3 and owe")
		}
	}
	if fixed != 0 {
		return s.checkChannel(fixed)
	}
	for _, choice := range bandsByPreference {
		if bands&choice.flag == 0 {
			continue
		}
		allowed, err := s.warden.Native.ChannelsForBand(choice.band)
		if err != nil {
			return 0, wifi.StartFailureGeneral, err
		}
		allowed = slices.DeleteFunc(slices.Clone(allowed), isHardToFind)
		if len(allowed) > 0 {
			return allowed[s.warden.proc.Rand().IntN(len(allowed))], 0, nil
		}
	}
	return 0, wifi.StartFailureNoChannel,
		errors.New("this country allows a hotspot no channel there; choose another band")
}

// isHardToFind reports whether some clients would not see a hotspot on a channel. On 6 GHz a scan visits only
// every fourth, the preferred ones.
func isHardToFind(freq dot11.Freq) bool {
	const preferredSpacing, firstPreferred = 16, 5
	switch freq.Band() {
	case dot11.Band2GHz:
		return freq.Channel() > lastChannel2GHz
	case dot11.Band6GHz:
		return freq.Channel()%preferredSpacing != firstPreferred
	default:
		return false
	}
}

func (s *softAPManager) checkChannel(freq dot11.Freq) (dot11.Freq, wifi.StartFailure, error) {
	allowed, err := s.warden.Native.ChannelsForBand(freq.Band())
	switch {
	case err != nil:
		return 0, wifi.StartFailureGeneral, err
	case !slices.Contains(allowed, freq):
		return 0, wifi.StartFailureNoChannel,
			fmt.Errorf("this country allows no hotspot on %d MHz; choose another channel", freq)
	}
	return freq, 0, nil
}
