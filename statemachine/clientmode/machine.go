package clientmode

import (
	"fmt"
	"io"
	"time"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/hsm"
	"github.com/wifistack/wifistack/statemachine/ipclient"
)

// Config is what the machine stands on.
type Config struct {
	Iface       wifinative.Iface
	Native      Native
	NewIPClient func(wifinative.Iface, ipclient.Callbacks) IPClient
	Listener    Listener
}

// Network is the part of a [Target] that goes on to the supplicant.
type Network = wifinative.Network

// Target is a network to join, with all that has been decided about it.
type Target struct {
	Network
	// Pinned marks a BSSID that the user chose. One that selection chose holds for this attempt alone.
	Pinned bool
	// MAC is the address to show. The zero value stands for the radio's own.
	MAC dot11.MAC
	// Static, if its address is valid, takes the place of DHCP.
	Static  wifi.DhcpInfo
	Metered bool
}

// EAP is the part of a [Network] for 802.1X.
type EAP = wifinative.EAP

// Machine is ClientModeImpl. Call its methods on the Wi-Fi thread.
type Machine struct {
	proc     *sim.Process
	loop     *sim.Loop
	log      *zap.Logger
	hsm      *hsm.Machine[*Machine]
	iface    wifinative.Iface
	native   Native
	listener Listener

	newIPClient func(wifinative.Iface, ipclient.Callbacks) IPClient
	ipClient    IPClient
	// ipClients counts those that were made. Only the last is listened to.
	ipClients int
	// fences counts the attempts for which the supplicant's older events have yet to pass.
	fences int

	// network is the one that is being joined, or has been. Its ID is NoNetwork in DisconnectedState.
	network Target
	attempt attempt
	status  Status
	// announced is the state that apps last heard of.
	announced wifi.DetailedState

	screenOn bool
	level    int // of the signal, in bars, as apps last heard
	polled   time.Duration
	// gatewayChecked is when IpClient was last asked to probe.
	gatewayChecked time.Duration
	gatewayLosses  losses
	// The radio may doze only while neither of these wants it awake.
	awakeForDHCP, awakeForLock bool
}

// attempt is how far the latest join or roam has come.
type attempt struct {
	// begun is set by the supplicant's first handshake state. Whatever it says before is about the past.
	begun      bool
	associated bool
	notFound   int
	// detail is for the report of a failure.
	detail string
}

const logSize = 100

// New returns a machine in DisconnectedState, for an interface that the supplicant has. It waits for the
// daemons, and must be called on the Wi-Fi thread, which is loop.
func New(p *sim.Process, loop *sim.Loop, config Config) *Machine {
	m := &Machine{
		proc: p, loop: loop, log: p.Logger("WifiClientModeImpl"), iface: config.Iface, native: config.Native,
		listener: config.Listener, newIPClient: config.NewIPClient, status: Idle(), level: noLevel,
	}
	m.network.ID = wifi.NoNetwork
	m.hsm = tree().New(p, loop, m)
	m.hsm.SetLogSize(logSize)
	m.hsm.StartNow()
	return m
}

// Idle returns the status of a phone that is neither on a network nor joining one.
func Idle() Status {
	return Status{
		Info:   wifi.Info{NetworkID: wifi.NoNetwork, RSSI: wifi.InvalidRSSI, LinkSpeed: -1, RxLinkSpeed: -1},
		Target: wifi.NoNetwork,
	}
}

// Stop leaves any network and ends the machine. Requests that wait are dropped. As in Android, an attempt that is
// cut short is reported as a [Loss] alone: it has not failed.
func (m *Machine) Stop() { m.hsm.QuitNow() }

// Status returns the state of the connection. Any task may call it.
func (m *Machine) Status() Status { return m.status }

// StartConnectToNetwork leaves any network for this one. What it displaces is reported as a [Loss] alone.
func (m *Machine) StartConnectToNetwork(target Target) { m.hsm.Send(startConnect{target}) }

// StartRoamToNetwork moves to another access point of the current network, and keeps the address. It is ignored
// unless the phone has an address on that network, and is not roaming already.
func (m *Machine) StartRoamToNetwork(id wifi.NetworkID, bssid dot11.MAC) {
	m.hsm.Send(startRoam{id, bssid})
}

// Disconnect leaves a network, or gives up joining it. [wifi.NoNetwork] stands for whichever that is.
func (m *Machine) Disconnect(id wifi.NetworkID, why string) { m.hsm.Send(disconnect{id, why}) }

// Reassociate joins the current network again.
func (m *Machine) Reassociate() { m.hsm.Send(cmdReassociate) }

// SetScreenOn starts or stops the polling of the signal, which nobody needs in the dark.
func (m *Machine) SetScreenOn(on bool) { m.hsm.Send(screenChanged{on}) }

// SetPowerSave is how a Wi-Fi lock keeps the radio awake, and lets it doze again.
func (m *Machine) SetPowerSave(allowed bool) {
	m.awakeForLock = !allowed
	m.applyPowerSave()
}

func (m *Machine) applyPowerSave() {
	m.warn("set power save", m.native.SetPowerSave(m.iface, !m.awakeForDHCP && !m.awakeForLock))
}

// Dump writes the machine's part of dumpsys wifi.
func (m *Machine) Dump(out io.Writer) {
	fmt.Fprintln(out, "Dump of ClientModeImpl")
	m.hsm.Dump(out)
	fmt.Fprintf(out, "mWifiInfo %s\nmLastBssid %s\nmLastNetworkId %d\nmTargetNetworkId %d\nmLastSignalLevel %d\n",
		m.status.Info, m.status.BSSID, m.status.NetworkID, m.status.Target, m.level)
	m.ipClient.Dump(out)
}

// warn is for a request whose failure leaves nothing else to be done. If a daemon has died, SelfRecovery hears of it.
func (m *Machine) warn(action string, err error) {
	if err != nil {
		m.log.Warn("Failed to "+action, zap.Error(err))
	}
}

// announce follows sendNetworkChangeBroadcast: apps hear of a state once.
func (m *Machine) announce(state wifi.DetailedState) {
	if state != m.announced {
		m.announced = state
		m.listener.OnNetworkStateChanged(state)
	}
}
