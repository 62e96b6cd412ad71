package supplicanttest

import (
	"bytes"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/supplicant"
)

// AP is an access point that runs the real key exchanges. Its fields may change at any time.
type AP struct {
	BSSID      dot11.MAC
	SSID       dot11.SSID
	Freq       dot11.Freq
	Signal     dot11.DBm
	Security   dot11.Security // open if empty; an enterprise network has no server, and so never begins EAP
	Passphrase string         // with WEP, the key
	// SharedKey has a WEP network refuse Open System.
	SharedKey bool
	// HashToElementOnly refuses SAE's older method.
	HashToElementOnly bool
	// Hidden has the beacon carry HiddenAs in place of the name.
	Hidden   bool
	HiddenAs dot11.SSID
	// Elements, if not nil, are advertised in place of those that Security implies,
	// with the privacy bit. Empty ones stand for WEP.
	Elements []byte

	// Off has it hear and send nothing.
	Off bool
	// AssocStatus is its answer to an association request that it would otherwise accept.
	AssocStatus dot11.Status
	// NoHandshake has it never start the 4-way handshake.
	NoHandshake bool

	masterKey *rsn.PMKSA
	keyID     uint8
}

// Restart makes it forget the master key of the last SAE exchange.
func (ap *AP) Restart() { ap.masterKey = nil }

func (ap *AP) securityElements() frame.Elements {
	if ap.Elements != nil {
		return ap.Elements
	}
	offer := frame.RSN{Group: dot11.CipherCCMP, Pairwise: []dot11.Cipher{dot11.CipherCCMP}}
	const required = frame.RSNMFPCapable | frame.RSNMFPRequired
	switch ap.Security {
	case dot11.WEP:
		return frame.Elements{}
	case dot11.WPA:
		tkip := dot11.CipherTKIP
		offer = frame.RSN{Group: tkip, Pairwise: []dot11.Cipher{tkip}, AKMs: []dot11.AKM{dot11.AKMPSK}}
		return frame.Elements(nil).WithWPA(offer)
	case dot11.WPA2:
		offer.AKMs = []dot11.AKM{dot11.AKMPSK}
	case dot11.WPA2WPA3:
		offer.AKMs, offer.Capabilities = []dot11.AKM{dot11.AKMPSK, dot11.AKMSAE}, frame.RSNMFPCapable
	case dot11.WPA3:
		offer.AKMs, offer.Capabilities = []dot11.AKM{dot11.AKMSAE}, required
	case dot11.Enterprise:
		offer.AKMs = []dot11.AKM{dot11.AKM8021X}
	case dot11.WPA2WPA3Enterprise:
		offer.AKMs, offer.Capabilities = []dot11.AKM{dot11.AKM8021X, dot11.AKM8021XSHA256}, frame.RSNMFPCapable
	case dot11.WPA3Enterprise:
		offer.AKMs, offer.Capabilities = []dot11.AKM{dot11.AKM8021XSHA256}, required
	case dot11.OWE:
		offer.AKMs, offer.Capabilities = []dot11.AKM{dot11.AKMOWE}, required
	default:
		return nil
	}
	elements := frame.Elements(nil).WithRSN(offer)
	if offer.HasAKM(dot11.AKMSAE) {
		elements = elements.WithRSNX(frame.RSNXHashToElement)
	}
	return elements
}

func (ap *AP) beacon(ssid dot11.SSID, now time.Duration) supplicant.ScanResult {
	rates, capability, security := frame.BandRates(ap.Freq.Band()), frame.CapESS, ap.securityElements()
	if ap.HashToElementOnly {
		rates = append(rates, frame.SelectorH2EOnly)
	}
	if security != nil {
		capability |= frame.CapPrivacy
	}
	elements := frame.Elements(nil).WithSSID(ssid).WithRates(rates).WithExtendedRates(rates).
		WithHTCapabilities(frame.TwoStreamHT(0)).WithHTOperation(phy.Span{Primary: ap.Freq})
	return supplicant.ScanResult{
		BSSID: ap.BSSID, Freq: ap.Freq, Signal: ap.Signal, Capability: uint16(capability), BeaconInterval: 100,
		TSF: uint64(now.Microseconds()), IEs: slices.Concat(elements, security),
	}
}

// groupKeys makes keys that differ after each rekeying.
func (ap *AP) groupKeys(cipher dot11.Cipher) rsn.GroupKeys {
	key := func(id uint8, cipher dot11.Cipher) *rsn.GroupKey {
		return &rsn.GroupKey{ID: id + ap.keyID%2, Key: slices.Repeat([]byte{id, ap.keyID}, crypt.KeyLen(cipher)/2)}
	}
	return func() (gtk, igtk *rsn.GroupKey) { return key(1, cipher), key(4, dot11.CipherBIP) }
}

// answerAuth answers Open System and Shared Key. The challenge in between is the kernel's business.
func (ap *AP) answerAuth(request supplicant.AuthRequest) *frame.Auth {
	reply := &frame.Auth{Algorithm: request.Algorithm, Transaction: 2}
	shared := request.Algorithm == dot11.AuthSharedKey
	key, _ := crypt.ParseWEPKey(ap.Passphrase)
	switch {
	case shared != ap.SharedKey:
		reply.Status = dot11.StatusUnsupportedAuthAlg
	case shared && (request.Key == nil || !bytes.Equal(request.Key.Data, key)):
		reply.Transaction, reply.Status = 4, dot11.StatusChallengeFail
	case shared:
		reply.Transaction = 4
	}
	return reply
}
