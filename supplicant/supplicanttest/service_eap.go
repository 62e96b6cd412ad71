package supplicanttest

import aidl "github.com/wifistack/wifistack/binder/aidl/supplicant"

// knownSuites are those that the fake service accepts.
const knownSuites = aidl.KeyMgmtNone | aidl.KeyMgmtPSK | aidl.KeyMgmtPSKSHA256 | aidl.KeyMgmtSAE | aidl.KeyMgmtOWE |
	aidl.KeyMgmtEAP | aidl.KeyMgmtEAPSHA256 | aidl.KeyMgmtFTEAP | aidl.KeyMgmtFTPSK

func (i *iface) GetKeyMgmtCapabilities() (aidl.KeyMgmtMask, error) { return knownSuites, i.check() }

func (n *network) SetEAPMethod(method aidl.EAPMethod) error {
	if method < aidl.EAPMethodPEAP || method > aidl.EAPMethodTTLS {
		return aidl.FailureUnsupported.Errorf("only PEAP, TLS and TTLS are supported")
	}
	return unless(n.check(), func() { n.hasMethod = true })
}

func (n *network) SetEAPPhase2Method(aidl.EAPPhase2Method) error {
	if !n.hasMethod {
		return aidl.FailureUnknown.Errorf("EAP method not set")
	}
	return n.check()
}

// SetEAPPassword takes the one credential that the fake compares: with the access point's passphrase.
func (n *network) SetEAPPassword(password []byte) error {
	return unless(n.check(), func() { n.passphrase = string(password) })
}

func (n *network) SetEAPIdentity([]byte) error          { return n.check() }
func (n *network) SetProactiveKeyCaching(bool) error    { return n.check() }
func (n *network) SetEAPAltSubjectMatch(string) error   { return n.check() }
func (n *network) SetEAPAnonymousIdentity([]byte) error { return n.check() }
func (n *network) SetEAPCACert(string) error            { return n.check() }
func (n *network) SetEAPCAPath(string) error            { return n.check() }
func (n *network) SetEAPClientCert(string) error        { return n.check() }
func (n *network) SetEAPDomainSuffixMatch(string) error { return n.check() }
func (n *network) SetEAPPrivateKeyID(string) error      { return n.check() }
func (n *network) SetEAPSubjectMatch(string) error      { return n.check() }
