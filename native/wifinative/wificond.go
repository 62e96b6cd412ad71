package wifinative

import (
	"errors"
	"fmt"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	aidl "github.com/wifistack/wifistack/binder/aidl/wificond"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wificond"
	"github.com/wifistack/wifistack/sim"
)

var errNoScanner = errors.New("there is no interface to scan on: switch Wi-Fi on")

// wificondClient is WifiNative's use of WifiNl80211Manager. Unlike a bare [wificond.Manager] it never waits for a
// dead wificond to come back, but fails until an interface is set up again.
type wificondClient struct {
	*daemon
	ipc  *binder.Process
	door frontDoor

	// turn is for the manager, which the Wi-Fi thread and the scanning service's both call.
	turn    sim.Mutex
	manager *wificond.Manager // nil unless the client interface is set up in a living wificond
	// listener is the scanning service, which outlasts interfaces. It may be nil.
	listener aidl.Listener
	// scanning and pno say that it waits for a scan of that kind.
	scanning, pno bool
}

func (w *wificondClient) proxy() aidl.Proxy { return aidl.Proxy{Binder: w.door.Binder} }

func (w *wificondClient) connect() (err error) {
	if w.inUse {
		return nil
	}
	w.door.close()
	w.door, err = w.open(w.ipc, aidl.ServiceName)
	return err
}

func (w *wificondClient) release() {
	w.inUse = false
	w.door.close()
}

// reset has wificond forget the interfaces of an earlier system_server.
func (w *wificondClient) reset() error {
	defer w.release()
	err := w.connect()
	if err != nil {
		return err
	}
	return w.check(w.proxy().TearDownInterfaces())
}

func (w *wificondClient) lock() { w.native.proc.Scheduler().Lock(&w.turn, "wificond") }

func (w *wificondClient) setUpClient(iface Iface) error {
	w.lock()
	defer w.turn.Unlock()
	w.manager = wificond.NewManager(w.ipc, string(iface))
	return w.check(w.manager.SetUp(scanEvents{w, w.manager}))
}

// tearDownClient fails the scans under way, whose end wificond will now tell nobody.
func (w *wificondClient) tearDownClient() error {
	w.lock()
	defer w.turn.Unlock()
	manager := w.manager
	if manager == nil {
		return nil
	}
	err := w.check(manager.TearDownClientInterface())
	events := scanEvents{w, manager}
	if w.scanning {
		err = errors.Join(err, events.OnScanFailed())
	}
	if w.pno {
		err = errors.Join(err, events.OnPnoScanFailed())
	}
	w.manager = nil
	return err
}

func (w *wificondClient) call(do func(*wificond.Manager) error) error {
	w.lock()
	defer w.turn.Unlock()
	if w.manager == nil || !w.inUse {
		return errNoScanner
	}
	return w.check(do(w.manager))
}

func (w *wificondClient) capabilities(iface Iface) (Capabilities, error) {
	if !w.inUse {
		return Capabilities{}, fmt.Errorf("%s has died: set the interface up again", w.name)
	}
	c, err := w.proxy().GetDeviceWiphyCapabilities(string(iface))
	if err != nil {
		return Capabilities{}, w.check(err)
	}
	if c == nil {
		return Capabilities{}, fmt.Errorf("%s knows no interface %s", w.name, iface)
	}
	best := Capabilities{Standard: wifi.StandardLegacy, TxStreams: c.TxStreams, RxStreams: c.RxStreams}
	switch {
	case c.HE:
		best.Standard, best.Width = wifi.Standard11AX, dot11.Width80
	case c.VHT:
		best.Standard, best.Width = wifi.Standard11AC, dot11.Width80
	case c.HT:
		best.Standard, best.Width = wifi.Standard11N, dot11.Width40
	}
	if c.Width160 {
		best.Width = dot11.Width160
	}
	return best, nil
}
