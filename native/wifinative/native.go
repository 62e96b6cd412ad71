package wifinative

import (
	"fmt"
	"io"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim"
)

// Properties is init's property service.
type Properties interface {
	Get(name string) string
	// Set does not wait. ctl.start, ctl.stop and ctl.restart control a service, whose state init then writes to
	// init.svc.NAME.
	Set(name, value string) error
	// Watch calls changed at each write of a property, until cancel is called.
	Watch(name string, changed func(value string)) (cancel func())
}

// Config is what WifiNative needs from the phone.
type Config struct {
	// Properties is that of an init with a service named after each [Daemon]. The supplicant's and hostapd's are
	// disabled and oneshot. The other two run from boot, and init restarts them.
	Properties Properties
	Interfaces *netdev.Namespace
}

// Native is WifiNative. Its methods may wait, and belong to the Wi-Fi thread. The interfaces that it serves,
// warden.Native and clientmode.Native, document them.
type Native struct {
	proc   *sim.Process
	loop   *sim.Loop
	log    *zap.Logger
	config Config
	status StatusListener

	hal        *vendorHal
	wificond   *wificondClient
	supplicant *supplicantHal
	hostapd    *hostapdHal
	// The daemons of the last two, which do not start them themselves.
	supplicantDaemon, hostapdDaemon *daemon

	initialized bool
	client      *clientIface  // nil if there is none
	hotspot     *hotspotIface // likewise
}

// New returns a WifiNative whose Wi-Fi thread is loop. The first thing that it does there is to stop whatever an
// earlier system_server left running. Give ipc a call timeout, by which a hung daemon is found out.
func New(ipc *binder.Process, loop *sim.Loop, config Config) *Native {
	proc := ipc.Owner()
	n := &Native{proc: proc, loop: loop, log: proc.Logger("WifiNative"), config: config}
	n.hal = &vendorHal{daemon: &daemon{native: n, name: VendorHAL}, ipc: ipc}
	n.wificond = &wificondClient{daemon: &daemon{native: n, name: Wificond}, ipc: ipc}
	n.supplicantDaemon = &daemon{native: n, name: Supplicant, onDemand: true}
	n.hostapdDaemon = &daemon{native: n, name: Hostapd, onDemand: true}
	n.supplicant = newSupplicantHal(ipc, loop, n.supplicantDaemon.died, n.broadcast)
	n.hostapd = newHostapdHal(ipc, loop, n.hostapdDaemon.died)
	proc.OnExit(config.Interfaces.Watch(n.deviceChanged))
	loop.Post(n.initialize)
	return n
}

// initialize ends the work of a system_server that died, whose daemons may still hold a link or run a hotspot.
func (n *Native) initialize() {
	if n.initialized {
		return
	}
	n.initialized = true
	n.proc.Trace(traceInitialize, "stops what was left running")
	n.supplicantDaemon.stop()
	n.hostapdDaemon.stop()
	if !n.hal.running() {
		return // the next one unloads the driver as it starts
	}
	wasStarted, err := n.hal.connect()
	n.warn("stop the vendor HAL", err)
	n.hal.release()
	if wasStarted && n.wificond.running() {
		n.warn("reset wificond", n.wificond.reset())
	}
}

// SetStatusListener names who hears that Wi-Fi has broken.
func (n *Native) SetStatusListener(listener StatusListener) { n.status = listener }

// tell posts, so that the listener never runs inside a call of its own.
func (n *Native) tell(report func(StatusListener)) {
	n.loop.Post(func() {
		if n.status != nil {
			report(n.status)
		}
	})
}

// warn is for a step of a teardown, which goes on regardless.
func (n *Native) warn(action string, err error) {
	if err != nil {
		n.log.Warn("Failed to "+action, zap.Error(err))
	}
}

// Dump writes the interfaces and the daemons, for dumpsys. It calls none of them.
func (n *Native) Dump(out io.Writer) {
	fmt.Fprintln(out, "Dump of WifiNative")
	if c := n.client; c != nil {
		c.dump(out, c.kind())
	}
	if h := n.hotspot; h != nil {
		h.dump(out, "AP")
	}
	fmt.Fprintf(out, "Low latency: %t\n", n.hal.lowLatency)
	for _, d := range []*daemon{n.hal.daemon, n.wificond.daemon, n.supplicantDaemon, n.hostapdDaemon} {
		d.dump(out)
	}
}
