package hostapd

import (
	"slices"

	"github.com/wifistack/wifistack/internal/frame"
)

// The defaults of dot11AssociationSAQueryMaximumTimeout and RetryTimeout.
const (
	queryLimit = 1000 * frame.TimeUnit
	queryRetry = 201 * frame.TimeUnit
)

// queryStation asks a protected station whether it still has its key, since
// somebody with its address wants to associate anew (IEEE 802.11-2020 11.13). It
// returns how many time units the newcomer must wait.
func (b *bss) queryStation(s *station) uint32 {
	l := s.link
	if len(l.queries) == 0 {
		l.queryEnd = b.proc.Now() + queryLimit
		l.queryTimer = b.loop.NewTimer(func() { b.repeatQuery(s) })
		b.repeatQuery(s)
	}
	return uint32(max(l.queryEnd-b.proc.Now(), 0)/frame.TimeUnit) + 1
}

func (b *bss) repeatQuery(s *station) {
	l := s.link
	left := l.queryEnd - b.proc.Now()
	if left <= 0 {
		b.proc.Trace(pointSAQuery, "%s has lost its key", s.addr)
		b.disassociate(s)
		return
	}
	query := frame.SAQuery{ID: uint16(b.proc.Rand().Uint32())}
	l.queries = append(l.queries, query.ID)
	l.queryTimer.Reset(min(queryRetry, left))
	b.proc.Trace(pointSAQuery, "is %s still there?", s.addr)
	b.send(frame.KindAction, s.addr, query.Append(nil), false)
}

func (b *bss) handleSAQuery(s *station, body []byte) {
	query, err := frame.ParseSAQuery(body)
	if err != nil || !s.link.protected() {
		return
	}
	if l := s.link; !query.Response {
		b.send(frame.KindAction, s.addr, frame.SAQuery{Response: true, ID: query.ID}.Append(nil), false)
	} else if slices.Contains(l.queries, query.ID) {
		b.proc.Trace(pointSAQuery, "%s still has its key", s.addr)
		l.queries = nil
		l.queryTimer.Stop()
	}
}
