package hostapd

import (
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// errUnknownKey passes a key on to the next group of settings.
var errUnknownKey = errors.New("unknown configuration item")

func (f *configFile) set(key, value string) error {
	groups := [...]func(key, value string) error{f.setNetwork, f.setRadio, f.setWidth, f.setSecurity, setInert}
	for _, group := range groups {
		if err := group(key, value); err == nil {
			return nil
		} else if !errors.Is(err, errUnknownKey) {
			return fmt.Errorf("invalid %s: %w", key, err)
		}
	}
	return fmt.Errorf("%w '%s'", errUnknownKey, printable.String(key))
}

func (f *configFile) setNetwork(key, value string) (err error) {
	switch key {
	case "interface":
		f.Interface = value
	case "ctrl_interface":
		f.ControlDir = value
	case "ssid":
		return f.setSSID(value)
	case "ssid2":
		ssid, err := unquote(value)
		if err != nil {
			return err
		}
		return f.setSSID(ssid)
	case "bssid":
		f.BSSID, err = dot11.ParseMAC(value)
	case "ignore_broadcast_ssid":
		return setNumber(&f.Hidden, value, 0, 2)
	case "max_num_sta":
		return setNumber(&f.MaxStations, value, 1, frame.MaxAID)
	case "ap_max_inactivity":
		return setSeconds(&f.MaxInactivity, value, 1)
	case "ap_isolate":
		return setBool(&f.Isolate, value)
	case "vendor_elements":
		return setElements(&f.VendorElements, value)
	case "advertised_elements":
		return setElements(&f.AdvertisedElements, value)
	case "advertised_capability":
		base := 10
		if digits, ok := strings.CutPrefix(value, "0x"); ok {
			value, base = digits, 16
		}
		capability, err := strconv.ParseUint(value, base, 16)
		if err != nil {
			return errors.New("expected a 16-bit number, such as 0x0411")
		}
		f.AdvertisedCapability = uint16(capability)
	default:
		return errUnknownKey
	}
	return err
}

func (f *configFile) setRadio(key, value string) error {
	switch key {
	case "hw_mode":
		f.hwMode = value
		return oneOf(value, "a", "g")
	case "channel":
		return setNumber(&f.channel, value, 1, math.MaxUint8)
	case "op_class":
		return setNumber(&f.class, value, 0, math.MaxUint8)
	case "freq":
		return setNumber(&f.Freq, value, 2412, 7115)
	case "country_code":
		if len(value) < 2 || strings.Trim(value[:2], "ABCDEFGHIJKLMNOPQRSTUVWXYZ") != "" {
			return errors.New("expected two capital letters, such as DE")
		}
		f.Country = dot11.Country(value[:2])
		return nil
	case "ieee80211d":
		return setBool(&f.AnnounceCountry, value)
	case "ieee80211h":
		return setBool(&f.SpectrumManagement, value)
	case "ieee80211n":
		return setBool(&f.HT, value)
	case "wmm_enabled", "wme_enabled":
		return setBool(&f.WMM, value)
	case "beacon_int":
		return setNumber(&f.BeaconInterval, value, 10, math.MaxUint16)
	case "dtim_period":
		return setNumber(&f.DTIMPeriod, value, 1, math.MaxUint8)
	}
	return errUnknownKey
}

func (f *configFile) setSecurity(key, value string) (err error) {
	switch key {
	case "wpa":
		return setNumber(&f.wpa, value, 0, wpaVersion1|wpaVersion2)
	case "wpa_key_mgmt":
		f.keyMgmt, err = parseKeyMgmt(value)
	case "wpa_pairwise":
		f.wpaPairwise, err = parseCiphers(value)
	case "rsn_pairwise":
		f.rsnPairwise, err = parseCiphers(value)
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

// setInert accepts the settings that change nothing here: those about the host,
// and those of missing features as long as they do not ask for the feature.
func setInert(key, value string) error {
	switch key {
	case "ctrl_interface_group", "logger_syslog", "logger_syslog_level", "logger_stdout", "logger_stdout_level",
		"wowlan_triggers", "wpa_gmk_rekey", "sae_anti_clogging_threshold":
		return nil
	case "driver":
		return oneOf(value, "nl80211")
	case "auth_algs":
		return oneOf(value, "1", "3")
	case "group_mgmt_cipher":
		return oneOf(value, "AES-128-CMAC")
	case "group_cipher":
		return oneOf(value, "CCMP")
	case "sae_groups", "owe_groups":
		if !slices.Contains(strings.Fields(value), "19") {
			return rsn.ErrUnsupportedGroup
		}
		return nil
	case "macaddr_acl", "ieee8021x", "wps_state", "eap_server", "utf8_ssid", "eapol_key_index_workaround":
		return oneOf(value, "0")
	}
	return errUnknownKey
}

func (f *configFile) setSSID(ssid string) error {
	if len(ssid) < 1 || len(ssid) > dot11.MaxSSIDLen {
		return fmt.Errorf("length %d (expected 1..%d)", len(ssid), dot11.MaxSSIDLen)
	}
	f.SSID = dot11.SSID(ssid)
	return nil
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

// unquote reads "text", P"escaped text" or hex digits.
func unquote(value string) (string, error) {
	quoted, escaped := strings.CutPrefix(value, "P")
	if len(quoted) >= 2 && quoted[0] == '"' && quoted[len(quoted)-1] == '"' {
		if escaped {
			return ctrl.Unescape(quoted[1 : len(quoted)-1]), nil
		}
		return quoted[1 : len(quoted)-1], nil
	}
	raw, err := hex.DecodeString(value)
	if err != nil {
		return "", errors.New(`expected "text" in straight quotes, P"escaped text" or hex digits`)
	}
	return string(raw), nil
}

func parseKeyMgmt(value string) (akms []dot11.AKM, err error) {
	words := strings.Fields(value)
	for _, entry := range akmNames {
		if slices.Contains(words, entry.name) {
			akms = append(akms, entry.akm)
			words = slices.DeleteFunc(words, func(word string) bool { return word == entry.name })
		}
	}
	if len(akms) == 0 || len(words) > 0 {
		return nil, errors.New("expected any of WPA-PSK, WPA-PSK-SHA256, SAE and OWE")
	}
	return akms, nil
}

func parseCiphers(value string) ([]string, error) {
	words := strings.Fields(value)
	if len(words) == 0 || slices.ContainsFunc(words, func(word string) bool { return word != "CCMP" && word != "TKIP" }) {
		return nil, errors.New("expected CCMP")
	}
	return words, nil
}

func oneOf(value string, supported ...string) error {
	if !slices.Contains(supported, value) {
		return fmt.Errorf("'%s' is not supported; expected %s", printable.String(value), strings.Join(supported, " or "))
	}
	return nil
}

func setNumber[T ~uint8 | ~uint16 | ~uint32 | ~int](field *T, value string, lowest, highest int) error {
	n, err := strconv.Atoi(strings.TrimSpace(value))
	if err != nil || n < lowest || n > highest {
		return fmt.Errorf("'%s' (expected %d..%d)", printable.String(value), lowest, highest)
	}
	*field = T(n)
	return nil
}

func setBool(field *bool, value string) error {
	var n int
	err := setNumber(&n, value, 0, 1)
	*field = n == 1
	return err
}

func setSeconds(field *time.Duration, value string, lowest int) error {
	var n int
	err := setNumber(&n, value, lowest, math.MaxInt32)
	*field = time.Duration(n) * time.Second
	return err
}

func setElements(field *[]byte, value string) error {
	elements, err := hex.DecodeString(value)
	if err != nil || !frame.Elements(elements).Valid() {
		return errors.New("expected whole elements in hex digits")
	}
	*field = elements
	return nil
}
