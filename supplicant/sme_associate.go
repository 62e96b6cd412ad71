package supplicant

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
)

// associate follows sme_associate.
func (s *station) associate() {
	l := s.link
	var pmkids []frame.PMKID
	if l.cached {
		pmkids = append(pmkids, l.assoc.PMKID)
	}
	elements := l.elements(pmkids)
	if l.akm == dot11.AKMOWE {
		var err error
		l.owe, err = rsn.NewOWE(s.proc.Entropy())
		if err != nil {
			s.giveUp("OWE: Failed to make a key", err)
			return
		}
		elements = elements.WithOWEDH(l.owe.Element())
	}
	l.assoc.StationElements = elements
	overrides := overridesOf(l.network)
	overrides.DisableHT = overrides.DisableHT || !l.allowsHT()
	l.operation = overrides.operation(l.bss.elements(), l.Freq)
	s.emit(associationBegun{l})
	s.setState(stateAssociating)
	s.proc.Trace(pointAssociate, "%s, key_mgmt %s", l.BSSID, l.security)
	l.timeout.Reset(stepTimeout)
	err := s.device.Associate(AssocRequest{
		Target: l.Target, Previous: l.previous, IEs: elements, AKM: l.akm, MFP: l.mfp,
		WPA: l.protocol == rsn.WPA, Pairwise: l.pairwise, Group: l.group, Overrides: overrides,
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
		s.emit(assocRejected{link: l, status: answer.Status, final: !l.cached})
		if l.cached {
			s.retryWithoutCachedKey()
		} else {
			s.abandon()
		}
		return
	}
	l.previous = dot11.MAC{}
	s.setState(stateAssociated)
	s.emit(associated{l})
	if l.akm != 0 {
		s.awaitHandshake(answer.Elements)
		return
	}
	err = s.installWEPKeys()
	if err != nil {
		s.keyRefused(err)
		return
	}
	s.completed()
}
