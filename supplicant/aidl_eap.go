package supplicant

import (
	"strconv"

	aidl "github.com/wifistack/wifistack/binder/aidl/supplicant"
)

func (n *staNetwork) SetEAPMethod(method aidl.EAPMethod) error {
	names := [...]string{aidl.EAPMethodPEAP: "PEAP", aidl.EAPMethodTLS: "TLS", aidl.EAPMethodTTLS: "TTLS"}
	if method < 0 || int(method) >= len(names) {
		return n.refuse(aidl.FailureUnsupported, "EAP method %d is not supported: use PEAP, TLS or TTLS", method)
	}
	return n.set("eap", names[method])
}

func (n *staNetwork) SetEAPPhase2Method(method aidl.EAPPhase2Method) error {
	switch _, hasMethod := n.network.Get("eap"); {
	case !hasMethod:
		return n.refuse(aidl.FailureUnknown, "EAP method not set: call setEapMethod first")
	case method == aidl.Phase2None:
		return n.set("phase2", "NULL")
	case method == aidl.Phase2PAP:
		return n.set("phase2", `"auth=PAP"`)
	case method == aidl.Phase2MSCHAPv2:
		return n.set("phase2", `"auth=MSCHAPV2"`)
	case method != aidl.Phase2GTC:
		return n.refuse(aidl.FailureUnsupported, "inner method %d is not supported: use PAP, MSCHAPV2 or GTC", method)
	case n.network.Lists("eap", "TTLS"):
		return n.set("phase2", `"autheap=GTC"`)
	}
	return n.set("phase2", `"auth=GTC"`)
}

func (n *staNetwork) SetProactiveKeyCaching(enable bool) error {
	return n.set("proactive_key_caching", strconv.Itoa(bit(enable)))
}

// setText clears the setting, given nothing.
func (n *staNetwork) setText(name, text string) error {
	if text == "" {
		return n.set(name, "NULL")
	}
	return n.setBytes(name, []byte(text))
}

func (n *staNetwork) SetEAPAltSubjectMatch(match string) error {
	return n.setText("altsubject_match", match)
}

func (n *staNetwork) SetEAPAnonymousIdentity(identity []byte) error {
	return n.setText("anonymous_identity", string(identity))
}

func (n *staNetwork) SetEAPCACert(path string) error {
	return n.setText("ca_cert", path)
}

func (n *staNetwork) SetEAPCAPath(path string) error {
	return n.setText("ca_path", path)
}

func (n *staNetwork) SetEAPClientCert(path string) error {
	return n.setText("client_cert", path)
}

func (n *staNetwork) SetEAPDomainSuffixMatch(match string) error {
	return n.setText("domain_suffix_match", match)
}

func (n *staNetwork) SetEAPIdentity(identity []byte) error {
	return n.setText("identity", string(identity))
}

// SetEAPPassword also takes the file's spelling of a hash, which the real service does not. A network that was
// migrated from such a file has nothing else.
func (n *staNetwork) SetEAPPassword(password []byte) error {
	if _, isHash := passwordHash(string(password)); isHash {
		return n.set("password", string(password))
	}
	return n.setText("password", string(password))
}

func (n *staNetwork) SetEAPPrivateKeyID(id string) error {
	return n.setText("private_key", id)
}

func (n *staNetwork) SetEAPSubjectMatch(match string) error {
	return n.setText("subject_match", match)
}
