package supplicanttest

import (
	"slices"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/supplicant"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/servicemanager"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
)

// StartService publishes, from the process of ipc, a fake of the daemon's AIDL service that has wlan0 and
// those access points in range. It needs no kernel: it compares passwords, and tells the callbacks what the
// daemon would. It carries no data, caches no keys, and takes no notice of protocols or ciphers.
func StartService(ipc *binder.Process, aps ...*AP) error {
	return servicemanager.AddService(ipc, aidl.ServiceName, aidl.NewStub(ipc, &service{ipc: ipc, aps: aps}))
}

type service struct {
	ipc   *binder.Process
	aps   []*AP
	iface *iface // nil until it is added
}

func (v *service) check() error {
	const firstAppUID = 10000
	if v.ipc.Caller().UID >= firstAppUID {
		return binder.SecurityException.Errorf("apps may not call the supplicant")
	}
	return nil
}

// unless carries a call out, unless it has been refused.
func unless(refusal error, do func()) error {
	if refusal == nil {
		do()
	}
	return refusal
}

func (v *service) AddStaInterface(name string) (binder.Binder, error) {
	switch err := v.check(); {
	case err != nil:
		return nil, err
	case name == "":
		return nil, aidl.FailureArgsInvalid.Errorf("the interface has no name")
	case name != "wlan0":
		return nil, aidl.FailureUnknown.Errorf("the only interface is wlan0")
	case v.iface == nil:
		v.iface = &iface{service: v}
		v.iface.object = aidl.NewStaIfaceStub(v.ipc, v.iface)
		v.iface.search = v.ipc.Owner().NewLoop()
		v.ipc.Owner().Go("wlan0", v.iface.search.Run)
	}
	return v.iface.object, nil
}

func (v *service) RemoveInterface(info aidl.IfaceInfo) error {
	switch err := v.check(); {
	case err != nil:
		return err
	case v.iface == nil || info.Name != "wlan0":
		return aidl.FailureIfaceUnknown.Errorf("no interface has that name")
	}
	v.iface.leave()
	v.iface.search.Quit()
	for _, c := range v.iface.callbacks {
		c.Release()
	}
	v.iface = nil
	return nil
}

func (v *service) Terminate() error { return unless(v.check(), v.ipc.Owner().Kill) }

type iface struct {
	service   *service
	object    binder.Binder
	callbacks []binder.Binder
	networks  []*network
	search    *sim.Loop
	scanEnd   *sim.Timer
	selected  *network
	ap        *AP // the one joined, or nil
}

func (i *iface) check() error {
	err := i.service.check()
	if err == nil && i.service.iface != i {
		return aidl.FailureIfaceInvalid.Errorf("the interface has been removed")
	}
	return err
}

func (i *iface) RegisterCallback(object binder.Binder) error {
	if object == nil {
		return aidl.FailureArgsInvalid.Errorf("the callback is null")
	}
	return unless(i.check(), func() {
		object.Acquire()
		i.callbacks = append(i.callbacks, object)
	})
}

func (i *iface) AddNetwork() (object binder.Binder, err error) {
	err = unless(i.check(), func() {
		n := &network{iface: i, keyMgmt: aidl.KeyMgmtPSK}
		if len(i.networks) > 0 {
			n.id = i.networks[len(i.networks)-1].id + 1
		}
		i.networks = append(i.networks, n)
		i.tell(func(c listener) error { return c.OnNetworkAdded(n.id) })
		object = aidl.NewStaNetworkStub(i.service.ipc, n)
	})
	return object, err
}

func (i *iface) ListNetworks() (ids []aidl.NetworkID, err error) {
	for _, n := range i.networks {
		ids = append(ids, n.id)
	}
	return ids, i.check()
}

func (i *iface) RemoveNetwork(id aidl.NetworkID) error {
	at := slices.IndexFunc(i.networks, func(n *network) bool { return n.id == id })
	if at < 0 {
		return aidl.FailureNetworkUnknown.Errorf("no network has the id %d", id)
	}
	return unless(i.check(), func() {
		i.networks[at].disable()
		i.networks = slices.Delete(i.networks, at, at+1)
		i.tell(func(c listener) error { return c.OnNetworkRemoved(id) })
	})
}

func (i *iface) Disconnect() error  { return unless(i.check(), i.leave) }
func (i *iface) Reassociate() error { return unless(i.check(), func() { i.scanAfter(0) }) }

// EnableAutoReconnect has nothing to change: the fake's links end only on request.
func (i *iface) EnableAutoReconnect(bool) error    { return i.check() }
func (i *iface) SetPowerSave(bool) error           { return i.check() }
func (i *iface) GetMACAddress() (dot11.MAC, error) { return dot11.MAC{2}, i.check() }

func (i *iface) SetCountryCode(code dot11.Country) error {
	if len(code) != 2 {
		return aidl.FailureUnknown.Errorf("a country's code has two letters")
	}
	return i.check()
}

func (i *iface) GetSignalPollResults() ([]aidl.SignalPollResult, error) {
	if i.ap == nil {
		return nil, i.check()
	}
	return []aidl.SignalPollResult{{RSSI: i.ap.Signal, TxRate: 65, RxRate: 65, Frequency: i.ap.Freq}}, i.check()
}

func (i *iface) GetConnectionCapabilities() (aidl.ConnectionCapabilities, error) {
	c := aidl.ConnectionCapabilities{TxStreams: 1, RxStreams: 1}
	if i.ap != nil {
		c.Technology = aidl.TechnologyHT
	}
	return c, i.check()
}

type listener = aidl.StaIfaceCallback

func (i *iface) tell(event func(listener) error) {
	for _, c := range i.callbacks {
		_ = event(aidl.StaIfaceCallbackProxy{Binder: c}) // the dead hear nothing
	}
}

func (i *iface) enter(state wifi.SupplicantState, ap *AP) {
	data := aidl.StateChangeData{State: state, ID: i.selected.id, SSID: ap.SSID, BSSID: ap.BSSID}
	if state >= wifi.SupplicantAssociated {
		data.KeyMgmt, data.Frequency = i.selected.suiteFor(ap), ap.Freq
	}
	i.tell(func(c listener) error { return c.OnSupplicantStateChanged(data) })
}
