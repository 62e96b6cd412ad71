package hostapd

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant/hostapd/internal/rrb"
)

// pull is a request for a station's PMK-R1, to the access point that holds the root of its keys.
type pull struct {
	arrival  *rsn.Arrival
	holder   *keyHolder
	nonce    []byte
	attempts int
	timer    *sim.Timer
}

func (p *pull) stop() {
	if p != nil {
		p.timer.Stop()
	}
}

func (b *bss) startPull(s *station, a *rsn.Arrival) {
	holder, name := b.r0Holder(a.R0KH), "R0KH-ID "+printable.String(a.R0KH)
	switch {
	case a.R0KH == b.member().R0KH:
		b.noKey(s, "R0KH-ID points to self - no matching key available")
	case holder == nil:
		b.noKey(s, "did not find "+name)
	case holder.blocked:
		b.noKey(s, name+" is temporarily blocked, since it did not answer")
	default:
		b.remember(holder, rrb.Freshness)
		s.pull = &pull{arrival: a, holder: holder, nonce: b.newNonce()}
		s.pull.timer = b.loop.NewTimer(func() { b.sendPull(s) })
		b.sendPull(s)
	}
}

// noKey has the station start over with a full authentication.
func (b *bss) noKey(s *station, why string) {
	s.pull.stop()
	s.pull = nil
	b.answerFTAuth(s, b.refuseFT(s.addr, &rsn.Refusal{Status: dot11.StatusInvalidPMKID, Cause: why}), nil)
}

// sendPull follows wpa_ft_pull_pmk_r1.
func (b *bss) sendPull(s *station) {
	p, ft := s.pull, &b.config.FT
	name := printable.String(p.arrival.R0KH)
	if p.attempts == cmp.Or(ft.PullAttempts, 4) {
		b.block(p.holder)
		b.noKey(s, "timeout of the PMK-R1 pull request: R0KH "+name+" does not answer")
		return
	}
	p.attempts++
	p.timer.Reset(cmp.Or(ft.PullTimeout, time.Second))
	b.proc.Trace(pointFTPull, "%s: ask R0KH %s for PMK-R1, attempt %d", s.addr, name, p.attempts)
	if !p.holder.window.Known() {
		b.askSequence(p.holder, p.holder.addr, nil)
	}
	secret := rrb.Fields{}.With(rrb.TagR0Name, p.arrival.R0Name[:]).With(rrb.TagStation, s.addr[:])
	b.tell(p.holder, p.holder.addr, rrb.Pull, p.nonce, secret)
}

// answerPull follows wpa_ft_rrb_rx_pull. An answer that names only the station means that we lack its key.
func (b *bss) answerPull(asker *keyHolder, f *rrb.Frame) {
	r0Name, hasName := f.Secret.Sized(rrb.TagR0Name, len(frame.PMKID{}))
	station, hasStation := f.Secret.Sized(rrb.TagStation, len(dot11.MAC{}))
	if !hasName || !hasStation {
		return
	}
	answer := rrb.Fields{}.With(rrb.TagStation, station)
	if held, ok := b.deriveFor(asker.r1, dot11.MAC(station), frame.PMKID(r0Name)); ok {
		b.explain(pointFTPulled, moduleFT, dot11.MAC(station), "derive PMK-R1 for peer AP %s", f.From)
		answer = appendKey(answer, held, b.proc.Now())
	} else {
		b.explain(pointFTPulled, moduleFT, dot11.MAC(station), "no matching PMK-R0-Name found for peer AP %s", f.From)
	}
	b.tell(asker, f.From, rrb.Response, f.Clear.Get(rrb.TagNonce), answer)
}

func appendKey(fields rrb.Fields, held heldKey, now time.Duration) rrb.Fields {
	const ccmp = 1 << 4 // in hostap's own numbering
	le := binary.LittleEndian
	seconds := func(end time.Duration) uint32 { return uint32(max((end-now)/time.Second, 1)) }
	var sessionLeft uint32
	if held.session.ends != 0 {
		sessionLeft = seconds(held.session.ends)
	}
	return fields.With(rrb.TagR1, held.r1.Key[:]).With(rrb.TagR1Name, held.r1.Name[:]).
		With(rrb.TagPairwise, le.AppendUint16(nil, ccmp)).
		With(rrb.TagExpiresIn, le.AppendUint16(nil, uint16(min(seconds(held.expires), math.MaxUint16)))).
		With(rrb.TagIdentity, []byte(held.session.identity)).
		With(rrb.TagSessionTimeout, le.AppendUint32(nil, sessionLeft))
}

// finishPull follows wpa_ft_rrb_rx_resp.
func (b *bss) finishPull(holder *keyHolder, f *rrb.Frame) {
	addr, ok := f.Secret.Sized(rrb.TagStation, len(dot11.MAC{}))
	if !ok {
		return
	}
	s := b.stations.get(dot11.MAC(addr))
	if s == nil || s.pull == nil || s.pull.arrival.R0KH != holder.r0 ||
		!bytes.Equal(s.pull.nonce, f.Clear.Get(rrb.TagNonce)) {
		return
	}
	held, ok := b.readKey(s.addr, f.Secret)
	if !ok {
		b.noKey(s, "NAK from R0KH "+printable.String(holder.r0)+", which no longer has the station's key")
		return
	}
	a := s.pull.arrival
	s.pull.stop()
	s.pull = nil
	b.ftKeys.add(held)
	b.acceptFT(s, a, held, "pulled PMK-R1 from R0KH "+printable.String(holder.r0))
}

func (b *bss) readKey(station dot11.MAC, fields rrb.Fields) (heldKey, bool) {
	key, hasKey := fields.Sized(rrb.TagR1, len(rsn.PMK{}))
	name, hasName := fields.Sized(rrb.TagR1Name, len(frame.PMKID{}))
	if !hasKey || !hasName {
		return heldKey{}, false
	}
	le, now := binary.LittleEndian, b.proc.Now()
	held := heldKey{
		station: station, r1: rsn.R1Key{Key: rsn.PMK(key), Name: frame.PMKID(name)},
		session: session{identity: string(fields.Get(rrb.TagIdentity))}, expires: now + b.config.FT.keyLifetime(),
	}
	if left, ok := fields.Sized(rrb.TagExpiresIn, 2); ok && le.Uint16(left) > 0 {
		held.expires = min(held.expires, now+time.Duration(le.Uint16(left))*time.Second)
	}
	if left, ok := fields.Sized(rrb.TagSessionTimeout, 4); ok && le.Uint32(left) > 0 {
		held.session.ends = now + time.Duration(le.Uint32(left))*time.Second
	}
	return held, true
}
