package hostapd

import (
	"errors"
	"io"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
)

// authenticator is one key management suite's part in one association: how the two sides come by a master key.
// The handshakes that follow from that key are the same for all, and belong to [rsn.Authenticator].
type authenticator interface {
	// admit checks the suite's part of the association request, and puts any master key into assoc.
	// It returns the suite's elements for the response.
	admit(assoc *rsn.Association, chosen frame.RSN) (frame.Elements, dot11.Status)
	// start is called once the station has the response.
	start()
	// receive takes an EAPOL packet that is no key frame.
	receive(packet rsn.Packet)
	// keysInstalled is called whenever the two sides have a new pairwise key.
	keysInstalled()
	// reauthenticate checks the user again, and reports false if the suite has no such thing.
	reauthenticate() bool
	// stop is called when the association ends.
	stop()
	// describe adds to the reply to STA.
	describe(w io.Writer)
}

// session is what is known of the user behind a master key. It goes wherever that key does.
type session struct {
	identity string
	ends     time.Duration // zero for never
}

// newAuthenticator returns the one for a link's suite.
func (b *bss) newAuthenticator(s *station, l *link) authenticator {
	if rsn.SuiteOf(l.akm).FT {
		return &ftAuthenticator{authenticator: b.sourceAuthenticator(s, l), bss: b, link: l}
	}
	return b.sourceAuthenticator(s, l)
}

// sourceAuthenticator returns the one that brings the suite's master key.
func (b *bss) sourceAuthenticator(s *station, l *link) authenticator {
	switch rsn.SuiteOf(l.akm).Source {
	case rsn.FromSAE:
		return saeAuthenticator{personal{b, s}}
	case rsn.FromOWE:
		return oweAuthenticator{personal{b, s}}
	case rsn.FromEAP:
		return newEAPAuthenticator(b, s, l)
	default:
		return pskAuthenticator{personal{b, s}}
	}
}

// personal is what the suites share that have their master key by the end of the association.
type personal struct {
	bss     *bss
	station *station
}

func (p personal) start()             { p.bss.startHandshake(p.station) }
func (personal) keysInstalled()       {}
func (personal) reauthenticate() bool { return false }
func (personal) stop()                {}
func (personal) describe(io.Writer)   {}

func (p personal) receive(packet rsn.Packet) {
	p.bss.proc.Trace(pointEAPOLOther, "%s: ignore %s - STA is not using 802.1X", p.station.addr, packet.Type)
}

// keyFromCache uses the master key of an earlier association, if the station names it.
func (b *bss) keyFromCache(assoc *rsn.Association, chosen frame.RSN, akm dot11.AKM) (rsn.PMKSA, bool) {
	cached, ok := b.pmksa.Get(assoc.Station, akm, b.proc.Now())
	if !ok || !slices.Contains(chosen.PMKIDs, cached.PMKID) {
		return rsn.PMKSA{}, false
	}
	assoc.PMK, assoc.PMKID = cached.PMK, cached.PMKID
	return cached, true
}

// cacheKey keeps a master key for the station's next association. A zero lifetime stands for the usual one.
func (b *bss) cacheKey(entry rsn.PMKSA, lifetime time.Duration) {
	if !b.config.DisablePMKSACaching {
		b.pmksa.AddSession(entry, b.proc.Now(), lifetime)
	}
}

type pskAuthenticator struct{ personal }

func (a pskAuthenticator) admit(assoc *rsn.Association, _ frame.RSN) (frame.Elements, dot11.Status) {
	assoc.PMK = a.bss.config.presharedKey()
	return nil, dot11.StatusSuccess
}

func (c *Config) presharedKey() rsn.PMK {
	if c.PSK != nil {
		return rsn.PMK(c.PSK)
	}
	return c.HashPassphrase(c.Passphrase, c.SSID)
}

// saeAuthenticator takes the key of the exchange in the Authentication frames.
type saeAuthenticator struct{ personal }

func (a saeAuthenticator) admit(assoc *rsn.Association, chosen frame.RSN) (frame.Elements, dot11.Status) {
	b, result := a.bss, a.station.saeResult
	if result == nil {
		_, cached := b.keyFromCache(assoc, chosen, dot11.AKMSAE)
		if !cached {
			return nil, dot11.StatusInvalidPMKID
		}
		return nil, dot11.StatusSuccess
	}
	if b.offer.sae.HashToElement && !result.HashToElement && assoc.StationElements.RSNX()&frame.RSNXHashToElement != 0 {
		// Both sides can do better than they did, so somebody may have forged our beacon.
		return nil, dot11.StatusUnspecified
	}
	assoc.PMK, assoc.PMKID = result.PMK, result.PMKID
	return nil, dot11.StatusSuccess
}

// oweAuthenticator follows RFC 8110 sections 4.3 and 4.5.
type oweAuthenticator struct{ personal }

func (a oweAuthenticator) admit(assoc *rsn.Association, chosen frame.RSN) (frame.Elements, dot11.Status) {
	b, own := a.bss, a.bss.offer.rsn
	_, cached := b.keyFromCache(assoc, chosen, dot11.AKMOWE)
	if cached {
		own.PMKIDs = []frame.PMKID{assoc.PMKID}
		return frame.Elements{}.WithRSN(own), dot11.StatusSuccess
	}
	theirs, ok := assoc.StationElements.OWEDH()
	if !ok {
		return nil, dot11.StatusInvalidAKM
	}
	owe, err := rsn.NewOWE(b.proc.Entropy())
	if err == nil {
		assoc.PMK, assoc.PMKID, err = owe.AsAP(theirs)
	}
	if errors.Is(err, rsn.ErrUnsupportedGroup) {
		return nil, dot11.StatusUnsupportedGroup
	} else if err != nil {
		return nil, dot11.StatusUnspecified
	}
	b.cacheKey(rsn.PMKSA{Peer: assoc.Station, AKM: assoc.AKM, PMK: assoc.PMK, PMKID: assoc.PMKID}, 0)
	return frame.Elements{}.WithRSN(own).WithOWEDH(owe.Element()), dot11.StatusSuccess
}
