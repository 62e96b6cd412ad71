package monitor

import (
	"sync"
	"time"

	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

const (
	firstDelay = time.Second
	maxDelay   = 10 * time.Minute
	// ignoreAttempts is how many rounds must have failed before an app can start the back-off again.
	ignoreAttempts = 5
	portalRecheck  = 10 * time.Minute
)

const (
	defaultState     hsm.Name = "DefaultState"
	maybeNotifyState hsm.Name = "MaybeNotifyState"
	evaluatingState  hsm.Name = "EvaluatingState"
	probingState     hsm.Name = "ProbingState"
	waitingState     hsm.Name = "WaitingForNextProbeState"
	portalState      hsm.Name = "CaptivePortalState"
	validatedState   hsm.Name = "ValidatedState"
)

const (
	cmdNetworkConnected    hsm.Command = "CMD_NETWORK_CONNECTED"
	cmdNetworkDisconnected hsm.Command = "CMD_NETWORK_DISCONNECTED"
	cmdReevaluate          hsm.Command = "CMD_REEVALUATE"
	cmdPortalRecheck       hsm.Command = "CMD_CAPTIVE_PORTAL_RECHECK"
	cmdLaunchApp           hsm.Command = "CMD_LAUNCH_CAPTIVE_PORTAL_APP"
	eventAcceptPartial     hsm.Command = "EVENT_ACCEPT_PARTIAL_CONNECTIVITY"
	eventDNSNotification   hsm.Command = "EVENT_DNS_NOTIFICATION"
)

type (
	forceReevaluation struct{ uid sim.UID }
	appFinished       struct{ wantedAsIs bool }
	linkChanged       struct{ link aidl.LinkProperties }
	probeComplete     struct {
		round   *round
		outcome outcome
	}
)

func (forceReevaluation) What() string { return "CMD_FORCE_REEVALUATION" }
func (appFinished) What() string       { return "CMD_CAPTIVE_PORTAL_APP_FINISHED" }
func (linkChanged) What() string       { return "EVENT_LINK_PROPERTIES_CHANGED" }
func (probeComplete) What() string     { return "CMD_PROBE_COMPLETE" }

// Tree returns the machine's states.
var Tree = sync.OnceValue(func() *hsm.Tree[*Monitor] {
	type state = hsm.State[*Monitor]
	return hsm.NewTree("NetworkMonitor", defaultState,
		state{Name: defaultState, Moves: []hsm.Name{evaluatingState, validatedState}, Handle: (*Monitor).handleDefault},
		state{
			Name: maybeNotifyState, Parent: defaultState,
			Exit: (*Monitor).exitMaybeNotify, Handle: (*Monitor).handleMaybeNotify,
		},
		state{
			Name: evaluatingState, Parent: maybeNotifyState, Moves: []hsm.Name{probingState},
			Enter: (*Monitor).enterEvaluating, Exit: (*Monitor).exitEvaluating, Handle: (*Monitor).handleEvaluating,
		},
		state{
			Name: probingState, Parent: evaluatingState, Moves: []hsm.Name{waitingState, portalState},
			Enter: (*Monitor).startRound, Exit: (*Monitor).abandonRound, Handle: (*Monitor).handleProbing,
		},
		state{Name: waitingState, Parent: evaluatingState, Enter: (*Monitor).enterWaiting},
		state{
			Name: portalState, Parent: maybeNotifyState, Enter: (*Monitor).enterPortal, Exit: (*Monitor).exitPortal,
		},
		state{
			Name: validatedState, Parent: defaultState,
			Enter: (*Monitor).enterValidated, Handle: (*Monitor).handleValidated,
		},
	)
})

func (m *Monitor) handleDefault(message hsm.Message) bool {
	switch message := message.(type) {
	case forceReevaluation:
		m.reevaluate(message.uid)
	case appFinished:
		m.appFinished(message.wantedAsIs)
	case linkChanged:
		if message.link.CaptivePortalAPI != m.link.CaptivePortalAPI {
			m.ForceReevaluation(0)
		}
		m.link = message.link
	}
	switch message {
	case cmdNetworkConnected:
		m.sm.TransitionTo(evaluatingState)
	case cmdPortalRecheck:
		m.reevaluate(0)
	case eventAcceptPartial:
		m.setAcceptPartial()
	case cmdNetworkDisconnected:
		m.sm.QuitNow()
	}
	return true
}

func (m *Monitor) reevaluate(uid sim.UID) {
	m.note(traceForced, "Forcing reevaluation for UID %d. Dns signal count: %d", uid, m.stall.consecutive)
	m.sm.TransitionTo(evaluatingState)
}

func (m *Monitor) appFinished(wantedAsIs bool) {
	// Some portals let only HTTP through, even after the sign-in.
	m.httpOnly = true
	if !wantedAsIs {
		m.ForceReevaluation(0)
		return
	}
	m.note(traceSkipped, "Captive portal is used as is")
	m.wantedAsIs = true
	m.sm.TransitionTo(validatedState)
}

func (m *Monitor) setAcceptPartial() {
	m.acceptPartial = true
	m.httpOnly = m.httpOnly || m.last.Partial
}

func (m *Monitor) report(result Result) {
	m.last = result
	if !m.disconnected {
		m.Callbacks.NetworkTested(result)
	}
}

func (m *Monitor) handleMaybeNotify(message hsm.Message) bool {
	if message == cmdLaunchApp && m.portalURL != "" && !m.disconnected {
		m.Callbacks.StartCaptivePortalApp(m.portalURL)
	}
	return message == cmdLaunchApp
}

func (m *Monitor) exitMaybeNotify() { m.showSignIn(false) }

func (m *Monitor) showSignIn(show bool) {
	if show != m.signInShown && !m.disconnected {
		m.signInShown = show
		m.Callbacks.ShowSignIn(show)
	}
}

func (m *Monitor) enterEvaluating() {
	m.attempts, m.delay, m.evaluatingAPI = 0, firstDelay, m.link.CaptivePortalAPI
	m.sm.Send(cmdReevaluate)
}

func (m *Monitor) exitEvaluating() { m.sm.Remove(cmdReevaluate) }

func (m *Monitor) handleEvaluating(message hsm.Message) bool {
	if force, is := message.(forceReevaluation); is {
		tooSoon := m.attempts < ignoreAttempts && m.evaluatingAPI == m.link.CaptivePortalAPI
		if tooSoon {
			m.proc.Trace(traceIgnored, "not for UID %d: only %d of the first %d rounds are done",
				force.uid, m.attempts, ignoreAttempts)
		}
		return tooSoon
	}
	switch {
	case message == eventAcceptPartial && m.last.Partial:
		m.setAcceptPartial()
		m.sm.TransitionTo(validatedState)
	case message != cmdReevaluate:
		return false
	case m.wantedAsIs:
		m.note(traceSkipped, "Captive portal is used as is")
		m.sm.TransitionTo(validatedState)
	case !m.capabilities.Has(aidl.Internet):
		m.note(traceSkipped, "Network would not satisfy default request, not validating")
		m.sm.TransitionTo(validatedState)
	default:
		m.attempts++
		m.sm.TransitionTo(probingState)
	}
	return true
}

func (m *Monitor) handleProbing(message hsm.Message) bool {
	done, isDone := message.(probeComplete)
	switch {
	case isDone && done.round == m.round:
		m.conclude(done.outcome)
	case isDone:
	case message == eventAcceptPartial, message == cmdNetworkDisconnected:
		return false
	default:
		m.sm.Defer(message)
	}
	return true
}

func (m *Monitor) conclude(o outcome) {
	m.lastProbe = m.proc.Now()
	if o.data != nil {
		m.Callbacks.CaptivePortalDataChanged(*o.data)
	}
	switch o.verdict {
	case success:
		m.sm.TransitionTo(validatedState)
	case portal:
		m.portalURL = o.redirect
		m.report(Result{RedirectURL: o.redirect})
		m.sm.TransitionTo(portalState)
	case partial:
		m.report(Result{Partial: true})
		next := waitingState
		if m.acceptPartial {
			m.httpOnly, next = true, validatedState
		}
		m.sm.TransitionTo(next)
	case failed:
		m.report(Result{})
		m.sm.TransitionTo(waitingState)
	}
}

func (m *Monitor) enterWaiting() {
	m.proc.Trace(traceBackOff, "in %v", m.delay)
	m.later(cmdReevaluate, m.delay)
	m.delay = min(2*m.delay, maxDelay)
}

// later starts a trace of its own for each round, as there may be no end to them.
func (m *Monitor) later(message hsm.Message, delay time.Duration) {
	causal.Detached(m.proc, func() { m.sm.SendDelayed(message, delay) })
}

func (m *Monitor) enterPortal() {
	m.showSignIn(true)
	m.later(cmdPortalRecheck, portalRecheck)
}

func (m *Monitor) exitPortal() { m.sm.Remove(cmdPortalRecheck) }

func (m *Monitor) enterValidated() {
	m.report(Result{Valid: true, Partial: m.httpOnly && m.acceptPartial})
}

func (m *Monitor) handleValidated(message hsm.Message) bool {
	if message == eventDNSNotification && m.isDataStall() {
		m.note(traceStall, "Suspecting data stall, reevaluate: %d DNS timeouts in a row", m.stall.consecutive)
		m.sm.TransitionTo(evaluatingState)
	}
	return message == eventDNSNotification
}
