package eap

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/internal/pki"
)

// Inner is a method inside the tunnel of PEAP or TTLS.
type Inner uint8

// The inner methods. PEAP carries only EAP, so there MSCHAPv2 stands for EAPMSCHAPv2.
const (
	PAP Inner = iota + 1
	MSCHAPv2
	EAPMSCHAPv2
	EAPGTC
)

func (i Inner) String() string {
	return [...]string{"none", "PAP", "MSCHAPV2", "EAP-MSCHAPV2", "EAP-GTC"}[i]
}

// PEAPVersion limits the versions of PEAP that a peer speaks.
type PEAPVersion uint8

// The choices.
const (
	AnyPEAP PEAPVersion = iota
	OnlyPEAPv0
	OnlyPEAPv1
)

// Binding is a peer's attitude to PEAP's cryptobinding.
type Binding uint8

// The attitudes.
const (
	BindIfOffered Binding = iota
	NeverBind
	AlwaysBind
)

// PeerConfig is the EAP part of a saved network.
type PeerConfig struct {
	// Methods are those that it accepts, the best first. None stands for all.
	Methods []Type
	// Identity is the user. AnonymousIdentity, if set, is sent in its place outside the tunnel.
	Identity, AnonymousIdentity string
	Password                    Password
	// Phase2 are the inner methods that it accepts. None stands for both kinds of EAP.
	// TTLS uses PAP or MSCHAPv2 if one of them is listed, without asking the server.
	Phase2 []Inner
	Trust  Trust
	// Credential is needed for EAP-TLS. The other methods show it if the server asks.
	Credential pki.Credential
	// FragmentSize is the most TLS data in one packet. Zero stands for hostap's 1398.
	FragmentSize int

	PEAPVersion PEAPVersion
	Binding     Binding
	// NewPEAPLabel derives PEAP's keys as the draft of version 1 says, which few servers do.
	NewPEAPLabel bool

	Entropy io.Reader
	// Now gives the date against which certificates are checked.
	Now func() time.Time
}

// SetPhase1 applies wpa_supplicant.conf's phase1, such as "peapver=0 crypto_binding=2". Set Trust before it.
func (c *PeerConfig) SetPhase1(text string) error {
	for _, option := range strings.FieldsFunc(text, isSeparator) {
		switch option {
		case "peapver=0":
			c.PEAPVersion = OnlyPEAPv0
		case "peapver=1":
			c.PEAPVersion = OnlyPEAPv1
		case "peaplabel=0", "peaplabel=1", "peaplabel=auto": // the last is in many guides, and is 0 to hostap
			c.NewPEAPLabel = option == "peaplabel=1"
		case "crypto_binding=0":
			c.Binding = NeverBind
		case "crypto_binding=1":
			c.Binding = BindIfOffered
		case "crypto_binding=2":
			c.Binding = AlwaysBind
		case "tls_disable_time_checks=0", "tls_disable_time_checks=1":
			c.Trust.IgnoreDates = option == "tls_disable_time_checks=1"
		case "tls_disable_tlsv1_0=1", "tls_disable_tlsv1_1=1", "tls_disable_tlsv1_2=0", "tls_disable_tlsv1_3=1",
			"tls_disable_session_ticket=1", "tls_suiteb=0", "peap_outer_success=2", "phase2_auth=2":
			// It is so already.
		case "tls_disable_tlsv1_0=0", "tls_disable_tlsv1_1=0", "tls_disable_tlsv1_3=0", "tls_disable_session_ticket=0",
			"allow_unsafe_renegotiation=0", "allow_unsafe_renegotiation=1", "phase2_auth=0", "phase2_auth=1":
			// These allow something and do not demand it.
		default:
			return fmt.Errorf("phase1: %q is not supported; remove it", option)
		}
	}
	return nil
}

// SetPhase2 applies wpa_supplicant.conf's phase2, such as "auth=MSCHAPV2" or "autheap=GTC".
func (c *PeerConfig) SetPhase2(text string) error {
	c.Phase2 = nil
	for _, option := range strings.FieldsFunc(text, isSeparator) {
		inner, known := map[string]Inner{
			"auth=PAP": PAP, "auth=MSCHAPV2": MSCHAPv2, "auth=GTC": EAPGTC,
			"autheap=MSCHAPV2": EAPMSCHAPv2, "autheap=GTC": EAPGTC,
		}[option]
		if !known {
			return fmt.Errorf("phase2: %q is not supported; use auth=MSCHAPV2, auth=GTC or auth=PAP, "+
				"or autheap=MSCHAPV2 or autheap=GTC", option)
		}
		c.Phase2 = append(c.Phase2, inner)
	}
	return nil
}

func isSeparator(r rune) bool { return r == ' ' || r == ',' || r == '\t' }

// inner returns the inner methods that are allowed and that the password serves.
func (c *PeerConfig) inner() []Inner {
	allowed := slices.Clone(c.Phase2)
	if len(allowed) == 0 {
		allowed = []Inner{EAPMSCHAPv2, EAPGTC}
	}
	return slices.DeleteFunc(allowed, func(inner Inner) bool {
		return c.Password.IsZero() || c.Password.text == "" && (inner == PAP || inner == EAPGTC)
	})
}

// innerTypes returns those of them that can be spoken as EAP.
func (c *PeerConfig) innerTypes() []Type {
	var types []Type
	for _, inner := range c.inner() {
		switch inner {
		case MSCHAPv2, EAPMSCHAPv2:
			types = append(types, TypeMSCHAPv2)
		case EAPGTC:
			types = append(types, TypeGTC)
		case PAP:
		}
	}
	return slices.Compact(types)
}

// usable returns the methods that are allowed and that lack nothing.
func (c *PeerConfig) usable() []Type {
	allowed := slices.Clone(c.Methods)
	if len(allowed) == 0 {
		allowed = []Type{TypeTLS, TypePEAP, TypeTTLS}
	}
	return slices.DeleteFunc(allowed, func(method Type) bool {
		switch method {
		case TypeTLS:
			return len(c.Credential.Chain) == 0
		case TypePEAP:
			return len(c.innerTypes()) == 0
		case TypeTTLS:
			return len(c.inner()) == 0
		default:
			return true
		}
	})
}
