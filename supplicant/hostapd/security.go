package hostapd

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/rsn"
)

// AuthAlgs is how a station may authenticate, apart from SAE: auth_algs.
type AuthAlgs uint8

// The choices. Shared Key needs WEP.
const (
	OpenOrSharedKey AuthAlgs = iota
	OpenSystemOnly
	SharedKeyOnly
)

// SetSecurity sets the key management, protection and passphrase that are usual for a kind of network.
// WEP's passphrase is the key: 5 or 13 bytes, or 10 or 26 hex digits. An enterprise network has no
// passphrase, and needs [Config.RADIUS].
func (c *Config) SetSecurity(security dot11.Security, passphrase string) {
	c.AKMs, c.MFP, c.Passphrase, c.SAEPasswords, c.SAERequireMFP = nil, MFPDisabled, "", nil, false
	c.RSNPairwise, c.WPAPairwise, c.WPAOnly, c.GroupCipher = nil, nil, false, 0
	c.WEPKeys, c.WEPDefaultKey = [4][]byte{}, 0
	switch security {
	case dot11.WEP:
		key, err := crypt.ParseWEPKey(passphrase)
		if err != nil {
			key = []byte{} // which keeps the daemon from starting, where no key would leave the network open
		}
		c.WEPKeys[0] = key
	case dot11.WPA:
		c.AKMs, c.Passphrase = []dot11.AKM{dot11.AKMPSK}, passphrase
		c.WPAPairwise, c.WPAOnly = []dot11.Cipher{dot11.CipherTKIP}, true
	case dot11.WPA2:
		c.AKMs, c.Passphrase = []dot11.AKM{dot11.AKMPSK}, passphrase
	case dot11.WPA3:
		c.AKMs, c.MFP, c.SAEPasswords = []dot11.AKM{dot11.AKMSAE}, MFPRequired, []SAEPassword{{Password: passphrase}}
	case dot11.WPA2WPA3:
		c.AKMs, c.MFP = []dot11.AKM{dot11.AKMPSK, dot11.AKMSAE}, MFPOptional
		c.Passphrase, c.SAERequireMFP = passphrase, true
	case dot11.OWE:
		c.AKMs, c.MFP = []dot11.AKM{dot11.AKMOWE}, MFPRequired
	case dot11.Enterprise:
		c.AKMs = []dot11.AKM{dot11.AKM8021X}
	case dot11.WPA3Enterprise:
		c.AKMs, c.MFP = []dot11.AKM{dot11.AKM8021XSHA256}, MFPRequired
	case dot11.WPA2WPA3Enterprise:
		c.AKMs, c.MFP = []dot11.AKM{dot11.AKM8021X, dot11.AKM8021XSHA256}, MFPOptional
	case dot11.Open:
	}
}

// AddFastTransition offers the suite of 802.11r beside each of [Config.AKMs] that has one.
func (c *Config) AddFastTransition() {
	var akms []dot11.AKM
	for _, suite := range rsn.Suites() {
		sameSource := func(akm dot11.AKM) bool { return rsn.SuiteOf(akm).Source == suite.Source }
		if slices.Contains(c.AKMs, suite.Selector) || suite.FT && slices.ContainsFunc(c.AKMs, sameSource) {
			akms = append(akms, suite.Selector)
		}
	}
	c.AKMs = akms
}

// legacyAKMs are those that the first WPA knows.
func (c *Config) legacyAKMs() []dot11.AKM {
	return slices.DeleteFunc(slices.Clone(c.AKMs), func(akm dot11.AKM) bool { return !rsn.SuiteOf(akm).Legacy() })
}

func (c *Config) usesWEP() bool {
	return slices.ContainsFunc(c.WEPKeys[:], func(key []byte) bool { return key != nil })
}

// rsnPairwise is empty without an RSN element.
func (c *Config) rsnPairwise() []dot11.Cipher {
	switch {
	case len(c.AKMs) == 0 || c.WPAOnly:
		return nil
	case len(c.RSNPairwise) == 0:
		return []dot11.Cipher{dot11.CipherCCMP}
	}
	return c.RSNPairwise
}

func (c *Config) pairwise() []dot11.Cipher { return slices.Concat(c.rsnPairwise(), c.WPAPairwise) }

// group follows wpa_select_ap_group_cipher: every station must be able to read broadcasts.
func (c *Config) group() dot11.Cipher {
	if slices.Contains(c.pairwise(), dot11.CipherTKIP) {
		return cmp.Or(c.GroupCipher, dot11.CipherTKIP)
	}
	return cmp.Or(c.GroupCipher, dot11.CipherCCMP)
}

// forbidsHT reports whether the network has only ciphers that 802.11n rules out.
func (c *Config) forbidsHT() bool {
	return c.usesWEP() || len(c.AKMs) > 0 && !slices.Contains(c.pairwise(), dot11.CipherCCMP)
}

func (c *Config) checkWEP() error {
	for i, key := range c.WEPKeys {
		if _, ok := crypt.WEPCipher(key); key != nil && !ok {
			return fmt.Errorf("wep_key%d must have 5 or 13 bytes", i)
		}
	}
	switch {
	case !c.usesWEP() && c.AuthAlgs == SharedKeyOnly:
		return errors.New("auth_algs=2 allows only Shared Key authentication, which needs wep_key0")
	case !c.usesWEP():
		return nil
	case int(c.WEPDefaultKey) >= len(c.WEPKeys) || c.WEPKeys[c.WEPDefaultKey] == nil:
		return errors.New("wep_default_key names a key that is not set")
	case len(c.AKMs) > 0:
		return errors.New("WEP beside WPA is not supported; remove the WEP keys, or set wpa=0")
	}
	return nil
}

// checkSuites is for a network that builds its own elements.
func (c *Config) checkSuites() error {
	for _, akm := range c.AKMs {
		if !rsn.Supports(akm) {
			return fmt.Errorf("key management suite %#x is not supported", uint32(akm))
		}
		if isEAP(akm) && !c.canServe(akm) {
			return errors.New("invalid IEEE 802.1X configuration (no EAP authenticator); set auth_server_addr")
		}
		if !c.canServe(akm) {
			return fmt.Errorf("%s is enabled, but no passphrase for it is configured", akmName(akm))
		}
	}
	unknown := func(cipher dot11.Cipher) bool { return !slices.Contains(rsn.Ciphers, cipher) }
	newer := len(c.legacyAKMs()) < len(c.AKMs)
	hasWPA := len(c.WPAPairwise) > 0
	tooOld := len(c.AKMs) == 0 || slices.ContainsFunc(c.AKMs, isPSK) || c.MFP != MFPRequired ||
		slices.Contains(c.pairwise(), dot11.CipherTKIP) || c.group() == dot11.CipherTKIP
	switch {
	case slices.ContainsFunc(c.pairwise(), unknown) || unknown(c.group()):
		return errors.New("the ciphers that are supported are CCMP and TKIP")
	case c.WPAOnly && !hasWPA:
		return errors.New("the first WPA needs a cipher: set wpa_pairwise")
	case hasWPA && (len(c.legacyAKMs()) == 0 || c.MFP == MFPRequired):
		return errors.New("the first WPA needs WPA-PSK or WPA-EAP, and cannot protect management frames; set wpa=2")
	case (newer || c.MFP != MFPDisabled) && len(c.AKMs) > 0 && !slices.Contains(c.rsnPairwise(), dot11.CipherCCMP):
		return errors.New("ieee80211w and every suite but WPA-PSK and WPA-EAP need wpa=2 and rsn_pairwise=CCMP")
	case c.Freq.Band() == dot11.Band6GHz && tooOld:
		return errors.New("6 GHz allows only SAE, OWE and 802.1X, with CCMP and management frame protection required")
	}
	return nil
}

// canServe reports whether a suite is implemented and has its credential.
func (c *Config) canServe(akm dot11.AKM) bool {
	switch {
	case isPSK(akm):
		return c.Passphrase != "" || c.PSK != nil
	case isEAP(akm):
		return c.RADIUS.Server.IsValid()
	case isSAE(akm):
		return c.Passphrase != "" ||
			slices.ContainsFunc(c.SAEPasswords, func(p SAEPassword) bool { return p.Password != "" })
	}
	return akm == dot11.AKMOWE
}

func isPSK(akm dot11.AKM) bool { return rsn.SuiteOf(akm).Source == rsn.FromPSK }
func isSAE(akm dot11.AKM) bool { return rsn.SuiteOf(akm).Source == rsn.FromSAE }
func isEAP(akm dot11.AKM) bool { return rsn.SuiteOf(akm).Source == rsn.FromEAP }
func isFT(akm dot11.AKM) bool  { return rsn.SuiteOf(akm).FT }

// akmName is the suite's word in wpa_key_mgmt.
func akmName(akm dot11.AKM) string { return cmp.Or(rsn.SuiteOf(akm).Name, "open") }
