package wifinative

import (
	"errors"
	"fmt"
	"time"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/hostapd"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/servicemanager"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
)

const (
	hostapdLookups      = 50
	hostapdLookupPause  = 100 * time.Millisecond
	hostapdDeathTimeout = 50 * time.Millisecond // WAIT_FOR_DEATH_TIMEOUT_MS
)

// hostapdHal is HostapdHal with its AIDL implementation. Its methods are for the Wi-Fi thread, and may wait.
type hostapdHal struct {
	ipc  *binder.Process
	proc *sim.Process
	loop *sim.Loop
	died func()

	daemon *hostapdDaemon // nil unless connected
}

// hostapdDaemon is the connection to one run of hostapd, so that a later run never gets an earlier one's news.
type hostapdDaemon struct {
	hal      *hostapdHal
	service  hostapd.Proxy
	link     *binder.DeathLink
	dead     bool
	ended    sim.Cond
	hotspots map[Iface]*hostapdHotspot
}

// hostapdHotspot is one addAccessPoint, for the same reason.
type hostapdHotspot struct{ listener SoftAPListener }

// newHostapdHal returns a HAL that is not connected. died runs on loop, and only for a death that nobody asked for.
func newHostapdHal(ipc *binder.Process, loop *sim.Loop, died func()) *hostapdHal {
	return &hostapdHal{ipc: ipc, proc: ipc.Owner(), loop: loop, died: died}
}

// connect finds the daemon that init has started. It does nothing if it is connected already.
func (h *hostapdHal) connect() error {
	if h.daemon != nil {
		return nil
	}
	h.proc.Trace(traceHostapdStart, "")
	service, err := h.find()
	if err != nil {
		return fmt.Errorf("connect to hostapd: %w", err)
	}
	d := &hostapdDaemon{hal: h, service: hostapd.Proxy{Binder: service}, hotspots: map[Iface]*hostapdHotspot{}}
	d.link, err = service.LinkToDeath(d.binderDied)
	if err == nil {
		err = d.service.RegisterCallback(hostapd.NewCallbackStub(h.ipc, d))
	}
	if err != nil {
		d.release()
		return fmt.Errorf("connect to hostapd: %w", err)
	}
	h.daemon = d
	return nil
}

func (h *hostapdHal) find() (binder.Binder, error) {
	for lookup := 1; ; lookup++ {
		service, err := servicemanager.CheckService(h.ipc, hostapd.ServiceName)
		if !errors.Is(err, binder.ErrNameNotFound) || lookup == hostapdLookups {
			return service, err
		}
		h.proc.Sleep(hostapdLookupPause)
	}
}

func (d *hostapdDaemon) release() {
	d.link.Unlink()
	d.service.Release()
	clear(d.hotspots)
}

func (d *hostapdDaemon) binderDied() {
	h := d.hal
	d.dead = true
	d.ended.Broadcast()
	h.loop.Post(func() {
		if h.daemon != d {
			return
		}
		h.proc.Trace(traceHostapdDied, "")
		h.proc.Logger("HostapdHalAidlImp").Warn("hostapd died")
		h.daemon = nil
		d.release()
		h.died()
	})
}

// terminate asks the daemon to end, and gives it a moment to. It may be dead or hung.
func (h *hostapdHal) terminate() {
	d := h.daemon
	if d == nil {
		return
	}
	h.proc.Trace(traceHostapdTerminate, "")
	h.daemon = nil
	defer d.release()
	err := d.service.Terminate()
	if err != nil {
		return // it is dead already
	}
	h.proc.Scheduler().WaitUntil(&d.ended, "hostapd to end", hostapdDeathTimeout, func() bool { return d.dead })
	if !d.dead {
		h.proc.Logger("HostapdHalAidlImp").Warn("hostapd did not end when asked to")
	}
}

// call runs a request against the daemon, and names it in any error.
func (h *hostapdHal) call(what string, iface Iface, request func(*hostapdDaemon) error) error {
	var err error = binder.ErrDeadObject
	if h.daemon != nil {
		err = request(h.daemon)
	}
	if err != nil {
		err = fmt.Errorf("hostapd could not %s on %s: %w", what, iface, err)
		h.proc.Logger("HostapdHalAidlImp").Error(err.Error())
	}
	return err
}

// addAccessPoint starts a hotspot. The listener runs on the loop, until removeAccessPoint.
func (h *hostapdHal) addAccessPoint(iface Iface, config SoftAP, listener SoftAPListener) error {
	h.proc.Trace(traceHostapdAdd, "%v on %s, %d MHz", config.SSID, iface, config.Frequency)
	return h.call("start the hotspot", iface, func(d *hostapdDaemon) error {
		network, err := hostapdNetworkParams(config)
		if err != nil {
			return err
		}
		// The first callback overtakes the reply, so the listener must be in place by then.
		running := d.hotspots[iface]
		if running == nil {
			d.hotspots[iface] = &hostapdHotspot{listener}
		}
		err = d.service.AddAccessPoint(hostapdIfaceParams(iface, config.Frequency), network)
		if err != nil && running == nil {
			delete(d.hotspots, iface)
		}
		return err
	})
}

func (h *hostapdHal) removeAccessPoint(iface Iface) error {
	h.proc.Trace(traceHostapdRemove, "%s", iface)
	return h.call("stop the hotspot", iface, func(d *hostapdDaemon) error {
		delete(d.hotspots, iface)
		return d.service.RemoveAccessPoint(string(iface))
	})
}

func (h *hostapdHal) forceClientDisconnect(iface Iface, client dot11.MAC, why wifi.BlockReason) error {
	h.proc.Trace(traceHostapdDisconnect, "%v, %v", client, why)
	return h.call("send "+client.String()+" away", iface, func(d *hostapdDaemon) error {
		return d.service.ForceClientDisconnect(string(iface), client, hostapdReason(why))
	})
}

// deliver passes a callback from a Binder thread to the loop, unless the hotspot is removed meanwhile.
func (d *hostapdDaemon) deliver(iface string, tell func(SoftAPListener)) error {
	hotspot := d.hotspots[Iface(iface)]
	d.hal.loop.Post(func() {
		if hotspot != nil && hotspot == d.hotspots[Iface(iface)] {
			tell(hotspot.listener)
		}
	})
	return nil
}

// OnApInstanceInfoChanged implements [hostapd.Callback].
func (d *hostapdDaemon) OnApInstanceInfoChanged(info hostapd.ApInfo) error {
	d.hal.proc.Trace(traceHostapdInfo, "%v on %d MHz", info.BSSID, info.Freq)
	return d.deliver(info.Iface, func(l SoftAPListener) { l.OnInfoChanged(hostapdSoftAPInfo(info)) })
}

// OnConnectedClientsChanged implements [hostapd.Callback].
func (d *hostapdDaemon) OnConnectedClientsChanged(info hostapd.ClientInfo) error {
	d.hal.proc.Trace(traceHostapdClients, "%v, connected=%t", info.Client, info.Connected)
	return d.deliver(info.Iface, func(l SoftAPListener) { l.OnConnectedClientsChanged(info.Client, info.Connected) })
}

// OnFailure implements [hostapd.Callback].
func (d *hostapdDaemon) OnFailure(iface, _ string) error {
	d.hal.proc.Trace(traceHostapdFailure, "%s", iface)
	return d.deliver(iface, SoftAPListener.OnFailure)
}
