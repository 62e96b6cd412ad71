package wifinative

import (
	"fmt"

	"github.com/wifistack/wifistack/binder/aidl/hostapd"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
)

// hostapdIfaceParams follows config.xml, where 802.11ac and ax are off. 6 GHz cannot do without ax.
func hostapdIfaceParams(iface Iface, freq dot11.Freq) hostapd.IfaceParams {
	mode := hostapd.HwModeParams{Enable80211N: true, MaxBandwidth: hostapd.BandwidthAuto}
	channel := hostapd.ChannelParams{Channel: int32(freq.Channel())}
	switch freq.Band() {
	case dot11.Band2GHz:
		channel.Band = hostapd.Band2GHz
	case dot11.Band5GHz:
		channel.Band = hostapd.Band5GHz
	case dot11.Band6GHz:
		channel.Band = hostapd.Band6GHz
		mode.Enable80211AX, mode.Enable6GHzBand = true, true
	}
	return hostapd.IfaceParams{Name: string(iface), HwMode: mode, Channels: []hostapd.ChannelParams{channel}}
}

// hostapdNetworkParams refuses an unknown security, for which Android would start an open network.
func hostapdNetworkParams(config SoftAP) (hostapd.NetworkParams, error) {
	network := hostapd.NetworkParams{SSID: config.SSID, Hidden: config.Hidden, Passphrase: config.Passphrase}
	switch config.Security {
	case dot11.Open:
		network.Encryption = hostapd.EncryptionNone
	case dot11.OWE:
		network.Encryption = hostapd.EncryptionOWE
	case dot11.WPA2:
		network.Encryption = hostapd.EncryptionWPA2
	case dot11.WPA2WPA3:
		network.Encryption = hostapd.EncryptionSAETransition
	case dot11.WPA3:
		network.Encryption = hostapd.EncryptionSAE
	default:
		return network, fmt.Errorf("a hotspot cannot use %q; choose open, OWE, WPA2 or WPA3", config.Security)
	}
	return network, nil
}

func hostapdReason(why wifi.BlockReason) dot11.Reason {
	switch why {
	case wifi.BlockedByUser:
		return dot11.ReasonPrevAuthNotValid
	case wifi.BlockedNoMoreStations:
		return dot11.ReasonAPBusy
	}
	return dot11.ReasonUnspecified
}

func hostapdSoftAPInfo(info hostapd.ApInfo) wifi.SoftAPInfo {
	out := wifi.SoftAPInfo{BSSID: info.BSSID, Frequency: info.Freq}
	switch info.Bandwidth {
	case hostapd.Bandwidth40:
		out.Width = dot11.Width40
	case hostapd.Bandwidth80:
		out.Width = dot11.Width80
	case hostapd.Bandwidth80P80:
		out.Width = dot11.Width80Plus80
	case hostapd.Bandwidth160:
		out.Width = dot11.Width160
	default:
	}
	switch info.Generation {
	case hostapd.GenerationLegacy:
		out.Standard = wifi.StandardLegacy
	case hostapd.Generation11N:
		out.Standard = wifi.Standard11N
	case hostapd.Generation11AC:
		out.Standard = wifi.Standard11AC
	case hostapd.Generation11AX:
		out.Standard = wifi.Standard11AX
	}
	return out
}
