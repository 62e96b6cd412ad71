package supplicant

import (
	"encoding/binary"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"
	"time"

	aidl "github.com/wifistack/wifistack/binder/aidl/supplicant"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/supplicant/config"
)

const wepKeyCount = 4

// staNetwork is ISupplicantStaNetwork, after sta_network.cpp. Each setter changes the setting of a network
// block that means the same, so that wpa_cli's get_network shows it.
type staNetwork struct {
	iface   *staIface
	station *station
	network *config.Network
}

// enter refuses a call to a network that has been removed, even if another has its id by now.
func (n *staNetwork) enter(verb string) error {
	err := n.iface.service.enter(verb)
	if err == nil && (n.iface.closed || n.station.config.Network(n.network.ID()) != n.network) {
		return aidl.FailureNetworkInvalid.Errorf("the network has been removed: add it again")
	}
	return err
}

func (n *staNetwork) GetID() (aidl.NetworkID, error) {
	err := n.enter("GET_NETWORK")
	return aidl.NetworkID(n.network.ID()), err
}

func (n *staNetwork) Select() error {
	err := n.enter("SELECT_NETWORK")
	if err != nil {
		return err
	}
	if persistent(n.network) {
		return aidl.FailureUnknown.Errorf("the network has been made a stored Wi-Fi Direct group")
	}
	n.station.choose(n.network)
	return nil
}

func (n *staNetwork) Disable() error {
	err := n.enter("DISABLE_NETWORK")
	if err == nil {
		n.station.disable(n.network)
	}
	return err
}

func (n *staNetwork) set(name, value string) error {
	err := n.enter("SET_NETWORK")
	if err != nil {
		return err
	}
	err = n.station.configure(n.network, name, value)
	if err != nil {
		return aidl.FailureArgsInvalid.Errorf("%v", err)
	}
	return nil
}

// refuse answers a setter whose argument will not do, unless the call is refused anyway.
func (n *staNetwork) refuse(code aidl.StatusCode, format string, args ...any) error {
	err := n.enter("SET_NETWORK")
	if err != nil {
		return err
	}
	return code.Errorf(format, args...)
}

func (n *staNetwork) setBytes(name string, value []byte) error {
	if len(value) == 0 {
		return n.refuse(aidl.FailureArgsInvalid, "%s is empty", name)
	}
	return n.set(name, hex.EncodeToString(value))
}

// maskBit is a bit of an AIDL mask, and the configuration's word for it.
type maskBit[M ~int32] struct {
	bit  M
	word string
}

func setMask[M ~int32](n *staNetwork, name string, mask M, known []maskBit[M]) error {
	var words []string
	unknown := mask
	for _, k := range known {
		if mask&k.bit != 0 {
			words = append(words, k.word)
			unknown &^= k.bit
		}
	}
	if unknown != 0 {
		return n.refuse(aidl.FailureUnsupported, "%s: the bits %#x are not supported", name, uint32(unknown))
	}
	return n.set(name, strings.Join(words, " "))
}

var (
	keyMgmtBits = []maskBit[aidl.KeyMgmtMask]{
		{aidl.KeyMgmtNone, "NONE"}, {aidl.KeyMgmtPSK, "WPA-PSK"}, {aidl.KeyMgmtPSKSHA256, "WPA-PSK-SHA256"},
		{aidl.KeyMgmtSAE, "SAE"}, {aidl.KeyMgmtOWE, "OWE"}, {aidl.KeyMgmtIEEE8021X, "IEEE8021X"},
		{aidl.KeyMgmtEAP, "WPA-EAP"}, {aidl.KeyMgmtEAPSHA256, "WPA-EAP-SHA256"},
	}
	fastTransitionBits = []maskBit[aidl.KeyMgmtMask]{
		{aidl.KeyMgmtPSK | aidl.KeyMgmtFTPSK, "FT-PSK"}, {aidl.KeyMgmtEAP | aidl.KeyMgmtFTEAP, "FT-EAP"},
		{aidl.KeyMgmtSAE, "FT-SAE"},
	}
	protoBits   = []maskBit[aidl.ProtoMask]{{aidl.ProtoWPA, "WPA"}, {aidl.ProtoRSN, "RSN"}}
	authAlgBits = []maskBit[aidl.AuthAlgMask]{{aidl.AuthAlgOpen, "OPEN"}, {aidl.AuthAlgShared, "SHARED"}}
	cipherBits  = []maskBit[aidl.CipherMask]{
		{aidl.CipherTKIP, "TKIP"}, {aidl.CipherCCMP, "CCMP"}, {aidl.CipherGCMP128, "GCMP"},
		{aidl.CipherGCMP256, "GCMP-256"}, {aidl.CipherWEP40, "WEP40"}, {aidl.CipherWEP104, "WEP104"},
	}
)

// SetKeyMgmt follows setFastTransitionKeyMgmt too: the framework leaves 802.11r to the daemon.
func (n *staNetwork) SetKeyMgmt(m aidl.KeyMgmtMask) error {
	bits := keyMgmtBits
	if n.station.radio.FT {
		bits = append(slices.Clip(bits), fastTransitionBits...)
	}
	return setMask(n, "key_mgmt", m, bits)
}

func (n *staNetwork) SetProto(m aidl.ProtoMask) error { return setMask(n, "proto", m, protoBits) }
func (n *staNetwork) SetAuthAlg(m aidl.AuthAlgMask) error {
	return setMask(n, "auth_alg", m, authAlgBits)
}

func (n *staNetwork) SetGroupCipher(m aidl.CipherMask) error {
	return setMask(n, "group", m, cipherBits)
}

func (n *staNetwork) SetPairwiseCipher(m aidl.CipherMask) error {
	return setMask(n, "pairwise", m, cipherBits)
}

func (n *staNetwork) SetSSID(ssid dot11.SSID) error { return n.setBytes("ssid", []byte(ssid)) }
func (n *staNetwork) SetScanSSID(enable bool) error {
	return n.set("scan_ssid", strconv.Itoa(bit(enable)))
}
func (n *staNetwork) SetPSK(key []byte) error { return n.setBytes("psk", key) }

func (n *staNetwork) SetPSKPassphrase(passphrase string) error {
	return n.set("psk", `"`+passphrase+`"`)
}

func (n *staNetwork) SetSAEPassword(password string) error {
	return n.setBytes("sae_password", []byte(password))
}

func (n *staNetwork) SetBSSID(bssid dot11.MAC) error {
	if bssid.IsZero() {
		return n.set("bssid", "any")
	}
	return n.set("bssid", bssid.String())
}

// SetRequirePMF leaves it to the interface's setting, if protection is not required.
func (n *staNetwork) SetRequirePMF(enable bool) error {
	level := protectionDefault
	if enable {
		level = protectionRequired
	}
	return n.set("ieee80211w", strconv.Itoa(int(level)))
}

func (n *staNetwork) SetWEPKey(index int32, key []byte) error {
	if _, ok := crypt.WEPCipher(key); !ok || index < 0 || index >= wepKeyCount {
		return n.refuse(aidl.FailureArgsInvalid, "a WEP key has 5 or 13 bytes, and an index from 0 to 3")
	}
	return n.setBytes("wep_key"+strconv.Itoa(int(index)), key)
}

func (n *staNetwork) SetWEPTxKeyIdx(index int32) error {
	if index < 0 || index >= wepKeyCount {
		return n.refuse(aidl.FailureArgsInvalid, "a WEP key has an index from 0 to 3")
	}
	return n.set("wep_tx_keyidx", strconv.Itoa(int(index)))
}

func (n *staNetwork) SetSAEH2EMode(mode aidl.SAEH2EMode) error {
	pwe := [...]int{aidl.H2EDisabled: 0, aidl.H2EOptional: pweBoth, aidl.H2EMandatory: pweHashOnly}
	if mode < 0 || int(mode) >= len(pwe) {
		return n.refuse(aidl.FailureArgsInvalid, "there is no mode %d of hash-to-element", mode)
	}
	err := n.enter("SET")
	if err != nil {
		return err
	}
	return n.station.setSetting("sae_pwe", strconv.Itoa(pwe[mode]))
}

func (n *staNetwork) SetPMKCache(entry []byte) error {
	err := n.enter("PMKSA_ADD")
	if err != nil {
		return err
	}
	var key serializedKey
	size, err := binary.Decode(entry, binary.LittleEndian, &key)
	if err != nil || size != len(entry) || !rsn.Supports(key.AKM) {
		return aidl.FailureArgsInvalid.Errorf("that is not an entry from onPmkSaCacheAdded")
	}
	n.station.cacheMasterKey(n.network,
		rsn.PMKSA{Peer: key.Peer, AKM: key.AKM, PMK: key.PMK, PMKID: key.PMKID, Expires: key.Expires})
	return nil
}

// serializedKey is the entry that [staNetwork.SetPMKCache] reads. Only this daemon needs to.
type serializedKey struct {
	Peer    dot11.MAC
	AKM     dot11.AKM
	PMK     rsn.PMK
	PMKID   frame.PMKID
	Expires time.Duration
}

func serializeMasterKey(key rsn.PMKSA) []byte {
	fields := serializedKey{key.Peer, key.AKM, key.PMK, key.PMKID, key.Expires}
	entry, _ := binary.Append(nil, binary.LittleEndian, fields) // every field has a fixed size
	return entry
}
