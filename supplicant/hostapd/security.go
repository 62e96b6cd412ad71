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
// WEP's passphrase is the key: 5 or 13 bytes, or 10 or 26 hex digits.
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
	case dot11.Open:
	}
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
		if !c.canServe(akm) {
			return fmt.Errorf("%s is enabled, but no passphrase for it is configured", akmName(akm))
		}
	}
	unknown := func(cipher dot11.Cipher) bool { return !slices.Contains(rsn.Ciphers, cipher) }
	newer := slices.ContainsFunc(c.AKMs, func(akm dot11.AKM) bool { return akm != dot11.AKMPSK })
	hasWPA := len(c.WPAPairwise) > 0
	tooOld := len(c.AKMs) == 0 || slices.ContainsFunc(c.AKMs, isPSK) || c.MFP != MFPRequired ||
		slices.Contains(c.pairwise(), dot11.CipherTKIP) || c.group() == dot11.CipherTKIP
	switch {
	case slices.ContainsFunc(c.pairwise(), unknown) || unknown(c.group()):
		return errors.New("the ciphers that are supported are CCMP and TKIP")
	case c.WPAOnly && !hasWPA:
		return errors.New("the first WPA needs a cipher: set wpa_pairwise")
	case hasWPA && (!slices.Contains(c.AKMs, dot11.AKMPSK) || c.MFP == MFPRequired):
		return errors.New("the first WPA needs WPA-PSK, and cannot protect management frames; set wpa=2")
	case (newer || c.MFP != MFPDisabled) && len(c.AKMs) > 0 && !slices.Contains(c.rsnPairwise(), dot11.CipherCCMP):
		return errors.New("ieee80211w and every suite but WPA-PSK need wpa=2 and rsn_pairwise=CCMP")
	case c.Freq.Band() == dot11.Band6GHz && tooOld:
		return errors.New("6 GHz allows only SAE and OWE, with CCMP and with management frame protection required")
	}
	return nil
}

// canServe reports whether a suite is implemented and has its credential.
func (c *Config) canServe(akm dot11.AKM) bool {
	switch {
	case isPSK(akm):
		return c.Passphrase != "" || c.PSK != nil
	case akm == dot11.AKMSAE:
		return c.Passphrase != "" ||
			slices.ContainsFunc(c.SAEPasswords, func(p SAEPassword) bool { return p.Password != "" })
	}
	return akm == dot11.AKMOWE
}

func isPSK(akm dot11.AKM) bool { return akm == dot11.AKMPSK || akm == dot11.AKMPSKSHA256 }

// akmNames are the words of wpa_key_mgmt, in the order in which hostapd lists them.
var akmNames = [...]struct {
	akm  dot11.AKM
	name string
}{{dot11.AKMPSK, "WPA-PSK"}, {dot11.AKMPSKSHA256, "WPA-PSK-SHA256"}, {dot11.AKMSAE, "SAE"}, {dot11.AKMOWE, "OWE"}}

func akmName(akm dot11.AKM) string {
	for _, entry := range akmNames {
		if entry.akm == akm {
			return entry.name
		}
	}
	return "open"
}
