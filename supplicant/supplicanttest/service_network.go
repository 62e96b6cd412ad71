package supplicanttest

import (
	"bytes"
	"slices"

	aidl "github.com/wifistack/wifistack/binder/aidl/supplicant"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/rsn"
)

// network is the fake service's ISupplicantStaNetwork.
type network struct {
	iface     *iface
	id        aidl.NetworkID
	ssid      dot11.SSID
	bssid     dot11.MAC
	keyMgmt   aidl.KeyMgmtMask
	probes    bool
	wep       bool
	hasMethod bool

	passphrase, saePassword string
	psk                     []byte
}

func (n *network) fits(ap *AP) bool {
	named := ap.SSID == n.ssid && (n.probes || !ap.Hidden) && (n.bssid.IsZero() || n.bssid == ap.BSSID)
	return named && !ap.Off && n.suiteFor(ap) != 0 && n.wep == (ap.Security == dot11.WEP)
}

// suiteFor returns the best suite that both have, or 0.
func (n *network) suiteFor(ap *AP) aidl.KeyMgmtMask {
	switch ap.Security {
	case dot11.WPA, dot11.WPA2:
		return n.keyMgmt & aidl.KeyMgmtPSK
	case dot11.WPA3:
		return n.keyMgmt & aidl.KeyMgmtSAE
	case dot11.WPA2WPA3:
		return max(n.keyMgmt&aidl.KeyMgmtSAE, n.keyMgmt&aidl.KeyMgmtPSK)
	case dot11.Enterprise:
		return n.keyMgmt & aidl.KeyMgmtEAP
	case dot11.WPA3Enterprise:
		return n.keyMgmt & aidl.KeyMgmtEAPSHA256
	case dot11.WPA2WPA3Enterprise:
		return max(n.keyMgmt&aidl.KeyMgmtEAPSHA256, n.keyMgmt&aidl.KeyMgmtEAP)
	case dot11.OWE:
		return n.keyMgmt & aidl.KeyMgmtOWE
	default:
		return n.keyMgmt & aidl.KeyMgmtNone
	}
}

func (n *network) knowsSecretOf(ap *AP) bool {
	switch {
	case n.suiteFor(ap) == aidl.KeyMgmtSAE && n.saePassword != "":
		return n.saePassword == ap.Passphrase
	case n.psk != nil:
		key := rsn.PSK(ap.Passphrase, ap.SSID)
		return bytes.Equal(n.psk, key[:])
	}
	return n.passphrase == ap.Passphrase
}

func (n *network) check() error {
	i := n.iface
	err := i.service.check()
	if err == nil && (i.service.iface != i || !slices.Contains(i.networks, n)) {
		return aidl.FailureNetworkInvalid.Errorf("the network has been removed")
	}
	return err
}

// checkArg is check for a call whose argument may not do.
func (n *network) checkArg(valid bool) error {
	err := n.check()
	if err == nil && !valid {
		return aidl.FailureArgsInvalid.Errorf("the value is out of range")
	}
	return err
}

func (n *network) disable() {
	if n.iface.selected == n {
		n.iface.leave()
		n.iface.selected = nil
	}
}

func (n *network) Select() error {
	return unless(n.check(), func() {
		if i := n.iface; i.selected != n || i.ap == nil {
			i.leave()
			i.selected = n
			i.scanAfter(0)
		}
	})
}

func (n *network) SetKeyMgmt(mask aidl.KeyMgmtMask) error {
	if mask&^(knownSuites|aidl.KeyMgmtIEEE8021X) != 0 {
		return aidl.FailureUnsupported.Errorf("the suite is not supported")
	}
	return unless(n.checkArg(mask != 0), func() { n.keyMgmt = mask })
}

func (n *network) SetSSID(ssid dot11.SSID) error {
	return unless(n.checkArg(ssid != "" && len(ssid) <= 32), func() { n.ssid = ssid })
}

func (n *network) SetPSKPassphrase(text string) error {
	return unless(n.checkArg(rsn.CheckPassphrase(text) == nil), func() { n.passphrase, n.psk = text, nil })
}

func (n *network) SetPSK(key []byte) error {
	return unless(n.checkArg(len(key) == len(rsn.PMK{})), func() { n.psk = slices.Clone(key) })
}

func (n *network) SetSAEPassword(text string) error {
	return unless(n.checkArg(text != ""), func() { n.saePassword = text })
}

func (n *network) SetWEPKey(index int32, key []byte) error {
	_, valid := crypt.WEPCipher(key)
	return unless(n.checkArg(valid && uint32(index) < 4), func() { n.wep = true })
}

func (n *network) Disable() error                 { return unless(n.check(), n.disable) }
func (n *network) GetID() (aidl.NetworkID, error) { return n.id, n.check() }
func (n *network) SetBSSID(bssid dot11.MAC) error {
	return unless(n.check(), func() { n.bssid = bssid })
}
func (n *network) SetScanSSID(probes bool) error {
	return unless(n.check(), func() { n.probes = probes })
}

// SetPMKCache refuses every entry, as the fake hands out none.
func (n *network) SetPMKCache([]byte) error { return n.checkArg(false) }

func (n *network) SetWEPTxKeyIdx(index int32) error             { return n.checkArg(uint32(index) < 4) }
func (n *network) SetAuthAlg(mask aidl.AuthAlgMask) error       { return n.checkArg(mask != 0) }
func (n *network) SetProto(mask aidl.ProtoMask) error           { return n.checkArg(mask != 0) }
func (n *network) SetGroupCipher(mask aidl.CipherMask) error    { return n.checkArg(mask != 0) }
func (n *network) SetPairwiseCipher(mask aidl.CipherMask) error { return n.checkArg(mask != 0) }
func (n *network) SetRequirePMF(bool) error                     { return n.check() }

func (n *network) SetSAEH2EMode(mode aidl.SAEH2EMode) error {
	return n.checkArg(mode >= aidl.H2EDisabled && mode <= aidl.H2EMandatory)
}
