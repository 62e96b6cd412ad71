package supplicant

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
)

// keying is how one link comes by its keys. There is a type for each source of the master key,
// and [transition] for a roam that needs none. The station calls the methods in this order.
type keying interface {
	// begin sends the first Authentication frame, and answered takes each answer.
	begin()
	answered(frame.Auth)
	// request returns the security elements of the association request.
	request() (frame.Elements, error)
	// shortcut reports whether the attempt counts on a key that the access point may not have.
	shortcut() bool
	// associated takes the elements of a successful response.
	associated(response frame.Elements)
	// received sees each EAPOL packet first, and reports whether it is for the key handshakes.
	received(packet []byte) bool
	// completed follows each handshake that gives a pairwise key.
	completed()
	stop()
}

// newKeying starts from nothing but the saved network and the cache.
func (s *station) newKeying(l *link) keying {
	base := openSystem{s: s, l: l}
	switch l.suite.Source {
	case rsn.FromPSK:
		return &pskKeying{base}
	case rsn.FromSAE:
		return &saeKeying{openSystem: base}
	case rsn.FromOWE:
		return &oweKeying{openSystem: base}
	case rsn.FromEAP:
		return &port{openSystem: base}
	}
	return &staticKeying{base}
}

// openSystem is the part that most kinds share: an authentication that proves nothing.
type openSystem struct {
	s *station
	l *link
}

func (k *openSystem) begin() { k.s.authenticate(k.l.authRequest()) }

func (k *openSystem) answered(answer frame.Auth) {
	if answer.Status == dot11.StatusSuccess {
		k.s.associate()
	} else {
		k.s.authRejected(answer)
	}
}

//nolint:unparam // it is a method of keying
func (k *openSystem) request() (frame.Elements, error) { return k.l.firstElements(), nil }
func (*openSystem) shortcut() bool                     { return false }
func (*openSystem) received([]byte) bool               { return true }
func (*openSystem) completed()                         {}
func (*openSystem) stop()                              {}

// firstElements are those of any association but a fast transition's. pmkids names a cached key.
func (l *link) firstElements(pmkids ...frame.PMKID) frame.Elements {
	elements := l.elements(pmkids)
	if domain, ok := l.bss.elements().MobilityDomain(); ok && l.suite.FT {
		elements = elements.WithMobilityDomain(domain)
	}
	return elements
}

// staticKeying is for open and WEP networks, which have no handshake.
type staticKeying struct{ openSystem }

func (k *staticKeying) associated(frame.Elements) {
	err := k.s.installWEPKeys()
	if err != nil {
		k.s.keyRefused(err)
		return
	}
	k.s.completed()
}

// pskKeying takes the master key from the passphrase.
type pskKeying struct{ openSystem }

func (k *pskKeying) associated(frame.Elements) {
	l := k.l
	if passphrase := l.network.Passphrase(); passphrase != "" {
		l.assoc.PMK = k.s.options.HashPassphrase(passphrase, l.SSID)
	} else {
		copy(l.assoc.PMK[:], l.network.PSK())
	}
	k.s.awaitHandshake()
}

// oweKeying takes it from a Diffie-Hellman exchange in the association frames.
type oweKeying struct {
	openSystem
	exchange *rsn.OWE
}

func (k *oweKeying) request() (_ frame.Elements, err error) {
	k.exchange, err = rsn.NewOWE(k.s.proc.Entropy())
	if err != nil {
		return nil, err
	}
	return k.l.firstElements().WithOWEDH(k.exchange.Element()), nil
}

func (k *oweKeying) associated(response frame.Elements) {
	theirs, _ := response.OWEDH()
	pmk, id, err := k.exchange.AsStation(theirs)
	if err != nil {
		k.s.say("OWE: Failed to process the access point's key: %s", err)
		k.s.breakLink(dot11.ReasonUnspecified, false)
		return
	}
	k.l.assoc.PMK, k.l.assoc.PMKID = pmk, id
	k.s.awaitHandshake()
}
