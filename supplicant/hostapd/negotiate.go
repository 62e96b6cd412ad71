package hostapd

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
)

// negotiate sets up a link's key management from the station's RSN or WPA element, like
// wpa_validate_wpa_ie, and returns any elements that the response needs.
func (b *bss) negotiate(s *station, l *link, assoc rsn.Association) (frame.Elements, dot11.Status) {
	chosen, status := b.chooseSuites(&assoc)
	if status != dot11.StatusSuccess {
		return nil, status
	}
	l.adopt(assoc)
	l.auth = b.newAuthenticator(s, l)
	elements, status := l.auth.admit(&assoc, chosen)
	l.master, l.keys = assoc.PMK, rsn.NewAuthenticator(assoc, b.groupKeysForStation, b.proc.Entropy())
	return elements, status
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
	demandsMFP := o.rsn.MFPRequired() || isSAE(assoc.AKM) && b.config.SAERequireMFP && o.rsn.MFPCapable()
	switch {
	case len(chosen.AKMs) != 1 || !o.serves(assoc.AKM) || !offered.HasAKM(assoc.AKM),
		!rsn.SuiteOf(assoc.AKM).Legacy() && (tkip || assoc.Protocol == rsn.WPA):
		return chosen, dot11.StatusInvalidAKM
	case !assoc.MFP && (demandsMFP || chosen.MFPRequired()), assoc.MFP && tkip:
		return chosen, dot11.StatusMgmtFramePolicy
	case assoc.MFP && chosen.GroupManagement != 0 && chosen.GroupManagement != dot11.CipherBIP,
		tkip && o.mode.HT && assoc.StationElements.Get(frame.IDHTCapabilities) != nil: // 802.11n forbids TKIP
		return chosen, dot11.StatusCipherRejected
	}
	return chosen, dot11.StatusSuccess
}
