package warden

import (
	"cmp"
	"fmt"
	"io"
	"sync"
	"time"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/macaddr"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

// Hotspot is a hotspot to start: SoftApModeConfiguration.
type Hotspot struct {
	Config wifi.SoftAPConfiguration
	// LocalOnly marks an app's own. It is not brought back by a recovery.
	LocalOnly bool
}

// SoftAPState is a change in a hotspot's state: SoftApState.
type SoftAPState struct {
	State, Previous wifi.APState
	LocalOnly       bool
	// Failure and Cause go with [wifi.APFailed].
	Failure wifi.StartFailure
	Cause   error
}

// softAPManager is SoftApManager: it owns the hotspot's interface, from its making to its end.
type softAPManager struct {
	Hotspot
	warden *Warden
	log    *zap.Logger
	hsm    *hsm.Machine[*softAPManager]
	id     time.Duration
	iface  wifinative.Iface
	state  wifi.APState

	stopServing func()
	info        wifi.SoftAPInfo
	clients     []dot11.MAC // oldest first
	// lingering are the clients that hostapd failed to send away.
	lingering []unwanted
}

const activeState hsm.Name = "ActiveState"

type (
	sam         = softAPManager
	softAPState = hsm.State[*sam]
)

var softAPTree = sync.OnceValue(func() *hsm.Tree[*sam] {
	return hsm.NewTree("SoftApManager", idleState,
		softAPState{Name: activeState, Exit: (*sam).exitActive},
		softAPState{Name: idleState, Parent: activeState, Moves: []hsm.Name{startedState}, Handle: (*sam).inIdle},
		softAPState{
			Name: startedState, Parent: activeState,
			Enter: (*sam).enterStarted, Exit: (*sam).exitStarted, Handle: (*sam).inStarted,
		},
	)
})

const (
	cmdFailure     hsm.Command = "CMD_FAILURE"
	cmdIdleTimeout hsm.Command = "CMD_NO_ASSOCIATED_STATIONS_TIMEOUT"
	cmdSendAway    hsm.Command = "CMD_FORCE_DISCONNECT_PENDING_CLIENTS"
)

type (
	infoChanged     struct{ info wifi.SoftAPInfo }
	stationsChanged struct {
		client    dot11.MAC
		connected bool
	}
	updateConfig struct{ newTimeout bool }
)

func (infoChanged) What() string     { return "CMD_AP_INFO_CHANGED" }
func (stationsChanged) What() string { return "CMD_ASSOCIATED_STATIONS_CHANGED" }
func (updateConfig) What() string    { return "CMD_UPDATE_CONFIG" }

// halListener turns hostapd's callbacks into messages.
type halListener struct{ hsm *hsm.Machine[*softAPManager] }

func (l halListener) OnFailure()                         { l.hsm.Send(cmdFailure) }
func (l halListener) OnInfoChanged(info wifi.SoftAPInfo) { l.hsm.Send(infoChanged{info}) }

func (l halListener) OnConnectedClientsChanged(client dot11.MAC, connected bool) {
	l.hsm.Send(stationsChanged{client, connected})
}

func newSoftAPManager(w *Warden, hotspot Hotspot) *softAPManager {
	s := &softAPManager{
		Hotspot: hotspot, warden: w, log: w.proc.Logger("SoftApManager"), id: w.proc.Now(), state: wifi.APDisabled,
	}
	s.hsm = softAPTree().New(w.proc, w.loop, s)
	s.hsm.StartNow()
	s.setState(SoftAPState{State: wifi.APEnabling})
	s.hsm.Send(cmdStart)
	return s
}

func (s *softAPManager) stop() {
	if s.state == wifi.APEnabling { // CMD_START has yet to have its turn
		s.setState(SoftAPState{State: wifi.APDisabling})
	}
	s.hsm.QuitNow()
}

func (s *softAPManager) inIdle(message hsm.Message) bool {
	if message.What() != cmdStart.What() {
		return false
	}
	failure, err := s.start()
	if err == nil {
		s.hsm.TransitionTo(startedState)
		return true
	}
	s.fail(failure, err)
	return true
}

// start follows startSoftAp.
func (s *softAPManager) start() (failure wifi.StartFailure, err error) {
	w, config := s.warden, s.Config
	s.iface, err = w.Native.SetupInterfaceForSoftAPMode(interfaceListener(s.hsm.Send))
	if err == nil {
		err = w.applyCountry()
	}
	if err == nil {
		err = w.Native.SetAPMACAddress(s.iface, cmp.Or(config.BSSID, macaddr.Random(w.proc.Rand())))
	}
	if err != nil {
		return wifi.StartFailureGeneral, err
	}
	freq, failure, err := s.chooseChannel()
	if err != nil {
		return failure, err
	}
	w.proc.Trace(traceSoftAPStart, "%s on %d MHz, %s", config.APConfiguration, freq, s.iface)
	err = w.Native.StartSoftAP(s.iface, wifinative.SoftAP{
		SSID: config.SSID, Security: cmp.Or(config.Security, dot11.Open), Passphrase: config.Passphrase,
		Hidden: config.Hidden, Frequency: freq,
	}, halListener{s.hsm})
	if err == nil {
		s.stopServing, err = w.ServeAddresses(s.iface, s.LocalOnly)
	}
	return wifi.StartFailureGeneral, err
}

func (s *softAPManager) fail(failure wifi.StartFailure, cause error) {
	s.log.Error("The hotspot has failed: "+failure.String(), zap.Error(cause))
	s.setState(SoftAPState{State: wifi.APFailed, Failure: failure, Cause: cause})
	s.stop()
}

func (s *softAPManager) enterStarted() {
	s.setState(SoftAPState{State: wifi.APEnabled})
	s.rescheduleTimeout()
}

func (s *softAPManager) inStarted(message hsm.Message) bool {
	switch msg := message.(type) {
	case infoChanged:
		s.info = msg.info
		s.report()
	case stationsChanged:
		s.updateClients(msg.client, msg.connected)
	case updateConfig:
		s.applyLimits(msg.newTimeout)
	case hsm.Command:
		s.handleCommand(msg)
	default:
		return false
	}
	return true
}

func (s *softAPManager) handleCommand(command hsm.Command) {
	switch command {
	case cmdSendAway:
		s.sendLingeringAway()
	case cmdIdleTimeout:
		s.warden.proc.Trace(traceIdleTimeout, "no client for %v", s.shutdownTimeout())
		s.log.Info(fmt.Sprintf("Timeout message received. Stopping soft AP, which had no client for %v",
			s.shutdownTimeout()))
		s.stop()
	case cmdInterfaceDestroyed:
		s.stop()
	case cmdFailure:
		s.fail(wifi.StartFailureGeneral, errHostapdFailed)
	case cmdInterfaceDown:
		s.fail(wifi.StartFailureGeneral, errInterfaceDown)
	}
}

func (s *softAPManager) exitStarted() {
	s.setState(SoftAPState{State: wifi.APDisabling})
	s.stopServing()
	s.info, s.clients = wifi.SoftAPInfo{}, nil
	s.warden.Listener.OnSoftAPClientsOrInfoChanged(s.info, nil)
}

func (s *softAPManager) exitActive() {
	if s.iface != "" {
		s.warden.Native.TeardownInterface(s.iface)
	}
	s.warden.onSoftAPStopped()
	// One that never started stays FAILED, as in Android.
	if s.state != wifi.APFailed {
		s.setState(SoftAPState{State: wifi.APDisabled})
	}
}

// setState follows updateApState.
func (s *softAPManager) setState(change SoftAPState) {
	change.Previous, change.LocalOnly = s.state, s.LocalOnly
	s.state = change.State
	s.warden.proc.Trace(traceAPState, "%s", change.State)
	s.warden.Listener.OnSoftAPStateChanged(change)
}

func (s *softAPManager) dump(out io.Writer) {
	fmt.Fprintf(out, "\nDump of SoftApManager id=%d\nmApInterfaceName: %s\nmCurrentApState: %s\nLocal only: %t\n",
		s.id.Milliseconds(), s.iface, s.state, s.LocalOnly)
	fmt.Fprintf(out, "mCurrentSoftApConfiguration: %s\nmCurrentSoftApInfo: %s, %d MHz\n",
		s.Config.APConfiguration, s.info.BSSID, s.info.Frequency)
	fmt.Fprintf(out, "getConnectedClientList().size(): %d of %d %v\nmTimeoutEnabled: %t, after %v\n",
		len(s.clients), s.maxClients(), s.clients, !s.Config.NoAutoShutdown, s.shutdownTimeout())
	s.hsm.Dump(out)
}
