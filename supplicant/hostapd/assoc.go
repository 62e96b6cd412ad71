package hostapd

import (
	"bytes"
	"errors"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
)

func (b *bss) handleAssoc(f frame.Frame) {
	request, err := frame.ParseAssocRequest(f.Kind, bytes.Clone(f.Body))
	if err != nil {
		return
	}
	s := b.stations.get(f.Addr2)
	if s == nil || !s.authenticated {
		b.sendExpulsion(f.Addr2, deauthentication, dot11.ReasonClass2FromNonAuth)
		return
	}
	o := b.offer
	response := frame.AssocResponse{Capability: o.capability, Elements: frame.Elements{}.WithRates(o.rates).WithExtendedRates(o.rates)}
	if s.link.protected() {
		response.Status, response.Elements = dot11.StatusRejectedTemporarily, response.Elements.WithComebackTime(b.queryStation(s))
	} else {
		b.disassociate(s)
		response.Status = b.associate(s, request, &response)
	}
	b.proc.Trace(pointAssoc, "%s: %s", s.addr, outcome(response.Status))
	kind, accepted := frame.KindAssocResponse, response.Status == dot11.StatusSuccess
	if f.Kind == frame.KindReassocRequest {
		kind = frame.KindReassocResponse
	}
	if !b.send(kind, s.addr, response.Append(nil), accepted) && accepted {
		b.disassociate(s)
	}
}

// associate checks a request. If it is good, the station enters the kernel's
// table before the response goes out, so that its first data frame is not lost.
func (b *bss) associate(s *station, request frame.AssocRequest, response *frame.AssocResponse) dot11.Status {
	o, es := b.offer, request.Elements
	rates := es.Rates()
	if ssid, ok := es.SSID(); !ok || ssid != b.config.SSID || len(rates) == 0 || len(rates) > maxRates || !es.Valid() {
		return dot11.StatusUnspecified
	}
	l := &link{request: request, wmm: o.wmm && es.HasWMM(), since: b.proc.Now()}
	params := StationParams{Addr: s.addr, Capability: uint16(request.Capability), ListenInterval: request.ListenInterval, Rates: rates, WMM: l.wmm, Authorized: o.open}
	var keyExchange frame.Elements
	if !o.open {
		assoc := rsn.Association{AP: b.radio.Addr, Station: s.addr, APElements: o.elements, StationElements: es}
		var status dot11.Status
		keyExchange, status = b.negotiate(s, &assoc)
		if status != dot11.StatusSuccess {
			return status
		}
		l.akm, l.mfp, l.keys = assoc.AKM, assoc.MFP, rsn.NewAuthenticator(assoc, b.groupKeysForStation, b.proc.Entropy())
	}
	l.mode = params.agree(o.mode, es)
	l.aid = b.stations.takeAID()
	s.link, params.AID, params.MFP = l, l.aid, l.mfp
	s.inKernel = b.succeeded("add a station", b.addStation(params))
	if !s.inKernel {
		b.endLink(s)
		return dot11.StatusTooManyStations
	}
	s.checkAfter(b.config.MaxInactivity)

	response.AID = l.aid
	response.Elements = l.mode.Append(response.Elements)
	response.Elements = slices.Concat(response.Elements, keyExchange, frame.Elements(o.elements.Get(frame.IDRSNX)))
	if l.wmm {
		response.Elements = response.Elements.WithWMMParameters()
	}
	return dot11.StatusSuccess
}

// addStation replaces an entry that the kernel has refused to remove, which would lock the station out for good.
func (b *bss) addStation(params StationParams) error {
	err := b.driver.AddStation(params)
	if errors.Is(err, unix.EEXIST) && b.driver.RemoveStation(params.Addr) == nil {
		return b.driver.AddStation(params)
	}
	return err
}

const maxRates = 32

// negotiate completes assoc from the station's RSN element, like wpa_validate_wpa_ie,
// and returns any elements that the response needs.
func (b *bss) negotiate(s *station, assoc *rsn.Association) (frame.Elements, dot11.Status) {
	o := b.offer
	chosen, err := assoc.StationElements.RSN()
	if err != nil {
		if _, wpa := assoc.StationElements.FindVendor(frame.VendorWPA); wpa || o.elements.Get(frame.IDRSN) == nil {
			return nil, dot11.StatusCipherRejected // WEP or the first WPA
		}
		return nil, dot11.StatusInvalidElement
	}
	assoc.AKM, assoc.MFP = chosen.AKMs[0], chosen.MFPCapable() && o.rsn.MFPCapable()
	switch {
	case chosen.Group != o.rsn.Group:
		return nil, dot11.StatusInvalidGroupCipher
	case !chosen.HasPairwise(dot11.CipherCCMP) || !o.rsn.HasPairwise(dot11.CipherCCMP):
		return nil, dot11.StatusInvalidPairwiseCipher
	case len(chosen.AKMs) != 1 || !o.serves(assoc.AKM):
		return nil, dot11.StatusInvalidAKM
	case !assoc.MFP && (o.rsn.MFPRequired() || chosen.MFPRequired() || assoc.AKM == dot11.AKMSAE && b.config.SAERequireMFP && o.rsn.MFPCapable()):
		return nil, dot11.StatusMgmtFramePolicy
	case assoc.MFP && chosen.GroupManagement != 0 && chosen.GroupManagement != dot11.CipherBIP:
		return nil, dot11.StatusCipherRejected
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
	case b.offer.sae.HashToElement && !result.HashToElement && assoc.StationElements.RSNX()&frame.RSNXHashToElement != 0:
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

// assocResponseSent goes on only once the station is known to have the response.
func (b *bss) assocResponseSent(s *station, acked bool) {
	l := s.link
	switch {
	case l == nil || l.acked:
		return
	case !acked:
		b.disassociate(s)
		return
	}
	l.acked = true
	if l.keys == nil {
		b.connected(s)
	} else {
		b.startHandshake(s)
	}
}

// connected announces a station whose port is open.
func (b *bss) connected(s *station) {
	s.link.authorized = true
	b.proc.Trace(pointConnected, "AP-STA-CONNECTED %s", s.addr)
	b.event("AP-STA-CONNECTED " + s.addr.String())
}
