package statemachine

import (
	"errors"
	"time"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/internal/glance"
)

func (m *WifiStateMachine) supplicantStartedRequest(r *request) bool {
	switch r.what {
	case cmdPing:
		r.answer(m.native.Ping())
	case cmdListNetworks:
		err := m.store.refresh(true)
		r.networks = m.store.list()
		r.answer(err)
	case cmdAddOrUpdate, cmdSaveNetwork:
		m.answerChange(r, m.addOrUpdate(r))
	case cmdEnableNetwork, cmdDisableNetwork, cmdRemoveNetwork:
		m.answerChange(r, m.changeNetwork(r))
	default:
		return false
	}
	return true
}

// answerChange has the supplicant read its file again, if nothing else can undo a change that failed.
func (m *WifiStateMachine) answerChange(r *request, err error) {
	if errors.Is(err, errAstray) {
		m.restart("a change to the networks cannot be taken back")
	}
	r.answer(err)
}

func (m *WifiStateMachine) addOrUpdate(r *request) error {
	n, rekeyed, err := m.store.put(r.config, r.what == cmdSaveNetwork)
	if err != nil {
		return err
	}
	r.id = n.ID
	switch {
	case rekeyed:
		m.letGoOf(n)
	case n.ID == m.info.NetworkID:
		m.info.Metered = n.Metered
	}
	m.join.held = m.join.held && r.what != cmdSaveNetwork
	m.keepSupplicantOff(n)
	m.networksChanged()
	return nil
}

func (m *WifiStateMachine) changeNetwork(r *request) error {
	n, err := m.store.get(r.id)
	if err != nil {
		return err
	}
	switch r.what {
	case cmdEnableNetwork:
		err = m.store.enable(n)
	case cmdDisableNetwork:
		err = m.store.disable(n)
	case cmdRemoveNetwork:
		err = m.store.remove(n)
	}
	if err != nil {
		return err
	}
	if r.what == cmdEnableNetwork {
		m.join.held = false
		m.keepSupplicantOff(n)
	} else {
		m.letGoOf(n)
	}
	m.networksChanged()
	return nil
}

// switchTo leaves the current network for n, once that choice is saved.
func (m *WifiStateMachine) switchTo(n *network, r *request) {
	err := m.store.prefer(n)
	if err != nil {
		r.answer(err)
		return
	}
	m.sm.Defer(r)
	m.sm.TransitionTo(disconnectingState)
}

// keepSupplicantOff stops an idle supplicant from joining n by itself, if n is not for auto-join.
func (m *WifiStateMachine) keepSupplicantOff(n *network) {
	if n.NoAutoJoin && m.sm.In(disconnectedState) && m.join.target == nil {
		m.leaveNetwork()
	}
}

// letGoOf leaves n if the phone has joined it or is trying to.
func (m *WifiStateMachine) letGoOf(n *network) {
	switch {
	case m.sm.In(l2ConnectedState) && n.ID == m.info.NetworkID:
		m.sm.TransitionTo(disconnectingState)
	case n == m.join.target:
		m.abandonAttempt()
	}
}

// networksChanged has a disconnected phone look again at what it could join.
func (m *WifiStateMachine) networksChanged() {
	if m.sm.In(disconnectedState) {
		m.sm.Remove(cmdLookForNetworks)
		m.sm.Send(cmdLookForNetworks)
	}
}

// networkAdded watches for a while what somebody else does with a new network,
// as the supplicant has no event for enabling one.
func (m *WifiStateMachine) networkAdded(id wifi.NetworkID) {
	if n := m.store.find(id); n == nil || !n.own {
		m.refreshNetworks()
		n = m.store.find(id)
		if n != nil {
			n.steered = true
		}
		m.scan.watchUntil = m.proc.Now() + watchTime
		m.scheduleScan()
	}
}

func (m *WifiStateMachine) refreshNetworks() {
	m.warn("list the networks", m.store.refresh(false))
}

// history is how a network has behaved since its settings last changed.
type history struct {
	// failures counts each kind since the last success or pause.
	failures [failureKinds]int
	// misses counts the tries since the last success, so that other networks get their turn.
	misses int
	// proven says that it has worked, so a failure is unlikely to be a wrong password.
	proven bool

	// lastFailure is only for onlookers.
	lastFailure glance.Failure

	pauses      int
	pausedUntil time.Duration // zero unless it is disabled by failures
	pauseReason wifi.DisableReason
}

func (h *history) paused() bool { return h.pausedUntil != 0 }

// failure is a way in which joining can go wrong.
type failure uint8

const (
	failAuthentication failure = iota
	failAssociation
	failHandshake
	failDHCP
	failureKinds
)

// limit returns how many failures disable a network, and the reason then given.
func (f failure) limit() (int, wifi.DisableReason) {
	switch f {
	case failAuthentication:
		return 2, wifi.DisabledAuthFailure
	case failAssociation:
		return 16, wifi.DisabledAssociationReject
	case failHandshake:
		return 5, wifi.DisabledUnknown
	default:
		return 10, wifi.DisabledDHCPFailure
	}
}

// A network that has never worked stays disabled for longer each time.
const (
	firstPause   = time.Minute
	longestPause = 5 * time.Minute
)

// countFailure disables n, which may be nil, for a while if it has failed too often.
// Only the framework knows of that, so it never reaches the file.
func (m *WifiStateMachine) countFailure(n *network, kind failure) {
	if n == nil || n.paused() {
		return
	}
	limit, reason := kind.limit()
	n.failures[kind]++
	if n.failures[kind] < limit {
		return
	}
	pause := firstPause
	n.pauses++
	if !n.proven {
		pause = min(time.Duration(n.pauses)*firstPause, longestPause)
	}
	n.failures, n.pausedUntil, n.pauseReason = [failureKinds]int{}, m.proc.Now()+pause, reason
	m.log().Warn("disabled a network",
		zap.Stringer("ssid", n.SSID), zap.Stringer("reason", reason), zap.Duration("for", pause))
	m.proc.Trace(traceDisableNetwork, "%s: %s", n.SSID, reason)
	if n == m.join.target {
		m.abandonAttempt()
	}
	m.store.announce(n, wifi.NetworkChanged)
	m.sm.SendDelayed(tick(cmdReenableNetworks), pause)
}

func (m *WifiStateMachine) reenableNetworks() {
	for _, n := range m.store.networks {
		if n.paused() && n.pausedUntil <= m.proc.Now() {
			n.pausedUntil = 0
			m.store.announce(n, wifi.NetworkChanged)
			m.networksChanged()
		}
	}
}
