package mac80211

import (
	"encoding/binary"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/delayed"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// mac80211's limits on joining.
const (
	maxJoinTries      = 3
	answerTimeout     = 200 * time.Millisecond
	slowAnswerTimeout = 2 * time.Second // for SAE and FILS: the peer has arithmetic to do, or a server to ask
	nextStepWait      = 5 * time.Second // for user space
)

// SAE's two messages, by their transaction numbers. Each end sends both.
const (
	saeCommit  = 1
	saeConfirm = 2
)

// join is a station's attempt to join an access point. Between steps, when it is
// user space's turn, it has neither request.
type join struct {
	ap    *station
	auth  *cfg80211.AuthRequest
	assoc *cfg80211.AssocRequest

	frame    frame.Frame    // the request, to send again
	offered  frame.Elements // those of an association request, before FILS encrypted them
	key      crypt.Key      // that encrypts it, for the answer to a challenge
	expected uint16         // the transaction number of the Authentication frame to come
	tries    int
	timer    *delayed.Work

	peerConfirmed bool // the access point sent its SAE Confirm before the station did
}

// expects reports whether a frame answers the request that is open.
func (j *join) expects(answer frame.Auth) bool {
	return j.auth != nil && answer.Algorithm == j.auth.Algorithm && answer.Transaction == j.expected
}

// confirmsEarly reports a Confirm that follows the access point's Commit at once, as IEEE 802.11-2020 12.4.8.6 allows.
func (j *join) confirmsEarly(answer frame.Auth) bool {
	return j.assoc == nil && j.expected == saeCommit &&
		answer.Algorithm == dot11.AuthSAE && answer.Transaction == saeConfirm
}

// approach starts or continues joining an access point, and leaves any other.
func (m *managed) approach(bss *cfg80211.BSS) error {
	channel := cfg80211.ChannelDef{Freq: bss.Freq}
	if err := m.mayUse(channel); err != nil {
		return err
	}
	if m.link != nil {
		m.leaveQuietly(dot11.ReasonUnspecified)
	}
	if m.join != nil && m.join.ap.addr == bss.BSSID && m.channel.Freq == bss.Freq {
		return nil
	}
	m.dropNetwork()
	m.own, m.basic = abilities{legacy: legacySet(m.band(bss.Freq).Rates)}, basicIn(bss.IEs)
	m.basic &= m.own.legacy
	m.join = &join{ap: m.addStation(bss.BSSID), timer: m.newTimer(m.joinTimeout)}
	m.join.ap.signal = bss.Signal
	m.useChannel(channel)
	return nil
}

func (m *managed) authenticate(request *cfg80211.AuthRequest) error {
	if err := m.approach(&request.BSS); err != nil {
		return err
	}
	// With FT and FILS, user space asks for the channel before it associates, to prove it to the access point.
	_, channel := m.offer(&cfg80211.AssocRequest{BSS: request.BSS})
	m.iface.UseChannel(m.share(channel))
	j := m.join
	j.auth, j.assoc, j.key, j.expected = request, nil, nil, 2
	body := frame.Auth{Algorithm: request.Algorithm, Transaction: 1}.Append(nil)
	if len(request.Data) > 0 {
		body = append(body[:2], request.Data...)
	}
	if request.Algorithm == dot11.AuthSAE {
		j.expected = binary.LittleEndian.Uint16(request.Data)
	}
	answered := j.peerConfirmed && request.Algorithm == dot11.AuthSAE && j.expected == saeConfirm
	j.peerConfirmed = false
	m.ask(frame.KindAuth, slices.Concat(body, request.IEs))
	if answered {
		m.awaitNextStep()
		m.authenticated()
	}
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
	tx := m.managementFrame(j.frame, nil)
	tx.key = j.key
	if auth := j.auth; auth != nil && len(auth.Data) > 0 {
		tx.done = func(status TxStatus) {
			if status.Acked && m.join == j && j.auth == auth {
				j.timer.Reset(slowAnswerTimeout)
			}
		}
	}
	tx.send()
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
	m.iface.UnlinkBSS(j.ap.addr, m.channel.Freq) // or user space would try it again, though it may have moved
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
	const challenge, saePublicKey = 2, 127
	j := m.join
	answer, err := frame.ParseAuth(f.Body)
	if err != nil || j == nil || !j.expects(answer) && !j.confirmsEarly(answer) {
		return
	}
	m.proc.Trace(traceAuthAnswer, "transaction %d, status %d", answer.Transaction, answer.Status)
	accepted := answer.Status == dot11.StatusSuccess
	if accepted && answer.Algorithm == dot11.AuthSharedKey && answer.Transaction == challenge {
		m.answerChallenge(answer.Data)
		return
	}
	goesOn := []dot11.Status{
		dot11.StatusSuccess, dot11.StatusAntiCloggingToken, dot11.StatusSAEHashToElement, saePublicKey,
	}
	switch {
	case accepted && j.confirmsEarly(answer):
		j.peerConfirmed = true
	case answer.Transaction == saeCommit && slices.Contains(goesOn, answer.Status):
		m.awaitNextStep()
	case accepted:
		m.awaitNextStep()
		m.authenticated()
	default:
		m.logf("%s denied authentication (status %d)", j.ap.addr, answer.Status)
		m.dropNetwork()
	}
	m.iface.RxMLME(f.Bytes())
}

// awaitNextStep closes the open request. It is user space's turn.
func (m *managed) awaitNextStep() {
	j := m.join
	j.auth, j.key = nil, nil
	m.detached(func() { j.timer.Reset(nextStepWait) })
}

func (m *managed) authenticated() {
	m.join.ap.flags |= cfg80211.Authenticated
	m.logf("authenticated with %s", m.join.ap.addr)
}

// answerChallenge sends the access point's text back under the WEP key (IEEE 802.11-2020 12.3.3.3).
// Anybody who hears both frames learns enough to do the same.
func (m *managed) answerChallenge(elements frame.Elements) {
	j, text := m.join, elements.Get(frame.IDChallenge)
	key, err := crypt.NewKey(j.auth.Key.Cipher, j.auth.Key.Data, uint8(j.auth.Key.Index), 0)
	if err != nil || text == nil {
		return
	}
	j.key, j.expected = key, 4
	m.ask(frame.KindAuth, frame.Auth{Algorithm: dot11.AuthSharedKey, Transaction: 3, Data: text}.Append(nil))
}
