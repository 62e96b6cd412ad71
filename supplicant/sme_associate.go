package supplicant

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
)

// associate follows sme_associate.
func (s *station) associate() {
	l := s.link
	elements, err := l.keying.request()
	if err != nil {
		s.giveUp("SME: Failed to build the association request", err)
		return
	}
	l.assoc.StationElements = elements
	l.measurements.agreed = s.radio.RRM && l.bss.offersMeasurements()
	overrides := overridesOf(l.network)
	overrides.DisableHT = overrides.DisableHT || !l.allowsHT()
	l.operation = overrides.operation(l.bss.elements(), l.Freq)
	s.emit(associationBegun{l})
	s.setState(stateAssociating)
	s.proc.Trace(pointAssociate, "%s, key_mgmt %s", l.BSSID, l.security)
	l.timeout.Reset(stepTimeout)
	err = s.device.Associate(AssocRequest{
		Target: l.Target, Previous: l.previous, IEs: s.withAbilities(elements), AKM: l.suite.Selector, MFP: l.mfp,
		WPA: l.protocol == rsn.WPA, Pairwise: l.pairwise, Group: l.group, Overrides: overrides,
		RRM: l.measurements.agreed,
	})
	if err != nil {
		s.giveUp("SME: Association request to the driver failed", err)
	}
}

// AssocAnswered follows wpa_supplicant_event_assoc and sme_event_assoc_reject.
func (s *station) AssocAnswered(raw []byte) {
	body, ok := s.answer(raw, stateAssociating)
	answer, err := frame.ParseAssocResponse(body)
	if !ok || err != nil {
		return
	}
	l := s.link
	s.proc.Trace(pointAssocAnswer, "status %d", answer.Status)
	if answer.Status != dot11.StatusSuccess {
		s.emit(assocRejected{link: l, status: answer.Status, final: !l.keying.shortcut()})
		s.refused(answer.Status)
		return
	}
	l.previous = dot11.MAC{}
	s.setState(stateAssociated)
	s.emit(associated{l})
	l.assoc.ResponseElements = answer.Elements
	l.keying.associated(answer.Elements)
}

// withAbilities adds 802.11k and 802.11v to the security elements, for an access point that has them.
// The order is that of IEEE 802.11-2020 table 9-34.
func (s *station) withAbilities(security frame.Elements) frame.Elements {
	l := s.link
	elements := frame.Elements(slices.Clone(security.Get(frame.IDRSN)))
	if l.measurements.agreed {
		elements = elements.WithRMCapabilities(frame.RMNeighborReport)
	}
	elements = slices.Concat(elements,
		frame.Elements(security.Get(frame.IDMobilityDomain)), frame.Elements(security.Get(frame.IDFastTransition)))
	if offersSteering(l.bss.elements()) && s.config.Int("disable_btm") == 0 {
		elements = elements.WithExtendedCapabilities(nil, frame.ExtCapBSSTransition)
	}
	return append(elements, security.Without(frame.IDRSN, frame.IDMobilityDomain, frame.IDFastTransition)...)
}
