package emulator

import (
	"cmp"
	"fmt"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phymode"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/supplicant/hostapd"
)

var passwordElements = map[worldfile.SAEPWE]hostapd.PWE{
	worldfile.HuntAndPeck: hostapd.HuntingAndPecking, worldfile.HashToElement: hostapd.HashToElement,
	worldfile.BothPWE: hostapd.BothPWE,
}

// startHostapd waits until the daemon has set the radio up.
func (r *Router) startHostapd() error {
	config, err := r.config()
	if err != nil {
		return err
	}
	p := r.host.Spawn("hostapd", permission.RootUID)
	r.daemon = hostapd.Start(p, hostapd.NewNL80211(p, r.bus.Dial, &r.ns), config)
	return r.daemon.Wait()
}

func (r *Router) config() (hostapd.Config, error) {
	ap := r.desc
	config := hostapd.Config{
		Interface: wlan0, SSID: ap.SSID, Freq: ap.Frequency,
		Country: r.world.country, AnnounceCountry: r.world.country != "00",
		HT: true, BeaconInterval: ap.BeaconInterval, GroupRekey: ap.Rekey, HashPassphrase: r.world.psks.PSK,
		NASIdentifier: r.nasIdentifier(), Peers: r.peers,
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
	if ap.RequirePMF {
		config.MFP = hostapd.MFPRequired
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
	for i := range r.world.desc.AccessPoints {
		if other := &r.world.desc.AccessPoints[i]; other.Colocated == ap.Name {
			config.Colocated = append(config.Colocated,
				hostapd.Neighbor{SSID: other.SSID, BSSID: other.BSSID, Freq: other.Frequency})
		}
	}
	r.configureAdmission(&config)
	err := r.configureRADIUS(&config)
	if err == nil {
		err = r.configureRoaming(&config)
	}
	return config, err
}

// peers returns the daemons of the routers with the same SSID, as they are now.
func (r *Router) peers() (daemons []*hostapd.Daemon) {
	for _, other := range r.world.routers {
		if other.desc.SSID == r.desc.SSID && other.daemon != nil {
			daemons = append(daemons, other.daemon)
		}
	}
	return daemons
}

// nasIdentifier is what the RADIUS server and the other routers call this one.
func (r *Router) nasIdentifier() string {
	if len(r.desc.Name) > frame.MaxR0KHLen {
		return r.desc.BSSID.String()
	}
	return r.desc.Name
}

// Deauthenticate has the router of the named phone throw it out. A zero reason
// stands for hostapd's default.
func (w *World) Deauthenticate(device string, reason dot11.Reason) error {
	router, addr, err := w.routerOf(device)
	if err != nil {
		return err
	}
	return router.daemon.Deauthenticate(addr, cmp.Or(reason, dot11.ReasonPrevAuthNotValid))
}

// routerOf returns the router that a station has joined, and its address there. The name
// is that of a phone, or of a radio of a machine from [World.AddMachine].
func (w *World) routerOf(name string) (*Router, dot11.MAC, error) {
	l, name, err := w.stationLink(name)
	if err != nil {
		return nil, dot11.MAC{}, err
	}
	for _, router := range w.routers {
		if l.bssid == router.desc.BSSID && router.On() {
			return router, l.addr, nil
		}
	}
	return nil, dot11.MAC{}, fmt.Errorf("%s has not joined any of the world's access points", name)
}

// stationLink also returns the station's name, which the first phone's caller may have left out.
func (w *World) stationLink(name string) (link, string, error) {
	switch v, found, err := w.machineRadio(name); {
	case err != nil:
		return link{}, name, err
	case found:
		return v.stationLink(name), name, nil
	}
	phone, err := w.Phone(name)
	if err != nil {
		return link{}, name, w.orRadio(err)
	}
	return phone.link(), phone.Name(), nil
}
