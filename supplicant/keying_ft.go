package supplicant

import (
	"errors"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
)

// deriveRoot follows wpa_derive_ptk_ft as far as PMK-R0, which the other access points of the domain can build on.
func (l *link) deriveRoot() error {
	if !l.suite.FT {
		return nil
	}
	root, err := l.assoc.R0()
	if err == nil {
		l.root = &root
	}
	return err
}

// leadsTo reports whether a fast transition can take the station from l to next.
func (l *link) leadsTo(next *link) bool {
	domain, _ := next.bss.elements().MobilityDomain()
	return l.root != nil && l.root.Domain == domain.ID && l.BSSID != next.BSSID &&
		l.network == next.network && l.suite.Selector == next.suite.Selector
}

// transition is the [keying] of 802.11r's roam, after wpa_ft.c. The four frames that any roam takes also
// agree on the keys. It stands in front of the suite's usual keying, which serves from then on.
type transition struct {
	keying
	s        *station
	l        *link
	exchange *rsn.Transition
	sealed   frame.Elements
}

func (t *transition) begin() {
	s, l := t.s, t.l
	l.assoc.StationElements = l.elements(nil)
	var err error
	t.exchange, err = rsn.NewTransition(*l.root, l.assoc, s.proc.Entropy())
	if err != nil {
		s.giveUp("FT: Failed to build the authentication request", err)
		return
	}
	s.authenticate(AuthRequest{Target: l.Target, Algorithm: dot11.AuthFT, IEs: t.exchange.AuthElements()})
}

func (t *transition) answered(answer frame.Auth) {
	s := t.s
	if answer.Status != dot11.StatusSuccess {
		s.authRejected(answer)
		return
	}
	var err error
	t.sealed, err = t.exchange.Authenticated(answer.Data)
	if err != nil {
		s.giveUp("SME: FT Authentication response processing failed", err)
		return
	}
	s.proc.Trace(pointFTResponse, "the pairwise key for %s is known", t.l.BSSID)
	s.associate()
}

func (t *transition) request() (frame.Elements, error) { return t.sealed, nil }
func (*transition) shortcut() bool                     { return true }

func (t *transition) associated(response frame.Elements) {
	s, l := t.s, t.l
	keys, step, err := t.exchange.Reassociated(response)
	if err != nil {
		reason := dot11.ReasonInvalidElement
		if failure, ok := errors.AsType[*rsn.Failure](err); ok {
			reason = failure.Reason
		}
		s.proc.Trace(pointFTDone, "refused: %s", err)
		s.say("FT: Validation of Reassociation Response failed: %s", err)
		s.breakLink(reason, false)
		return
	}
	s.proc.Trace(pointFTDone, "%s has the keys, with no handshake", l.BSSID)
	s.useKeys(keys)
	err = s.installKeys(step)
	if err != nil {
		s.keyRefused(err)
		return
	}
	l.negotiating = false
	s.log.Info(s.name + ": FT: Completed successfully")
	t.completed()
	s.completed()
}
