package hostapd

import (
	"errors"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/rsn"
)

// startHandshake begins the first 4-way handshake, or one that renews the pairwise key.
func (b *bss) startHandshake(s *station) {
	step, err := s.link.keys.Start()
	b.advance(s, step, err)
}

func (b *bss) handleEAPOL(from dot11.MAC, packet []byte) {
	s := b.stations.get(from)
	if s == nil || s.link == nil || s.link.keys == nil {
		return
	}
	if sorted, err := rsn.ParsePacket(packet); err == nil && sorted.Type != rsn.PacketKey {
		s.link.auth.receive(sorted)
		return
	}
	step, err := s.link.keys.Receive(packet)
	if err != nil {
		b.proc.Trace(pointEAPOLDropped, "%v", err)
	} else {
		b.proc.Trace(pointEAPOLReceived, "%s from %s", step.Received, from)
	}
	if errors.Is(err, rsn.ErrMIC) && step.Received == rsn.Message2 && isPSK(s.link.akm) {
		b.emit(possiblePSKMismatch{from})
	}
	if step.MichaelFailure {
		b.michaelFailure(s, "reported by")
	}
	if s.link != nil { // or else countermeasures have ended it
		b.advance(s, step, err)
	}
}

// advance does what the authenticator asks.
func (b *bss) advance(s *station, step rsn.Step, err error) {
	l := s.link
	if failure, ok := errors.AsType[*rsn.Failure](err); ok {
		b.log.Info(failure.Cause, zap.Stringer("station", s.addr))
		b.expel(s.addr, deauthentication, failure.Reason)
		return
	}
	if step.Send != nil {
		b.sendEAPOL(s, step)
	}
	if step.GroupRekeyRequested {
		b.rekeyGroup()
	}
	if !step.Complete {
		return
	}
	l.retryTimer.Stop()
	if step.TK != nil {
		installed := b.installPairwiseKey(s, step.TK)
		if !installed {
			b.expel(s.addr, deauthentication, dot11.ReasonUnspecified)
			return
		}
		b.keysInstalled(s)
		b.emit(handshakeCompleted{s.addr})
	}
	if l.keys.GroupKeysStale() {
		b.advance(s, l.keys.RekeyGroup(), nil)
	} else {
		b.groupKeysDelivered(l)
	}
}

func (b *bss) sendEAPOL(s *station, step rsn.Step) {
	l := s.link
	if b.proc.Tracing() {
		b.proc.TraceWire(pointEAPOLSent, eapolWire(step.Send), "%s to %s", step.Sent, s.addr)
	}
	if l.retryTimer == nil {
		l.retryTimer = b.loop.NewTimer(func() {
			step, err := l.keys.Timeout()
			b.advance(s, step, err)
		})
	}
	l.retryTimer.Reset(rsn.RetryInterval)
	b.succeeded("send an EAPOL frame", b.driver.SendEAPOL(s.addr, step.Send, step.Encrypt))
}

// installPairwiseKey also opens the port, for the first key.
func (b *bss) installPairwiseKey(s *station, tk []byte) bool {
	l := s.link
	err := b.driver.SetKey(Key{Station: s.addr, Suite: l.pairwise, Data: tk})
	if !b.succeeded("install a pairwise key", err) {
		return false
	}
	return l.authorized || b.succeeded("authorize a station", b.driver.AuthorizeStation(s.addr, true))
}

// keysInstalled ends a 4-way handshake or a fast transition.
func (b *bss) keysInstalled(s *station) {
	l := s.link
	if !l.authorized {
		b.connected(s)
	}
	l.auth.keysInstalled()
	if period := b.config.PairwiseRekey; period > 0 {
		if l.rekeyTimer == nil {
			l.rekeyTimer = b.loop.NewTimer(func() { b.startHandshake(s) })
		}
		l.rekeyTimer.Repeat(period, period)
	}
}
