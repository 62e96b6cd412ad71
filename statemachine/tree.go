package statemachine

import (
	"sync"

	"github.com/wifistack/wifistack/statemachine/hsm"
)

// WifiStateMachine's states.
const (
	defaultState            hsm.Name = "DefaultState"
	initialState            hsm.Name = "InitialState"
	supplicantStartingState hsm.Name = "SupplicantStartingState"
	supplicantStartedState  hsm.Name = "SupplicantStartedState"
	driverStartingState     hsm.Name = "DriverStartingState"
	driverStartedState      hsm.Name = "DriverStartedState"
	scanModeState           hsm.Name = "ScanModeState"
	connectModeState        hsm.Name = "ConnectModeState"
	disconnectedState       hsm.Name = "DisconnectedState"
	l2ConnectedState        hsm.Name = "L2ConnectedState"
	obtainingIPState        hsm.Name = "ObtainingIpState"
	connectedState          hsm.Name = "ConnectedState"
	roamingState            hsm.Name = "RoamingState"
	disconnectingState      hsm.Name = "DisconnectingState"
	driverStoppingState     hsm.Name = "DriverStoppingState"
	driverStoppedState      hsm.Name = "DriverStoppedState"
	supplicantStoppingState hsm.Name = "SupplicantStoppingState"
	softAPStartingState     hsm.Name = "SoftApStartingState"
	softAPStartedState      hsm.Name = "SoftApStartedState"
	tetheringState          hsm.Name = "TetheringState"
	tetheredState           hsm.Name = "TetheredState"
	untetheringState        hsm.Name = "UntetheringState"
)

type (
	wsm   = WifiStateMachine
	state = hsm.State[*WifiStateMachine]
	moves = []hsm.Name
)

var machineTree = sync.OnceValue(func() *hsm.Tree[*wsm] {
	return hsm.NewTree("WifiStateMachine", initialState,
		state{Name: defaultState, Handle: handlers{request: (*wsm).defaultRequest}.handle},

		// supplicant.go
		state{
			Name: initialState, Parent: defaultState,
			Moves: moves{initialState, supplicantStartingState, softAPStartingState},
			Enter: (*wsm).enterInitial, Exit: withdraws(cmdStartSupplicant),
			Handle: handlers{command: (*wsm).initialCommand}.handle,
		},
		state{
			Name: supplicantStartingState, Parent: defaultState,
			Moves:  moves{initialState, disconnectedState, scanModeState},
			Enter:  (*wsm).enterSupplicantStarting,
			Handle: handlers{event: (*wsm).supplicantStartingEvent}.handle,
		},
		state{
			Name: supplicantStartedState, Parent: defaultState, Moves: moves{initialState, supplicantStoppingState},
			Enter: (*wsm).enterSupplicantStarted, Exit: withdraws(cmdCheckStatus, cmdReenableNetworks, cmdRecover),
			Handle: handlers{
				(*wsm).supplicantStartedCommand, (*wsm).supplicantStartedRequest, (*wsm).supplicantStartedEvent,
			}.handle,
		},
		state{
			Name: supplicantStoppingState, Parent: defaultState, Moves: moves{initialState},
			Enter: (*wsm).enterSupplicantStopping, Exit: withdraws(cmdStopSupplicantFailed),
			Handle: handlers{command: (*wsm).supplicantStoppingCommand, event: (*wsm).supplicantStoppingEvent}.handle,
		},

		// driver.go
		state{
			Name: driverStartingState, Parent: supplicantStartedState, Moves: moves{disconnectedState, scanModeState},
			Enter: (*wsm).enterDriverStarting, Exit: withdraws(cmdDriverStartTimedOut),
			Handle: handlers{command: (*wsm).driverStartingCommand, event: (*wsm).driverStartingEvent}.handle,
		},
		state{
			Name: driverStoppingState, Parent: supplicantStartedState, Moves: moves{driverStoppedState},
			Enter: (*wsm).enterDriverStopping, Exit: withdraws(cmdDriverStopTimedOut),
			Handle: handlers{command: (*wsm).driverStoppingCommand, event: (*wsm).driverStoppingEvent}.handle,
		},
		state{
			Name: driverStoppedState, Parent: supplicantStartedState, Moves: moves{driverStartingState},
			Enter: (*wsm).enterDriverStopped, Handle: handlers{command: (*wsm).driverStoppedCommand}.handle,
		},
		state{
			Name: driverStartedState, Parent: supplicantStartedState,
			Moves: moves{driverStartingState, driverStoppingState, scanModeState, disconnectedState},
			Enter: (*wsm).enterDriverStarted, Exit: (*wsm).exitDriverStarted,
			Handle: handlers{
				(*wsm).driverStartedCommand, (*wsm).driverStartedRequest, (*wsm).driverStartedEvent,
			}.handle,
		},
		state{Name: scanModeState, Parent: driverStartedState, Enter: (*wsm).leaveNetwork},

		// connect.go and disconnected.go
		state{
			Name: connectModeState, Parent: driverStartedState, Moves: moves{obtainingIPState},
			Enter: (*wsm).enterConnectMode, Exit: (*wsm).exitConnectMode,
			Handle: handlers{(*wsm).connectModeCommand, (*wsm).connectModeRequest, (*wsm).connectModeEvent}.handle,
		},
		state{
			Name: disconnectedState, Parent: connectModeState,
			Enter: (*wsm).enterDisconnected, Exit: (*wsm).exitDisconnected,
			Handle: handlers{(*wsm).disconnectedCommand, (*wsm).disconnectedRequest, (*wsm).disconnectedEvent}.handle,
		},
		state{
			Name: disconnectingState, Parent: connectModeState,
			Enter: (*wsm).enterDisconnecting, Exit: withdraws(cmdDisconnectingWait),
			Handle: handlers{
				(*wsm).disconnectingCommand, (*wsm).disconnectingRequest, (*wsm).disconnectingEvent,
			}.handle,
		},

		// link.go, dhcp.go and roam.go
		state{
			Name: l2ConnectedState, Parent: connectModeState, Moves: moves{disconnectingState},
			Enter: (*wsm).enterL2Connected, Exit: (*wsm).exitL2Connected,
			Handle: handlers{(*wsm).l2ConnectedCommand, (*wsm).l2ConnectedRequest, (*wsm).l2ConnectedEvent}.handle,
		},
		state{
			Name: obtainingIPState, Parent: l2ConnectedState, Moves: moves{connectedState},
			Enter: (*wsm).enterObtainingIP, Exit: withdraws(cmdIPWatchdog),
			Handle: handlers{command: (*wsm).obtainingIPCommand}.handle,
		},
		state{
			Name: connectedState, Parent: l2ConnectedState, Moves: moves{roamingState},
			Enter: (*wsm).enterConnected, Exit: withdraws(cmdPeriodicScan),
			Handle: handlers{command: (*wsm).connectedCommand, event: (*wsm).connectedEvent}.handle,
		},
		state{
			Name: roamingState, Parent: l2ConnectedState, Moves: moves{connectedState},
			Enter: (*wsm).enterRoaming, Exit: withdraws(cmdRoamWatchdog),
			Handle: handlers{command: (*wsm).roamingCommand, event: (*wsm).roamingEvent}.handle,
		},

		// softap.go
		state{
			Name: softAPStartingState, Parent: defaultState, Moves: moves{initialState, tetheringState},
			Enter: (*wsm).enterSoftAPStarting, Handle: handlers{command: (*wsm).softAPStartingCommand}.handle,
		},
		state{
			Name: softAPStartedState, Parent: defaultState, Moves: moves{untetheringState},
			Handle: handlers{command: (*wsm).softAPStartedCommand}.handle,
		},
		state{
			Name: tetheringState, Parent: softAPStartedState, Moves: moves{tetheredState},
			Enter: (*wsm).enterTethering,
		},
		state{Name: tetheredState, Parent: softAPStartedState, Enter: (*wsm).enterTethered},
		state{
			Name: untetheringState, Parent: softAPStartedState, Moves: moves{initialState},
			Enter: (*wsm).enterUntethering,
		},
	)
})

// withdraws returns an exit action that stops a state's timers.
func withdraws(commands ...hsm.Command) func(*WifiStateMachine) {
	return func(m *WifiStateMachine) { m.withdraw(commands...) }
}

func (m *WifiStateMachine) withdraw(commands ...hsm.Command) {
	for _, command := range commands {
		m.sm.Remove(command)
	}
}
