package hostapd

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/internal/sae"
)

func (b *bss) handleAuth(f frame.Frame) {
	request, err := frame.ParseAuth(f.Body)
	if err != nil {
		return
	}
	reply := frame.Auth{Algorithm: request.Algorithm, Transaction: request.Transaction + 1}
	if request.Algorithm == dot11.AuthSAE {
		reply.Transaction = request.Transaction
	}
	reply.Status = b.checkAuth(request)
	if reply.Status == dot11.StatusSuccess {
		reply.Status, reply.Data = b.screen(f.Addr2, request)
	}
	if reply.Status != dot11.StatusSuccess {
		b.proc.Trace(pointAuth, "%s: %s", f.Addr2, outcome(reply.Status))
		b.send(frame.KindAuth, f.Addr2, reply.Append(nil), false)
		return
	}
	s := b.admit(f.Addr2)
	switch request.Algorithm {
	case dot11.AuthFT:
		b.handleFTAuth(s, request)
		return
	case dot11.AuthSAE:
		b.handleSAE(s, request)
		return
	case dot11.AuthSharedKey:
		reply = b.authSharedKey(s, request, f.IsProtected())
	default:
		s.sae, s.saeResult = nil, nil
		b.authenticated(s)
		b.proc.Trace(pointAuth, "%s: %s", f.Addr2, outcome(reply.Status))
	}
	b.send(frame.KindAuth, f.Addr2, reply.Append(nil), false)
}

// checkAuth finds the refusals that do not depend on the station.
func (b *bss) checkAuth(request frame.Auth) dot11.Status {
	var offered, inTurn bool
	switch request.Algorithm {
	case dot11.AuthOpen:
		offered, inTurn = b.config.AuthAlgs != SharedKeyOnly, request.Transaction == 1
	case dot11.AuthSharedKey:
		offered = b.offer.wep && b.config.AuthAlgs != OpenSystemOnly
		inTurn = request.Transaction == 1 || request.Transaction == 3
	case dot11.AuthSAE:
		offered, inTurn = b.offer.servesSAE(), true
	case dot11.AuthFT:
		offered, inTurn = b.offer.servesFT(), request.Transaction == 1
	default:
	}
	switch {
	case b.michael.Active(b.proc.Now()):
		return dot11.StatusUnspecified
	case !offered:
		return dot11.StatusUnsupportedAuthAlg
	case !inTurn:
		return dot11.StatusUnknownAuthTransaction
	}
	return dot11.StatusSuccess
}

func (b *bss) handleSAE(s *station, request frame.Auth) {
	if s.sae == nil {
		s.sae = sae.NewServer(&b.offer.sae, b.radio.Addr, s.addr, b.proc.Entropy())
	}
	reply, result := s.sae.Receive(request)
	if reply == nil {
		return
	}
	step := "commit"
	if reply.Transaction == sae.Confirm {
		step = "confirm"
	}
	b.proc.Trace(pointSAE, "%s %s: %s", s.addr, step, outcome(reply.Status))
	if result != nil {
		s.saeResult = result
		b.cacheKey(rsn.PMKSA{Peer: s.addr, AKM: dot11.AKMSAE, PMK: result.PMK, PMKID: result.PMKID}, 0)
		b.authenticated(s)
	}
	b.send(frame.KindAuth, s.addr, reply.Append(nil), false)
}

// authenticated notes that a station starts over. Anybody can send an
// Authentication frame, so it does not end a protected association.
func (b *bss) authenticated(s *station) {
	s.pull.stop()
	s.authenticated, s.pull, s.arrival = true, nil, nil
	if !s.link.protected() {
		b.disassociate(s)
		s.checkAfter(unassociatedLifetime)
	}
}
