package warden

import (
	"fmt"
	"io"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/service/scanning"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/clientmode"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

// Config is what the warden stands on.
type Config struct {
	Native Native
	// NewClientMode is called on the Wi-Fi thread each time that Wi-Fi comes on.
	NewClientMode func(wifinative.Iface, clientmode.Listener) ClientMode
	// ServeAddresses gives a hotspot's interface a subnet and a DHCP server, until stop is called. Unless it is
	// local-only, its clients share the phone's own network.
	ServeAddresses func(iface wifinative.Iface, localOnly bool) (stop func(), err error)
	Listener       Listener
}

// ClientMode is what the warden needs of [clientmode.Machine], which documents the methods.
type ClientMode interface {
	Status() clientmode.Status
	StartConnectToNetwork(clientmode.Target)
	StartRoamToNetwork(wifi.NetworkID, dot11.MAC)
	Disconnect(id wifi.NetworkID, why string)
	Reassociate()
	SetScreenOn(bool)
	SetPowerSave(allowed bool)
	Stop()
	Dump(io.Writer)
}

// Listener hears what the warden and all under it do. Its methods run on the Wi-Fi thread.
type Listener interface {
	clientmode.Listener
	// OnRoleChanged comes before the change of state that goes with it. radio is what the chip can do.
	OnRoleChanged(role Role, radio Capabilities)
	OnWifiStateChanged(state, previous wifi.State)

	OnSoftAPStateChanged(SoftAPState)
	OnSoftAPClientsOrInfoChanged(info wifi.SoftAPInfo, clients []dot11.MAC)
	OnBlockedClientConnecting(client dot11.MAC, reason wifi.BlockReason)
}

// Capabilities is what the radio can do.
type Capabilities = wifinative.Capabilities

// Role is what the client interface is for.
type Role string

// The roles, by Android's names.
const (
	RoleNone     Role = "none"
	RoleScanOnly Role = "ROLE_CLIENT_SCAN_ONLY"
	RolePrimary  Role = "ROLE_CLIENT_PRIMARY"
)

// Toggles is what the user's switches come to.
type Toggles struct {
	Wifi bool
	// ScanOnly keeps the radio scanning while Wi-Fi is off.
	ScanOnly bool
	Airplane bool
}

func (t Toggles) role() Role {
	switch {
	case t.Wifi:
		return RolePrimary
	case t.ScanOnly:
		return RoleScanOnly
	}
	return RoleNone
}

// Warden is ActiveModeWarden. Call its methods on the Wi-Fi thread, unless they say otherwise.
type Warden struct {
	Config
	proc     *sim.Process
	loop     *sim.Loop
	log      *zap.Logger
	hsm      *hsm.Machine[*Warden]
	recovery selfRecovery

	toggles Toggles
	radio   radioSettings
	// Each manager is nil while that use of the chip is off.
	client *clientModeManager
	softAP *softAPManager
	// interrupted is the hotspot that a recovery will bring back.
	interrupted *Hotspot
	// graveyard has the latest managers that stopped, for dumpsys.
	graveyard []dumper
}

type dumper interface{ dump(io.Writer) }

// New returns a warden with everything off, until it is given the toggles. loop is the Wi-Fi thread.
func New(p *sim.Process, loop *sim.Loop, config Config) *Warden {
	w := &Warden{Config: config, proc: p, loop: loop, log: p.Logger("WifiActiveModeWarden")}
	w.recovery = selfRecovery{warden: w, log: p.Logger("WifiSelfRecovery")}
	w.hsm = controllerTree().Start(p, loop, w)
	w.hsm.SetLogSize(100)
	config.Native.SetStatusListener(&w.recovery)
	return w
}

// Diagrams returns the states and legal moves of the warden and its two managers.
func Diagrams() []hsm.Diagram {
	return []hsm.Diagram{controllerTree().Diagram(), clientTree().Diagram(), softAPTree().Diagram()}
}

// SetToggles has the client interface take the role that the switches ask for. It is also how the user brings
// Wi-Fi back after it has failed. Airplane mode's coming on stops the hotspot too.
func (w *Warden) SetToggles(toggles Toggles) {
	w.proc.Trace(traceToggled, "%s", toggles.role())
	w.hsm.Send(toggled{toggles})
}

// StartSoftAP starts a hotspot, in place of any other.
func (w *Warden) StartSoftAP(hotspot Hotspot) {
	w.proc.Trace(traceStartSoftAP, "%s", hotspot.Config.APConfiguration)
	w.hsm.Send(setAP{&hotspot})
}

// StopSoftAP stops the hotspot, if there is one.
func (w *Warden) StopSoftAP() { w.hsm.Send(setAP{}) }

// UpdateSoftAPConfiguration gives a tethering hotspot new limits. Anything else waits for its next start.
func (w *Warden) UpdateSoftAPConfiguration(config wifi.SoftAPConfiguration) {
	w.hsm.Send(updateAP{config})
}

// Restart has SelfRecovery stop Wi-Fi and the hotspot and start them again. It does not count towards the limit.
func (w *Warden) Restart(why string) { w.recovery.restart(why) }

// Scanner returns the way to scan, for the scanning service.
func (w *Warden) Scanner() scanning.Wificond { return w.Native.Scanner() }

// bury keeps a manager's log after it has stopped.
func (w *Warden) bury(manager dumper) {
	const kept = 3
	w.graveyard = append(w.graveyard[max(len(w.graveyard)+1-kept, 0):], manager)
}

// Dump writes the part of dumpsys wifi that is about modes and connections. Any task may call it.
func (w *Warden) Dump(out io.Writer) {
	fmt.Fprintln(out, "Dump of WifiActiveModeWarden")
	w.hsm.Dump(out)
	w.recovery.dump(out)
	if w.client != nil {
		w.client.dump(out)
	}
	if w.softAP != nil {
		w.softAP.dump(out)
	}
	fmt.Fprintf(out, "\nDump of ActiveModeWarden.Graveyard\nStopped managers: %d\n", len(w.graveyard))
	for _, manager := range w.graveyard {
		manager.dump(out)
	}
	fmt.Fprintln(out)
	w.Native.Dump(out)
}
