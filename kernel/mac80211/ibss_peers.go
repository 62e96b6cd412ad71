package mac80211

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim/trace"
)

const (
	// maxPeers bounds a table that anybody in range can add to.
	maxPeers = 128

	ibssSilence = time.Minute // after which a peer is forgotten
	// ibssHandshakeWait is how long a peer may stay unauthorized. Meeting it anew gives the handshake another try.
	ibssHandshakeWait = 10 * time.Second
)

var (
	traceIBSSPeer = point(trace.Up, "ieee80211_ibss_add_sta", mac+"ibss.c",
		"A frame with the network's BSSID makes its sender a peer. With RSN, the two supplicants then shake hands.")
	traceIBSSExpire = point(trace.Within, "ieee80211_ibss_sta_expire", mac+"ibss.c",
		"A peer has been silent for a minute, or has not finished its handshake, and is forgotten.")
)

// mayBePeer reports whether a transmitter's address can be another station's.
func (v *vif) mayBePeer(addr dot11.MAC) bool {
	return addr != v.addr && !addr.IsZero() && !addr.IsGroup()
}

// hasAllPeers reports whether the interface can have no more. The stations of the radio's others do not count.
func (v *vif) hasAllPeers() bool {
	return len(v.stations.list) >= maxPeers && len(v.ownStations()) >= maxPeers
}

// addPeer adds a station that has only been heard, and so is known to have only the mandatory rates.
func (v *vif) addPeer(addr dot11.MAC, flags cfg80211.StationFlags) *station {
	s := v.addStation(addr)
	s.flags, s.counters.AssociatedAt = flags|cfg80211.Authenticated|cfg80211.Associated, v.proc.Now()
	s.rates.peer.legacy = mandatoryRates(v.channel)
	s.refreshRates()
	return s
}

// mandatoryRates returns those that every station on a channel has.
func mandatoryRates(channel cfg80211.ChannelDef) phy.LegacyRates {
	if channel.Freq.Band() == dot11.Band2GHz && channel.Narrow == 0 {
		return phy.CCK
	}
	return phy.LegacySet([]byte{12, 24, 48}) // 6, 12 and 24 Mbit/s
}

// onChannel leaves what a network of equals uses on a channel: HT if it is to, VHT from 80 MHz on, and never HE.
func (a abilities) onChannel(channel cfg80211.ChannelDef) abilities {
	a.hasHT, a.hasHE = a.hasHT && channel.HT, false
	a.hasVHT = a.hasVHT && channel.Width >= dot11.Width80
	if channel.Narrow != 0 {
		a.legacy &= phy.OFDM
	}
	return a
}

func (a *adHoc) notice(f *frame.Frame) {
	if !f.Kind.IsControl() && f.Kind != frame.KindDeauth && a.isOwnCell(f.Addr3) {
		a.meet(f.Addr2)
	}
}

// meet returns the peer with an address, which may be new. It is nil if there can be none.
func (a *adHoc) meet(addr dot11.MAC) *station {
	if s := a.station(addr); s != nil || addr == a.cell.bssid || a.hasAllPeers() {
		return s
	}
	a.proc.Trace(traceIBSSPeer, "%s", addr)
	if a.wish.ControlPort {
		return a.addPeer(addr, 0)
	}
	return a.addPeer(addr, cfg80211.Authorized)
}

// peerAnnounced learns what a member can do from its beacon or probe response.
func (a *adHoc) peerAnnounced(f *frame.Frame, rx *Rx, elements frame.Elements) {
	s := a.meet(f.Addr2)
	if s == nil {
		return
	}
	if f.Kind == frame.KindBeacon {
		s.heard(f, rx, a.proc.Now())
	}
	if elements.HasWMM() {
		s.flags |= cfg80211.WME
	}
	theirs := abilitiesIn(elements).onChannel(a.channel)
	theirs.legacy |= mandatoryRates(a.channel)
	if a.channel.Narrow != 0 {
		theirs.legacy = phy.OFDM
	}
	// Members need not agree on the width, so a link has what their channels have in common.
	width := elements.Operation(rx.Freq).Fit(a.channel.Span().Holds).Width
	if r := &s.rates; theirs != r.peer || r.narrowed == nil || *r.narrowed != width {
		r.peer, r.narrowed = theirs, &width
		s.refreshRates()
	}
}

// answerAuth agrees to open authentication. An IBSS needs none, but a supplicant uses it to announce a fresh start.
func (a *adHoc) answerAuth(f *frame.Frame) {
	request, err := frame.ParseAuth(f.Body)
	if err == nil && request.Algorithm == dot11.AuthOpen && request.Transaction == 1 {
		a.sendTo(f.Addr2, frame.KindAuth, frame.Auth{Algorithm: dot11.AuthOpen, Transaction: 2}.Append(nil))
	}
}

func (a *adHoc) sendTo(to dot11.MAC, kind frame.Kind, body []byte) {
	a.sendManagement(frame.Frame{Header: frame.Management(kind, to, a.addr, a.cell.bssid), Body: body}, nil)
}

func (a *adHoc) expirePeers() {
	now := a.proc.Now()
	for _, s := range a.ownStations() {
		if now-s.lastActive > ibssSilence || !s.authorized() && now-s.since > ibssHandshakeWait {
			a.proc.Trace(traceIBSSExpire, "%s", s.addr)
			a.sendTo(s.addr, frame.KindDeauth, frame.Deauth{Reason: dot11.ReasonDeauthLeaving}.Append(nil))
			s.remove()
		}
	}
}

// groupRate returns the rate that user space has chosen for a group's packets, or zero.
func (v *vif) groupRate() Rate {
	if v.settings.MulticastRate == 0 {
		return Rate{}
	}
	chosen := legacySet([]cfg80211.Rate{v.settings.MulticastRate})
	return v.slowed((chosen & v.mode.abilities().legacy).First())
}
