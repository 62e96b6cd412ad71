package rsn

import (
	"bytes"
	"errors"
	"io"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// Member is an access point's place in a mobility domain. Its methods refuse a station with a [*Refusal].
type Member struct {
	Domain frame.MobilityDomain
	R0KH   string    // its name as the holder of PMK-R0s: hostapd's nas_identifier
	R1KH   dot11.MAC // its name as the holder of PMK-R1s: usually its BSSID
}

// Admit checks the request of a station's first association in the domain (13.4.2).
// It returns the elements for the response, which are also the association's ResponseElements.
func (m Member) Admit(request frame.Elements) (frame.Elements, error) {
	if !m.sharesDomain(request) {
		return nil, errDomain()
	}
	holders := frame.FastTransition{R0KH: m.R0KH, R1KH: m.R1KH}
	return frame.Elements{}.WithMobilityDomain(m.Domain).WithFastTransition(holders), nil
}

func (m Member) sharesDomain(es frame.Elements) bool {
	domain, ok := es.MobilityDomain()
	return ok && domain.ID == m.Domain.ID
}

// Arrival is an access point's side of one fast transition over the air (13.5.2).
// Its fields tell which PMK-R1 it needs, and who can derive that.
type Arrival struct {
	Station        dot11.MAC
	AKM            dot11.AKM
	R0KH           string
	R0Name, R1Name frame.PMKID

	exchange
	offered frame.Elements
	stage   transitionStage
	keys    *Authenticator // once it has arrived
}

// Arrive reads the elements of an authentication request (13.8.2). offered are those of the beacon.
func (m Member) Arrive(station dot11.MAC, request, offered frame.Elements) (*Arrival, error) {
	fte, err := request.FastTransition()
	chosen, _ := request.RSN()
	offer, _ := offered.RSN()
	switch {
	case !m.sharesDomain(request):
		return nil, errDomain()
	case err != nil || fte.R0KH == "":
		return nil, &Refusal{dot11.StatusInvalidFTE, "no valid Fast BSS Transition element with an R0KH-ID"}
	case len(chosen.PMKIDs) == 0:
		return nil, &Refusal{dot11.StatusInvalidPMKID, "no PMKR0Name in the RSN element"}
	case len(chosen.AKMs) != 1 || !SuiteOf(chosen.AKMs[0]).FT || !offer.HasAKM(chosen.AKMs[0]):
		return nil, &Refusal{dot11.StatusInvalidAKM, "the key management suite is not one of 802.11r that is offered"}
	case len(chosen.Pairwise) != 1 || !offer.HasPairwise(chosen.Pairwise[0]):
		return nil, &Refusal{dot11.StatusInvalidPairwiseCipher, "the pairwise cipher is not offered"}
	}
	return &Arrival{
		Station: station, AKM: chosen.AKMs[0], R0KH: fte.R0KH,
		R0Name: chosen.PMKIDs[0], R1Name: r1Name(chosen.PMKIDs[0], m.R1KH, station),
		exchange: exchange{domain: m.Domain, r0Holder: fte.R0KH, r1Holder: m.R1KH, snonce: fte.SNonce},
		offered:  offered,
	}, nil
}

// FromPSK derives the PMK-R1 without asking its holder, as any access point can that knows the pre-shared key.
func (a *Arrival) FromPSK(psk PMK, ssid dot11.SSID) R1Key {
	return DeriveR0(psk, ssid, a.domain.ID, a.R0KH, a.Station).R1(a.r1Holder)
}

// Accept returns the elements of the authentication response (13.8.3). It refuses a key that the station did not name.
func (a *Arrival) Accept(key R1Key, random io.Reader) (response frame.Elements, err error) {
	switch {
	case a.stage != authenticating:
		return nil, errOutOfTurn
	case key.Name != a.R1Name:
		return nil, &Refusal{dot11.StatusInvalidPMKID, "no PMK-R1 has the name that the station gave"}
	}
	a.anonce, err = newNonce(random)
	if err != nil {
		return nil, err
	}
	a.stage, a.key = reassociating, key
	return naming(a.offered, a.R0Name).WithMobilityDomain(a.domain).WithFastTransition(a.element()), nil
}

// Welcome is the outcome of a fast transition at the access point.
type Welcome struct {
	// Elements are all the security elements of the reassociation response.
	Elements frame.Elements
	// TK is the pairwise key. It is nil for a repeated request: to install it again would restart its packet numbers.
	TK []byte
	// Keys is idle, and serves the handshakes that will renew the keys.
	Keys *Authenticator
}

// Reassociate checks the reassociation request (13.8.4), whose elements are assoc's StationElements.
// assoc needs no master key. After an error that is no [*Refusal], the request gets no answer.
func (a *Arrival) Reassociate(assoc Association, groupKeys GroupKeys, random io.Reader) (Welcome, error) {
	switch {
	case a.stage == authenticating:
		return Welcome{}, errOutOfTurn
	case assoc.AKM != a.AKM:
		return Welcome{}, &Refusal{dot11.StatusInvalidAKM, "the key management suite differs from the authentication's"}
	}
	t, request := newTerms(assoc), assoc.StationElements
	theirs, err := a.open(&t, sequenceRequest, request)
	if err != nil {
		return Welcome{}, err
	}
	if theirs.RSNXEUsed && t.APElements.Get(frame.IDRSNX) != nil && request.Get(frame.IDRSNX) == nil {
		return Welcome{}, errors.New("the station left out its RSN Extension element, so it saw a forged beacon")
	}
	// The station keeps whichever response reaches it, and repeats that in later handshakes, so all must be alike.
	if a.stage == arrived {
		return Welcome{Elements: a.keys.assoc.ResponseElements, Keys: a.keys}, nil
	}
	ptk, fte := a.ptk(&t), a.element()
	gtk, igtk := groupKeys()
	fte.GTK = wrapGroupKey(ptk.KEK, gtk)
	if t.MFP {
		fte.IGTK = wrapGroupKey(ptk.KEK, igtk)
	}
	t.ResponseElements = a.seal(&t, sequenceResponse, fte, t.APElements, request)
	t.useR1(a.key)
	a.stage, a.keys = arrived, &Authenticator{assoc: t, groupKeys: groupKeys, random: random, ptk: &ptk}
	return Welcome{Elements: t.ResponseElements, TK: bytes.Clone(ptk.TK), Keys: a.keys}, nil
}
