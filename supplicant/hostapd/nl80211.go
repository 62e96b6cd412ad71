package hostapd

import (
	"errors"
	"fmt"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlclient"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim"
)

// nl80211 is the real [Driver], after src/drivers/driver_nl80211.c.
type nl80211 struct {
	proc       *sim.Process
	dial       func(*sim.Process) (*sim.Socket, error)
	interfaces *netdev.Namespace

	// These last from Open to Close.
	client  *nlclient.Client
	iface   nlclient.Interface
	device  *netdev.Device
	unwatch func()
}

// NewNL80211 returns the [Driver] of a daemon that runs in p. dial opens a generic
// netlink socket, and interfaces stands for the ioctls that bring an interface up.
func NewNL80211(p *sim.Process, dial func(*sim.Process) (*sim.Socket, error), interfaces *netdev.Namespace) Driver {
	d := &nl80211{proc: p, dial: dial, interfaces: interfaces, unwatch: func() {}}
	p.OnExit(func() { d.unwatch() })
	return d
}

func (d *nl80211) Open(loop *sim.Loop, ifname string, addr dot11.MAC, listener Listener) (Radio, error) {
	d.device = d.interfaces.ByName(ifname)
	if d.device == nil {
		return Radio{}, linux.ENODEV
	}
	client, err := nlclient.Open(d.proc, d.dial)
	if err != nil {
		return Radio{}, err
	}
	d.iface, err = client.Interface(ifname)
	if err != nil {
		client.Close()
		return Radio{}, err
	}
	d.client = client
	err = d.becomeAP(addr)
	if err == nil {
		err = d.subscribe(loop, listener)
	}
	if err != nil {
		d.Close()
		return Radio{}, err
	}
	return Radio{Phy: fmt.Sprintf("phy%d", d.iface.Wiphy), Addr: d.device.Addr()}, nil
}

func (d *nl80211) becomeAP(addr dot11.MAC) error {
	if !addr.IsZero() && addr != d.device.Addr() {
		if err := errors.Join(d.device.SetUp(false), d.device.SetAddr(addr)); err != nil {
			return fmt.Errorf("set the address to %s: %w", addr, err)
		}
	}
	if err := d.iface.SetType(linux.NL80211_IFTYPE_AP); err != nil {
		return err
	}
	if err := d.device.SetUp(true); err != nil {
		return fmt.Errorf("bring the interface up: %w", err)
	}
	return nil
}

// subscribe follows nl80211_mgmt_subscribe_ap.
func (d *nl80211) subscribe(loop *sim.Loop, listener Listener) error {
	client := d.client
	if err := client.Subscribe(loop, func(e nlclient.Event) { d.dispatch(e, listener) }, nlclient.GroupMLME); err != nil {
		return err
	}
	d.unwatch = d.interfaces.Watch(func(device *netdev.Device, change netdev.Change) {
		if device == d.device && change == netdev.Down {
			loop.Post(func() {
				if d.client == client {
					listener.InterfaceDown()
				}
			})
		}
	})
	for _, kind := range []frame.Kind{
		frame.KindAuth, frame.KindAssocRequest, frame.KindReassocRequest, frame.KindDisassoc,
		frame.KindDeauth, frame.KindProbeRequest, frame.KindAction,
	} {
		if err := d.iface.RegisterFrame(uint16(kind), nil); err != nil {
			return err
		}
	}
	return client.Do(linux.NL80211_CMD_UNEXPECTED_FRAME, d.iface.Attrs())
}

// dispatch follows do_process_drv_event. Lost events are like lost frames: stations try again.
func (d *nl80211) dispatch(e nlclient.Event, listener Listener) {
	if e.Err != nil && !errors.Is(e.Err, linux.ENOBUFS) {
		listener.InterfaceDown()
	}
	if dfs, ok := listener.(DFSListener); ok {
		d.dispatchDFS(e, dfs)
	}
	if e.Index() != d.iface.Index {
		return
	}
	payload, peer := e.Attrs.Bytes(linux.NL80211_ATTR_FRAME), e.Attrs.MAC(linux.NL80211_ATTR_MAC)
	switch e.Command {
	case linux.NL80211_CMD_FRAME:
		if measuring, ok := listener.(SignalListener); ok {
			measuring.FrameHeard(payload, dot11.DBm(int32(e.Attrs.U32(linux.NL80211_ATTR_RX_SIGNAL_DBM))))
		} else {
			listener.FrameReceived(payload)
		}
	case linux.NL80211_CMD_FRAME_TX_STATUS:
		listener.FrameSent(payload, e.Attrs.Has(linux.NL80211_ATTR_ACK))
	case linux.NL80211_CMD_CONTROL_PORT_FRAME:
		listener.EAPOLReceived(peer, payload)
	case linux.NL80211_CMD_PROBE_CLIENT:
		if e.Attrs.Has(linux.NL80211_ATTR_ACK) {
			listener.StationAnswered(peer)
		}
	case linux.NL80211_CMD_UNEXPECTED_FRAME:
		listener.UnknownStation(peer)
	case linux.NL80211_CMD_MICHAEL_MIC_FAILURE:
		if michael, ok := listener.(MichaelListener); ok {
			michael.MichaelFailure(peer)
		}
	case linux.NL80211_CMD_STOP_AP:
		listener.InterfaceDown()
	}
}

func (d *nl80211) Close() {
	if d.client == nil {
		return
	}
	d.unwatch()
	// Either fails only where there is nothing left to undo.
	_ = d.client.Do(linux.NL80211_CMD_STOP_AP, d.iface.Attrs())
	_ = d.iface.SetType(linux.NL80211_IFTYPE_STATION)
	d.client.Close()
	d.client, d.unwatch = nil, func() {}
}
