package emulator_test

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/pki"
)

var (
	chaosSecurities = []dot11.Security{
		dot11.Open, dot11.OWE, dot11.WPA2, dot11.WPA2, dot11.WPA3, dot11.WPA2WPA3, dot11.WEP, dot11.WPA,
		dot11.Enterprise, dot11.WPA3Enterprise, dot11.WPA2WPA3Enterprise,
	}
	chaosCountries = []dot11.Country{"US", "DE", "JP", "BR"}
	chaosUplinks   = []worldfile.Uplink{
		worldfile.UplinkOnline, worldfile.UplinkPortal, worldfile.UplinkOffline, worldfile.UplinkNoDNS,
	}
	chaosUser    = worldfile.User{Identity: "ana@uni.example", Password: "tr0ub4dor"}
	guestNetwork = worldfile.Network{SSID: "Share", Security: dot11.WPA2, Passphrase: "share-with-me"}
	// cafeNetwork is never saved. Apps suggest it, and ask for it.
	cafeNetwork = worldfile.Network{SSID: "Cafe", Security: dot11.WPA2, Passphrase: "flat-white"}
)

// isUniversal reports whether a channel is open wherever the phone may travel.
func isUniversal(freq dot11.Freq) bool {
	return !slices.ContainsFunc(chaosCountries, func(in dot11.Country) bool { return !worldfile.Allows(in, freq) })
}

// drawWorld begins with home, office and far, which the phone can join. far has home's SSID, and is out of its range.
func (c *chaos) drawWorld() {
	c.desc.Country = oneOf(c, chaosCountries...)
	if c.oneIn(4) {
		c.desc.Date = time.Date(2026, time.May, 31, 9, 30, 0, 0, time.UTC)
	}
	home := c.drawRouter("home", "HomeNet", 2412, 2437, 2437, 2472)
	office := c.drawRouter("office", "Office", 5180, 5300, 5520, 5745, 5975, 5975)
	home.Position, office.Position = &worldfile.Position{X: 4, Y: 3}, &worldfile.Position{X: -8, Y: 3}
	far := home
	far.Name, far.BSSID, far.Position = "far", dot11.MAC{}, &worldfile.Position{X: 60}
	far.Channel, far.Frequency = 11, 0
	if c.oneIn(3) {
		far.Channel, home.BandSteering = 44, c.oneIn(2)
	}
	if office.Frequency.Band() == dot11.Band6GHz && c.oneIn(2) {
		office.Colocated = home.Name
	}
	c.desc.AccessPoints = []worldfile.AccessPoint{home, office, far}
	c.saved = []worldfile.Network{c.networkOf(home), c.networkOf(office)}
	if c.android == worldfile.Android15 && c.oneIn(3) {
		c.desc.AccessPoints = append(c.desc.AccessPoints, worldfile.AccessPoint{
			Name: "cafe", SSID: cafeNetwork.SSID, Security: cafeNetwork.Security, Passphrase: cafeNetwork.Passphrase,
			Channel: 1, Position: &worldfile.Position{X: 20},
		})
	}
	c.desc.Devices = []worldfile.Device{c.drawPhone()}
	if c.oneIn(3) {
		c.desc.Devices = append(c.desc.Devices, worldfile.Device{
			Name: "guest", Android: oneOf(c, worldfile.Android5, worldfile.Android13),
			Position: worldfile.Position{X: 2}, Country: oneOf(c, chaosCountries...), ScreenOff: c.oneIn(4),
			Networks: []worldfile.Network{guestNetwork, {SSID: "\xff\x00not text"}},
		})
	}
}

func (c *chaos) drawPhone() worldfile.Device {
	phone := worldfile.Device{
		Name: "phone", Android: c.android, Networks: c.saved, WiFiOff: c.oneIn(8), Charger: c.oneIn(4),
		Battery: new(oneOf(c, 0, 15, 100)), DetectConflicts: c.android == worldfile.Android15 && c.oneIn(3),
	}
	if c.oneIn(4) {
		phone.MAC = dot11.MAC{0x00, 0x1a, 0x11, 0x20, 0x30, 0x40}
	}
	return phone
}

// maybe changes a router one time in n, unless the product refuses the result.
func (c *chaos) maybe(n int, ap *worldfile.AccessPoint, change func()) {
	if !c.oneIn(n) {
		return
	}
	before := *ap
	change()
	_, err := worldfile.World{Country: c.desc.Country, AccessPoints: []worldfile.AccessPoint{*ap}}.Complete()
	if err != nil {
		*ap = before
	}
}

// drawRouter returns one that the phone can join. It is on the first frequency if it cannot be on the one drawn.
func (c *chaos) drawRouter(name string, ssid dot11.SSID, freqs ...dot11.Freq) worldfile.AccessPoint {
	ap := worldfile.AccessPoint{
		Name: name, SSID: ssid, Frequency: freqs[0], Security: oneOf(c, chaosSecurities...),
		Lease: oneOf(c, 2*time.Minute, time.Hour), NeighborReports: c.oneIn(2), BSSTransition: !c.oneIn(4),
		PortalAPI: c.oneIn(3), PortalSession: oneOf(c, 0, 20*time.Second), Pool: oneOf(c, 0, 0, 100),
	}
	if ap.Security.NeedsPassphrase() {
		ap.Passphrase, ap.Rekey = "correct-horse", oneOf(c, 0, 45*time.Second)
	}
	if ap.Security.IsEnterprise() {
		ap.Users, ap.RADIUS = []worldfile.User{chaosUser}, c.drawRADIUS()
	}
	c.maybe(1, &ap, func() { ap.Frequency = oneOf(c, freqs...) })
	// No phone may probe on a radar channel, and on 6 GHz none asks for a hidden name.
	ap.Hidden = ap.Frequency < 5260 && c.oneIn(4)
	c.maybe(1, &ap, func() { ap.Width = oneOf(c, 20, 40) })
	c.maybe(2, &ap, func() { ap.Width = oneOf(c, 80, 160) })
	c.maybe(2, &ap, func() { ap.WPAMixed = true })
	c.maybe(2, &ap, func() { ap.SharedKey = true })
	c.maybe(2, &ap, func() { ap.FastTransition = true })
	c.maybe(1, &ap, func() { ap.SAEPWE = oneOf(c, worldfile.HuntAndPeck, worldfile.HashToElement, worldfile.BothPWE) })
	c.maybe(2, &ap, func() { ap.RequirePMF = c.android == worldfile.Android15 }) // the others could not join
	c.maybe(5, &ap, func() { ap.TxPower = 14 })
	c.maybe(5, &ap, func() { ap.BeaconInterval = oneOf[uint16](c, 50, 90) })
	c.maybe(5, &ap, func() { ap.BSSID = dot11.MAC{0x00, 0x24, 0x6c, 0, name[0], name[len(name)-1]} })
	c.maybe(5, &ap, func() { ap.Deny = []worldfile.Client{{MAC: dot11.MAC{2, 0, 0, 0, 0, 0}}} })
	return ap
}

// campusCA is one of the user's own, in place of the world's.
var campusCA = pki.NewAuthority(1, "Campus CA")

func campusFiles(name string, issue func(pki.Dates) (pki.Credential, error)) (ca, certificate, key worldfile.PEM) {
	credential, err := issue(pki.Between(time.Unix(1e9, 0), time.Unix(2e9, 0)))
	if err != nil {
		panic(err)
	}
	return worldfile.PEM{Path: "ca.pem", Text: string(campusCA.PEM())},
		worldfile.PEM{Path: name + ".pem", Text: string(credential.CertificatePEM())},
		worldfile.PEM{Path: name + ".key", Text: string(credential.KeyPEM())}
}

func (c *chaos) drawRADIUS() (server worldfile.RADIUS) {
	if c.oneIn(2) {
		return worldfile.RADIUS{Domain: "aaa.uni.example", Certificate: worldfile.ValidCertificate}
	}
	server.CACert, server.ServerCert, server.PrivateKey = campusFiles("server",
		func(dates pki.Dates) (pki.Credential, error) { return campusCA.Server(dates, "radius.uni.example") })
	return server
}

// networkOf returns one of the ways to join a router.
func (c *chaos) networkOf(ap worldfile.AccessPoint) worldfile.Network {
	n := worldfile.Network{
		SSID: ap.SSID, Security: ap.Security, Passphrase: ap.Passphrase, Hidden: ap.Hidden, Priority: oneOf(c, 0, 0, 1),
	}
	if !ap.Security.IsEnterprise() {
		return n
	}
	n.EAP = oneOf(c,
		worldfile.EAP{Method: worldfile.TLS}, worldfile.EAP{Method: worldfile.TLS},
		worldfile.EAP{Method: worldfile.PEAP, Phase2: worldfile.MSCHAPv2},
		worldfile.EAP{Method: worldfile.PEAP, Phase2: worldfile.GTC},
		worldfile.EAP{Method: worldfile.TTLS, Phase2: worldfile.MSCHAPv2},
		worldfile.EAP{Method: worldfile.TTLS, Phase2: worldfile.PAP},
		worldfile.EAP{Method: worldfile.TTLS, Phase2: worldfile.GTC})
	n.EAP.Identity, n.EAP.Domain, n.EAP.CACert = chaosUser.Identity, "uni.example", ap.RADIUS.CACert
	switch {
	case n.EAP.Method != worldfile.TLS:
		n.EAP.Password, n.EAP.AnonymousIdentity = chaosUser.Password, oneOf(c, "", "anonymous@uni.example")
	case !ap.RADIUS.CACert.IsZero():
		_, n.EAP.ClientCert, n.EAP.PrivateKey = campusFiles("ana",
			func(dates pki.Dates) (pki.Credential, error) { return campusCA.User(dates, chaosUser.Identity) })
	}
	return n
}
