// Package native is Android 5.1's window on wpa_supplicant. [WifiNative]
// turns calls into control commands, and [Monitor] turns the supplicant's event
// lines into typed events. Android 15's is native/wifinative.
//
// It models WifiNative.java, its JNI half and WifiMonitor.java of Android 5.1.
// It departs from them in four ways: a failure is an error with its cause
// rather than false; a disconnection caused by the access point keeps its BSSID
// and reason; there is no Wi-Fi Direct, WPS or Passpoint; and events that later
// supplicants added, such as AUTH-REJECT, are understood.
package native

import (
	"errors"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/internal/wpaconf"
	"github.com/wifistack/wifistack/sim"
)

// HAL is what this layer needs from the one below: wifi.h.
type HAL interface {
	// LoadDriver and UnloadDriver succeed if there is nothing to do.
	LoadDriver() error
	UnloadDriver() error
	IsDriverLoaded() bool

	// StartSupplicant returns once the daemon runs, and StopSupplicant once it is gone.
	StartSupplicant() error
	StopSupplicant() error
	ConnectToSupplicant() error
	CloseSupplicantConnection()

	// Command returns the supplicant's reply. One that begins with FAIL comes
	// with [hal.ErrFailed]. [hal.ErrTimeout] also ends the stream of events.
	Command(command string) (string, error)
	// WaitForEvent returns the next event, without its level. The end of the
	// connection, for any reason, is a CTRL-EVENT-TERMINATING event.
	WaitForEvent() string

	SetMaxTxPower(limit dot11.DBm) error

	// RequestDHCP and RenewDHCP wait for a lease. StopDHCP makes them return.
	RequestDHCP() (hal.Lease, error)
	RenewDHCP() (hal.Lease, error)
	StopDHCP()
}

// The causes that a command's error can wrap.
var (
	// ErrFailed is the reply FAIL.
	ErrFailed = hal.ErrFailed
	// ErrTimeout means that the supplicant hangs. The [Monitor] reports it as gone.
	ErrTimeout = hal.ErrTimeout
	// ErrBusy is the reply FAIL-BUSY: try again after the current scan.
	ErrBusy = errors.New("the supplicant is busy")
	// ErrUnknownCommand is the reply UNKNOWN COMMAND.
	ErrUnknownCommand = errors.New("the supplicant does not know the command")
	// ErrBadReply means that the reply did not have the expected form.
	ErrBadReply = errors.New("unexpected reply")
	// ErrBadArgument means that nothing was sent, as it would have changed the command's meaning.
	ErrBadArgument = errors.New("invalid argument")
)

// Lease is what a DHCP server granted.
type Lease = hal.Lease

// WifiNative sends commands for one interface. Its methods wait for the reply.
type WifiNative struct {
	proc  *sim.Process
	hal   HAL
	iface string

	monitor *Monitor // the one that StartMonitoring made

	configFile *wpaconf.Reader
	// lastListed is how many networks there were, which tells how much room the next list needs.
	lastListed int
}

// New returns the WifiNative for an interface, such as wlan0.
func New(p *sim.Process, hal HAL, iface string) *WifiNative {
	return &WifiNative{proc: p, hal: hal, iface: iface, configFile: new(wpaconf.Reader)}
}

// InterfaceName returns the name that commands are addressed to.
func (n *WifiNative) InterfaceName() string { return n.iface }

// LoadDriver loads the wlan driver.
func (n *WifiNative) LoadDriver() error {
	n.proc.Trace(traceLoadDriver, "%s", n.iface)
	return n.hal.LoadDriver()
}

// UnloadDriver unloads the wlan driver.
func (n *WifiNative) UnloadDriver() error {
	n.proc.Trace(traceUnloadDriver, "%s", n.iface)
	return n.hal.UnloadDriver()
}

// IsDriverLoaded reports whether the wlan driver is loaded.
func (n *WifiNative) IsDriverLoaded() bool { return n.hal.IsDriverLoaded() }

// StartSupplicant starts the daemon. [Monitor.Start] then connects to it.
func (n *WifiNative) StartSupplicant() error {
	n.proc.Trace(traceStartSupplicant, "%s", n.iface)
	return n.hal.StartSupplicant()
}

// KillSupplicant ends the daemon by force, for when it hangs or cannot be reached.
func (n *WifiNative) KillSupplicant() error {
	n.proc.Trace(traceKillSupplicant, "%s", n.iface)
	return n.hal.StopSupplicant()
}

// CloseSupplicantConnection closes the control sockets.
func (n *WifiNative) CloseSupplicantConnection() { n.hal.CloseSupplicantConnection() }

// SetMaxTxPower limits the radio's transmit power.
func (n *WifiNative) SetMaxTxPower(limit dot11.DBm) error { return n.hal.SetMaxTxPower(limit) }

// RequestDHCP obtains an address. It waits for up to 30 s, so call it from a task of its own.
func (n *WifiNative) RequestDHCP() (hal.Lease, error) {
	n.proc.Trace(traceRunDHCP, "%s", n.iface)
	return n.hal.RequestDHCP()
}

// RenewDHCP extends the current lease. It waits as RequestDHCP does.
func (n *WifiNative) RenewDHCP() (hal.Lease, error) { return n.hal.RenewDHCP() }

// StopDHCP ends a request under way and removes the address.
func (n *WifiNative) StopDHCP() { n.hal.StopDHCP() }
