package statemachine

import (
	"github.com/wifistack/wifistack/native"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

// Messages from the controller, from other threads and from timers.
const (
	cmdSetMode       hsm.Command = "CMD_SET_OPERATIONAL_MODE"
	cmdScreenChanged hsm.Command = "CMD_SCREEN_STATE_CHANGED"

	cmdStartSupplicant      hsm.Command = "CMD_START_SUPPLICANT"
	cmdStopSupplicantFailed hsm.Command = "CMD_STOP_SUPPLICANT_FAILED"
	cmdRecover              hsm.Command = "CMD_RECOVERY_RESTART_WIFI"
	cmdDriverStartTimedOut  hsm.Command = "CMD_DRIVER_START_TIMED_OUT"
	cmdDriverStopTimedOut   hsm.Command = "CMD_DRIVER_STOP_TIMED_OUT"

	cmdRetryScan      hsm.Command = "CMD_DELAYED_SCAN"
	cmdScanTimedOut   hsm.Command = "CMD_SCAN_TIMED_OUT"
	cmdScannerDone    hsm.Command = "CMD_SCAN_COMPLETED"
	cmdScannerFailed  hsm.Command = "CMD_SCAN_FAILED"
	cmdAppScanResults hsm.Command = "CMD_SCAN_RESULTS_AVAILABLE"
	cmdPNOFound       hsm.Command = "CMD_PNO_NETWORK_FOUND"
	cmdPNOFailed      hsm.Command = "CMD_PNO_SCAN_FAILED"

	cmdLookForNetworks   hsm.Command = "CMD_AUTO_JOIN_SCAN"
	cmdReenableNetworks  hsm.Command = "CMD_ENABLE_ALL_NETWORKS"
	cmdConnectWatchdog   hsm.Command = "CMD_CONNECTING_WATCHDOG_TIMER"
	cmdDisconnectingWait hsm.Command = "CMD_DISCONNECTING_WATCHDOG_TIMER"
	cmdRoamWatchdog      hsm.Command = "CMD_ROAM_WATCHDOG_TIMER"
	cmdIPWatchdog        hsm.Command = "CMD_OBTAINING_IP_ADDRESS_WATCHDOG_TIMER"
	cmdIPSuccess         hsm.Command = "CMD_IP_CONFIGURATION_SUCCESSFUL"
	cmdIPLost            hsm.Command = "CMD_IP_CONFIGURATION_LOST"

	cmdStartAPSuccess hsm.Command = "CMD_START_AP_SUCCESS"
	cmdStartAPFailure hsm.Command = "CMD_START_AP_FAILURE"
	cmdSoftAPDied     hsm.Command = "CMD_AP_DIED"

	// These come round for ever, and are sent as a tick.
	cmdPeriodicScan hsm.Command = "CMD_PERIODIC_SCAN"
	cmdRSSIPoll     hsm.Command = "CMD_RSSI_POLL"
	cmdCheckStatus  hsm.Command = "CMD_CHECK_SUPPLICANT_STATUS"
	cmdRenewDHCP    hsm.Command = "CMD_RENEW_DHCP"
)

// tick is a command that stays out of the log, and begins a trace of its own.
type tick hsm.Command

func (t tick) What() string { return string(t) }
func (tick) Housekeeping()  {}

// event is a message from WifiMonitor.
type event struct{ native.Event }

func (e event) What() string {
	switch e.Event.(type) {
	case native.SupplicantConnectedEvent:
		return "SUP_CONNECTION_EVENT"
	case native.SupplicantDisconnectedEvent:
		return "SUP_DISCONNECTION_EVENT"
	case native.ConnectedEvent:
		return "NETWORK_CONNECTION_EVENT"
	case native.DisconnectedEvent:
		return "NETWORK_DISCONNECTION_EVENT"
	case native.StateChangeEvent:
		return "SUPPLICANT_STATE_CHANGE_EVENT"
	case native.ScanResultsEvent:
		return "SCAN_RESULTS_EVENT"
	case native.ScanFailedEvent:
		return "SCAN_FAILED_EVENT"
	case native.AuthFailureEvent:
		return "AUTHENTICATION_FAILURE_EVENT"
	case native.AuthRejectEvent:
		return "AUTHENTICATION_REJECTION_EVENT"
	case native.AssocRejectEvent:
		return "ASSOCIATION_REJECTION_EVENT"
	case native.NetworkAddedEvent:
		return "NETWORK_ADDED_EVENT"
	case native.NetworkRemovedEvent:
		return "NETWORK_REMOVED_EVENT"
	case native.SignalChangeEvent:
		return "SIGNAL_CHANGE_EVENT"
	case native.ChannelSwitchEvent:
		return "CHANNEL_SWITCH_EVENT"
	case native.DriverHungEvent:
		return "DRIVER_HUNG_EVENT"
	}
	return ""
}

// onEvent queues the events that some state has a use for.
func (m *WifiStateMachine) onEvent(e native.Event) {
	if message := (event{e}); message.What() != "" {
		m.sm.Send(message)
	}
}

// handlers is a state's processMessage, with a function for each kind of message.
type handlers struct {
	command func(*WifiStateMachine, hsm.Command) bool
	request func(*WifiStateMachine, *request) bool
	event   func(*WifiStateMachine, native.Event) bool
}

func (h handlers) handle(m *WifiStateMachine, message hsm.Message) bool {
	switch message := message.(type) {
	case *request:
		message.begun = true
		return h.request != nil && h.request(m, message)
	case event:
		return h.event != nil && h.event(m, message.Event)
	default:
		return h.command != nil && h.command(m, hsm.Command(message.What()))
	}
}
