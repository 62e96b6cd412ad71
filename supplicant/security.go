package supplicant

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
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

// security is what a network's settings and an access point's offer have in common.
type security struct {
	protocol        rsn.Protocol
	suite           rsn.Suite    // zero in an open or WEP network
	pairwise, group dot11.Cipher // zero in an open network
	wep             []Key
	algorithm       dot11.AuthAlgorithm // unless SAE takes its place
	protection      protection          // ours
	mfp             bool                // both sides protect management frames
	hashToElement   bool
}

// negotiate follows wpa_supplicant_ssid_bss_match and wpa_supplicant_set_suites.
// Its error says why the access point will not do.
func (s *station) negotiate(n *config.Network, b *bss) (security, error) {
	_, hasWPA := b.elements().FindVendor(frame.VendorWPA)
	hasRSN := b.elements().Get(frame.IDRSN) != nil
	switch {
	case n.Int("mode") != 0 || frame.Capability(b.Capability)&frame.CapESS == 0:
		return security{}, errors.New("only a station's role in an access point's network is supported")
	case !hasRSN && !hasWPA && b.private():
		return s.negotiateWEP(n)
	case !allows(n, "auth_alg", "OPEN") && !n.Lists("key_mgmt", "SAE") && !n.Lists("key_mgmt", "FT-SAE"):
		return security{}, errors.New("auth_alg rules out OPEN; SHARED is only for WEP, and LEAP is not supported")
	case hasRSN:
		sec, refusal := s.negotiateProtocol(n, b, rsn.RSN)
		if refusal != nil && hasWPA {
			if older, err := s.negotiateProtocol(n, b, rsn.WPA); err == nil {
				return older, nil
			}
		}
		return sec, refusal
	case hasWPA:
		return s.negotiateProtocol(n, b, rsn.WPA)
	case !n.Lists("key_mgmt", "NONE") || wepKeys(n) != nil:
		return security{}, errors.New("it is open, and the saved network is not")
	}
	return security{}, nil
}

// allows is for a list that rules out nothing until it is set.
func allows(n *config.Network, name, word string) bool {
	_, isSet := n.Get(name)
	return !isSet || n.Lists(name, word)
}

func (s *station) negotiateProtocol(n *config.Network, b *bss, protocol rsn.Protocol) (security, error) {
	sec := security{protocol: protocol}
	offer, err := protocol.Offer(b.elements())
	if err != nil {
		return sec, fmt.Errorf("its %s element is malformed", protocol)
	}
	if !n.Lists("proto", protocol.String()) {
		return sec, fmt.Errorf("proto rules out %s", protocol)
	}
	err = s.chooseCiphers(n, offer, &sec)
	if err == nil {
		err = s.chooseProtection(n, offer, &sec)
	}
	if err == nil {
		err = s.chooseSuite(n, b, offer, &sec)
	}
	return sec, err
}

func (s *station) chooseCiphers(n *config.Network, offer frame.RSN, sec *security) error {
	offered := func(c dot11.Cipher) bool { return offer.HasPairwise(c) && s.radio.has(c) }
	best := slices.IndexFunc(rsn.Ciphers, func(c dot11.Cipher) bool {
		return offered(c) && n.Lists("pairwise", crypt.Name(c))
	})
	switch {
	case !slices.ContainsFunc(rsn.Ciphers, offered):
		return errors.New("none of its pairwise ciphers is supported")
	case !slices.Contains(rsn.Ciphers, offer.Group) || !s.radio.has(offer.Group):
		return errors.New("its group cipher is not supported")
	case best < 0 || !n.Lists("group", crypt.Name(offer.Group)):
		return errors.New("pairwise or group rules out what it offers")
	}
	sec.pairwise, sec.group = rsn.Ciphers[best], offer.Group
	if sec.usesTKIP() && s.michael.Active(s.proc.Now()) {
		return errors.New("it uses TKIP, and countermeasures are in force for a minute")
	}
	return nil
}

func (s *station) chooseProtection(n *config.Network, offer frame.RSN, sec *security) error {
	sec.protection = protection(n.Int("ieee80211w"))
	if sec.protection == protectionDefault {
		sec.protection = protection(s.config.Int("pmf"))
	}
	sec.mfp = sec.protection != protectionOff && offer.MFPCapable() && !sec.legacy()
	switch {
	case offer.MFPRequired() && sec.legacy():
		return errors.New("it requires protected management frames, which need RSN and CCMP")
	case offer.MFPRequired() && !sec.mfp:
		return errors.New("it requires protected management frames: set ieee80211w")
	case sec.protection == protectionRequired && !sec.mfp:
		return errors.New("it cannot protect management frames, which ieee80211w=2 requires")
	case sec.mfp && offer.GroupManagement != 0 && offer.GroupManagement != dot11.CipherBIP:
		return errors.New("its group management cipher is not supported")
	case sec.mfp && !allows(n, "group_mgmt", "AES-128-CMAC"):
		return errors.New("group_mgmt rules out AES-128-CMAC, the one cipher that is supported")
	}
	return nil
}

// secured is false in an open or WEP network, which has no key management.
func (sec security) secured() bool { return sec.suite.Selector != 0 }

func (sec security) usesTKIP() bool {
	return sec.pairwise == dot11.CipherTKIP || sec.group == dot11.CipherTKIP
}

// legacy reports whether the link is too old for protected management frames and the newer suites.
func (sec security) legacy() bool { return sec.protocol == rsn.WPA || sec.pairwise == dot11.CipherTKIP }

// allowsHT is false for the ciphers that 802.11n forbids: the kernel then joins as an older station.
func (sec security) allowsHT() bool { return sec.wep == nil && sec.pairwise != dot11.CipherTKIP }

// elements are what the association request says of the choice. pmkids names a cached key.
func (sec security) elements(pmkids []frame.PMKID) frame.Elements {
	if !sec.secured() {
		return nil
	}
	choice := frame.RSN{
		Group: sec.group, Pairwise: []dot11.Cipher{sec.pairwise}, AKMs: []dot11.AKM{sec.suite.Selector},
		PMKIDs: pmkids,
	}
	if sec.protocol == rsn.WPA {
		return frame.Elements(nil).WithWPA(choice)
	}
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
	name := nameOf(sec.suite.Selector).status
	if sec.protocol == rsn.WPA {
		return strings.Replace(name, "WPA2", "WPA", 1)
	}
	return name
}
