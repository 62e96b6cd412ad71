package clientmode

import (
	"sync"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

const (
	connectable              hsm.Name = "ConnectableState"
	disconnected             hsm.Name = "DisconnectedState"
	connectingOrConnected    hsm.Name = "ConnectingOrConnectedState"
	l2Connecting             hsm.Name = "L2ConnectingState"
	l2Connected              hsm.Name = "L2ConnectedState"
	waitBeforeL3Provisioning hsm.Name = "WaitBeforeL3ProvisioningState"
	l3Provisioning           hsm.Name = "L3ProvisioningState"
	l3Connected              hsm.Name = "L3ConnectedState"
	roaming                  hsm.Name = "RoamingState"
)

type state = hsm.State[*Machine]

var tree = sync.OnceValue(func() *hsm.Tree[*Machine] {
	return hsm.NewTree("ClientModeImpl", disconnected,
		state{
			Name: connectable, Moves: []hsm.Name{l2Connecting},
			Enter: (*Machine).enterConnectable, Exit: (*Machine).exitConnectable, Handle: (*Machine).inConnectable,
		},
		state{
			Name: disconnected, Parent: connectable,
			Enter: (*Machine).enterDisconnected, Exit: (*Machine).beginTransition,
		},
		state{
			Name: connectingOrConnected, Parent: connectable, Moves: []hsm.Name{disconnected},
			Exit: (*Machine).exitConnectingOrConnected, Handle: (*Machine).inConnectingOrConnected,
		},
		state{
			Name: l2Connecting, Parent: connectingOrConnected, Moves: []hsm.Name{l3Provisioning},
			Enter: (*Machine).enterL2Connecting, Exit: (*Machine).exitL2Connecting, Handle: (*Machine).inL2Connecting,
		},
		state{
			Name: l2Connected, Parent: connectingOrConnected, Moves: []hsm.Name{waitBeforeL3Provisioning},
			Enter: (*Machine).enterL2Connected, Exit: (*Machine).exitL2Connected, Handle: (*Machine).inL2Connected,
		},
		state{
			Name: waitBeforeL3Provisioning, Parent: l2Connected, Moves: []hsm.Name{l3Provisioning},
			Enter: (*Machine).enterWaitBeforeL3Provisioning, Handle: (*Machine).inWaitBeforeL3Provisioning,
		},
		state{
			Name: l3Provisioning, Parent: l2Connected, Moves: []hsm.Name{l3Connected},
			Enter: (*Machine).enterL3Provisioning, Handle: (*Machine).inL3Provisioning,
		},
		state{
			Name: l3Connected, Parent: l2Connected, Moves: []hsm.Name{roaming},
			Enter: (*Machine).enterL3Connected, Exit: (*Machine).beginTransition, Handle: (*Machine).inL3Connected,
		},
		state{
			Name: roaming, Parent: l2Connected, Moves: []hsm.Name{l3Connected},
			Enter: (*Machine).enterRoaming, Exit: (*Machine).exitRoaming, Handle: (*Machine).inRoaming,
		},
	)
})

// Diagram returns the machine's states and legal moves.
func Diagram() hsm.Diagram { return tree().Diagram() }

// The messages have Android's names. The supplicant's events are messages too: see [wifinative.Event].
const (
	cmdReassociate        hsm.Command = "CMD_REASSOCIATE"
	cmdConnectingWatchdog hsm.Command = "CMD_CONNECTING_WATCHDOG_TIMER"
	cmdRoamWatchdog       hsm.Command = "CMD_ROAM_WATCHDOG_TIMER"
	cmdIPClientCreated    hsm.Command = "CMD_IPCLIENT_CREATED"
	cmdPreDhcpAction      hsm.Command = "CMD_PRE_DHCP_ACTION"
	cmdPostDhcpAction     hsm.Command = "CMD_POST_DHCP_ACTION"
	cmdIPConfigured       hsm.Command = "CMD_IP_CONFIGURATION_SUCCESSFUL"
	cmdIPLost             hsm.Command = "CMD_IP_CONFIGURATION_LOST"
	cmdGatewayLost        hsm.Command = "CMD_IP_REACHABILITY_FAILURE"
)

type (
	startConnect struct{ target Target }
	startRoam    struct {
		network wifi.NetworkID
		bssid   dot11.MAC
	}
	disconnect struct {
		network wifi.NetworkID
		why     string
	}
	screenChanged struct{ on bool }
	newLease      struct{ link wifi.DhcpInfo }
	rssiPoll      struct{}
)

func (startConnect) What() string  { return "CMD_START_CONNECT" }
func (startRoam) What() string     { return "CMD_START_ROAM" }
func (disconnect) What() string    { return "CMD_DISCONNECT" }
func (screenChanged) What() string { return "CMD_SCREEN_STATE_CHANGED" }
func (newLease) What() string      { return "CMD_IPV4_PROVISIONING_SUCCESS" }
func (rssiPoll) What() string      { return "CMD_RSSI_POLL" }
func (rssiPoll) Housekeeping()     {}
