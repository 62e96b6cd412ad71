package rsn

import (
	"bytes"
	"errors"
	"io"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// Transition is a station's side of one fast transition over the air (13.5.2). The keys are agreed in the
// four frames that every roam takes, so no handshake follows. After any error the station gives the attempt up.
type Transition struct {
	exchange
	assoc  terms
	root   R0Key
	random io.Reader
	stage  transitionStage
}

type transitionStage uint8

const (
	authenticating transitionStage = iota
	reassociating
	arrived
)

var errOutOfTurn = errors.New("a frame of a fast transition came out of turn")

// NewTransition begins a transition to assoc.AP. assoc needs no master key and no response.
func NewTransition(root R0Key, assoc Association, random io.Reader) (*Transition, error) {
	domain, ok := assoc.APElements.MobilityDomain()
	if !ok || domain.ID != root.Domain || !SuiteOf(assoc.AKM).FT {
		return nil, errors.New("the access point is not in the current mobility domain")
	}
	snonce, err := newNonce(random)
	if err != nil {
		return nil, err
	}
	x := exchange{domain: domain, r0Holder: root.Holder, snonce: snonce}
	return &Transition{exchange: x, assoc: newTerms(assoc), root: root, random: random}, nil
}

// AuthElements returns the elements of the authentication request (13.8.2).
func (t *Transition) AuthElements() frame.Elements {
	return naming(t.assoc.StationElements, t.root.Name).WithMobilityDomain(t.domain).
		WithFastTransition(frame.FastTransition{SNonce: t.snonce, R0KH: t.r0Holder})
}

// Authenticated takes the elements of a successful authentication response (13.8.3). It returns all the
// security elements of the reassociation request: RSN, Mobility Domain, Fast BSS Transition and RSN Extension.
func (t *Transition) Authenticated(response frame.Elements) (frame.Elements, error) {
	fte, err := response.FastTransition()
	domain, hasDomain := response.MobilityDomain()
	offered, _ := response.RSN()
	switch {
	case t.stage != authenticating:
		return nil, errOutOfTurn
	case !hasDomain || domain.ID != t.domain.ID:
		return nil, errors.New("the authentication response names another mobility domain")
	case err != nil || fte.SNonce != t.snonce || fte.R0KH != t.r0Holder || fte.R1KH.IsZero():
		return nil, errors.New("the authentication response does not repeat the request's nonce and key holder")
	case !names(response, t.root.Name):
		return nil, errors.New("no matching PMKR0Name in the authentication response")
	case t.assoc.MFP && !offered.MFPCapable():
		return nil, errors.New("the access point does not protect management frames after all")
	}
	t.stage, t.domain = reassociating, domain
	t.anonce, t.r1Holder, t.key = fte.ANonce, fte.R1KH, t.root.R1(fte.R1KH)
	request := t.seal(&t.assoc, sequenceRequest, t.element(), t.assoc.StationElements, t.assoc.APElements)
	t.assoc.StationElements = request
	return request, nil
}

// Reassociated takes the elements of a successful reassociation response (13.8.5). It returns
// the keys to install, and the supplicant for the handshakes that will renew them.
func (t *Transition) Reassociated(response frame.Elements) (*Supplicant, Step, error) {
	if t.stage != reassociating {
		return nil, Step{}, errOutOfTurn
	}
	fte, err := t.open(&t.assoc, sequenceResponse, response)
	if err != nil {
		return nil, Step{}, &Failure{dot11.ReasonInvalidElement, err.Error()}
	}
	if !t.matchesBeacon(response, fte) {
		const cause = "the security elements in the reassociation response differ from the beacon's"
		return nil, Step{}, &Failure{dot11.ReasonInvalidElement, cause}
	}
	ptk := t.ptk(&t.assoc)
	s := &Supplicant{Version: SupplicantVersion, assoc: t.assoc, random: t.random, ptk: &ptk, confirmed: true}
	s.assoc.ResponseElements = response
	s.assoc.useR1(t.key)
	step := Step{TK: forStation(t.assoc.Pairwise, ptk.TK), Complete: true}
	keys := KeyData{GTK: unwrapGroupKey(ptk.KEK, fte.GTK), IGTK: unwrapGroupKey(ptk.KEK, fte.IGTK)}
	err = s.takeGroupKeys(keys, fte.GTK.PN, &step)
	if err != nil {
		return nil, Step{}, err
	}
	t.stage = arrived
	return s, step, nil
}

// matchesBeacon exposes a forged beacon. An access point leaves its RSN Extension
// element out for a station that sent none, but still says that it has one.
func (t *Transition) matchesBeacon(response frame.Elements, fte frame.FastTransition) bool {
	announced, signed := t.assoc.APElements.Get(frame.IDRSNX), response.Get(frame.IDRSNX)
	excused := signed == nil && t.assoc.StationElements.Get(frame.IDRSNX) == nil
	return sameOffer(response, t.assoc.APElements) && (announced != nil || !fte.RSNXEUsed) &&
		(excused || bytes.Equal(announced, signed))
}
