package hostapd

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/supplicant/hostapd/internal/rrb"
)

// pushKeys follows wpa_ft_push_pmk_r1. Nothing confirms a push: a key holder that misses one pulls later.
func (b *bss) pushKeys(root rsn.R0Key) {
	for holder := range causal.Each(b.proc, b.pushTargets()) {
		held, ok := b.deriveFor(holder.r1, root.Station, root.Name)
		if !ok {
			return
		}
		b.proc.Trace(pointFTPush, "%s: PMK-R1 for R1KH %s", root.Station, holder.r1)
		secret := rrb.Fields{}.With(rrb.TagStation, root.Station[:]).With(rrb.TagR0Name, root.Name[:])
		b.tell(holder, holder.addr, rrb.Push, nil, appendKey(secret, held, b.proc.Now()))
	}
}

// pushTargets returns the R1 key holders with a known address: those that are listed, and the peers in our domain.
func (b *bss) pushTargets() (targets []*keyHolder) {
	add := func(id, addr dot11.MAC) {
		known := slices.ContainsFunc(targets, func(h *keyHolder) bool { return h.r1 == id })
		if h := b.r1Holder(id); h != nil && !known && !id.IsZero() && id != b.member().R1KH {
			h.addr = addr
			targets = append(targets, h)
		}
	}
	for _, line := range b.config.FT.R1KeyHolders {
		add(line.ID, line.Addr)
	}
	for _, peer := range b.peers() {
		if peer.offer.servesFT() && peer.offer.domain.ID == b.offer.domain.ID {
			add(peer.member().R1KH, peer.radio.Addr)
		}
	}
	return targets
}

// takePush follows wpa_ft_rrb_rx_push.
func (b *bss) takePush(holder *keyHolder, f *rrb.Frame) {
	station, ok := f.Secret.Sized(rrb.TagStation, len(dot11.MAC{}))
	if !ok {
		return
	}
	if held, ok := b.readKey(dot11.MAC(station), f.Secret); ok {
		b.proc.Trace(pointFTPushed, "%s: PMK-R1 from R0KH %s", held.station, printable.String(holder.r0))
		b.ftKeys.add(held)
	}
}
