package supplicant

import (
	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
)

// StaNetwork is ISupplicantStaNetwork: what a network block is in wpa_supplicant.conf.
type StaNetwork interface {
	EAPNetwork
	// Disable ends any link to the network, and any search for it.
	Disable() error
	GetID() (NetworkID, error)
	// Select enables the network, disables all others and starts to join it.
	Select() error
	SetAuthAlg(mask AuthAlgMask) error
	// SetBSSID pins the network to an access point, or to none for a zero address.
	SetBSSID(bssid dot11.MAC) error
	SetGroupCipher(mask CipherMask) error
	// SetKeyMgmt adds fast transition to WPA-PSK, WPA-EAP and SAE.
	SetKeyMgmt(mask KeyMgmtMask) error
	SetPairwiseCipher(mask CipherMask) error
	// SetPMKCache hands back the entry of a [PMKSACacheData]. Changing another setting drops it again.
	SetPMKCache(entry []byte) error
	SetProto(mask ProtoMask) error
	SetPSK(psk []byte) error
	SetPSKPassphrase(passphrase string) error
	SetRequirePMF(enable bool) error
	// SetSAEH2EMode holds for every network of the interface.
	SetSAEH2EMode(mode SAEH2EMode) error
	SetSAEPassword(password string) error
	SetScanSSID(enable bool) error
	SetSSID(name dot11.SSID) error
	SetWEPKey(index int32, key []byte) error
	SetWEPTxKeyIdx(index int32) error
}

var (
	network = &binder.Interface[StaNetwork]{
		Descriptor: descriptor + "ISupplicantStaNetwork", Source: source + "ISupplicantStaNetwork.aidl",
		Doc: "This object in the supplicant stands for one network. The framework fills it in, a setting a call, " +
			"and then selects it. The supplicant saves nothing: the saved networks are the framework's.",
	}

	disable = binder.Proc0(network.Method(1, "disable"),
		StaNetwork.Disable)
	getID = binder.Func0(network.Method(25, "getId").Minor(),
		StaNetwork.GetID, networkID)
	selectNetwork = binder.Proc0(network.Method(45, "select"),
		StaNetwork.Select)
	setAuthAlg = binder.Proc1(network.Method(52, "setAuthAlg").Minor(),
		StaNetwork.SetAuthAlg, binder.Int[AuthAlgMask]("authAlgMask"))
	setBSSID = binder.Proc1(network.Method(53, "setBssid").Minor(),
		StaNetwork.SetBSSID, mac("bssid"))
	setGroupCipher = binder.Proc1(network.Method(72, "setGroupCipher").Minor(),
		StaNetwork.SetGroupCipher, binder.Int[CipherMask]("groupCipherMask"))
	setKeyMgmt = binder.Proc1(network.Method(75, "setKeyMgmt").Minor(),
		StaNetwork.SetKeyMgmt, binder.Int[KeyMgmtMask]("keyMgmtMask"))
	setPairwiseCipher = binder.Proc1(network.Method(77, "setPairwiseCipher").Minor(),
		StaNetwork.SetPairwiseCipher, binder.Int[CipherMask]("pairwiseCipherMask"))
	setPMKCache = binder.Proc1(network.Method(78, "setPmkCache").Minor(),
		StaNetwork.SetPMKCache, serializedEntry)
	setProto = binder.Proc1(network.Method(80, "setProto").Minor(),
		StaNetwork.SetProto, binder.Int[ProtoMask]("protoMask"))
	setPSK = binder.Proc1(network.Method(81, "setPsk").Minor(),
		StaNetwork.SetPSK, binder.SecretBytes("psk"))
	setPSKPassphrase = binder.Proc1(network.Method(82, "setPskPassphrase").Minor(),
		StaNetwork.SetPSKPassphrase, binder.Secret[string]("psk"))
	setRequirePMF = binder.Proc1(network.Method(83, "setRequirePmf").Minor(),
		StaNetwork.SetRequirePMF, binder.Bool("enable"))
	setSAEH2EMode = binder.Proc1(network.Method(84, "setSaeH2eMode").Minor(),
		StaNetwork.SetSAEH2EMode, binder.Int[SAEH2EMode]("mode"))
	setSAEPassword = binder.Proc1(network.Method(85, "setSaePassword").Minor(),
		StaNetwork.SetSAEPassword, binder.Secret[string]("saePassword"))
	setScanSSID = binder.Proc1(network.Method(87, "setScanSsid").Minor(),
		StaNetwork.SetScanSSID, binder.Bool("enable"))
	setSSID = binder.Proc1(network.Method(88, "setSsid").Minor(),
		StaNetwork.SetSSID, ssid)
	setWEPKey = binder.Proc2(network.Method(91, "setWepKey").Minor(),
		StaNetwork.SetWEPKey, keyIndex, binder.SecretBytes("wepKey"))
	setWEPTxKeyIdx = binder.Proc1(network.Method(92, "setWepTxKeyIdx").Minor(),
		StaNetwork.SetWEPTxKeyIdx, keyIndex)
)

// NewStaNetworkStub returns an object whose calls go to server.
func NewStaNetworkStub(p *binder.Process, server StaNetwork) *binder.Local {
	return network.NewStub(p, server)
}

// StaNetworkProxy calls a [StaNetwork].
type StaNetworkProxy struct{ binder.Binder }

// Disable implements [StaNetwork].
func (p StaNetworkProxy) Disable() error { return disable(p.Binder) }

// GetID implements [StaNetwork].
func (p StaNetworkProxy) GetID() (NetworkID, error) { return getID(p.Binder) }

// Select implements [StaNetwork].
func (p StaNetworkProxy) Select() error { return selectNetwork(p.Binder) }

// SetAuthAlg implements [StaNetwork].
func (p StaNetworkProxy) SetAuthAlg(mask AuthAlgMask) error { return setAuthAlg(p.Binder, mask) }

// SetBSSID implements [StaNetwork].
func (p StaNetworkProxy) SetBSSID(bssid dot11.MAC) error { return setBSSID(p.Binder, bssid) }

// SetGroupCipher implements [StaNetwork].
func (p StaNetworkProxy) SetGroupCipher(mask CipherMask) error {
	return setGroupCipher(p.Binder, mask)
}

// SetKeyMgmt implements [StaNetwork].
func (p StaNetworkProxy) SetKeyMgmt(mask KeyMgmtMask) error { return setKeyMgmt(p.Binder, mask) }

// SetPairwiseCipher implements [StaNetwork].
func (p StaNetworkProxy) SetPairwiseCipher(mask CipherMask) error {
	return setPairwiseCipher(p.Binder, mask)
}

// SetPMKCache implements [StaNetwork].
func (p StaNetworkProxy) SetPMKCache(entry []byte) error { return setPMKCache(p.Binder, entry) }

// SetProto implements [StaNetwork].
func (p StaNetworkProxy) SetProto(mask ProtoMask) error { return setProto(p.Binder, mask) }

// SetPSK implements [StaNetwork].
func (p StaNetworkProxy) SetPSK(psk []byte) error { return setPSK(p.Binder, psk) }

// SetPSKPassphrase implements [StaNetwork].
func (p StaNetworkProxy) SetPSKPassphrase(passphrase string) error {
	return setPSKPassphrase(p.Binder, passphrase)
}

// SetRequirePMF implements [StaNetwork].
func (p StaNetworkProxy) SetRequirePMF(enable bool) error { return setRequirePMF(p.Binder, enable) }

// SetSAEH2EMode implements [StaNetwork].
func (p StaNetworkProxy) SetSAEH2EMode(mode SAEH2EMode) error {
	return setSAEH2EMode(p.Binder, mode)
}

// SetSAEPassword implements [StaNetwork].
func (p StaNetworkProxy) SetSAEPassword(password string) error {
	return setSAEPassword(p.Binder, password)
}

// SetScanSSID implements [StaNetwork].
func (p StaNetworkProxy) SetScanSSID(enable bool) error { return setScanSSID(p.Binder, enable) }

// SetSSID implements [StaNetwork].
func (p StaNetworkProxy) SetSSID(name dot11.SSID) error { return setSSID(p.Binder, name) }

// SetWEPKey implements [StaNetwork].
func (p StaNetworkProxy) SetWEPKey(index int32, key []byte) error {
	return setWEPKey(p.Binder, index, key)
}

// SetWEPTxKeyIdx implements [StaNetwork].
func (p StaNetworkProxy) SetWEPTxKeyIdx(index int32) error {
	return setWEPTxKeyIdx(p.Binder, index)
}
