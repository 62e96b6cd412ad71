package wifinative

import (
	"encoding/hex"
	"fmt"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/supplicant"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
)

// staNetwork is SupplicantStaNetworkHalAidlImpl: a network in the supplicant, and what it was made from.
type staNetwork struct {
	supplicant.StaNetworkProxy
	config   Network
	selected time.Duration // when
}

// isSame follows WifiConfigurationUtil.isSameNetwork.
func (n *staNetwork) isSame(other Network) bool {
	other.BSSID, other.HasEverConnected = n.config.BSSID, n.config.HasEverConnected
	return other == n.config
}

func (n *staNetwork) usesPSK() bool {
	return n.config.Security == dot11.WPA2 || n.config.Security == dot11.WPA
}

func (n *staNetwork) pin(bssid dot11.MAC) error {
	err := n.SetBSSID(bssid)
	if err == nil {
		n.config.BSSID = bssid
	}
	return err
}

// securityParams is SecurityParams, in the HAL's terms. An empty mask leaves the supplicant's default.
type securityParams struct {
	keyMgmt         supplicant.KeyMgmtMask
	proto           supplicant.ProtoMask
	authAlg         supplicant.AuthAlgMask
	group, pairwise supplicant.CipherMask
}

// securityParamsOf names no suite of fast transition, as config_wifi_fast_bss_transition_enabled is off. The
// supplicant adds those by itself.
func securityParamsOf(security dot11.Security) (securityParams, error) {
	const (
		bothProtos = supplicant.ProtoRSN | supplicant.ProtoWPA
		older      = supplicant.CipherCCMP | supplicant.CipherTKIP
		withWEP    = older | supplicant.CipherWEP40 | supplicant.CipherWEP104
		newer      = supplicant.CipherCCMP | supplicant.CipherGCMP128 | supplicant.CipherGCMP256
		eap        = supplicant.KeyMgmtEAP | supplicant.KeyMgmtIEEE8021X | supplicant.KeyMgmtEAPSHA256
	)
	modern := securityParams{proto: supplicant.ProtoRSN, group: newer, pairwise: newer}
	switch security {
	case dot11.Open, "":
		return securityParams{keyMgmt: supplicant.KeyMgmtNone, proto: bothProtos}, nil
	case dot11.WEP:
		return securityParams{
			keyMgmt: supplicant.KeyMgmtNone, proto: supplicant.ProtoRSN, group: withWEP, pairwise: older,
			authAlg: supplicant.AuthAlgOpen | supplicant.AuthAlgShared,
		}, nil
	case dot11.WPA2, dot11.WPA:
		const psk = supplicant.KeyMgmtPSK | supplicant.KeyMgmtPSKSHA256
		return securityParams{keyMgmt: psk, proto: bothProtos, group: withWEP, pairwise: older}, nil
	case dot11.Enterprise:
		const ciphers = older | supplicant.CipherGCMP256
		return securityParams{keyMgmt: eap, proto: bothProtos, group: ciphers, pairwise: ciphers}, nil
	case dot11.WPA3Enterprise:
		const ciphers = supplicant.CipherCCMP | supplicant.CipherGCMP256
		modern.keyMgmt, modern.group, modern.pairwise = eap, ciphers, ciphers
	case dot11.WPA3:
		modern.keyMgmt = supplicant.KeyMgmtSAE
	case dot11.OWE:
		modern.keyMgmt = supplicant.KeyMgmtOWE
	default:
		return securityParams{}, fmt.Errorf(
			"cannot join with %q: choose open, owe, wep, wpa2, wpa3, enterprise or wpa3-enterprise", security)
	}
	return modern, nil
}

// settingsBatch makes calls until one fails, so that a hung daemon costs one timeout.
type settingsBatch struct{ err error }

func setValue[T any](b *settingsBatch, set func(T) error, value T) {
	if b.err == nil {
		b.err = set(value)
	}
}

func setUnlessZero[T comparable](b *settingsBatch, set func(T) error, value T) {
	var zero T
	if value != zero {
		setValue(b, set, value)
	}
}

// save follows saveWifiConfiguration.
func (n *staNetwork) save() error {
	c := n.config
	params, err := securityParamsOf(c.Security)
	b := &settingsBatch{err}
	setValue(b, n.SetSSID, c.SSID)
	setUnlessZero(b, n.SetBSSID, c.BSSID)
	setValue(b, n.SetScanSSID, c.Hidden)
	setValue(b, n.SetRequirePMF, c.RequirePMF)
	setValue(b, n.SetKeyMgmt, params.keyMgmt)
	setValue(b, n.SetProto, params.proto)
	setUnlessZero(b, n.SetAuthAlg, params.authAlg)
	setUnlessZero(b, n.SetGroupCipher, params.group)
	setUnlessZero(b, n.SetPairwiseCipher, params.pairwise)
	switch {
	case n.usesPSK():
		setValue(b, n.savePSK, c.Passphrase)
	case c.Security == dot11.WPA3:
		setValue(b, n.SetSAEPassword, c.Passphrase)
		setValue(b, n.SetSAEH2EMode, supplicant.H2EOptional) // version 3 of the HAL implies hash-to-element
	case c.Security == dot11.WEP:
		setValue(b, n.saveWEPKey, c.Passphrase)
		setValue(b, n.SetWEPTxKeyIdx, 0)
	case c.Security.IsEnterprise():
		setValue(b, n.saveEAP, c.EAP)
	}
	return b.err
}

func (n *staNetwork) savePSK(passphrase string) error {
	const keyLength = 32
	if key, err := hex.DecodeString(passphrase); err == nil && len(key) == keyLength {
		return n.SetPSK(key)
	}
	return n.SetPSKPassphrase(passphrase)
}

func (n *staNetwork) saveWEPKey(text string) error {
	key, err := crypt.ParseWEPKey(text)
	if err != nil {
		return err
	}
	return n.SetWEPKey(0, key)
}
