package mac80211

import (
	"encoding/binary"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/delayed"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// mac80211's limits on joining.
const (
	maxJoinTries  = 3
	answerTimeout = 200 * time.Millisecond
	saeTimeout    = 2 * time.Second // the peer has arithmetic to do
	nextStepWait  = 5 * time.Second // for user space
)

// join is a station's attempt to join an access point. Between steps, when it is
// user space's turn, it has neither request.
type join struct {
	ap    *station
	auth  *cfg80211.AuthRequest
	assoc *cfg80211.AssocRequest

	frame frame.Frame // the request, to send again
	tries int
	timer *delayed.Work
}

// approach starts or continues joining an access point, and leaves any other.
func (m *managed) approach(bss *cfg80211.BSS) error {
	channel := cfg80211.ChannelDef{Freq: bss.Freq}
	if err := m.mayUse(channel); err != nil {
		return err
	}
	if m.link != nil {
		m.leave(frame.KindDeauth, &cfg80211.LeaveRequest{BSSID: m.link.ap.addr, Reason: dot11.ReasonUnspecified, LocalOnly: true})
	}
	if m.join != nil && m.join.ap.addr == bss.BSSID && m.channel.Freq == bss.Freq {
		return nil
	}
	m.dropNetwork()
	m.join = &join{ap: m.addStation(bss.BSSID), timer: m.newTimer(m.joinTimeout)}
	m.join.ap.signal = bss.Signal
	m.useChannel(channel)
	return nil
}

func (m *managed) authenticate(request *cfg80211.AuthRequest) error {
	if err := m.approach(&request.BSS); err != nil {
		return err
	}
	body := frame.Auth{Algorithm: request.Algorithm, Transaction: 1}.Append(nil)
	if request.Algorithm == dot11.AuthSAE {
		body = append(body[:2], request.Data...)
	}
	m.join.auth, m.join.assoc = request, nil
	m.ask(frame.KindAuth, slices.Concat(body, request.IEs))
	return nil
}

// ask sends the request of the current step, for the first time.
func (m *managed) ask(kind frame.Kind, body []byte) {
	j := m.join
	j.frame, j.tries = frame.Frame{Header: m.headerTo(kind, j.ap.addr), Body: body}, 0
	m.askAgain()
}

// headerTo returns the header of a station's management frame.
func (m *managed) headerTo(kind frame.Kind, bssid dot11.MAC) frame.Header {
	return frame.Management(kind, bssid, m.addr, bssid)
}

func (m *managed) askAgain() {
	j := m.join
	j.tries++
	point := traceSendAssoc
	if j.auth != nil {
		point = traceSendAuth
	}
	m.proc.Trace(point, "to %s, try %d of %d", j.ap.addr, j.tries, maxJoinTries)
	j.timer.Reset(answerTimeout)
	var done func(TxStatus)
	if auth := j.auth; auth != nil && auth.Algorithm == dot11.AuthSAE {
		done = func(status TxStatus) {
			if status.Acked && m.join == j && j.auth == auth {
				j.timer.Reset(saeTimeout)
			}
		}
	}
	m.sendManagement(j.frame, done)
}

func (m *managed) joinTimeout() {
	j := m.join
	switch {
	case j.auth == nil && j.assoc == nil:
		m.dropNetwork()
	case j.tries < maxJoinTries:
		m.askAgain()
	default:
		m.giveUp()
	}
}

// giveUp ends the attempt, and tells whoever waits for an answer.
func (m *managed) giveUp() {
	j := m.join
	m.dropNetwork()
	switch {
	case j.auth != nil:
		m.proc.Trace(traceJoinTimeout, "authentication with %s", j.ap.addr)
		m.logf("authentication with %s timed out", j.ap.addr)
		m.iface.AuthTimeout(j.ap.addr)
	case j.assoc != nil:
		m.proc.Trace(traceJoinTimeout, "association with %s", j.ap.addr)
		m.logf("association with %s timed out", j.ap.addr)
		m.iface.AssocTimeout(j.ap.addr)
	}
}

func (m *managed) authReceived(f frame.Frame) {
	const commit, confirm = 1, 2
	j := m.join
	answer, err := frame.ParseAuth(f.Body)
	if err != nil || j == nil || j.auth == nil || answer.Algorithm != j.auth.Algorithm {
		return
	}
	sae, expected := answer.Algorithm == dot11.AuthSAE, uint16(2)
	if sae {
		expected = binary.LittleEndian.Uint16(j.auth.Data)
	}
	if answer.Transaction != expected {
		return
	}
	m.proc.Trace(traceAuthAnswer, "transaction %d, status %d", answer.Transaction, answer.Status)
	j.auth = nil
	m.detached(func() { j.timer.Reset(nextStepWait) })
	switch status := answer.Status; {
	case status == dot11.StatusSuccess && answer.Transaction == confirm:
		j.ap.flags |= cfg80211.Authenticated
		m.logf("authenticated with %s", j.ap.addr)
	case sae && answer.Transaction == commit &&
		(status == dot11.StatusSuccess || status == dot11.StatusAntiCloggingToken || status == dot11.StatusSAEHashToElement):
	default:
		m.logf("%s denied authentication (status %d)", j.ap.addr, status)
		m.dropNetwork()
	}
	m.iface.RxMLME(f.Bytes())
}

func (m *managed) deauthenticate(request *cfg80211.LeaveRequest) error {
	if ap := m.accessPoint(); ap == nil || ap.addr != request.BSSID {
		return unix.ENOTCONN
	}
	m.leave(frame.KindDeauth, request)
	return nil
}

func (m *managed) disassociate(request *cfg80211.LeaveRequest) error {
	if m.link == nil || m.link.ap.addr != request.BSSID {
		return unix.ENOTCONN
	}
	m.leave(frame.KindDisassoc, request)
	return nil
}

func (m *managed) leave(kind frame.Kind, request *cfg80211.LeaveRequest) {
	m.proc.Trace(traceLeave, "%s, reason %d", request.BSSID, request.Reason)
	m.logf("leaving %s by local choice (reason %d)", request.BSSID, request.Reason)
	f := frame.Frame{
		Header: m.headerTo(kind, request.BSSID),
		Body:   frame.Deauth{Reason: request.Reason, Elements: request.IEs}.Append(nil),
	}
	if !request.LocalOnly {
		m.sendManagement(f, nil)
	}
	m.dropNetwork()
	m.iface.TxMLME(f.Bytes())
}

// abandon ends a station's link, or its attempt at one, when the access point cannot be told.
func (m *managed) abandon() {
	switch {
	case m.link != nil:
		m.leave(frame.KindDeauth, &cfg80211.LeaveRequest{BSSID: m.link.ap.addr, Reason: dot11.ReasonInactivity, LocalOnly: true})
	case m.join != nil:
		m.giveUp()
	}
}

// dismissed takes the access point's Deauthentication or Disassociation frame.
func (m *managed) dismissed(f frame.Frame) {
	notice, err := frame.ParseDeauth(f.Body)
	if err != nil || m.link == nil && (m.join.assoc == nil || f.Kind != frame.KindDeauth) {
		return
	}
	m.proc.Trace(traceDismissed, "%s from %s, reason %d", f.Kind, f.Addr2, notice.Reason)
	m.logf("%s from %s (reason %d)", f.Kind, f.Addr2, notice.Reason)
	m.dropNetwork()
	m.iface.RxMLME(f.Bytes())
}
