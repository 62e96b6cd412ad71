package hostapd

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/rsn"
)

// securityKeys are the settings that only make sense together.
type securityKeys struct {
	wpa         uint8
	keyMgmt     []dot11.AKM
	wpaCiphers  []dot11.Cipher
	rsnCiphers  []dot11.Cipher
	groupCipher dot11.Cipher
}

// The bits of wpa.
const (
	wpaVersion1 = 1 << iota
	wpaVersion2
)

// finishSecurity follows hostapd_set_security_params. As there, the cipher is TKIP unless the file names another.
func (f *configFile) finishSecurity() {
	if f.wpa == 0 {
		return
	}
	f.AKMs, f.GroupCipher, f.WPAOnly = f.keyMgmt, f.groupCipher, f.wpa == wpaVersion1
	if f.wpa&wpaVersion1 != 0 {
		f.WPAPairwise = f.wpaCiphers
	}
	ciphers := f.rsnCiphers
	if ciphers == nil {
		ciphers = f.wpaCiphers
	}
	if !f.WPAOnly && slices.Contains(ciphers, dot11.CipherTKIP) {
		f.RSNPairwise = ciphers
	}
}

func (f *configFile) setWEP(key, value string) error {
	switch key {
	case "wep_key0", "wep_key1", "wep_key2", "wep_key3":
		text, err := unquote(value)
		index := key[len(key)-1] - '0'
		f.WEPKeys[index] = nil
		if text != "" {
			f.WEPKeys[index] = []byte(text)
		}
		return err
	case "wep_default_key":
		return setNumber(&f.WEPDefaultKey, value, 0, len(f.WEPKeys)-1)
	case "auth_algs":
		const both = 3
		err := setNumber(&f.AuthAlgs, value, 1, both)
		f.AuthAlgs %= both
		return err
	}
	return errUnknownKey
}

// parseCiphers returns them best first, which is the order of an element.
func parseCiphers(value string) (ciphers []dot11.Cipher, err error) {
	words := strings.Fields(value)
	for _, cipher := range rsn.Ciphers {
		if name := crypt.Name(cipher); slices.Contains(words, name) {
			ciphers = append(ciphers, cipher)
			words = slices.DeleteFunc(words, func(word string) bool { return word == name })
		}
	}
	if len(ciphers) == 0 || len(words) > 0 {
		return nil, errors.New("expected CCMP or TKIP")
	}
	return ciphers, nil
}

func (f *configFile) setGroupCipher(value string) error {
	ciphers, err := parseCiphers(value)
	if len(ciphers) != 1 {
		return cmp.Or(err, errors.New("expected one cipher"))
	}
	f.groupCipher = ciphers[0]
	return nil
}

func (f *configFile) setSecurity(key, value string) (err error) {
	switch key {
	case "wpa":
		return setNumber(&f.wpa, value, 0, wpaVersion1|wpaVersion2)
	case "wpa_key_mgmt":
		f.keyMgmt, err = parseKeyMgmt(value)
	case "wpa_pairwise":
		f.wpaCiphers, err = parseCiphers(value)
	case "rsn_pairwise":
		f.rsnCiphers, err = parseCiphers(value)
	case "group_cipher":
		return f.setGroupCipher(value)
	case "wpa_passphrase":
		if len(value) < 8 || len(value) > 63 {
			return fmt.Errorf("length %d (expected 8..63)", len(value))
		}
		f.Passphrase, f.PSK = value, nil
	case "wpa_psk":
		psk, err := hex.DecodeString(value)
		if err != nil || len(psk) != len(rsn.PMK{}) {
			return errors.New("expected 64 hex digits")
		}
		f.Passphrase, f.PSK = "", psk
	case "sae_password":
		return f.addSAEPassword(value)
	case "sae_pwe":
		return setNumber(&f.PWE, value, 0, 2)
	case "sae_require_mfp":
		return setBool(&f.SAERequireMFP, value)
	case "ieee80211w":
		return setNumber(&f.MFP, value, 0, 2)
	case "wpa_group_rekey":
		err = setSeconds(&f.GroupRekey, value, 0)
		if f.GroupRekey == 0 {
			f.GroupRekey = -1
		}
	case "wpa_ptk_rekey":
		return setSeconds(&f.PairwiseRekey, value, 0)
	case "wpa_strict_rekey":
		return setBool(&f.StrictRekey, value)
	default:
		return errUnknownKey
	}
	return err
}

func (f *configFile) addSAEPassword(value string) error {
	if value == "" {
		f.SAEPasswords = nil
		return nil
	}
	password, identifier, _ := strings.Cut(value, "|id=")
	for _, option := range [...]string{"|mac=", "|vlanid=", "|pk="} {
		if strings.Contains(password, option) {
			return fmt.Errorf("%s is not supported", option)
		}
	}
	f.SAEPasswords = append(f.SAEPasswords, SAEPassword{password, identifier})
	return nil
}

func parseKeyMgmt(value string) (akms []dot11.AKM, err error) {
	words := strings.Fields(value)
	var names []string
	for _, suite := range rsn.Suites() {
		names = append(names, suite.Name)
		if slices.Contains(words, suite.Name) {
			akms = append(akms, suite.Selector)
			words = slices.DeleteFunc(words, func(word string) bool { return word == suite.Name })
		}
	}
	if len(akms) == 0 || len(words) > 0 {
		return nil, errors.New("expected any of " + strings.Join(names, ", "))
	}
	return akms, nil
}
