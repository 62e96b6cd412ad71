package configstore

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

// softAPSecurities is in the order of SoftApConfiguration.SECURITY_TYPE_*.
var softAPSecurities = [...]dot11.Security{dot11.Open, dot11.WPA2, dot11.WPA2WPA3, dot11.WPA3, oweTransition, dot11.OWE}

// oweTransition needs two interfaces, and is not supported.
const oweTransition dot11.Security = "owe-transition"

// The values of SoftApConfiguration.RANDOMIZATION_*, and its DEFAULT_TIMEOUT.
const (
	softAPRandomNone          = 0
	softAPRandomNonPersistent = 2
	defaultTimeout            = -1
)

// softAPNode follows SoftApConfigurationXmlUtil.writeSoftApConfigurationToXml.
func softAPNode(c wifi.SoftAPConfiguration) *node {
	var bssid, passphrase *node
	randomization := softAPRandomNonPersistent
	if !c.BSSID.IsZero() {
		bssid, randomization = macNode("Bssid", c.BSSID), softAPRandomNone
	}
	switch {
	case !network.IsText(c.Passphrase):
		passphrase = byteArray("PassphraseBytes", c.Passphrase)
	case c.Passphrase != "":
		passphrase = text("Passphrase", c.Passphrase)
	}
	bands, channel := bandAndChannel(c)
	return section("SoftAp",
		text("WifiSsid", network.Quote(c.SSID)), bssid, boolean("HiddenSSID", c.Hidden),
		integer("SecurityType", slices.Index(softAPSecurities[:], cmp.Or(c.Security, dot11.Open))), passphrase,
		integer("MaxNumberOfClients", c.MaxClients), boolean("ClientControlByUser", c.ClientControlByUser),
		boolean("AutoShutdownEnabled", !c.NoAutoShutdown),
		long("ShutdownTimeoutMillis", cmp.Or(c.ShutdownTimeout.Milliseconds(), defaultTimeout)),
		clientsNode("BlockedClientList", c.Blocked), clientsNode("AllowedClientList", c.Allowed),
		boolean("BridgedModeOpportunisticShutdownEnabled", true), integer("MacRandomizationSetting", randomization),
		section("BandChannelMap", section("BandChannel", integer("Band", bands), integer("Channel", channel))),
		boolean("80211axEnabled", true), boolean("UserConfiguration", true),
		long("BridgedModeOpportunisticShutdownTimeoutMillis", defaultTimeout),
		section("VendorElements"), boolean("80211beEnabled", true),
	)
}

func bandAndChannel(c wifi.SoftAPConfiguration) (wifi.Bands, dot11.Channel) {
	switch freq := cmp.Or(c.Frequency, c.Channel.Freq(dot11.Band2GHz), c.Channel.Freq(dot11.Band5GHz)); {
	case c.Channel == 0 && c.Frequency == 0:
		return cmp.Or(c.Bands, wifi.Band2GHz), 0
	case freq.Band() == dot11.Band2GHz:
		return wifi.Band2GHz, freq.Channel()
	case freq.Band() == dot11.Band5GHz:
		return wifi.Band5GHz, freq.Channel()
	default:
		return wifi.Band6GHz, freq.Channel()
	}
}

func clientsNode(tag string, clients []dot11.MAC) *node {
	n := section(tag)
	for _, client := range clients {
		n.children = append(n.children, text("ClientMacAddress", client.String()))
	}
	return n
}

func (r *reader) softAP(n *node) (c wifi.SoftAPConfiguration) {
	c.SSID = cmp.Or(r.ssid(n, "WifiSsid"), dot11.SSID(r.text(n, "SSID"))) // the older one has no quotes
	c.BSSID, c.Hidden = r.mac(n, "Bssid"), r.boolean(n, "HiddenSSID", false)
	if number := r.integer(n, "SecurityType", 0); number >= 0 && int(number) < len(softAPSecurities) {
		c.Security = softAPSecurities[number]
	} else {
		r.fail(n.child("SecurityType"), "SecurityType must be 0 to %d, not %d", len(softAPSecurities)-1, number)
	}
	if c.Security.NeedsPassphrase() {
		c.Passphrase = cmp.Or(r.secret(n, "Passphrase"), r.text(n, "Wpa2Passphrase"),
			string(r.bytes(n, "PassphraseBytes")))
	}
	c.MaxClients = r.integer(n, "MaxNumberOfClients", 0)
	c.ClientControlByUser = r.boolean(n, "ClientControlByUser", false)
	c.NoAutoShutdown = !r.boolean(n, "AutoShutdownEnabled", true)
	millis := time.Duration(r.long(n, "ShutdownTimeoutMillis"))
	c.ShutdownTimeout = min(max(millis, 0), math.MaxInt64/time.Millisecond) * time.Millisecond
	c.Blocked, c.Allowed = r.clients(n.child("BlockedClientList")), r.clients(n.child("AllowedClientList"))
	r.softAPChannel(&c, n)
	if len(n.child("VendorElements").all("VendorElement")) > 0 {
		r.warn(n.child("VendorElements"), "VendorElements is kept, but has no effect here")
	}
	randomization := r.integer(n, "MacRandomizationSetting", softAPRandomNonPersistent)
	if c.BSSID.IsZero() && randomization != softAPRandomNonPersistent {
		r.warn(n.child("MacRandomizationSetting"), "MacRandomizationSetting is kept, but has no effect here")
	}
	return c
}

func (r *reader) softAPChannel(c *wifi.SoftAPConfiguration, n *node) {
	var bands int32
	switch entries := n.child("BandChannelMap").all("BandChannel"); {
	case len(entries) > 0:
		if len(entries) > 1 {
			r.warn(entries[1], "the hotspot has one interface here, so only the first BandChannel has an effect")
		}
		n = entries[0]
		bands = r.integer(n, "Band", 0)
	case n.child("ApBand") != nil:
		bands = r.integer(n, "ApBand", 0)
	default: // WifiConfiguration.AP_BAND_*: 2.4 GHz is 0, 5 GHz 1, and any -1
		bands = map[int32]int32{0: 1, 1: 2, -1: 3}[r.integer(n, "Band", 0)]
	}
	c.Bands = cmp.Or(wifi.Bands(bands)&(wifi.Band2GHz|wifi.Band5GHz|wifi.Band6GHz), wifi.Band2GHz)
	number := r.integer(n, "Channel", 0)
	c.Channel = dot11.Channel(number)
	if c.Bands == wifi.Band6GHz && number != 0 {
		c.Channel, c.Frequency = 0, c.Channel.Freq(dot11.Band6GHz)
	}
	if number < 0 || number > math.MaxUint8 || number != 0 && c.Channel == 0 && c.Frequency == 0 {
		r.fail(n.child("Channel"), "there is no channel %d", number)
	}
}

func (r *reader) clients(list *node) (clients []dot11.MAC) {
	for _, n := range list.all("ClientMacAddress") {
		clients = append(clients, r.mac(section("", n), n.id()))
	}
	return clients
}
