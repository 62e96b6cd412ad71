package statemachine

import (
	"time"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

// Config is what a [WifiStateMachine] stands between.
type Config struct {
	// Native is required.
	Native Native
	// NetworkManagement runs the hotspot. Without it, a hotspot fails to start.
	NetworkManagement NetworkManagement
	// Scanner, if set, does all the framework's scanning, as in Android 13.
	// Otherwise the supplicant does, as in 5.1.
	Scanner Scanner
	// Listener may be nil.
	Listener Listener
	// Country, if set, is given to the driver whenever it starts.
	Country dot11.Country
}

// Listener hears of each change, with one call for each broadcast that is due.
// It runs on the machine's thread, so it must not call a method that waits for
// the machine.
type Listener interface {
	WifiStateChanged(state, previous wifi.State)
	APStateChanged(state, previous wifi.APState)
	SupplicantConnectionChanged(connected bool)
	// SupplicantStateChanged has authFailed set once after each wrong password.
	SupplicantStateChanged(state wifi.SupplicantState, authFailed bool)
	NetworkStateChanged(NetworkState)
	ScanAvailable(available bool)
	// ScanResultsAvailable has updated unset if a scan that an app asked for failed.
	ScanResultsAvailable(updated bool)
	RSSIChanged(rssi dot11.DBm)
	ConfiguredNetworksChanged(config wifi.Configuration, reason wifi.ChangeReason)
}

// NetworkState is the content of a STATE_CHANGE broadcast.
type NetworkState struct {
	Network wifi.NetworkInfo
	Link    wifi.DhcpInfo
	// BSSID is zero in the broadcasts that carry none.
	BSSID dot11.MAC
	// Info is nil unless the phone is connected.
	Info *wifi.Info
}

// WifiStateMachine runs Wi-Fi on a thread of its own. Any task of the same
// world may call its methods; those that return an error wait for the thread.
type WifiStateMachine struct {
	proc     *sim.Process
	loop     *sim.Loop
	sm       *hsm.Machine[*WifiStateMachine]
	native   Native
	netd     NetworkManagement
	scanner  Scanner
	listener Listener

	// What is wanted.
	mode       mode
	screenOn   bool
	country    dot11.Country
	maxTxPower *dot11.DBm // nil for no limit

	// What apps have been told.
	wifiState wifi.State
	apState   wifi.APState
	network   wifi.NetworkInfo
	info      wifi.Info

	startFailures int // of the supplicant, in a row
	driverStarts  int // tries in this stay in DriverStartingState
	store         configStore
	scan          scanState
	join          joinState
	link          linkState
	dhcp          dhcpState
	softAP        softAPState
}

const logSize = 3000

// New returns a machine with Wi-Fi off. A [WifiController] switches it on.
func New(p *sim.Process, config Config) *WifiStateMachine {
	if config.Native == nil {
		panic("statemachine.New needs Config.Native: give it native.New, on a HAL from package nativetest if need be")
	}
	if config.NetworkManagement == nil {
		config.NetworkManagement = noNetd{}
	}
	if config.Listener == nil {
		config.Listener = silence{}
	}
	m := &WifiStateMachine{
		proc: p, loop: p.NewLoop(),
		native: config.Native, netd: config.NetworkManagement, scanner: config.Scanner, listener: config.Listener,
		screenOn: true, country: config.Country,
		wifiState: wifi.StateDisabled, apState: wifi.APDisabled, network: wifi.NetworkInfo{State: wifi.Disconnected},
		info:  wifi.Info{SupplicantState: wifi.SupplicantUninitialized},
		store: configStore{host: p.Host(), native: config.Native, changed: config.Listener.ConfiguredNetworksChanged},
	}
	m.store.log = m.log()
	m.clearConnectionInfo()
	m.loop.Post(m.clearLeftovers)
	m.sm = machineTree().Start(p, m.loop, m)
	m.sm.SetLogSize(logSize)
	m.netd.SetListener(m.onNetdEvent)
	p.Go("WifiStateMachine", m.loop.Serve)
	return m
}

// Diagrams returns the states and legal moves of both machines.
func Diagrams() []hsm.Diagram {
	return []hsm.Diagram{machineTree().Diagram(), controllerTree().Diagram()}
}

// State returns the innermost active state, such as ConnectedState.
func (m *WifiStateMachine) State() hsm.Name { return m.sm.Current() }

// WifiState says whether Wi-Fi is on.
func (m *WifiStateMachine) WifiState() wifi.State { return m.wifiState }

// WifiApState says whether the hotspot is on.
func (m *WifiStateMachine) WifiApState() wifi.APState { return m.apState }

// NetworkInfo returns the state of the connection.
func (m *WifiStateMachine) NetworkInfo() wifi.NetworkInfo { return m.network }

// ConnectionInfo describes the connection, with the signal as last polled.
func (m *WifiStateMachine) ConnectionInfo() wifi.Info { return m.info }

// DhcpInfo returns the current lease.
func (m *WifiStateMachine) DhcpInfo() wifi.DhcpInfo { return m.dhcp.lease }

// CountryCode returns the country that the driver is told, or "".
func (m *WifiStateMachine) CountryCode() dot11.Country { return m.country }

// mode is what the controller wants. Each state that can last compares it with
// its own purpose on CMD_SET_OPERATIONAL_MODE.
type mode string

const (
	modeOff             mode = ""
	modeConnect         mode = "CONNECT_MODE"
	modeScanOnly        mode = "SCAN_ONLY_MODE"
	modeScanWithWifiOff mode = "SCAN_ONLY_WITH_WIFI_OFF_MODE"
	modeDriverStopped   mode = "DRIVER_STOPPED_MODE"
	modeSoftAP          mode = "SOFT_AP_MODE"
)

func (o mode) String() string {
	if o == modeOff {
		return "OFF"
	}
	return string(o)
}

func (o mode) needsSupplicant() bool { return o != modeOff && o != modeSoftAP }

// showsWifiOn reports whether apps are to see Wi-Fi as enabled.
func (o mode) showsWifiOn() bool { return o.needsSupplicant() && o != modeScanWithWifiOff }

func (m *WifiStateMachine) setMode(wanted mode) {
	if wanted == m.mode && wanted != modeSoftAP {
		return
	}
	m.proc.Trace(traceSetMode, "%s", wanted)
	m.mode = wanted
	m.sm.Send(cmdSetMode)
}

func (m *WifiStateMachine) setScreenOn(on bool) {
	if on != m.screenOn {
		m.screenOn = on
		m.sm.Send(cmdScreenChanged)
	}
}

// arm sends message after d, in place of any such message that is on its way.
func (m *WifiStateMachine) arm(message hsm.Message, d time.Duration) {
	m.sm.Remove(message)
	m.sm.SendDelayed(message, d)
}

func (m *WifiStateMachine) log() *zap.Logger { return m.proc.Logger("WifiStateMachine") }

// warn logs err, if there is one. It is for steps whose failure the machine
// outlives, because a guard timer or a later event puts things right.
func (m *WifiStateMachine) warn(step string, err error) {
	if err != nil {
		m.log().Warn("cannot "+step, zap.Error(err))
	}
}
