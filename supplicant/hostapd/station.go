package hostapd

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phymode"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/internal/sae"
	"github.com/wifistack/wifistack/sim"
)

// station is a peer that has at least tried to authenticate, like struct sta_info.
type station struct {
	addr          dot11.MAC
	authenticated bool
	sae           *sae.Server // nil unless the last authentication was SAE
	saeResult     *sae.Result // nil until that has succeeded
	challenge     []byte      // of a Shared Key authentication under way
	pull          *pull       // of a fast transition that awaits its key
	arrival       *arrival    // nil unless the last authentication was a fast transition

	link *link // nil unless associated
	// inKernel outlasts link while the frame that expels the station still needs its key.
	inKernel bool

	// timer removes a station that is not associated, and checks on one that is.
	timer *sim.Timer
}

// link is one association.
type link struct {
	aid      uint16
	request  frame.AssocRequest
	protocol rsn.Protocol
	akm      dot11.AKM
	pairwise dot11.Cipher
	mfp      bool
	wmm      bool
	mode     phymode.Mode // the generations that both ends have
	since    time.Duration

	acked      bool // the station has acknowledged the association response
	authorized bool
	polled     bool // it was silent for too long, and has not answered the poll yet

	// These two are nil in an open or WEP network.
	auth        authenticator
	keys        *rsn.Authenticator
	master      rsn.PMK // zero before EAP has succeeded, and after a fast transition
	session     session
	dialogToken uint8 // of the last request to move

	owedGroupKeys bool     // it has not confirmed the next group keys yet
	queries       []uint16 // the ids of the SA Query requests that await an answer
	queryEnd      time.Duration

	retryTimer, rekeyTimer, queryTimer, leaveTimer *sim.Timer // made when first needed
}

// adopt notes the suites that were agreed.
func (l *link) adopt(assoc rsn.Association) {
	l.protocol, l.akm, l.pairwise, l.mfp = assoc.Protocol, assoc.AKM, assoc.Pairwise, assoc.MFP
}

// protected reports whether unprotected frames must not end the association.
func (l *link) protected() bool { return l != nil && l.mfp && l.authorized }

// stationTable is the stations by address and by age, and the association ids in use.
type stationTable struct {
	byAddr map[dot11.MAC]*station
	order  []*station
	aids   []bool // index 0 is id 1
}

func (t *stationTable) get(addr dot11.MAC) *station { return t.byAddr[addr] }

func (t *stationTable) takeAID() uint16 {
	i := slices.Index(t.aids, false)
	if i < 0 {
		i, t.aids = len(t.aids), append(t.aids, false)
	}
	t.aids[i] = true
	return uint16(i + 1)
}

// admit returns the station with that address, new if need be. See [bss.hasRoomFor] first.
func (b *bss) admit(addr dot11.MAC) *station {
	t := &b.stations
	if s := t.get(addr); s != nil {
		return s
	}
	if t.byAddr == nil {
		t.byAddr = map[dot11.MAC]*station{}
	}
	s := &station{addr: addr}
	s.timer = b.loop.NewTimer(func() { b.checkStation(s) })
	s.checkAfter(unassociatedLifetime)
	t.byAddr[addr], t.order = s, append(t.order, s)
	return s
}

// checkAfter sets the station's timer. A repeating timer belongs to no request in the trace.
func (s *station) checkAfter(d time.Duration) { s.timer.Repeat(d, d) }

// endLink ends the station's association, if it has one. It leaves the kernel alone.
func (b *bss) endLink(s *station) {
	l := s.link
	if l == nil {
		return
	}
	s.link, b.stations.aids[l.aid-1] = nil, false
	l.retryTimer.Stop()
	l.rekeyTimer.Stop()
	l.queryTimer.Stop()
	l.leaveTimer.Stop()
	if l.auth != nil {
		l.auth.stop()
	}
	s.checkAfter(unassociatedLifetime)
	if l.authorized {
		b.emit(stationDisconnected{s.addr})
	}
	b.groupMemberLeft(l)
}

// disassociate ends the station's association here and in the kernel, without telling it.
func (b *bss) disassociate(s *station) {
	b.endLink(s)
	if s.inKernel {
		s.inKernel = false
		b.succeeded("remove a station", b.driver.RemoveStation(s.addr))
	}
}

// forget removes every trace of a station but its cached master keys.
func (b *bss) forget(s *station) {
	b.disassociate(s)
	s.timer.Stop()
	s.pull.stop()
	delete(b.stations.byAddr, s.addr)
	b.stations.order = slices.DeleteFunc(b.stations.order, func(other *station) bool { return other == s })
}

// forgetAll is for the end of the network, when the kernel drops its own table.
func (b *bss) forgetAll() {
	for _, s := range b.stations.order {
		b.endLink(s)
		s.timer.Stop()
		s.pull.stop()
	}
	b.stations = stationTable{}
}
