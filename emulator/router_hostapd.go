package emulator

import (
	"cmp"
	"fmt"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/phymode"
	"github.com/wifistack/wifistack/supplicant/hostapd"
)

var passwordElements = map[worldfile.SAEPWE]hostapd.PWE{
	worldfile.HuntAndPeck: hostapd.HuntingAndPecking, worldfile.HashToElement: hostapd.HashToElement, worldfile.BothPWE: hostapd.BothPWE,
}

func (r *Router) config() hostapd.Config {
	ap := r.desc
	config := hostapd.Config{
		Interface: wlan0, SSID: ap.SSID, Freq: ap.Frequency, Country: r.world.country, AnnounceCountry: r.world.country != "00",
		HT: true, BeaconInterval: ap.BeaconInterval, GroupRekey: ap.Rekey, HashPassphrase: r.world.psks.PSK,
	}
	mode := phymode.Usual(r.describedChannel())
	config.Width, config.Center1 = mode.Width, mode.Center1
	config.VHT, config.HTCapab, config.VHTCapab = mode.VHT, mode.HTInfo, mode.VHTInfo
	if ap.Joinable() {
		config.SetSecurity(ap.Security, ap.Passphrase)
		config.PWE = passwordElements[cmp.Or(ap.SAEPWE, worldfile.BothPWE)]
	}
	if ap.WPAMixed {
		both := []dot11.Cipher{dot11.CipherCCMP, dot11.CipherTKIP}
		config.RSNPairwise, config.WPAPairwise = both, both
	}
	if ap.SharedKey {
		config.AuthAlgs = hostapd.SharedKeyOnly
	}
	if ap.Hidden {
		config.Hidden = hostapd.HiddenEmpty
	}
	if advertised, ok := ap.Advertised(); ok {
		config.AdvertisedElements, config.AdvertisedCapability = advertised.Elements, advertised.Capability
	}
	for _, other := range r.world.desc.AccessPoints {
		if other.Colocated == ap.Name {
			config.Colocated = append(config.Colocated, hostapd.Neighbor{SSID: other.SSID, BSSID: other.BSSID, Freq: other.Frequency})
		}
	}
	return config
}

// Deauthenticate has the router of the named phone throw it out. A zero reason
// stands for hostapd's default.
func (w *World) Deauthenticate(device string, reason dot11.Reason) error {
	phone, err := w.Phone(device)
	if err != nil {
		return err
	}
	const previousAuthNotValid = 2
	for _, router := range w.routers {
		if link := phone.link(); link.bssid == router.desc.BSSID && router.On() {
			return router.daemon.Deauthenticate(link.addr, cmp.Or(reason, previousAuthNotValid))
		}
	}
	return fmt.Errorf("%s has not joined any of the world's access points", phone.Name())
}
