package supplicant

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
}

// NewNL80211 returns the [Driver] of a daemon that runs in p. dial opens a generic
// netlink socket, and interfaces stands for rtnetlink and the interface ioctls.
func NewNL80211(p *sim.Process, dial func(*sim.Process) (*sim.Socket, error), interfaces *netdev.Namespace) Driver {
	return &nl80211{proc: p, dial: dial, interfaces: interfaces}
}

// nlDevice is one interface, with a netlink socket of its own.
type nlDevice struct {
	proc     *sim.Process
	listener Listener
	client   *nlclient.Client
	iface    nlclient.Interface
	netdev   *netdev.Device
	wasUp    bool
	closed   bool
	cycling  bool // the interface is going down and up for a new address, which is no news
	roaming  bool // the frames of 802.11k and 802.11v have been asked for
	unwatch  func()
	// echoes counts our own deauthentications that the kernel is yet to report back.
	echoes int
}

// Open follows wpa_driver_nl80211_init.
func (n *nl80211) Open(loop *sim.Loop, ifname string, listener Listener) (Device, error) {
	n.proc.Trace(pointDriverInit, "%s as a station", ifname)
	device := n.interfaces.ByName(ifname)
	if device == nil {
		return nil, linux.ENODEV
	}
	client, err := nlclient.Open(n.proc, n.dial)
	if err != nil {
		return nil, err
	}
	d := &nlDevice{proc: n.proc, listener: listener, client: client, wasUp: device.IsUp()}
	err = d.adopt(device)
	if err == nil {
		err = client.Subscribe(loop, d.dispatch, nlclient.GroupScan, nlclient.GroupMLME, nlclient.GroupRegulatory)
	}
	if err != nil {
		client.Close()
		return nil, err
	}
	d.unwatch = n.interfaces.Watch(func(device *netdev.Device, change netdev.Change) {
		if !d.cycling && (device == d.netdev || device.Name() == ifname) {
			loop.Post(func() { d.linkChanged(device, change) })
		}
	})
	n.proc.OnExit(d.stopWatching)
	return d, nil
}

// adopt follows wpa_driver_nl80211_finish_drv_init.
func (d *nlDevice) adopt(device *netdev.Device) error {
	iface, err := d.client.Interface(device.Name())
	if err != nil {
		return err
	}
	d.iface = iface
	d.netdev = device
	d.roaming = false
	if iface.Type != linux.NL80211_IFTYPE_STATION {
		err = iface.SetType(linux.NL80211_IFTYPE_STATION)
		if err != nil {
			return err
		}
	}
	err = device.SetUp(true)
	if err != nil {
		return fmt.Errorf("bring the interface up: %w", err)
	}
	return iface.RegisterFrame(uint16(frame.KindAction), []byte{byte(frame.CategorySAQuery)})
}

// subscribeToRoaming is the part of nl80211_mgmt_subscribe_non_ap that most networks never need.
func (d *nlDevice) subscribeToRoaming() error {
	if d.roaming {
		return nil
	}
	d.roaming = true
	for _, match := range [][]byte{
		{byte(frame.CategoryRadioMeasurement), actionMeasurementRequest},
		{byte(frame.CategoryRadioMeasurement), frame.ActionNeighborResponse},
		{byte(frame.CategoryWNM), frame.ActionBTMRequest},
	} {
		err := d.iface.RegisterFrame(uint16(frame.KindAction), match)
		if err != nil {
			return err
		}
	}
	return nil
}

// linkChanged follows wpa_driver_nl80211_event_rtm_newlink. A new device of the
// same name is what a reloaded driver makes.
func (d *nlDevice) linkChanged(device *netdev.Device, change netdev.Change) {
	switch {
	case d.closed:
	case device != d.netdev && change == netdev.Registered:
		err := d.adopt(device)
		if err == nil {
			d.listener.InterfaceChanged(true)
		}
	case device != d.netdev:
	case change == netdev.Up || change == netdev.Down:
		d.listener.InterfaceChanged(change == netdev.Up)
	}
}

// SetAddr follows nl80211_set_mac_addr. Linux changes the address only of an interface that is down.
func (d *nlDevice) SetAddr(addr dot11.MAC) error {
	d.cycling = true
	defer func() { d.cycling = false }()
	wasUp := d.netdev.IsUp()
	err := d.netdev.SetUp(false)
	if err != nil {
		return err
	}
	changeErr := d.netdev.SetAddr(addr)
	upErr := d.netdev.SetUp(wasUp)
	return errors.Join(changeErr, upErr)
}

func (d *nlDevice) stopWatching() {
	if !d.closed {
		d.closed = true
		d.unwatch()
	}
}

// Close leaves it to the kernel to end what the socket owns.
func (d *nlDevice) Close() {
	d.stopWatching()
	d.client.Close()
	if !d.wasUp {
		_ = d.netdev.SetUp(false) // it fails only if the interface is gone
	}
}

// dispatch follows do_process_drv_event.
func (d *nlDevice) dispatch(e nlclient.Event) {
	switch {
	case errors.Is(e.Err, linux.ENOBUFS):
		d.echoes = 0
		d.listener.EventsLost()
	case e.Err != nil:
		d.listener.InterfaceChanged(false)
	case e.Command == linux.NL80211_CMD_REG_CHANGE:
		country := dot11.WorldDomain
		if e.Attrs.Has(linux.NL80211_ATTR_REG_ALPHA2) {
			country = dot11.Country(e.Attrs.Text(linux.NL80211_ATTR_REG_ALPHA2))
		}
		d.listener.CountryChanged(country)
	case e.Index() == d.iface.Index:
		d.interfaceEvent(e)
	}
}

func (d *nlDevice) interfaceEvent(e nlclient.Event) {
	payload, peer := e.Attrs.Bytes(linux.NL80211_ATTR_FRAME), e.Attrs.MAC(linux.NL80211_ATTR_MAC)
	switch e.Command {
	case linux.NL80211_CMD_TRIGGER_SCAN:
		d.listener.ScanStarted()
	case linux.NL80211_CMD_NEW_SCAN_RESULTS, linux.NL80211_CMD_SCAN_ABORTED:
		scan := e.Scan()
		d.proc.Trace(pointScanEvent, "%d channels", len(scan.Freqs))
		d.listener.ScanDone(Scan{SSIDs: scan.SSIDs, Freqs: scan.Freqs}, e.Command == linux.NL80211_CMD_SCAN_ABORTED)
	case linux.NL80211_CMD_SCHED_SCAN_RESULTS:
		d.listener.SchedScanResults()
	case linux.NL80211_CMD_AUTHENTICATE, linux.NL80211_CMD_ASSOCIATE:
		switch {
		case e.Attrs.Has(linux.NL80211_ATTR_TIMED_OUT):
			d.listener.TimedOut(peer)
		case e.Command == linux.NL80211_CMD_AUTHENTICATE:
			d.listener.AuthAnswered(payload)
		default:
			d.listener.AssocAnswered(payload)
		}
	case linux.NL80211_CMD_DEAUTHENTICATE, linux.NL80211_CMD_DISASSOCIATE:
		d.left(payload, true)
	case linux.NL80211_CMD_UNPROT_DEAUTHENTICATE, linux.NL80211_CMD_UNPROT_DISASSOCIATE:
		d.left(payload, false)
	case linux.NL80211_CMD_CONTROL_PORT_FRAME:
		d.listener.EAPOLReceived(peer, payload)
	case linux.NL80211_CMD_FRAME:
		d.listener.FrameReceived(payload)
	case linux.NL80211_CMD_CH_SWITCH_STARTED_NOTIFY, linux.NL80211_CMD_CH_SWITCH_NOTIFY:
		d.channelSwitch(e)
	case linux.NL80211_CMD_MICHAEL_MIC_FAILURE:
		if listener, ok := d.listener.(MichaelListener); ok {
			listener.MichaelFailure(e.Attrs.U32(linux.NL80211_ATTR_KEY_TYPE) == linux.NL80211_KEYTYPE_PAIRWISE)
		}
	case linux.NL80211_CMD_NOTIFY_CQM:
		switch cqm := e.Attrs.Nested(linux.NL80211_ATTR_CQM); {
		case cqm.Has(linux.NL80211_ATTR_CQM_BEACON_LOSS_EVENT):
			d.listener.BeaconsLost()
		case cqm.Has(linux.NL80211_ATTR_CQM_RSSI_THRESHOLD_EVENT):
			crossing := cqm.U32(linux.NL80211_ATTR_CQM_RSSI_THRESHOLD_EVENT)
			d.listener.SignalChanged(crossing == linux.NL80211_CQM_RSSI_THRESHOLD_EVENT_HIGH)
		}
	}
}

// left follows mlme_event_deauth_disassoc.
func (d *nlDevice) left(raw []byte, accepted bool) {
	f, err := frame.Parse(raw)
	if err != nil {
		return
	}
	switch notice, err := frame.ParseDeauth(f.Body); {
	case err != nil:
	case !accepted:
		d.listener.UnprotectedDisconnect(f.Addr2, notice.Reason)
	case f.Addr2 != f.Addr3 && d.echoes > 0:
		d.echoes--
	default:
		d.listener.Disconnected(f.Addr3, notice.Reason, f.Addr2 != f.Addr3)
	}
}
