package hostapd

import (
	"errors"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
)

// negotiate completes assoc from the station's RSN or WPA element, like wpa_validate_wpa_ie,
// and returns any elements that the response needs.
func (b *bss) negotiate(s *station, assoc *rsn.Association) (frame.Elements, dot11.Status) {
	chosen, status := b.chooseSuites(assoc)
	switch {
	case status != dot11.StatusSuccess:
		return nil, status
	case assoc.AKM == dot11.AKMSAE:
		return nil, b.keyFromSAE(s, chosen, assoc)
	case assoc.AKM == dot11.AKMOWE:
		return b.keyFromOWE(chosen, assoc)
	}
	if b.config.PSK != nil {
		assoc.PMK = rsn.PMK(b.config.PSK)
	} else {
		assoc.PMK = b.config.HashPassphrase(b.config.Passphrase, b.config.SSID)
	}
	return nil, dot11.StatusSuccess
}

// chooseSuites checks the station's choice against the offer.
func (b *bss) chooseSuites(assoc *rsn.Association) (chosen frame.RSN, status dot11.Status) {
	o, offered := b.offer, b.offer.rsn
	_, wpa := assoc.StationElements.FindVendor(frame.VendorWPA)
	if wpa && assoc.StationElements.Get(frame.IDRSN) == nil {
		assoc.Protocol, offered = rsn.WPA, o.wpa
	}
	chosen, err := assoc.Protocol.Offer(assoc.StationElements)
	switch {
	case o.rsn.Group == 0 && o.wpa.Group == 0: // WEP without a key
		return chosen, dot11.StatusCipherRejected
	case err != nil:
		return chosen, dot11.StatusInvalidElement
	case offered.Group == 0:
		return chosen, dot11.StatusCipherRejected
	}
	best := slices.IndexFunc(o.pairwise, func(c dot11.Cipher) bool {
		return chosen.HasPairwise(c) && offered.HasPairwise(c)
	})
	switch {
	case chosen.Group != offered.Group || chosen.Group != o.group:
		return chosen, dot11.StatusInvalidGroupCipher
	case best < 0:
		return chosen, dot11.StatusInvalidPairwiseCipher
	}
	assoc.AKM, assoc.Pairwise, assoc.Group = chosen.AKMs[0], o.pairwise[best], o.group
	assoc.MFP = assoc.Protocol == rsn.RSN && chosen.MFPCapable() && offered.MFPCapable()
	tkip := assoc.Pairwise == dot11.CipherTKIP
	demandsMFP := o.rsn.MFPRequired() || assoc.AKM == dot11.AKMSAE && b.config.SAERequireMFP && o.rsn.MFPCapable()
	switch {
	case len(chosen.AKMs) != 1 || !o.serves(assoc.AKM) || !offered.HasAKM(assoc.AKM),
		assoc.AKM != dot11.AKMPSK && (tkip || assoc.Protocol == rsn.WPA):
		return chosen, dot11.StatusInvalidAKM
	case !assoc.MFP && (demandsMFP || chosen.MFPRequired()), assoc.MFP && tkip:
		return chosen, dot11.StatusMgmtFramePolicy
	case assoc.MFP && chosen.GroupManagement != 0 && chosen.GroupManagement != dot11.CipherBIP,
		tkip && o.mode.HT && assoc.StationElements.Get(frame.IDHTCapabilities) != nil: // 802.11n forbids TKIP
		return chosen, dot11.StatusCipherRejected
	}
	return chosen, dot11.StatusSuccess
}

// keyFromCache uses the master key of an earlier association, if the station names it.
func (b *bss) keyFromCache(chosen frame.RSN, assoc *rsn.Association) bool {
	cached, ok := b.pmksa.Get(assoc.Station, assoc.AKM, b.proc.Now())
	ok = ok && slices.Contains(chosen.PMKIDs, cached.PMKID)
	if ok {
		assoc.PMK, assoc.PMKID = cached.PMK, cached.PMKID
	}
	return ok
}

func (b *bss) keyFromSAE(s *station, chosen frame.RSN, assoc *rsn.Association) dot11.Status {
	result := s.saeResult
	switch {
	case result == nil && b.keyFromCache(chosen, assoc):
		return dot11.StatusSuccess
	case result == nil:
		return dot11.StatusInvalidPMKID
	case b.offer.sae.HashToElement && !result.HashToElement &&
		assoc.StationElements.RSNX()&frame.RSNXHashToElement != 0:
		// Both sides can do better than they did, so somebody may have forged our beacon.
		return dot11.StatusUnspecified
	}
	assoc.PMK, assoc.PMKID = result.PMK, result.PMKID
	return dot11.StatusSuccess
}

// keyFromOWE follows RFC 8110 sections 4.3 and 4.5.
func (b *bss) keyFromOWE(chosen frame.RSN, assoc *rsn.Association) (frame.Elements, dot11.Status) {
	own := b.offer.rsn
	if b.keyFromCache(chosen, assoc) {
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
	b.pmksa.Add(rsn.PMKSA{Peer: assoc.Station, AKM: assoc.AKM, PMK: assoc.PMK, PMKID: assoc.PMKID}, b.proc.Now())
	return frame.Elements{}.WithRSN(own).WithOWEDH(owe.Element()), dot11.StatusSuccess
}
