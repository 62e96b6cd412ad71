package supplicant

import (
	"errors"
	"slices"

	aidl "github.com/wifistack/wifistack/binder/aidl/supplicant"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/supplicant/config"
)

// suiteName is what the front ends call a key management suite.
type suiteName struct {
	akm    dot11.AKM
	status string
	mask   aidl.KeyMgmtMask
}

// suiteNames is in the order of wpa_supplicant_set_suites, the best first.
var suiteNames = [...]suiteName{
	{dot11.AKMFT8021X, "FT-EAP", aidl.KeyMgmtFTEAP},
	{dot11.AKMFTSAE, "FT-SAE", aidl.KeyMgmtSAE},
	{dot11.AKMSAE, "SAE", aidl.KeyMgmtSAE},
	{dot11.AKMFTPSK, "FT-PSK", aidl.KeyMgmtFTPSK},
	{dot11.AKM8021XSHA256, "WPA2-EAP-SHA256", aidl.KeyMgmtEAPSHA256},
	{dot11.AKMPSKSHA256, "WPA2-PSK-SHA256", aidl.KeyMgmtPSKSHA256},
	{dot11.AKM8021X, "WPA2/IEEE 802.1X/EAP", aidl.KeyMgmtEAP},
	{dot11.AKMPSK, "WPA2-PSK", aidl.KeyMgmtPSK},
	{dot11.AKMOWE, "OWE", aidl.KeyMgmtOWE},
}

func nameOf(akm dot11.AKM) suiteName {
	if i := slices.IndexFunc(suiteNames[:], func(n suiteName) bool { return n.akm == akm }); i >= 0 {
		return suiteNames[i]
	}
	return suiteName{status: "NONE", mask: aidl.KeyMgmtNone}
}

// supports reports whether the radio can do its part in a suite.
func (c *Capabilities) supports(suite rsn.Suite) bool {
	return (c.SAE || suite.Source != rsn.FromSAE) && (c.FT || !suite.FT)
}

// chooseSuite takes the best that both sides list and that lacks nothing.
func (s *station) chooseSuite(n *config.Network, b *bss, offer frame.RSN, sec *security) error {
	refusal := errors.New("key_mgmt has nothing that it offers")
	if offer.HasAKM(dot11.AKMSuiteB192) {
		refusal = errors.New("WPA3's 192-bit mode is not supported")
	}
	for _, name := range suiteNames {
		if !offer.HasAKM(name.akm) {
			continue
		}
		if suite := rsn.SuiteOf(name.akm); n.Lists("key_mgmt", suite.Name) {
			sec.suite, sec.hashToElement = suite, false
			refusal = s.checkSuite(n, b, sec)
		}
		if refusal == nil {
			break
		}
	}
	return refusal
}

func (s *station) checkSuite(n *config.Network, b *bss, sec *security) error {
	_, hasDomain := b.elements().MobilityDomain()
	switch suite := sec.suite; {
	case sec.legacy() && !suite.Legacy():
		return errors.New("the first WPA and TKIP go only with WPA-PSK and WPA-EAP")
	case !s.radio.supports(suite):
		return errors.New("the driver does not support " + suite.Name)
	case suite.FT && !hasDomain:
		return errors.New("it offers fast transition, but names no mobility domain")
	case suite.Source == rsn.FromPSK && !n.HasPSK():
		return errors.New("psk is not set")
	case suite.Source == rsn.FromSAE:
		return s.checkSAE(n, b, sec)
	case suite.Source == rsn.FromEAP:
		return checkEAP(n)
	}
	return nil
}
