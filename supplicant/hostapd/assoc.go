package hostapd

import (
	"bytes"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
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
	switch refusal := b.refusal(Association, s.addr); {
	case refusal != dot11.StatusSuccess:
		response.Status = refusal
	case s.arrival != nil && f.Kind == frame.KindReassocRequest:
		answer := b.completeTransition(s, request, &response)
		if !answer {
			return
		}
	case s.link.protected():
		response.Status = dot11.StatusRejectedTemporarily
		response.Elements = response.Elements.WithComebackTime(b.queryStation(s))
	default:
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
	l, assoc, status := b.newLink(s, request)
	var keyExchange frame.Elements
	if status == dot11.StatusSuccess && b.offer.needsKeys() {
		keyExchange, status = b.negotiate(s, l, assoc)
	}
	if status != dot11.StatusSuccess {
		return status
	}
	added := b.addLink(s, l)
	if !added {
		return dot11.StatusTooManyStations
	}
	b.grant(l, slices.Concat(keyExchange, frame.Elements(b.offer.elements.Get(frame.IDRSNX))), response)
	return dot11.StatusSuccess
}

// newLink checks what every request needs, and begins the terms for its keys.
func (b *bss) newLink(s *station, request frame.AssocRequest) (*link, rsn.Association, dot11.Status) {
	o, es := b.offer, request.Elements
	rates := es.Rates()
	if ssid, ok := es.SSID(); !ok || ssid != b.config.SSID || len(rates) == 0 || len(rates) > maxRates || !es.Valid() {
		return nil, rsn.Association{}, dot11.StatusUnspecified
	}
	l := &link{request: request, wmm: o.wmm && es.HasWMM(), since: b.proc.Now()}
	assoc := rsn.Association{AP: b.radio.Addr, Station: s.addr, APElements: o.elements, StationElements: es}
	return l, assoc, dot11.StatusSuccess
}

// addLink makes l the station's association, here and in the kernel.
func (b *bss) addLink(s *station, l *link) bool {
	es := l.request.Elements
	params := StationParams{
		Addr: s.addr, Capability: uint16(l.request.Capability), ListenInterval: l.request.ListenInterval,
		Rates: es.Rates(), WMM: l.wmm, MFP: l.mfp, Authorized: !b.offer.needsKeys(),
	}
	if b.offer.wep {
		es = nil // WEP rules out 802.11n and later, whatever an advertised network says
	}
	l.mode = params.agree(b.offer.mode, es)
	l.aid = b.stations.takeAID()
	s.link, params.AID = l, l.aid
	s.inKernel = b.succeeded("add a station", b.addStation(params))
	if !s.inKernel {
		b.endLink(s)
		return false
	}
	s.checkAfter(b.config.MaxInactivity)
	return true
}

// grant completes the response to a station that is admitted.
func (b *bss) grant(l *link, security frame.Elements, response *frame.AssocResponse) {
	response.AID = l.aid
	response.Elements = append(response.Elements, b.offer.elements.Get(frame.IDRMCapabilities)...)
	response.Elements = append(withMode(response.Elements, l.mode, b.offer.bssTransition), security...)
	if l.wmm {
		response.Elements = response.Elements.WithWMMParameters()
	}
}

// addStation replaces an entry that the kernel has refused to remove, which would lock the station out for good.
func (b *bss) addStation(params StationParams) error {
	err := b.driver.AddStation(params)
	if linux.Is(err, linux.EEXIST) && b.driver.RemoveStation(params.Addr) == nil {
		return b.driver.AddStation(params)
	}
	return err
}

const maxRates = 32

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
		l.auth.start()
	}
}

// connected announces a station whose port is open.
func (b *bss) connected(s *station) {
	s.link.authorized = true
	if seen := b.sighting(s.addr); seen != nil {
		seen.refusals = 0
	}
	b.proc.Trace(pointConnected, "AP-STA-CONNECTED %s", s.addr)
	b.emit(stationConnected{s.addr})
}
