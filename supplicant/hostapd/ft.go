package hostapd

import (
	"bytes"
	"cmp"
	"errors"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
)

// member is the access point's place in its mobility domain.
func (b *bss) member() rsn.Member {
	return rsn.Member{
		Domain: b.offer.domain,
		R0KH:   cmp.Or(b.config.NASIdentifier, b.radio.Addr.String()),
		R1KH:   cmp.Or(b.config.FT.R1KH, b.radio.Addr),
	}
}

// ftAuthenticator is for a station's first association in the mobility domain. Another suite
// brings the master key, and this access point then holds the root of the station's keys.
type ftAuthenticator struct {
	authenticator
	bss   *bss
	link  *link
	assoc rsn.Association
}

func (a *ftAuthenticator) admit(assoc *rsn.Association, chosen frame.RSN) (frame.Elements, dot11.Status) {
	b := a.bss
	holders, err := b.member().Admit(assoc.StationElements)
	if err != nil {
		return nil, b.refuseFT(assoc.Station, err)
	}
	assoc.SSID, assoc.ResponseElements, assoc.KeyLifetime = b.config.SSID, holders, b.config.FT.keyLifetime()
	_, status := a.authenticator.admit(assoc, chosen)
	a.assoc = *assoc
	return holders, status
}

func (a *ftAuthenticator) keysInstalled() {
	a.authenticator.keysInstalled()
	if a.link.master == (rsn.PMK{}) { // the station came by a fast transition, and its root is elsewhere
		return
	}
	a.assoc.PMK = a.link.master
	if root, err := a.assoc.R0(); err == nil {
		a.bss.holdRoot(root, a.link.akm, a.link.session)
	}
}

// transitionAuthenticator is for a station that came by a fast transition: it has its keys at once.
// The suite's usual authenticator serves whatever renews them.
type transitionAuthenticator struct {
	*ftAuthenticator
	station *station
	// gtk is the group key that the response gave.
	gtk []byte
}

func (a transitionAuthenticator) start() {
	a.bss.keysInstalled(a.station)
	if !bytes.Equal(a.gtk, a.bss.group.gtk.Data) {
		a.bss.advance(a.station, a.link.keys.RekeyGroup(), nil)
	}
}

// arrival is a fast transition whose authentication has succeeded.
type arrival struct {
	*rsn.Arrival
	session session
}

// handleFTAuth follows wpa_ft_process_auth. The answer waits if the station's key must be fetched.
func (b *bss) handleFTAuth(s *station, request frame.Auth) {
	a, err := b.member().Arrive(s.addr, bytes.Clone(request.Data), b.offer.elements)
	if err == nil && !b.offer.serves(a.AKM) {
		err = &rsn.Refusal{Status: dot11.StatusInvalidAKM, Cause: "no credential for the key management suite"}
	}
	if err != nil {
		b.answerFTAuth(s, b.refuseFT(s.addr, err), nil)
		return
	}
	if p := s.pull; p != nil && p.arrival.R0Name == a.R0Name && p.arrival.R0KH == a.R0KH {
		p.arrival = a // the station has asked again, and gets one answer
		return
	}
	s.pull.stop()
	s.pull = nil
	if isPSK(a.AKM) && b.config.FT.GenerateLocal {
		key := a.FromPSK(b.config.presharedKey(), b.config.SSID)
		b.acceptFT(s, a, heldKey{r1: key}, "generated PMK-R1 for FT-PSK locally")
	} else if held, how, ok := b.localKey(a); ok {
		b.acceptFT(s, a, held, how)
	} else {
		b.startPull(s, a)
	}
}

// acceptFT answers once the station's PMK-R1 is at hand. how says where that came from.
func (b *bss) acceptFT(s *station, a *rsn.Arrival, held heldKey, how string) {
	response, err := a.Accept(held.r1, b.proc.Entropy())
	if err != nil {
		b.answerFTAuth(s, b.refuseFT(s.addr, err), nil)
		return
	}
	b.explain(pointFTAuth, moduleFT, s.addr, "authentication OK (FT): %s", how)
	s.sae, s.saeResult = nil, nil
	b.authenticated(s)
	s.arrival = &arrival{a, held.session}
	b.answerFTAuth(s, dot11.StatusSuccess, response)
}

func (b *bss) answerFTAuth(s *station, status dot11.Status, elements frame.Elements) {
	reply := frame.Auth{Algorithm: dot11.AuthFT, Transaction: 2, Status: status, Data: elements}
	b.send(frame.KindAuth, s.addr, reply.Append(nil), false)
}

// refuseFT explains an error of the key management, and returns the status that tells the station.
func (b *bss) refuseFT(addr dot11.MAC, err error) dot11.Status {
	status := dot11.StatusUnspecified
	if refusal, ok := errors.AsType[*rsn.Refusal](err); ok {
		status = refusal.Status
	}
	b.explain(pointFTRefused, moduleFT, addr, "%v; status %d", err, status)
	return status
}

// completeTransition follows wpa_ft_validate_reassoc. The request is signed with the new key, so it may replace a
// protected association, but nothing changes until that has been checked. A request that is not ok gets no answer.
func (b *bss) completeTransition(s *station, request frame.AssocRequest, response *frame.AssocResponse) (ok bool) {
	l, assoc, status := b.newLink(s, request)
	if status == dot11.StatusSuccess {
		_, status = b.chooseSuites(&assoc)
	}
	response.Status = status
	if status != dot11.StatusSuccess {
		return true
	}
	assoc.SSID, assoc.KeyLifetime = b.config.SSID, b.config.FT.keyLifetime()
	welcome, err := s.arrival.Reassociate(assoc, b.groupKeysForStation, b.proc.Entropy())
	if err != nil {
		response.Status = b.refuseFT(s.addr, err)
		return errors.As(err, new(*rsn.Refusal))
	}
	if welcome.TK == nil {
		b.repeatWelcome(s, welcome, response)
		return true
	}
	b.disassociate(s)
	l.adopt(assoc)
	l.keys, l.session, assoc.ResponseElements = welcome.Keys, s.arrival.session, welcome.Elements
	usual := &ftAuthenticator{authenticator: b.sourceAuthenticator(s, l), bss: b, link: l, assoc: assoc}
	l.auth = transitionAuthenticator{usual, s, b.group.gtk.Data}
	// The key goes in before the response goes out, since data may follow that at once.
	inPlace := b.addLink(s, l) && b.installPairwiseKey(s, welcome.TK)
	if !inPlace {
		b.disassociate(s)
		response.Status = dot11.StatusTooManyStations
		return true
	}
	b.proc.Trace(pointFTReassoc, "%s: the signature is good, and the keys are in place", s.addr)
	b.grant(l, welcome.Elements, response)
	return true
}

// repeatWelcome answers a repeated request without installing the key again, which would restart its packet numbers.
func (b *bss) repeatWelcome(s *station, welcome rsn.Welcome, response *frame.AssocResponse) {
	if s.link == nil || s.link.keys != welcome.Keys {
		response.Status = b.refuseFT(s.addr, errors.New("the key of this transition has been used before"))
		return
	}
	b.grant(s.link, welcome.Elements, response)
}

// returnAction is how a station learns that an action is not supported, such as a transition over the DS.
func (b *bss) returnAction(f frame.Frame) {
	const errorBit = 0x80
	b.explain(pointFTRefused, moduleFT, f.Addr2, "Over-DS option disabled - reject")
	body := bytes.Clone(f.Body)
	body[0] |= errorBit
	b.send(frame.KindAction, f.Addr2, body, false)
}
