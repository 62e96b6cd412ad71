package hostapd

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"math"
	"strings"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

func (f *configFile) setAdmission(key, value string) error {
	switch key {
	case "macaddr_acl":
		return setBool(&f.Filter.OnlyAccepted, value)
	case "accept_mac_file":
		f.Filter.AcceptFile = value
	case "deny_mac_file":
		f.Filter.DenyFile = value
	case "track_sta_max_num":
		return setNumber(&f.Tracking.Max, value, 0, math.MaxInt32)
	case "track_sta_max_age":
		return setSeconds(&f.Tracking.MaxAge, value, 1)
	case "no_probe_resp_if_seen_on":
		f.Steering.NoProbeResponseIfSeenOn = value
	case "no_auth_if_seen_on":
		f.Steering.NoAuthIfSeenOn = value
	default:
		return errUnknownKey
	}
	return nil
}

func (f *configFile) setRoaming(key, value string) (err error) {
	switch key {
	case "rrm_neighbor_report":
		return setBool(&f.NeighborReports, value)
	case "bss_transition":
		return setBool(&f.BSSTransition, value)
	case "mobility_domain":
		return setHex(f.FT.Domain[:], value, "expected 4 hex digits")
	case "r1_key_holder":
		return setHex(f.FT.R1KH[:], value, "expected 12 hex digits")
	case "ft_psk_generate_local":
		return setBool(&f.FT.GenerateLocal, value)
	case "pmk_r1_push":
		return setBool(&f.FT.Push, value)
	case "ft_r0_key_lifetime":
		return setSeconds(&f.FT.KeyLifetime, value, 1)
	case "rkh_pull_timeout":
		var milliseconds int
		err = setNumber(&milliseconds, value, 1, math.MaxInt32)
		f.FT.PullTimeout = time.Duration(milliseconds) * time.Millisecond
	case "rkh_pull_retries":
		return setNumber(&f.FT.PullAttempts, value, 1, math.MaxInt32)
	case "r0kh", "r1kh":
		return f.addKeyHolder(key, value)
	case "reassociation_deadline":
		return oneOf(value, "1000")
	case "ft_over_ds", "rrm_beacon_report":
		return oneOf(value, "0")
	default:
		return errUnknownKey
	}
	return err
}

func setHex(field []byte, value, expected string) error {
	raw, err := hex.DecodeString(value)
	if err != nil || len(raw) != len(field) {
		return errors.New(expected)
	}
	copy(field, raw)
	return nil
}

func (f *configFile) addKeyHolder(key, value string) error {
	errSyntax := errors.New("expected a MAC address, the key holder's name, and a key of 32 or 64 hex digits")
	fields := strings.Fields(value)
	if len(fields) != 3 {
		return errSyntax
	}
	addr, err := dot11.ParseMAC(fields[0])
	secret, ok := parseHolderKey(fields[2])
	if err != nil || !ok || len(fields[1]) > frame.MaxR0KHLen {
		return errSyntax
	}
	if key == "r0kh" {
		f.FT.R0KeyHolders = append(f.FT.R0KeyHolders, R0KeyHolder{addr, fields[1], secret})
		return nil
	}
	id, err := dot11.ParseMAC(fields[1])
	if err != nil {
		return errSyntax
	}
	f.FT.R1KeyHolders = append(f.FT.R1KeyHolders, R1KeyHolder{addr, id, secret})
	return nil
}

// parseHolderKey stretches a key of the older, shorter kind, as rkh_derive_key does.
func parseHolderKey(digits string) (key [32]byte, ok bool) {
	raw, err := hex.DecodeString(digits)
	if len(raw) == len(key)/2 {
		mac := hmac.New(sha256.New, raw)
		mac.Write([]byte("FT OLDKEY\x00\x01"))
		raw = mac.Sum(nil)
	}
	if err != nil || len(raw) != len(key) {
		return key, false
	}
	return [32]byte(raw), true
}
