package mac80211

import (
	"cmp"
	"time"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// A block-ack session (IEEE 802.11-2020 10.25) lets one end send many frames of a
// traffic class before it hears which arrived. The other end then has to put them
// in order. Each end starts its own sessions, with its first packet.
const (
	windowSize = 64
	// A peer that refuses is asked again, soon at first and then seldom, but not for ever.
	quickRequests, maxRequests = 3, 15
	quickPause, slowPause      = time.Second, 15 * time.Second
)

// blockAck is the sessions with one station, after struct sta_ampdu_mlme.
type blockAck struct {
	tx    [tids]txSession
	rx    [tids]*rxSession
	token uint8
}

type txSession struct {
	running  bool
	token    uint8 // of the last request
	requests uint8
	asked    time.Duration
}

func (s *station) blockAck() *blockAck {
	if s.sessions == nil {
		s.sessions = new(blockAck)
	}
	return s.sessions
}

// aggregates reports whether the link is of a generation that has sessions.
func (s *station) aggregates() bool {
	return s.flags&cfg80211.WME != 0 && (s.rates.peer.hasHT || s.rates.peer.hasHE)
}

// mayAggregate picks a peer's packets, and leaves out a group's and what was injected.
func (tx *txFrame) mayAggregate() bool {
	return tx.Kind == frame.KindQoSData && tx.to != nil && tx.hasPacket()
}

func (tx *txFrame) inSession() bool {
	return tx.mayAggregate() && tx.to.sessions != nil && tx.to.sessions.tx[tx.TID()%tids].running
}

// startSession asks for a session, unless the packet is voice, which cannot wait for company.
func (tx *txFrame) startSession() error {
	s, tid := tx.to, tx.TID()%tids
	if !tx.mayAggregate() || categoryOf(tid) == voice || tx.noAck || !s.aggregates() || tx.inSession() {
		return nil
	}
	sessions, now := s.blockAck(), tx.vif.proc.Now()
	session, pause := &sessions.tx[tid], quickPause
	if session.requests >= quickRequests {
		pause = slowPause
	}
	if session.requests == maxRequests || session.requests > 0 && now-session.asked < pause {
		return nil
	}
	sessions.token++
	*session = txSession{token: sessions.token, requests: session.requests + 1, asked: now}
	request := frame.BlockAck{
		Action: frame.AddBARequest, Token: session.token, TID: tid, Window: windowSize,
		Start: s.sequences[tid] & sequenceMask,
	}
	// The session is upkeep: the packet does not wait for it.
	tx.vif.detached(func() { s.sendAction(request.Append(nil)) })
	return nil
}

// closeHole tells the peer not to wait for a frame that has been given up.
func (tx *txFrame) closeHole() {
	if !tx.lost || tx.noAck || !tx.inSession() {
		return
	}
	header := frame.Header{Kind: frame.KindBlockAckRequest, Addr1: tx.Addr1, Addr2: tx.Addr2}
	body := frame.BlockAckRequest{TID: tx.TID(), Start: (tx.Sequence + 1) & sequenceMask}.Append(nil)
	request := &txFrame{Frame: frame.Frame{Header: header, Body: body}, vif: tx.vif}
	tx.vif.detached(request.resume)
}

func (s *station) blockAckReceived(body []byte) {
	m, err := frame.ParseBlockAck(body)
	if err != nil || m.TID >= tids && m.Action != frame.AddBARequest {
		return
	}
	switch m.Action {
	case frame.AddBARequest:
		s.answerSession(m)
	case frame.AddBAResponse:
		if session := &s.blockAck().tx[m.TID]; session.requests > 0 && session.token == m.Token && m.Status == 0 {
			*session = txSession{running: true}
		}
	case frame.DelBA:
		if m.FromSender {
			s.endReceiving(m.TID)
		} else {
			s.blockAck().tx[m.TID].running = false
		}
	}
}

func (s *station) answerSession(request frame.BlockAck) {
	const declined = 37
	answer := request
	answer.Action, answer.Window = frame.AddBAResponse, min(cmp.Or(request.Window, windowSize), windowSize)
	if request.TID >= tids || !s.aggregates() {
		answer.Status = declined
	} else {
		s.endReceiving(request.TID)
		s.blockAck().rx[request.TID] = s.newRxSession(answer)
	}
	s.sendAction(answer.Append(nil))
}

// endReceiving passes on the frames that a session holds, and ends it.
func (s *station) endReceiving(tid uint8) {
	if session := s.rxSession(tid); session != nil {
		s.sessions.rx[tid] = nil
		session.flush()
		session.stop()
	}
}

// endSessions drops all sessions, with the frames that they hold.
func (s *station) endSessions() {
	for tid := range uint8(tids) {
		if session := s.rxSession(tid); session != nil {
			session.stop()
		}
	}
	s.sessions = nil
}
