package supplicant

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/supplicant/config"
)

// protection is the setting ieee80211w.
type protection int

const (
	protectionOff protection = iota
	protectionOptional
	protectionRequired
	protectionDefault // the global setting pmf decides
)

// The values of sae_pwe that allow hash-to-element.
const (
	pweHashOnly = 1
	pweBoth     = 2
)

// security is what a network's settings and an access point's offer have in common.
type security struct {
	akm           dot11.AKM // zero in an open network
	group         dot11.Cipher
	protection    protection // ours
	mfp           bool       // both sides protect management frames
	hashToElement bool
}

// negotiate follows wpa_supplicant_ssid_bss_match and wpa_supplicant_set_suites.
// Its error says why the access point will not do.
func (s *station) negotiate(n *config.Network, b *bss) (security, error) {
	offer, err := b.elements().RSN()
	_, legacy := b.elements().FindVendor(frame.VendorWPA)
	switch {
	case n.Int("mode") != 0 || frame.Capability(b.Capability)&frame.CapESS == 0:
		return security{}, errors.New("only a station's role in an access point's network is supported")
	case !allows(n, "auth_alg", "OPEN") && !n.Lists("key_mgmt", "SAE"):
		return security{}, errors.New("auth_alg rules out OPEN, and shared keys and LEAP are not supported")
	case err == nil:
		return s.negotiateRSN(n, b, offer)
	case !errors.Is(err, frame.ErrAbsent):
		return security{}, errors.New("its RSN element is malformed")
	case legacy:
		return security{}, errors.New("WPA version 1 is not supported")
	case b.private():
		return security{}, errors.New("WEP is not supported")
	case !n.Lists("key_mgmt", "NONE") || hasWEPKey(n):
		return security{}, errors.New("it is open, and the saved network is not")
	}
	return security{}, nil
}

// allows is for a list that rules out nothing until it is set.
func allows(n *config.Network, name, word string) bool {
	_, isSet := n.Get(name)
	return !isSet || n.Lists(name, word)
}

func hasWEPKey(n *config.Network) bool {
	return slices.ContainsFunc([]string{"wep_key0", "wep_key1", "wep_key2", "wep_key3"}, func(name string) bool {
		_, ok := n.Get(name)
		return ok
	})
}

func (s *station) negotiateRSN(n *config.Network, b *bss, offer frame.RSN) (security, error) {
	sec := security{group: offer.Group, protection: protection(n.Int("ieee80211w"))}
	if sec.protection == protectionDefault {
		sec.protection = protection(s.config.Int("pmf"))
	}
	sec.mfp = sec.protection != protectionOff && offer.MFPCapable()
	// A mixed network names TKIP for group frames. Whether its key is one that
	// the radio can use shows in the handshake.
	groupAllowed := offer.Group == dot11.CipherCCMP && n.Lists("group", "CCMP") || offer.Group == dot11.CipherTKIP && n.Lists("group", "TKIP")
	switch {
	case !offer.HasPairwise(dot11.CipherCCMP):
		return sec, errors.New("it lacks CCMP, and TKIP and GCMP are not supported")
	case !n.Lists("proto", "RSN") || !n.Lists("pairwise", "CCMP") || !groupAllowed:
		return sec, errors.New("proto, pairwise or group rules out what it offers")
	case offer.MFPRequired() && !sec.mfp:
		return sec, errors.New("it requires protected management frames: set ieee80211w")
	case sec.protection == protectionRequired && !sec.mfp:
		return sec, errors.New("it cannot protect management frames, which ieee80211w=2 requires")
	case sec.mfp && offer.GroupManagement != 0 && offer.GroupManagement != dot11.CipherBIP:
		return sec, errors.New("its group management cipher is not supported")
	case sec.mfp && !allows(n, "group_mgmt", "AES-128-CMAC"):
		return sec, errors.New("group_mgmt rules out AES-128-CMAC, the one cipher that is supported")
	}
	refusal := errors.New("key_mgmt has nothing that it offers")
	if offer.HasAKM(dot11.AKM8021X) || offer.HasAKM(dot11.AKM8021XSHA256) || offer.HasAKM(dot11.AKMSuiteB192) {
		refusal = errors.New("802.1X is not supported")
	}
	for _, choice := range [...]struct {
		akm  dot11.AKM
		word string
	}{{dot11.AKMSAE, "SAE"}, {dot11.AKMPSKSHA256, "WPA-PSK-SHA256"}, {dot11.AKMPSK, "WPA-PSK"}, {dot11.AKMOWE, "OWE"}} {
		if offer.HasAKM(choice.akm) && n.Lists("key_mgmt", choice.word) {
			sec.akm = choice.akm
			refusal = s.checkCredential(n, b, &sec)
			if refusal == nil {
				break
			}
		}
	}
	return sec, refusal
}

func (s *station) checkCredential(n *config.Network, b *bss, sec *security) error {
	sec.hashToElement = false
	switch {
	case sec.usesPSK() && !n.HasPSK():
		return errors.New("psk is not set")
	case sec.akm != dot11.AKMSAE:
		return nil
	case !s.radio.SAE:
		return errors.New("the driver does not support SAE")
	case !s.allowsSAEGroup():
		return errors.New("sae_groups rules out 19, the one group that is implemented")
	case saePassword(n) == "":
		return errors.New("SAE needs sae_password or a passphrase, not a key in hex")
	}
	pwe, offered := s.config.Int("sae_pwe"), b.elements().RSNX()&frame.RSNXHashToElement != 0
	insist := pwe == pweHashOnly || n.Text("sae_password_id") != "" || b.Freq.Band() == dot11.Band6GHz
	sec.hashToElement = offered && (insist || pwe == pweBoth)
	switch {
	case insist && !offered:
		return errors.New("it lacks SAE's hash-to-element, which is required here")
	case !sec.hashToElement && slices.Contains(b.elements().Rates(), frame.SelectorH2EOnly):
		return errors.New("it requires SAE's hash-to-element: set sae_pwe=2")
	}
	return nil
}

func (s *station) allowsSAEGroup() bool {
	groups, isSet := s.config.Get("sae_groups")
	return !isSet || slices.Contains(strings.Fields(groups), strconv.Itoa(rsn.GroupP256))
}

func saePassword(n *config.Network) string {
	if password := n.Text("sae_password"); password != "" {
		return password
	}
	return n.Passphrase()
}

func (sec security) usesPSK() bool { return sec.akm == dot11.AKMPSK || sec.akm == dot11.AKMPSKSHA256 }

// elements are what the association request says of the choice. pmkids names a cached key.
func (sec security) elements(pmkids []frame.PMKID) frame.Elements {
	if sec.akm == 0 {
		return nil
	}
	choice := frame.RSN{Group: sec.group, Pairwise: []dot11.Cipher{dot11.CipherCCMP}, AKMs: []dot11.AKM{sec.akm}, PMKIDs: pmkids}
	if sec.mfp {
		choice.Capabilities, choice.GroupManagement = frame.RSNMFPCapable, dot11.CipherBIP
	}
	if sec.protection == protectionRequired {
		choice.Capabilities |= frame.RSNMFPRequired
	}
	elements := frame.Elements(nil).WithRSN(choice)
	if sec.hashToElement {
		elements = elements.WithRSNX(frame.RSNXHashToElement)
	}
	return elements
}

// String returns key_mgmt as STATUS prints it.
func (sec security) String() string {
	switch sec.akm {
	case dot11.AKMPSK:
		return "WPA2-PSK"
	case dot11.AKMPSKSHA256:
		return "WPA2-PSK-SHA256"
	case dot11.AKMSAE:
		return "SAE"
	case dot11.AKMOWE:
		return "OWE"
	default:
		return "NONE"
	}
}
