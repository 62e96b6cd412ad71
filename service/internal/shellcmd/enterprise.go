package shellcmd

import (
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/internal/printable"
)

// EnterpriseHelp explains the form that saves or suggests an enterprise network.
const EnterpriseHelp = "This form is ours, and not Android's: <ssid> enterprise|wpa3-enterprise peap|ttls|tls " +
	"<identity> [<password>] [--phase2 mschapv2|pap|gtc] [--anonymous <identity>] [--ca-cert <file>|none] " +
	"[--domain <suffix>] [--alt-subject <names>] [--client-cert <file> --private-key <file>]. " +
	"Files are the phone's. Left out, the CA, the domain and EAP-TLS's certificate are the world's."

// nextEnterprise reads a method, an identity and, unless the method has none, a password.
func (c *Command) nextEnterprise() (*wifi.EnterpriseConfig, error) {
	method, methodErr := c.Next("a method")
	identity, identityErr := c.Next("an identity")
	if methodErr != nil || identityErr != nil {
		return nil, Invalid("peap, ttls or tls, and an identity expected")
	}
	e := &wifi.EnterpriseConfig{Method: wifi.EAPMethod(method), Identity: identity}
	switch e.Method {
	case wifi.EAPTLS:
		return e, nil
	case wifi.EAPPEAP, wifi.EAPTTLS:
		password, err := c.Next("a password")
		e.Phase2, e.Password = wifi.Phase2MSCHAPv2, password
		return e, err
	}
	return nil, Invalid("Unknown EAP method %s; use peap, ttls or tls", printable.String(method))
}

// EnterpriseOption reads the value of an option of an enterprise network into e, which is nil for other networks.
// A certificate or key comes as its text: the service opens no file for its caller.
func (c *Command) EnterpriseOption(option string, e *wifi.EnterpriseConfig) error {
	if e == nil {
		return UnknownOption(option)
	}
	field := map[string]*string{
		"--phase2": (*string)(&e.Phase2), "--anonymous": &e.AnonymousIdentity, "--ca-cert": &e.CACertificates,
		"--domain": &e.DomainSuffixMatch, "--alt-subject": &e.AltSubjectMatch,
		"--client-cert": &e.ClientCertificate, "--private-key": &e.PrivateKey,
	}[option]
	if field == nil {
		return UnknownOption(option)
	}
	value, err := c.Next("a value for " + option)
	if option == "--ca-cert" && value == "none" {
		value = ""
	}
	*field = value
	return err
}
