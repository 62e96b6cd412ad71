package supplicant

import (
	"encoding/hex"
	"errors"
	"fmt"
	"strings"

	"github.com/wifistack/wifistack/internal/eap"
	"github.com/wifistack/wifistack/supplicant/config"
	"github.com/wifistack/wifistack/supplicant/internal/support"
)

// checkEAP says why a network's settings cannot pass 802.1X. It reads no file.
func checkEAP(n *config.Network) error {
	c, err := eapSettings(n)
	hasKey := n.Text("private_key") != ""
	switch {
	case err != nil:
		return err
	case n.Int("ocsp") > 1:
		return errors.New("ocsp demands a check for revocation, which is not supported")
	case n.Text("check_cert_subject") != "":
		return errors.New("check_cert_subject is not supported: use subject_match")
	case n.Int("engine") != 0:
		return errors.New("engine is not supported: name the key's file in private_key")
	case c.Identity == "" && c.AnonymousIdentity == "":
		return errors.New("it uses 802.1X, and identity is not set")
	case !hasKey && len(c.Methods) == 1 && c.Methods[0] == eap.TypeTLS:
		return errors.New("EAP-TLS needs client_cert and private_key")
	case !hasKey && c.Password.IsZero():
		return errors.New("it uses 802.1X, and password is not set")
	}
	return nil
}

// eapSettings reads all but the files. An option that is not known has had its warning, and
// is passed over, unless it may be there to make TLS stricter or leaves nothing to use.
func eapSettings(n *config.Network) (c eap.PeerConfig, err error) {
	c.Identity, c.AnonymousIdentity = n.Text("identity"), n.Text("anonymous_identity")
	c.Trust = eap.Trust{
		DomainSuffix: n.Text("domain_suffix_match"), Domain: n.Text("domain_match"),
		Subject: n.Text("subject_match"), AltSubject: n.Text("altsubject_match"),
	}
	if size := n.Int("fragment_size"); size >= support.MinFragment {
		c.FragmentSize = size
	}
	methods, isSet := n.Get("eap")
	for _, name := range support.Options(methods) {
		if method, ok := support.Method(name); ok {
			c.Methods = append(c.Methods, method)
		}
	}
	if isSet && len(c.Methods) == 0 {
		return c, fmt.Errorf("eap=%s is not supported: use PEAP, TTLS or TLS", methods)
	}
	for _, option := range support.Options(n.Text("phase1")) {
		err = c.SetPhase1(option)
		if err != nil && strings.HasPrefix(option, "tls_") {
			return c, err
		}
	}
	c.Phase2, err = innerMethods(n.Text("phase2"))
	if err != nil {
		return c, err
	}
	c.Password, err = eapPassword(n)
	return c, err
}

func innerMethods(phase2 string) (inner []eap.Inner, err error) {
	for _, option := range support.Options(phase2) {
		var one eap.PeerConfig
		err = one.SetPhase2(option)
		inner = append(inner, one.Phase2...)
	}
	if len(inner) == 0 {
		return nil, err
	}
	return inner, nil
}

func eapPassword(n *config.Network) (eap.Password, error) {
	value, _ := n.Get("password")
	if !strings.HasPrefix(value, hashPrefix) {
		return eap.PasswordText(n.Text("password")), nil
	}
	hash, ok := passwordHash(value)
	if !ok {
		return eap.Password{}, errors.New("password=hash: takes the NT hash, in 32 hex digits")
	}
	return eap.PasswordHash(hash), nil
}

const hashPrefix = "hash:"

func passwordHash(value string) (hash [16]byte, ok bool) {
	digits, hashed := strings.CutPrefix(value, hashPrefix)
	raw, err := hex.DecodeString(digits)
	copy(hash[:], raw)
	return hash, hashed && err == nil && len(raw) == len(hash)
}

// peerConfig is for one conversation. If something is amiss it has no credential,
// and so declines every method, as hostap does when it cannot set one up.
func (s *station) peerConfig(n *config.Network) eap.PeerConfig {
	c, err := eapSettings(n)
	if err == nil {
		err = checkEAP(n) // the settings may have changed since the network was chosen
	}
	if err == nil {
		err = s.loadTrust(n, &c.Trust)
	}
	if err == nil {
		c.Credential, err = s.loadCredential(n)
	}
	if err != nil {
		s.proc.Trace(pointTLSSetup, "%s", err)
		s.warn("TLS: Failed to set TLS connection parameters: " + err.Error())
		c = eap.PeerConfig{Identity: c.Identity, AnonymousIdentity: c.AnonymousIdentity}
	}
	c.Entropy, c.Now = s.proc.Entropy(), s.proc.Scheduler().Wall
	return c
}

// describeChecks says how much an accepted certificate proves.
func describeChecks(n *config.Network) string {
	names := n.Text("domain_suffix_match") + n.Text("domain_match") +
		n.Text("subject_match") + n.Text("altsubject_match")
	switch ca := n.Text("ca_cert"); {
	case ca == "" && n.Text("ca_path") == "":
		return ", unchecked: without ca_cert, anybody can pose as the server"
	case strings.HasPrefix(ca, pinnedPrefix):
		return ": it is the one that is pinned"
	case names == "":
		return ": the CA has signed it, and no name is demanded"
	}
	return ": the CA has signed it, and its name fits"
}
