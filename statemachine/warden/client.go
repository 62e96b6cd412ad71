package warden

import (
	"fmt"
	"io"
	"sync"
	"time"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

// clientModeManager is ConcreteClientModeManager: it owns the client interface, from its making to its end.
type clientModeManager struct {
	warden *Warden
	log    *zap.Logger
	hsm    *hsm.Machine[*clientModeManager]
	// id is when it was made.
	id    time.Duration
	iface wifinative.Iface
	radio wifinative.Capabilities
	// wanted is the role that it was last asked to take.
	role, wanted Role
	state        wifi.State
	// mode answers for the connection. Outside ConnectModeState it refuses.
	mode connection
	// lastMode is kept for its log.
	lastMode ClientMode
}

const (
	idleState        hsm.Name = "IdleState"
	startedState     hsm.Name = "StartedState"
	scanOnlyState    hsm.Name = "ScanOnlyModeState"
	connectModeState hsm.Name = "ConnectModeState"
)

type (
	cmm         = clientModeManager
	clientState = hsm.State[*cmm]
)

var clientTree = sync.OnceValue(func() *hsm.Tree[*cmm] {
	return hsm.NewTree("ConcreteClientModeManager", idleState,
		clientState{Name: idleState, Moves: []hsm.Name{startedState}, Exit: (*cmm).exitIdle, Handle: (*cmm).inIdle},
		clientState{
			Name: startedState, Parent: idleState, Moves: []hsm.Name{scanOnlyState, connectModeState},
			Exit: (*cmm).exitStarted, Handle: (*cmm).inStarted,
		},
		clientState{Name: scanOnlyState, Parent: startedState, Enter: (*cmm).enterScanOnly},
		clientState{Name: connectModeState, Parent: startedState, Enter: (*cmm).enterConnect, Exit: (*cmm).exitConnect},
	)
})

const (
	cmdStart              hsm.Command = "CMD_START"
	cmdSwitchToScanOnly   hsm.Command = "CMD_SWITCH_TO_SCAN_ONLY_MODE"
	cmdSwitchToConnect    hsm.Command = "CMD_SWITCH_TO_CONNECT_MODE"
	cmdInterfaceDown      hsm.Command = "CMD_INTERFACE_DOWN"
	cmdInterfaceDestroyed hsm.Command = "CMD_INTERFACE_DESTROYED"
)

func newClientModeManager(w *Warden, role Role) *clientModeManager {
	c := &clientModeManager{
		warden: w, log: w.proc.Logger("WifiClientModeManager"), id: w.proc.Now(),
		role: RoleNone, state: wifi.StateDisabled, mode: noConnection{},
	}
	c.hsm = clientTree().New(w.proc, w.loop, c)
	c.hsm.StartNow()
	c.hsm.Send(cmdStart)
	c.setRole(role)
	return c
}

func (c *clientModeManager) setRole(role Role) {
	c.wanted = role
	if role == RolePrimary {
		c.hsm.Send(cmdSwitchToConnect)
	} else {
		c.hsm.Send(cmdSwitchToScanOnly)
	}
}

func (c *clientModeManager) stop() { c.hsm.QuitNow() }

func (c *clientModeManager) inIdle(message hsm.Message) bool {
	if message.What() != cmdStart.What() {
		return false
	}
	w := c.warden
	w.proc.Trace(traceClientStart, "for %s", c.wanted)
	iface, err := w.Native.SetupInterfaceForClientInScanMode(interfaceListener(c.hsm.Send))
	if err != nil {
		c.failToStart(c.wanted, "create the client interface", err)
		return true
	}
	c.iface = iface
	w.applyRadioSettings(iface)
	c.radio, err = w.Native.DeviceWiphyCapabilities(iface)
	w.warn("read what the radio can do", err)
	c.hsm.TransitionTo(startedState)
	return true
}

// interfaceListener turns what befalls an interface into a manager's messages.
func interfaceListener(send func(hsm.Message)) func(wifinative.InterfaceEvent) {
	return func(event wifinative.InterfaceEvent) {
		switch event {
		case wifinative.InterfaceDown:
			send(cmdInterfaceDown)
		case wifinative.InterfaceDestroyed:
			send(cmdInterfaceDestroyed)
		case wifinative.InterfaceUp:
		}
	}
}

func (c *clientModeManager) failToStart(role Role, action string, err error) {
	c.log.Error("Failed to "+action+"; switch Wi-Fi on again to retry", zap.Error(err))
	if role == RolePrimary {
		c.warden.Listener.OnWifiStateChanged(wifi.StateDisabled, wifi.StateUnknown)
	}
	c.stop()
}

func (c *clientModeManager) exitIdle() { c.warden.onClientStopped() }

func (c *clientModeManager) inStarted(message hsm.Message) bool {
	switch command, _ := message.(hsm.Command); command {
	case cmdSwitchToConnect:
		if c.role != RolePrimary {
			c.switchToConnect()
		}
	case cmdSwitchToScanOnly:
		if c.role != RoleScanOnly {
			c.hsm.TransitionTo(scanOnlyState)
		}
	case cmdInterfaceDown:
		c.warden.recovery.disable("Sta Interface Down")
		if c.role == RolePrimary {
			c.state = wifi.StateUnknown // which apps are told that it was
		}
		c.stop()
	case cmdInterfaceDestroyed:
		c.log.Error("The interface was destroyed; client mode is stopping")
		c.stop()
	default:
		return false
	}
	return true
}

func (c *clientModeManager) switchToConnect() {
	c.setState(wifi.StateEnabling)
	err := c.warden.Native.SwitchClientInterfaceToConnectivityMode(c.iface)
	if err != nil {
		c.state = wifi.StateDisabled
		c.failToStart(RolePrimary, "switch to connectivity mode", err)
		return
	}
	c.hsm.TransitionTo(connectModeState)
}

func (c *clientModeManager) exitStarted() {
	c.setRoleInternal(RoleNone)
	c.warden.Native.TeardownInterface(c.iface)
	c.setState(wifi.StateDisabled)
}

func (c *clientModeManager) enterScanOnly() {
	if c.role == RolePrimary {
		c.warden.warn("stop the supplicant", c.warden.Native.SwitchClientInterfaceToScanMode(c.iface))
	}
	c.setRoleInternal(RoleScanOnly)
	c.setState(wifi.StateDisabled)
}

func (c *clientModeManager) enterConnect() {
	w := c.warden
	c.lastMode = w.NewClientMode(c.iface, w.Listener)
	c.lastMode.SetScreenOn(w.radio.screenOn)
	c.mode = liveConnection{c.lastMode}
	c.setRoleInternal(RolePrimary)
	c.setState(wifi.StateEnabled)
}

func (c *clientModeManager) exitConnect() {
	c.setState(wifi.StateDisabling)
	c.mode = noConnection{}
	c.lastMode.Stop()
}

func (c *clientModeManager) setRoleInternal(role Role) {
	if role != c.role {
		c.role = role
		c.warden.Listener.OnRoleChanged(role, c.radio)
	}
}

// setState follows updateConnectModeState.
func (c *clientModeManager) setState(state wifi.State) {
	if previous := c.state; state != previous {
		c.state = state
		c.warden.proc.Trace(traceWifiState, "%s", state)
		c.warden.Listener.OnWifiStateChanged(state, previous)
	}
}

func (c *clientModeManager) dump(out io.Writer) {
	fmt.Fprintf(out, "\nDump of ClientModeManager id=%d\nmRole: %s\nmClientInterfaceName: %s\n",
		c.id.Milliseconds(), c.role, c.iface)
	c.hsm.Dump(out)
	if c.lastMode != nil {
		fmt.Fprintln(out)
		c.lastMode.Dump(out)
	}
}
