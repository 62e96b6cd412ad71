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
	params := StationParams{
		Addr: s.addr, Capability: uint16(request.Capability), ListenInterval: request.ListenInterval,
		Rates: rates, WMM: l.wmm, Authorized: o.open || o.wep,
	}
	var keyExchange frame.Elements
	if !params.Authorized {
		assoc := rsn.Association{AP: b.radio.Addr, Station: s.addr, APElements: o.elements, StationElements: es}
		var status dot11.Status
		keyExchange, status = b.negotiate(s, &assoc)
		if status != dot11.StatusSuccess {
			return status
		}
		l.protocol, l.akm, l.pairwise, l.mfp = assoc.Protocol, assoc.AKM, assoc.Pairwise, assoc.MFP
		l.keys = rsn.NewAuthenticator(assoc, b.groupKeysForStation, b.proc.Entropy())
	}
	if o.wep {
		es = nil // WEP rules out 802.11n and later, whatever an advertised network says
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
	b.emit(stationConnected{s.addr})
}
