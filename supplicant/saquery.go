package supplicant

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/sim"
)

// The defaults of dot11AssociationSAQueryRetryTimeout and MaximumTimeout, and how
// often forged frames can make the station ask.
const (
	saQueryRetry   = 201 * frame.TimeUnit
	saQueryTimeout = 1000 * frame.TimeUnit
	saQuerySpacing = 10 * time.Second
)

// saQuery finds out whether the access point still has the keys (IEEE 802.11-2020 11.13).
type saQuery struct {
	timer   *sim.Timer // nil before the first query
	started time.Duration
	ids     []uint16 // of the requests that await an answer
}

// UnprotectedDisconnect follows sme_event_unprot_disconnect. Anybody can send such
// a frame, but so does an access point that has restarted and lost the keys.
func (s *station) UnprotectedDisconnect(bssid dot11.MAC, reason dot11.Reason) {
	if s.state != stateCompleted || !s.link.mfp || bssid != s.link.BSSID ||
		reason != dot11.ReasonClass2FromNonAuth && reason != dot11.ReasonClass3FromNonAssoc {
		return
	}
	if q := &s.link.saQuery; q.timer == nil || s.proc.Now()-q.started >= saQuerySpacing {
		*q = saQuery{timer: s.loop.NewTimer(s.querySA), started: s.proc.Now()}
		s.querySA()
	}
}

func (s *station) querySA() {
	q := &s.link.saQuery
	if s.proc.Now()-q.started > saQueryTimeout {
		s.say("SME: SA Query timed out")
		s.breakLink(dot11.ReasonPrevAuthNotValid, false)
		return
	}
	id := uint16(s.proc.Rand().Uint32())
	q.ids = append(q.ids, id)
	s.proc.Trace(pointSAQuery, "request %d", len(q.ids))
	q.timer.Reset(saQueryRetry)
	s.sendSAQuery(frame.SAQuery{ID: id})
}

func (s *station) sendSAQuery(body frame.SAQuery) {
	s.logFailure("send an SA Query frame", s.sendAction(body.Append(nil)))
}

// saQueryReceived follows sme_sa_query_rx.
func (s *station) saQueryReceived(body []byte) {
	query, err := frame.ParseSAQuery(body)
	if err != nil || !s.link.mfp {
		return
	}
	switch q := &s.link.saQuery; {
	case !query.Response:
		s.proc.Trace(pointSAQueryAnswer, "response")
		s.sendSAQuery(frame.SAQuery{Response: true, ID: query.ID})
	case slices.Contains(q.ids, query.ID):
		q.timer.Stop()
		q.ids = nil
	}
}
