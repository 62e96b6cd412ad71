package configstore

import (
	"cmp"
	"encoding/hex"
	"net/netip"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

// noMAC is WifiInfo.DEFAULT_MAC_ADDRESS, which stands for none.
var noMAC = dot11.MAC{2}

// randomizations is in the order of WifiConfiguration.RANDOMIZATION_*.
var randomizations = [...]wifi.MACRandomization{
	wifi.RandomizationNone, wifi.RandomizationPersistent, wifi.RandomizationNonPersistent, wifi.RandomizationAuto,
}

// The values of WifiConfiguration.METERED_OVERRIDE_*.
const (
	overrideNone = iota
	overrideMetered
	overrideNotMetered
)

// encodeNetwork returns a saved network's element.
func encodeNetwork(c *network.Config) *node {
	return overStored(c.Stored.XML, networkNode(c), func(r *reader, stored *node) *node {
		old := r.networkSettings(stored)
		old.Enterprise = c.Stored.Enterprise
		return networkNode(old)
	})
}

// overStored returns the element that was read, with the changes made since, or fresh if none was read.
// again decodes the element and encodes it as it was.
func overStored(xml string, fresh *node, again func(r *reader, stored *node) *node) *node {
	if xml == "" {
		return fresh
	}
	document, err := parse("", xml)
	if err != nil {
		panic("configstore: our own XML does not parse: " + err.Error())
	}
	stored := document.children[0]
	patch(stored, again(&reader{}, stored), fresh)
	return stored
}

func networkNode(c *network.Config) *node {
	return section("Network", configurationNode(c), statusNode(c), ipNode(c.Static), enterpriseNode(c))
}

// configurationNode has Android 15's values in its order: WifiConfigurationXmlUtil.writeToXmlForConfigStore.
func configurationNode(c *network.Config) *node {
	status, metered := wifi.StatusEnabled, overrideNone
	if c.Status.State == network.PermanentlyDisabled {
		status = wifi.StatusDisabled
	}
	if c.Metered {
		metered = overrideMetered
	}
	psk, pskBytes, wepKeys := secretNodes(c)
	sets := legacySetsOf(c.Security[0].Type)
	return section("WifiConfiguration",
		text("ConfigKey", string(c.NetworkKey())), text("SSID", network.Quote(c.SSID)),
		psk, pskBytes, wepKeys, integer("WEPTxKeyIndex", 0),
		boolean("HiddenSSID", c.Hidden), boolean("RequirePMF", c.Security[0].RequirePMF()),
		byteArray("AllowedKeyMgmt", sets.keyMgmt), byteArray("AllowedProtocols", sets.protocols),
		byteArray("AllowedAuthAlgos", sets.algorithms), byteArray("AllowedGroupCiphers", sets.group),
		byteArray("AllowedPairwiseCiphers", sets.pairwise),
		byteArray("AllowedGroupMgmtCiphers", ""), byteArray("AllowedSuiteBCiphers", ""),
		boolean("Shared", c.Shared), boolean("AutoJoinEnabled", c.AllowAutojoin), integer("Priority", c.Priority),
		integer("DeletionPriority", c.DeletionPriority), integer("NumRebootsSinceLastUse", c.RebootsSinceLastUse),
		boolean("RepeaterEnabled", false), boolean("EnableWifi7", true),
		securityNode(c.Security), boolean("SendDhcpHostname", true),
		boolean("Trusted", c.Trusted), boolean("IsRestricted", false),
		boolean("OemPaid", false), boolean("OemPrivate", false), boolean("CarrierMerged", false),
		macNode("BSSID", c.BSSID), integer("Status", status),
		null("FQDN"), null("ProviderFriendlyName"), null("LinkedNetworksList"), null("DefaultGwMacAddress"),
		boolean("ValidatedInternetAccess", c.ValidatedInternetAccess),
		boolean("NoInternetAccessExpected", c.NoInternetAccessExpected),
		boolean("MeteredHint", false), integer("MeteredOverride", metered), boolean("UseExternalScores", false),
		integer("CreatorUid", c.CreatorUID), text("CreatorName", c.CreatorName),
		integer("LastUpdateUid", c.LastUpdateUID), text("LastUpdateName", c.LastUpdateName),
		integer("LastConnectUid", c.LastConnectUID),
		boolean("IsLegacyPasspointConfig", false), withAttr("long-array", "RoamingConsortiumOIs", "num", "0"),
		macNode("RandomizedMacAddress", cmp.Or(c.RandomizedMAC, noMAC)),
		integer("MacRandomizationSetting", RandomizationNumber(c.MACRandomization)),
		integer("CarrierId", -1), boolean("IsMostRecentlyConnected", c.RecentlyConnected),
		integer("SubscriptionId", -1),
		byteArray("DppPrivateEcKey", ""), byteArray("DppConnector", ""),
		byteArray("DppCSignKey", ""), byteArray("DppNetAccessKey", ""),
	)
}

// RandomizationNumber returns Android's number for a choice of address.
func RandomizationNumber(choice wifi.MACRandomization) int {
	for number, known := range randomizations {
		if known == choice {
			return number
		}
	}
	return len(randomizations) - 1
}

// secretNodes puts text in quotes, and leaves a key in hex without.
func secretNodes(c *network.Config) (psk, pskBytes, wepKeys *node) {
	psk, wepKeys = null("PreSharedKey"), null("WEPKeys")
	switch secret, wep := c.Passphrase, c.Security[0].Type == dot11.WEP; {
	case secret == "":
	case wep && (len(secret) == 10 || len(secret) == 26):
		wepKeys = stringArray("WEPKeys", secret, "", "", "")
	case wep && network.IsText(secret):
		wepKeys = stringArray("WEPKeys", `"`+secret+`"`, "", "", "")
	case wep:
		wepKeys = stringArray("WEPKeys", hex.EncodeToString([]byte(secret)), "", "", "")
	case c.HasRawKey():
		psk = text("PreSharedKey", secret)
	case network.IsText(secret):
		psk = text("PreSharedKey", `"`+secret+`"`)
	default:
		pskBytes = byteArray("PreSharedKeyBytes", secret)
	}
	return psk, pskBytes, wepKeys
}

// legacySets are the bit sets by which Android described security before version 12, lowest bit first.
type legacySets struct{ keyMgmt, protocols, algorithms, group, pairwise string }

// legacySetsOf follows SecurityParams.createSecurityParamsBySecurityType.
func legacySetsOf(security dot11.Security) legacySets {
	switch security {
	case dot11.Open:
		return legacySets{keyMgmt: "\x01", protocols: "\x03"}
	case dot11.WEP:
		return legacySets{keyMgmt: "\x01", protocols: "\x02", algorithms: "\x03", group: "\x0f", pairwise: "\x06"}
	case dot11.WPA2:
		return legacySets{keyMgmt: "\x02", protocols: "\x03", group: "\x0f", pairwise: "\x06"}
	case dot11.WPA3:
		return legacySets{keyMgmt: "\x00\x01", protocols: "\x02", group: "\xa8", pairwise: "\x2c"}
	case dot11.OWE:
		return legacySets{keyMgmt: "\x00\x02", protocols: "\x02", group: "\xa8", pairwise: "\x2c"}
	case dot11.Enterprise:
		return legacySets{keyMgmt: "\x0c", protocols: "\x03", group: "\x2c", pairwise: "\x0e"}
	case dot11.WPA3Enterprise:
		return legacySets{keyMgmt: "\x0c", protocols: "\x02", group: "\x28", pairwise: "\x0c"}
	default:
		return legacySets{} // such a network comes from a store, whose own sets are kept
	}
}

func securityNode(list []network.SecurityParams) *node {
	n := section("SecurityParamsList")
	for _, params := range list {
		n.children = append(n.children, section("SecurityParams",
			integer("SecurityType", params.TypeNumber()), boolean("IsEnabled", !params.Disabled),
			boolean("SaeIsH2eOnlyMode", false), boolean("SaeIsPkOnlyMode", false),
			boolean("IsAddedByAutoUpgrade", params.AddedByAutoUpgrade), byteArray("AllowedSuiteBCiphers", ""),
		))
	}
	return n
}

func statusNode(c *network.Config) *node {
	return section("NetworkStatus",
		text("SelectionStatus", c.Status.State.String()), text("DisableReason", c.Status.Reason.String()),
		text("ConnectChoice", string(c.Status.ConnectChoice)), integer("ConnectChoiceRssi", c.Status.ConnectChoiceRSSI),
		boolean("HasEverConnected", c.Status.HasEverConnected),
		boolean("CaptivePortalNeverDetected", !c.Status.CaptivePortalDetected),
		boolean("HasEverValidatedInternetAccess", c.Status.HasEverValidatedInternetAccess),
	)
}

func ipNode(static wifi.DhcpInfo) *node {
	if !static.Address.IsValid() {
		return section("IpConfiguration", text("IpAssignment", "DHCP"), text("ProxySettings", "NONE"))
	}
	var servers []string
	for _, server := range static.DNS {
		servers = append(servers, server.String())
	}
	return section("IpConfiguration",
		text("IpAssignment", "STATIC"),
		addressNode("LinkAddress", static.Address.Addr()), integer("LinkPrefixLength", static.Address.Bits()),
		addressNode("GatewayAddress", static.Gateway), stringArray("DNSServers", servers...),
		text("ProxySettings", "NONE"),
	)
}

func addressNode(name string, address netip.Addr) *node {
	if !address.IsValid() {
		return null(name)
	}
	return text(name, address.String())
}

func macNode(name string, mac dot11.MAC) *node {
	if mac.IsZero() {
		return null(name)
	}
	return text(name, mac.String())
}
