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
	groups := [...]func(key, value string) error{
		f.setNetwork, f.setRadio, f.setWidth, f.setSecurity, f.setWEP,
		f.setEnterprise, f.setAdmission, f.setRoaming, setInert,
	}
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

// setInert accepts the settings that change nothing here: those about the host,
// and those of missing features as long as they do not ask for the feature.
func setInert(key, value string) error {
	switch key {
	case "ctrl_interface_group", "logger_syslog", "logger_syslog_level", "logger_stdout", "logger_stdout_level",
		"wowlan_triggers", "wpa_gmk_rekey", "sae_anti_clogging_threshold":
		return nil
	case "driver":
		return oneOf(value, "nl80211")
	case "group_mgmt_cipher":
		return oneOf(value, "AES-128-CMAC")
	case "sae_groups", "owe_groups":
		if !slices.Contains(strings.Fields(value), "19") {
			return rsn.ErrUnsupportedGroup
		}
		return nil
	case "wps_state", "eap_server", "utf8_ssid", "eapol_key_index_workaround":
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
