package supplicant

import (
	"fmt"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim/trace"
	"github.com/wifistack/wifistack/supplicant/config"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// state is enum wpa_states.
type state int

const (
	stateDisconnected state = iota
	stateInterfaceDisabled
	stateInactive
	stateScanning
	stateAuthenticating
	stateAssociating
	stateAssociated
	stateFourWayHandshake
	stateGroupHandshake
	stateCompleted
)

func (s state) String() string {
	return [...]string{
		"DISCONNECTED", "INTERFACE_DISABLED", "INACTIVE", "SCANNING", "AUTHENTICATING",
		"ASSOCIATING", "ASSOCIATED", "4WAY_HANDSHAKE", "GROUP_HANDSHAKE", "COMPLETED",
	}[s]
}

// station is one interface, like struct wpa_supplicant. It is its device's [Listener].
type station struct {
	*Daemon
	name       string
	configFile string
	controlDir string
	config     *config.Config
	saver      config.Saver
	control    *ctrl.Server
	frontEnds  []frontEnd
	device     Device
	radio      Capabilities

	state   state
	works   []*work // the first may be running
	scanner scanner
	table   bssTable
	history map[*config.Network]*history
	address address
	counts  counters
	michael countermeasures

	link *link // from the first Authentication frame until the station leaves
	next *link // chosen, and waiting for the radio

	idle          bool // told to join nothing; wpa_s->disconnected
	autoReconnect bool
	reassociate   bool // the next choice is acted on even if it is the current access point
	ignored       ignoreList
	loggedOff     bool // by LOGOFF, until LOGON
	failures      int  // attempts that failed in a row
}

func (s *station) InterfaceChanged(up bool) {
	switch {
	case up && s.state == stateInterfaceDisabled:
		s.table.clearing.Stop()
		s.noticeAddress()
		s.setState(stateDisconnected)
		s.requestScan(0)
	case !up && s.state != stateInterfaceDisabled:
		s.cancelJoin()
		s.endLink()
		s.stopScanning()
		s.planClearing()
		s.setState(stateInterfaceDisabled)
	}
}

func (s *station) CountryChanged(country dot11.Country) { s.emit(countryChanged{country}) }

// EventsLost asks the kernel for what no timer would find out.
func (s *station) EventsLost() {
	s.log.Warn(s.name + ": events from the kernel were lost")
	s.scanner.foreign = false
	if l := s.link; l != nil && s.state >= stateAssociated {
		_, err := s.device.LinkStats(l.BSSID)
		if err != nil {
			s.Disconnected(l.BSSID, dot11.ReasonUnspecified, true)
		}
	}
	s.scheduleWork()
}

func (s *station) setState(next state) {
	if next == s.state {
		return
	}
	change := trace.StateChange{Machine: "wpa_supplicant", From: s.state.String(), To: next.String()}
	s.proc.TraceState(pointState, change)
	if s.log.shows(ctrl.Debug) {
		s.log.Detail(ctrl.Debug, "%s: State: %s -> %s", s.name, s.state, next)
	}
	s.state = next
	s.emit(stateChanged{})
}

// joining reports whether a connection is being made, or waits for the radio.
func (s *station) joining() bool { return s.next != nil || s.link != nil && s.state != stateCompleted }

// rest picks the state of a station that is neither scanning nor joining.
func (s *station) rest() {
	switch {
	case s.link != nil || s.next != nil || s.state == stateInterfaceDisabled:
	case s.idle || s.hasEnabledNetwork():
		s.setState(stateDisconnected)
	default:
		s.setState(stateInactive)
	}
}

func (s *station) monitored() bool {
	return s.global.Monitored(ctrl.Info) || s.control.Monitored(ctrl.Info)
}

// notify tells the monitors, like wpa_msg_ctrl.
func (s *station) notify(point *trace.Point, text string) { s.notifyAt(ctrl.Info, point, text) }

func (s *station) notifyAt(level ctrl.Level, point *trace.Point, text string) {
	s.global.Event(point, level, s.name, text)
	s.control.Event(point, level, s.name, text)
}

// announce tells the log and the monitors, like wpa_msg.
func (s *station) announce(point *trace.Point, text string) {
	s.log.Info(s.name + ": " + text)
	s.notify(point, text)
}

// say announces a step that is routine in a trace.
func (s *station) say(format string, args ...any) {
	s.announce(pointRoutineEvent, fmt.Sprintf(format, args...))
}

// logFailure is for a request whose failure leaves nothing else to be done.
func (s *station) logFailure(action string, err error) {
	if err != nil {
		s.log.Warn(s.name + ": Failed to " + action + ": " + err.Error())
	}
}

func escape(ssid dot11.SSID) string { return ctrl.Escape(string(ssid)) }
