package statemachine

import (
	"errors"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/native"
)

// What the supplicant has no variable for is kept as words in id_str, its field
// for outside programs. Android has done so since 6.0.
const varExtras native.Variable = "id_str"

// The words of id_str.
const (
	extraNoAutoJoin = "no-auto-join"
	extraMetered    = "metered"
	extraPrivate    = "private"
)

// The values of ieee80211w: protected management frames.
const (
	pmfOff      native.Value = "0"
	pmfOptional native.Value = "1"
	pmfRequired native.Value = "2"
)

type variable struct {
	name  native.Variable
	value native.Value
}

// changedVariables returns what turns the network old into c, in WifiConfigStore's
// order. An empty passphrase stays as it is.
func changedVariables(old, c wifi.Configuration) (changes []variable) {
	set := func(changed bool, name native.Variable, value native.Value) {
		if changed {
			changes = append(changes, variable{name, value})
		}
	}
	bssid, psk, hidden := native.Value("any"), native.Quoted(c.Passphrase), 0
	if !c.BSSID.IsZero() {
		bssid = native.Value(c.BSSID.String())
	}
	if wifi.IsRawKey(c.Passphrase) {
		psk = native.Value(c.Passphrase)
	}
	if c.Hidden {
		hidden = 1
	}
	keyMgmt, pmf := securityValues(c.Security)
	set(c.SSID != old.SSID, native.VarSSID, native.Hex(c.SSID))
	set(c.BSSID != old.BSSID, native.VarBSSID, bssid)
	set(c.Security != old.Security, native.VarKeyMgmt, keyMgmt)
	set(c.Security == dot11.WPA && old.Security != dot11.WPA, native.VarProto, "WPA")
	set(c.Security != dot11.WPA && old.Security == dot11.WPA, native.VarProto, "WPA RSN")
	set(c.Passphrase != "" && strings.Contains(string(keyMgmt), "PSK"), native.VarPSK, psk)
	set(c.Passphrase != "" && strings.Contains(string(keyMgmt), "SAE"), native.VarSAEPassword, native.Hex(c.Passphrase))
	changes = append(changes, wepVariables(old, c)...)
	set(c.Priority != old.Priority, native.VarPriority, native.Number(int(c.Priority)))
	set(c.Hidden != old.Hidden, native.VarScanSSID, native.Number(hidden))
	set(c.Security != old.Security && (pmf != pmfOff || old.Security != ""), native.VarIEEE80211W, pmf)
	set(extras(c) != extras(old), varExtras, native.Quoted(extras(c)))
	return changes
}

const wepKeys = 4

// wepVariables leaves a network with one key, at index 0, or with none if it no longer uses WEP.
func wepVariables(old, c wifi.Configuration) (changes []variable) {
	usesWEP := c.Security == dot11.WEP
	if usesWEP && c.Passphrase == "" {
		return nil
	}
	if old.Security == dot11.WEP {
		for index := range wepKeys {
			changes = append(changes, variable{native.VarWEPKey(index), native.Quoted("")})
		}
		changes = append(changes, variable{native.VarWEPTxKeyIdx, "0"})
	}
	if usesWEP || old.Security == dot11.WEP {
		// A beacon does not say which of the two an access point wants. Other kinds never try SHARED.
		changes = append(changes, variable{native.VarAuthAlg, "OPEN SHARED"})
	}
	if usesWEP {
		key, _ := crypt.ParseWEPKey(c.Passphrase) // it has been validated
		changes = append(changes, variable{native.VarWEPKey(0), native.Hex(string(key))})
	}
	return changes
}

// securityValues offers 802.11r beside each suite that has it, as Android does since 10. The supplicant uses it only
// where an access point does too.
func securityValues(security dot11.Security) (keyMgmt, pmf native.Value) {
	switch security {
	case dot11.WPA:
		return "WPA-PSK", pmfOff
	case dot11.WPA2:
		return "WPA-PSK FT-PSK", pmfOptional
	case dot11.WPA2WPA3:
		return "WPA-PSK FT-PSK SAE FT-SAE", pmfOptional
	case dot11.WPA3:
		return "SAE FT-SAE", pmfRequired
	case dot11.Enterprise:
		return "WPA-EAP FT-EAP", pmfOptional
	case dot11.WPA2WPA3Enterprise:
		return "WPA-EAP FT-EAP WPA-EAP-SHA256", pmfOptional
	case dot11.WPA3Enterprise:
		return "FT-EAP WPA-EAP-SHA256", pmfRequired
	case dot11.OWE:
		return "OWE", pmfRequired
	default:
		return "NONE", pmfOff
	}
}

func extras(c wifi.Configuration) string {
	var words []string
	if c.NoAutoJoin {
		words = append(words, extraNoAutoJoin)
	}
	if c.Metered {
		words = append(words, extraMetered)
	}
	if c.Private {
		words = append(words, extraPrivate)
	}
	return strings.Join(words, ",")
}

// readVariables completes a row of LIST_NETWORKS.
func (s *configStore) readVariables(
	row native.Network,
) (c wifi.Configuration, eap eapState, words []string, failure error) {
	get := func(name native.Variable) native.Value {
		value, err := s.native.GetNetworkVariable(row.ID, name)
		if err != nil && !errors.Is(err, native.ErrFailed) { // which is the answer for one that is not set
			failure = err
		}
		return value
	}
	c = wifi.Configuration{ID: wifi.NetworkID(row.ID), SSID: row.SSID, BSSID: row.BSSID}
	keyMgmt := string(get(native.VarKeyMgmt))
	c.Security = securityOf(keyMgmt)
	either := c.Security == dot11.WPA2 && strings.Contains(keyMgmt, "EAP") // as a block without key_mgmt is
	if either && get(native.VarPSK) == "" && get(varIdentity) != "" {
		c.Security = enterpriseKind(keyMgmt)
	}
	switch c.Security {
	case dot11.Open:
		index, _ := get(native.VarWEPTxKeyIdx).Int()
		if get(native.VarWEPKey(index)) != "" {
			c.Security = dot11.WEP
		}
	case dot11.WPA2:
		if get(native.VarProto) == "WPA" {
			c.Security = dot11.WPA
		}
	case dot11.Enterprise, dot11.WPA3Enterprise, dot11.WPA2WPA3Enterprise:
		c.Enterprise, eap = s.readEnterprise(keyMgmt, get)
	default:
	}
	priority, _ := get(native.VarPriority).Int()
	c.Priority, c.Hidden = int32(priority), get(native.VarScanSSID) == "1"
	words = extraWords(get(varExtras))
	c.NoAutoJoin, c.Metered = slices.Contains(words, extraNoAutoJoin), slices.Contains(words, extraMetered)
	c.Private = slices.Contains(words, extraPrivate)
	return c, eap, words, failure
}

func extraWords(idStr native.Value) []string {
	text, _ := idStr.SSID() // any string is spelt as an SSID is
	if text == "" {
		return nil
	}
	return strings.Split(string(text), ",")
}

// securityOf reads key_mgmt, whose default is "WPA-PSK WPA-EAP".
func securityOf(keyMgmt string) dot11.Security {
	switch psk, sae := keyMgmt == "" || strings.Contains(keyMgmt, "PSK"), strings.Contains(keyMgmt, "SAE"); {
	case psk && sae:
		return dot11.WPA2WPA3
	case psk:
		return dot11.WPA2
	case sae:
		return dot11.WPA3
	case strings.Contains(keyMgmt, "OWE"):
		return dot11.OWE
	case strings.Contains(keyMgmt, "NONE"):
		return dot11.Open
	}
	return enterpriseKind(keyMgmt)
}
