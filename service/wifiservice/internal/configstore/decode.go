package configstore

import (
	"cmp"
	"net/netip"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/sim"
)

// network reads a saved network: NetworkListStoreData.parseNetwork.
func (r *reader) network(n *node) *network.Config {
	c := r.networkSettings(n)
	r.judge(c, n)
	return c
}

// networkSettings reads all but the part that depends on the keystore.
func (r *reader) networkSettings(n *node) *network.Config {
	for _, tag := range []string{"WifiConfiguration", "NetworkStatus", "IpConfiguration", enterpriseTag} {
		if found := n.all(tag); len(found) > 1 {
			r.fail(found[1], "the network of line %d already has <%s>", n.line, tag)
		}
	}
	c := r.configuration(n)
	if c.MACRandomization == wifi.RandomizationPersistent {
		c.MACRandomization = wifi.RandomizationAuto // it was the default before there was AUTO
	}
	c.Status = r.status(n.child("NetworkStatus"))
	c.Static = r.static(n.child("IpConfiguration"))
	return c
}

// configuration reads the WifiConfiguration of a network or a suggestion.
func (r *reader) configuration(parent *node) *network.Config {
	n := parent.child("WifiConfiguration")
	if n.child("SSID") == nil {
		r.fail(parent, "<%s> needs a <WifiConfiguration> with an SSID", parent.tag)
	}
	hinted, override := r.boolean(n, "MeteredHint", false), r.integer(n, "MeteredOverride", overrideNone)
	c := &network.Config{
		ID: wifi.NoNetwork, SSID: r.ssid(n, "SSID"), BSSID: r.mac(n, "BSSID"),
		Hidden:        r.boolean(n, "HiddenSSID", false),
		Priority:      r.integer(n, "Priority", 0),
		AllowAutojoin: r.boolean(n, "AutoJoinEnabled", true),
		Metered:       override == overrideMetered || hinted && override != overrideNotMetered,
		Shared:        r.boolean(n, "Shared", true),
		Trusted:       r.boolean(n, "Trusted", true),

		CreatorUID: r.uid(n, "CreatorUid"), CreatorName: r.text(n, "CreatorName"),
		LastUpdateUID: r.uid(n, "LastUpdateUid"), LastUpdateName: r.text(n, "LastUpdateName"),
		LastConnectUID: r.uid(n, "LastConnectUid"),

		MACRandomization: r.randomization(n), RandomizedMAC: r.mac(n, "RandomizedMacAddress"),

		ValidatedInternetAccess:  r.boolean(n, "ValidatedInternetAccess", false),
		NoInternetAccessExpected: r.boolean(n, "NoInternetAccessExpected", false),
		RecentlyConnected:        r.boolean(n, "IsMostRecentlyConnected", false),
		DeletionPriority:         r.integer(n, "DeletionPriority", 0),
		RebootsSinceLastUse:      r.integer(n, "NumRebootsSinceLastUse", 0),
	}
	if c.RandomizedMAC == noMAC {
		c.RandomizedMAC = dot11.MAC{}
	}
	r.credentials(c, n)
	return c
}

// uid takes the system's for Android's -1, which is nobody.
func (r *reader) uid(in *node, name string) sim.UID {
	const system = 1000
	if uid := r.integer(in, name, system); uid >= 0 {
		return sim.UID(uid)
	}
	return system
}

func (r *reader) randomization(in *node) wifi.MACRandomization {
	const name = "MacRandomizationSetting"
	number := r.integer(in, name, 0) // a network from before Android 10 knows the phone by its own address
	if number < 0 || int(number) >= len(randomizations) {
		r.fail(in.child(name), "%s must be 0 to %d, not %d", name, len(randomizations)-1, number)
		return wifi.RandomizationAuto
	}
	return randomizations[number]
}

func (r *reader) credentials(c *network.Config, n *node) {
	for _, params := range n.child("SecurityParamsList").all("SecurityParams") {
		if params.child("SecurityType") == nil {
			r.fail(params, "<SecurityParams> needs a SecurityType")
		}
		c.Security = append(c.Security, network.SecurityParams{
			Type:               network.SecurityOfType(int(r.integer(params, "SecurityType", 0))),
			Disabled:           !r.boolean(params, "IsEnabled", true),
			AddedByAutoUpgrade: r.boolean(params, "IsAddedByAutoUpgrade", false),
		})
	}
	wepKey := r.wepKey(n)
	if len(c.Security) == 0 {
		c.Security = []network.SecurityParams{{Type: r.legacySecurity(n, wepKey != "" || isEncrypted(n, "WEPKeys"))}}
	}
	psk, _ := unquote(r.secret(n, "PreSharedKey"))
	c.Passphrase = cmp.Or(psk, string(r.bytes(n, "PreSharedKeyBytes")))
	switch first := c.Security[0].Type; {
	case first == dot11.WEP:
		c.Passphrase = wepKey
	case (first == dot11.Open || first == dot11.OWE) && (c.Passphrase != "" || isEncrypted(n, "PreSharedKey")):
		c.Security = []network.SecurityParams{{Type: dot11.WPA2}} // Android's repair of an old mistake
	}
	c.AddUpgrades()
}

// wepKey returns the key that is used for sending.
func (r *reader) wepKey(n *node) string {
	if isEncrypted(n, "WEPKeys") {
		return ""
	}
	keys, index := r.strings(n, "WEPKeys"), int(r.integer(n, "WEPTxKeyIndex", 0))
	if index < 0 || index >= len(keys) {
		return ""
	}
	key, _ := unquote(keys[index])
	return key
}

// legacySecurity reads a store from before Android 12: WifiConfiguration.convertLegacyFieldsToSecurityParamsIfNeeded.
func (r *reader) legacySecurity(n *node, hasWEPKey bool) dot11.Security {
	const ( // WifiConfiguration.SECURITY_TYPE_*
		open, wep, psk, eap, sae, suiteB, owe = 0, 1, 2, 3, 4, 5, 6
		wapiPSK, wapiCert, wpa3EAP, osen, dpp = 7, 8, 9, 10, 13
	)
	keyMgmt := r.bytes(n, "AllowedKeyMgmt")
	has := func(bit int) bool { return bit/8 < len(keyMgmt) && keyMgmt[bit/8]&(1<<(bit%8)) != 0 }
	enterprise := eap
	if r.boolean(n, "RequirePMF", false) && slices.Equal(r.bytes(n, "AllowedProtocols"), []byte{2}) { // RSN alone
		enterprise = wpa3EAP
	}
	// The bits are those of WifiConfiguration.KeyMgmt. The first rule that fits wins.
	for _, rule := range []struct {
		securityType int
		bits         []int
	}{
		{wapiCert, []int{14}}, {wapiPSK, []int{13}}, {suiteB, []int{10}}, {dpp, []int{17}}, {owe, []int{9}},
		{sae, []int{8}}, {osen, []int{5}}, {psk, []int{4, 6, 11}}, {enterprise, []int{2, 3, 7, 12, 15, 16}},
		{psk, []int{1}},
	} {
		if slices.ContainsFunc(rule.bits, has) {
			return network.SecurityOfType(rule.securityType)
		}
	}
	if hasWEPKey {
		return network.SecurityOfType(wep)
	}
	return network.SecurityOfType(open)
}

// status follows Android in enabling a network that was disabled for a while, or for a reason unknown today.
func (r *reader) status(n *node) network.SelectionStatus {
	status := network.SelectionStatus{
		ConnectChoice:     network.Key(r.text(n, "ConnectChoice")),
		ConnectChoiceRSSI: dot11.DBm(r.integer(n, "ConnectChoiceRssi", 0)),
		HasEverConnected:  r.boolean(n, "HasEverConnected", false),
		// A store from before these two cannot tell, and Android assumes both.
		CaptivePortalDetected:          !r.boolean(n, "CaptivePortalNeverDetected", false),
		HasEverValidatedInternetAccess: r.boolean(n, "HasEverValidatedInternetAccess", true),
	}
	state, name := r.text(n, "SelectionStatus"), strings.TrimSpace(r.text(n, "DisableReason"))
	if state != network.PermanentlyDisabled.String() {
		return status
	}
	for reason := range network.DisableReasons {
		if reason.String() == name {
			status.State, status.Reason, status.Counts[reason] = network.PermanentlyDisabled, reason, 1
		}
	}
	return status
}

func (r *reader) static(n *node) (static wifi.DhcpInfo) {
	switch assignment := r.text(n, "IpAssignment"); assignment {
	case "", "DHCP", "UNASSIGNED":
		return static
	case "STATIC":
	default:
		r.fail(n.child("IpAssignment"), "IpAssignment must be DHCP or STATIC, not %q", assignment)
	}
	address := r.ip(n.child("LinkAddress"), r.text(n, "LinkAddress"))
	if !address.Is4() {
		r.warn(n, "a static configuration without an IPv4 address has no effect; DHCP is used")
		return static
	}
	static.Address = netip.PrefixFrom(address, int(r.integer(n, "LinkPrefixLength", -1)))
	if !static.Address.IsValid() {
		r.fail(cmp.Or(n.child("LinkPrefixLength"), n), "a static address needs a LinkPrefixLength of 0 to 32")
	}
	static.Gateway = r.ip(n.child("GatewayAddress"), r.text(n, "GatewayAddress"))
	for _, server := range r.strings(n, "DNSServers") {
		if server != "" {
			static.DNS = append(static.DNS, r.ip(n.child("DNSServers"), server))
		}
	}
	return static
}

// judge reads any 802.1X settings, and finds whether the network can be joined, and which of its settings do nothing.
func (r *reader) judge(c *network.Config, parent *node) {
	n := parent.child("WifiConfiguration")
	unusable := r.enterprise(c, parent.child(enterpriseTag))
	switch err := cmp.Or(unusable, c.Validate()); {
	case r.text(n, "FQDN") != "" || parent.child("PasspointConfiguration") != nil:
		c.Stored.Unusable = "Passpoint is not supported"
	case isEncrypted(n, "PreSharedKey") || isEncrypted(n, "WEPKeys") && c.Security[0].Type == dot11.WEP:
		c.Stored.Unusable = "its passphrase is encrypted for another phone; save it again with the passphrase"
	case err != nil:
		c.Stored.Unusable = err.Error()
	}
	if c.Stored.Unusable != "" {
		r.warn(parent, "%s is kept, but will not be joined: %s", c.NetworkKey(), c.Stored.Unusable)
		return
	}
	if idle := r.idleSettings(c, parent); len(idle) > 0 {
		r.warn(parent, "%s: kept, but without effect here: %s", c.NetworkKey(), strings.Join(idle, ", "))
	}
}

func (r *reader) idleSettings(c *network.Config, parent *node) (names []string) {
	note := func(set bool, name string) {
		if set && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	n, proxy := parent.child("WifiConfiguration"), r.text(parent.child("IpConfiguration"), "ProxySettings")
	note(proxy == "STATIC" || proxy == "PAC", "ProxySettings")
	for _, name := range []string{
		"IsRestricted", "OemPaid", "OemPrivate", "CarrierMerged", "RepeaterEnabled", "UseExternalScores",
	} {
		note(r.boolean(n, name, false), name)
	}
	note(!r.boolean(n, "SendDhcpHostname", true), "SendDhcpHostname")
	note(r.integer(n, "CarrierId", -1) != -1, "CarrierId")
	note(r.integer(parent.child(enterpriseTag), "Ocsp", 0) != 0, "Ocsp")
	note(r.text(parent.child(enterpriseTag), "DecoratedIdentityPrefix") != "", "DecoratedIdentityPrefix")
	note(n.child("bssidAllowList") != nil, "bssidAllowList")
	note(n.child("VendorDataList") != nil, "VendorDataList")
	note(c.Security[0].Type == dot11.WEP && r.integer(n, "WEPTxKeyIndex", 0) != 0, "WEPTxKeyIndex")
	for _, params := range n.child("SecurityParamsList").all("SecurityParams") {
		note(r.boolean(params, "SaeIsH2eOnlyMode", false), "SaeIsH2eOnlyMode")
		note(r.boolean(params, "SaeIsPkOnlyMode", false), "SaeIsPkOnlyMode")
	}
	return names
}
