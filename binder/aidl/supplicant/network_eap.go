package supplicant

import "github.com/wifistack/wifistack/binder"

// EAPNetwork is the part of [StaNetwork] that an enterprise network needs. Certificates and keys are named by
// the path of a PEM or DER file on the device, which stands for an alias in Android's keystore. No file is read
// before the network is joined.
type EAPNetwork interface {
	// SetEAPAltSubjectMatch takes alternative names, such as "DNS:a.example;DNS:b.example". The server needs one.
	SetEAPAltSubjectMatch(match string) error
	// SetEAPAnonymousIdentity is the name that is sent in the clear, before there is a tunnel.
	SetEAPAnonymousIdentity(identity []byte) error
	// SetEAPCACert names a file of authorities, and SetEAPCAPath a folder. With neither, any server is trusted.
	SetEAPCACert(path string) error
	SetEAPCAPath(path string) error
	SetEAPClientCert(path string) error
	// SetEAPDomainSuffixMatch takes domains, separated by semicolons. The server's name must lie in one.
	SetEAPDomainSuffixMatch(match string) error
	SetEAPIdentity(identity []byte) error
	SetEAPMethod(method EAPMethod) error
	SetEAPPassword(password []byte) error
	// SetEAPPhase2Method must follow SetEAPMethod.
	SetEAPPhase2Method(method EAPPhase2Method) error
	// SetEAPPrivateKeyID takes the path of the key.
	SetEAPPrivateKeyID(id string) error
	// SetEAPSubjectMatch takes a part of the server's subject, such as "/CN=radius.uni.example".
	SetEAPSubjectMatch(match string) error
	// SetProactiveKeyCaching offers a master key to every access point of the network.
	SetProactiveKeyCaching(enable bool) error
}

// EAPMethod is EapMethod.
type EAPMethod int32

// The methods that the daemon has.
const (
	EAPMethodPEAP EAPMethod = iota
	EAPMethodTLS
	EAPMethodTTLS
)

// EAPPhase2Method is EapPhase2Method: how the user is proved inside the tunnel.
type EAPPhase2Method int32

// The methods that the daemon has. With none, it takes any that the server proposes.
const (
	Phase2None     EAPPhase2Method = 0
	Phase2PAP      EAPPhase2Method = 1
	Phase2MSCHAPv2 EAPPhase2Method = 3 // MSPAPV2 in the AIDL file
	Phase2GTC      EAPPhase2Method = 4
)

var (
	setEAPAltSubjectMatch = binder.Proc1(network.Method(55, "setEapAltSubjectMatch").Minor(),
		StaNetwork.SetEAPAltSubjectMatch, binder.String[string]("match"))
	setEAPAnonymousIdentity = binder.Proc1(network.Method(56, "setEapAnonymousIdentity").Minor(),
		StaNetwork.SetEAPAnonymousIdentity, binder.Bytes("identity"))
	setEAPCACert = binder.Proc1(network.Method(57, "setEapCACert").Minor(),
		StaNetwork.SetEAPCACert, binder.String[string]("path"))
	setEAPCAPath = binder.Proc1(network.Method(58, "setEapCAPath").Minor(),
		StaNetwork.SetEAPCAPath, binder.String[string]("path"))
	setEAPClientCert = binder.Proc1(network.Method(59, "setEapClientCert").Minor(),
		StaNetwork.SetEAPClientCert, binder.String[string]("path"))
	setEAPDomainSuffixMatch = binder.Proc1(network.Method(60, "setEapDomainSuffixMatch").Minor(),
		StaNetwork.SetEAPDomainSuffixMatch, binder.String[string]("match"))
	setEAPIdentity = binder.Proc1(network.Method(65, "setEapIdentity").Minor(),
		StaNetwork.SetEAPIdentity, binder.Bytes("identity"))
	setEAPMethod = binder.Proc1(network.Method(66, "setEapMethod").Minor(),
		StaNetwork.SetEAPMethod, binder.Int[EAPMethod]("method"))
	setEAPPassword = binder.Proc1(network.Method(67, "setEapPassword").Minor(),
		StaNetwork.SetEAPPassword, binder.SecretBytes("password"))
	setEAPPhase2Method = binder.Proc1(network.Method(68, "setEapPhase2Method").Minor(),
		StaNetwork.SetEAPPhase2Method, binder.Int[EAPPhase2Method]("method"))
	setEAPPrivateKeyID = binder.Proc1(network.Method(69, "setEapPrivateKeyId").Minor(),
		StaNetwork.SetEAPPrivateKeyID, binder.String[string]("id"))
	setEAPSubjectMatch = binder.Proc1(network.Method(70, "setEapSubjectMatch").Minor(),
		StaNetwork.SetEAPSubjectMatch, binder.String[string]("match"))
	setProactiveKeyCaching = binder.Proc1(network.Method(79, "setProactiveKeyCaching").Minor(),
		StaNetwork.SetProactiveKeyCaching, binder.Bool("enable"))
)

// SetEAPAltSubjectMatch implements [EAPNetwork].
func (p StaNetworkProxy) SetEAPAltSubjectMatch(match string) error {
	return setEAPAltSubjectMatch(p.Binder, match)
}

// SetEAPAnonymousIdentity implements [EAPNetwork].
func (p StaNetworkProxy) SetEAPAnonymousIdentity(identity []byte) error {
	return setEAPAnonymousIdentity(p.Binder, identity)
}

// SetEAPCACert implements [EAPNetwork].
func (p StaNetworkProxy) SetEAPCACert(path string) error {
	return setEAPCACert(p.Binder, path)
}

// SetEAPCAPath implements [EAPNetwork].
func (p StaNetworkProxy) SetEAPCAPath(path string) error {
	return setEAPCAPath(p.Binder, path)
}

// SetEAPClientCert implements [EAPNetwork].
func (p StaNetworkProxy) SetEAPClientCert(path string) error {
	return setEAPClientCert(p.Binder, path)
}

// SetEAPDomainSuffixMatch implements [EAPNetwork].
func (p StaNetworkProxy) SetEAPDomainSuffixMatch(match string) error {
	return setEAPDomainSuffixMatch(p.Binder, match)
}

// SetEAPIdentity implements [EAPNetwork].
func (p StaNetworkProxy) SetEAPIdentity(identity []byte) error {
	return setEAPIdentity(p.Binder, identity)
}

// SetEAPMethod implements [EAPNetwork].
func (p StaNetworkProxy) SetEAPMethod(method EAPMethod) error {
	return setEAPMethod(p.Binder, method)
}

// SetEAPPassword implements [EAPNetwork].
func (p StaNetworkProxy) SetEAPPassword(password []byte) error {
	return setEAPPassword(p.Binder, password)
}

// SetEAPPhase2Method implements [EAPNetwork].
func (p StaNetworkProxy) SetEAPPhase2Method(method EAPPhase2Method) error {
	return setEAPPhase2Method(p.Binder, method)
}

// SetEAPPrivateKeyID implements [EAPNetwork].
func (p StaNetworkProxy) SetEAPPrivateKeyID(id string) error {
	return setEAPPrivateKeyID(p.Binder, id)
}

// SetEAPSubjectMatch implements [EAPNetwork].
func (p StaNetworkProxy) SetEAPSubjectMatch(match string) error {
	return setEAPSubjectMatch(p.Binder, match)
}

// SetProactiveKeyCaching implements [EAPNetwork].
func (p StaNetworkProxy) SetProactiveKeyCaching(enable bool) error {
	return setProactiveKeyCaching(p.Binder, enable)
}
