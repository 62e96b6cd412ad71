package hostapd

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	aidl "github.com/wifistack/wifistack/binder/aidl/hostapd"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/phy"
)

const halControlDir = "/data/misc/wifi/hostapd"

// halConfig makes the choices of CreateHostapdConfig.
func halConfig(iface aidl.IfaceParams, network aidl.NetworkParams) (Config, error) {
	c := Config{
		Interface: iface.Name, ControlDir: halControlDir, SSID: network.SSID, VendorElements: network.VendorElements,
	}
	if network.Hidden {
		c.Hidden = HiddenEmpty
	}
	switch {
	case strings.ContainsAny(iface.Name, "/\x00") || iface.Name == "." || iface.Name == "..":
		return c, fmt.Errorf("%q cannot be an interface's name", iface.Name)
	case network.SSID == "":
		return c, errors.New("the SSID is empty")
	case len(iface.Channels) != 1:
		return c, fmt.Errorf("give one channel, not %d: bridged hotspots are not supported", len(iface.Channels))
	}
	err := c.setHALChannel(iface.Channels[0], iface.HwMode)
	if err != nil {
		return c, err
	}
	err = c.setHALSecurity(network.Encryption, network.Passphrase)
	return c, cmp.Or(err, c.check())
}

func (c *Config) setHALChannel(channel aidl.ChannelParams, mode aidl.HwModeParams) error {
	bands := map[aidl.BandMask]dot11.Band{
		aidl.Band2GHz: dot11.Band2GHz, aidl.Band5GHz: dot11.Band5GHz, aidl.Band6GHz: dot11.Band6GHz,
	}
	band, known := bands[channel.Band]
	if known && channel.Channel > 0 && channel.Channel <= math.MaxUint8 {
		c.Freq = dot11.Channel(channel.Channel).Freq(band)
	}
	switch {
	case c.Freq == 0:
		return fmt.Errorf("the band mask %#x has no channel %d; give one band, and a channel in it",
			channel.Band, channel.Channel)
	case band == dot11.Band6GHz && (!mode.Enable80211AX || !mode.Enable6GHzBand):
		return errors.New("6 GHz needs enable80211AX and enable6GhzBand")
	case mode.MaxBandwidth != aidl.Bandwidth20NoHT:
		c.HT, c.VHT, c.HE = mode.Enable80211N, mode.Enable80211AC, mode.Enable80211AX
	}
	for c.Width = c.widestFor(mode.MaxBandwidth); c.Width > dot11.Width20; c.Width-- {
		span, exists := phy.Around(c.Freq, c.Width)
		if exists && span.OnGrid() {
			break
		}
	}
	return nil
}

// widestFor returns the greatest width that both the limit and the generations allow.
func (c *Config) widestFor(limit aidl.Bandwidth) dot11.Width {
	var possible dot11.Width // 6 GHz stays at 20 MHz, as Android names it by that width's operating class
	mode := c.mode()
	switch {
	case mode.VHT:
		possible = dot11.Width160
	case mode.HT:
		possible = dot11.Width40
	}
	switch {
	case limit == aidl.Bandwidth20:
		return dot11.Width20
	case limit == aidl.Bandwidth40:
		return min(possible, dot11.Width40)
	case limit == aidl.Bandwidth80:
		return min(possible, dot11.Width80)
	case limit == aidl.Bandwidth160:
		return possible
	case mode.VHT:
		return dot11.Width80
	}
	return dot11.Width20
}

func (c *Config) setHALSecurity(encryption aidl.Encryption, passphrase string) error {
	// 6 GHz forbids WPA2, which leaves WPA3 of the transition mode.
	if encryption == aidl.EncryptionSAETransition && c.Freq.Band() == dot11.Band6GHz {
		encryption = aidl.EncryptionSAE
	}
	switch encryption {
	case aidl.EncryptionNone:
	case aidl.EncryptionWPA:
		c.SetSecurity(dot11.WPA2, passphrase)
		c.WPAPairwise = []dot11.Cipher{dot11.CipherCCMP, dot11.CipherTKIP}
		c.RSNPairwise = c.WPAPairwise
	case aidl.EncryptionWPA2:
		c.SetSecurity(dot11.WPA2, passphrase)
	case aidl.EncryptionSAETransition:
		c.SetSecurity(dot11.WPA2WPA3, passphrase)
	case aidl.EncryptionSAE:
		c.SetSecurity(dot11.WPA3, passphrase)
		c.PWE = BothPWE
	case aidl.EncryptionOWE:
		c.SetSecurity(dot11.OWE, "")
	default:
		return fmt.Errorf("encryption type %d is not supported", encryption)
	}
	return nil
}

// halInfo describes the network while it is on the air.
func (d *Daemon) halInfo() aidl.ApInfo {
	name, mode := d.config.Interface, d.bss.offer.mode
	widths := [...]aidl.Bandwidth{
		dot11.Width20: aidl.Bandwidth20, dot11.Width40: aidl.Bandwidth40, dot11.Width80: aidl.Bandwidth80,
		dot11.Width160: aidl.Bandwidth160, dot11.Width80Plus80: aidl.Bandwidth80P80,
	}
	info := aidl.ApInfo{
		Iface: name, Instance: name, Freq: d.config.Freq, Bandwidth: widths[mode.Width], BSSID: d.radio.Addr,
	}
	switch {
	case mode.HE:
		info.Generation = aidl.Generation11AX
	case mode.VHT:
		info.Generation = aidl.Generation11AC
	case mode.HT:
		info.Generation = aidl.Generation11N
	default:
		info.Generation, info.Bandwidth = aidl.GenerationLegacy, aidl.Bandwidth20NoHT
	}
	return info
}
