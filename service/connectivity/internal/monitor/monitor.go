// Package monitor finds out whether a network reaches the internet, or a captive portal, or nothing, and keeps finding
// out until it does.
//
// It models NetworkMonitor.java in packages/modules/NetworkStack. It runs in system_server on ConnectivityService's
// thread, where Android gives it a process of its own. There is no private DNS, proxy or bandwidth check, and a data
// stall is suspected only from DNS timeouts, not from TCP's counters. A probe uses the outcome of the lookup before it,
// where Android's asks the resolver's cache again.
package monitor

import (
	"fmt"
	"io"
	"time"

	"go.uber.org/zap"

	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/internal/ring"
	"github.com/wifistack/wifistack/service/connectivity/probe"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

// Result is the outcome of a round of probes: NetworkTestResultParcelable.
type Result struct {
	Valid, Partial bool
	// RedirectURL is set for a portal.
	RedirectURL string
}

// Callbacks is INetworkMonitorCallbacks. Its methods run in the monitor's loop, and must not wait.
type Callbacks interface {
	NetworkTested(Result)
	CaptivePortalDataChanged(aidl.CaptivePortalData)
	// ShowSignIn shows the notification, or takes it away.
	ShowSignIn(show bool)
	StartCaptivePortalApp(url string)
}

// Config connects a [Monitor] to its network.
type Config struct {
	Network   aidl.Network
	Prober    probe.Prober
	Callbacks Callbacks
	Log       *Log
}

// Monitor watches one network. Its methods never wait.
type Monitor struct {
	Config
	proc   *sim.Process
	logcat *zap.Logger
	sm     *hsm.Machine[*Monitor]

	capabilities aidl.Capability
	link         aidl.LinkProperties
	last         Result

	// What the user has said.
	acceptPartial, wantedAsIs bool
	// httpOnly is set once HTTPS is known to be blocked, or the user has been to the portal.
	httpOnly bool

	attempts      int
	delay         time.Duration
	evaluatingAPI string
	round         *round
	lastProbe     time.Duration
	portalURL     string
	signInShown   bool
	stall         stallDetector
	disconnected  bool
}

// Start begins to validate a network that has just connected.
func Start(p *sim.Process, loop *sim.Loop, config Config, agent aidl.AgentConfig) *Monitor {
	m := &Monitor{
		Config: config, proc: p, logcat: p.Logger("NetworkMonitor/" + config.Network.String()),
		capabilities: agent.Capabilities.Capabilities, link: agent.LinkProperties,
		acceptPartial: agent.AcceptPartialConnectivity,
	}
	m.sm = Tree().Start(p, loop, m)
	m.sm.Send(cmdNetworkConnected)
	return m
}

// Disconnected ends the monitor. No callback follows, and no new probe.
func (m *Monitor) Disconnected() {
	m.disconnected = true
	m.abandonRound()
	m.sm.Send(cmdNetworkDisconnected)
}

// SetCapabilities tells of a change, such as to being metered.
func (m *Monitor) SetCapabilities(c aidl.Capability) { m.capabilities = c }

// SetLinkProperties tells of a change. A new portal API is a reason to probe again.
func (m *Monitor) SetLinkProperties(link aidl.LinkProperties) { m.sm.Send(linkChanged{link}) }

// ForceReevaluation asks for new probes on behalf of uid.
func (m *Monitor) ForceReevaluation(uid sim.UID) { m.sm.Send(forceReevaluation{uid}) }

// AcceptPartialConnectivity has a network count as validated without HTTPS.
func (m *Monitor) AcceptPartialConnectivity() { m.sm.Send(eventAcceptPartial) }

// LaunchCaptivePortalApp has the sign-in app started at the portal's page.
func (m *Monitor) LaunchCaptivePortalApp() { m.sm.Send(cmdLaunchApp) }

// AppFinished says that the user has left the sign-in app, and wants the network as it is, or else checked again.
func (m *Monitor) AppFinished(wantedAsIs bool) { m.sm.Send(appFinished{wantedAsIs}) }

// State returns the name of the machine's state.
func (m *Monitor) State() hsm.Name { return m.sm.Current() }

// note adds a line to the validation log, logcat and the trace.
func (m *Monitor) note(point *trace.Point, format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	m.Log.lines.PushLimit(line{m.proc.Scheduler().Wall(), text}, logLines)
	m.logcat.Info(text)
	m.proc.Trace(point, "%s", text)
}

const logLines = 20

// Log is a network's validation log, which outlives its monitor. The zero value is empty.
type Log struct{ lines ring.Buffer[line] }

type line struct {
	at   time.Time
	text string
}

// Dump writes the latest lines, oldest first.
func (l *Log) Dump(w io.Writer, indent string) {
	for _, line := range l.lines.Slice() {
		fmt.Fprintf(w, "%s%s - %s\n", indent, line.at.Format("2006-01-02T15:04:05.000"), printable.String(line.text))
	}
}
