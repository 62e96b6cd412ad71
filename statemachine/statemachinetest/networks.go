package statemachinetest

import (
	"cmp"
	"net/netip"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/statemachine"
	"github.com/wifistack/wifistack/statemachine/internal/netid"
)

var noLink = wifi.Info{NetworkID: wifi.NoNetwork, RSSI: wifi.InvalidRSSI, LinkSpeed: -1}

// withNetwork changes a saved network, and announces that.
func (f *Fake) withNetwork(id wifi.NetworkID, reason wifi.ChangeReason, change func(i int)) error {
	if err := f.PingSupplicant(); err != nil {
		return err
	}
	i := slices.IndexFunc(f.saved, func(c wifi.Configuration) bool { return c.ID == id })
	if i < 0 {
		return wifi.Errorf(wifi.NoSuchNetwork, "no saved network has the id %d", id)
	}
	before := f.saved[i]
	change(i)
	f.listener.ConfiguredNetworksChanged(public(before), reason)
	return nil
}

func public(config wifi.Configuration) wifi.Configuration {
	if config.Passphrase != "" {
		config.Passphrase = wifi.HiddenPassphrase
	}
	config.Enterprise = config.Enterprise.Masked()
	return config
}

// ConfiguredNetworks implements service.StateMachine.
func (f *Fake) ConfiguredNetworks() (networks []wifi.Configuration, err error) {
	if err := f.PingSupplicant(); err != nil {
		return nil, err
	}
	for _, config := range f.saved {
		if config.ID == f.info.NetworkID {
			config.Status = wifi.StatusCurrent
		}
		networks = append(networks, public(config))
	}
	return networks, nil
}

// HiddenNetworks implements service.StateMachine.
func (f *Fake) HiddenNetworks() (ssids []dot11.SSID) {
	for _, config := range f.saved {
		if config.Hidden {
			ssids = append(ssids, config.SSID)
		}
	}
	return ssids
}

// AddOrUpdateNetwork implements service.StateMachine.
func (f *Fake) AddOrUpdateNetwork(config wifi.Configuration) (wifi.NetworkID, error) {
	config.Security = cmp.Or(config.Security, dot11.Open)
	listed, _ := f.ConfiguredNetworks() // with Wi-Fi off, the request is refused below
	config.ID, config.AllowUnsaved = netid.Of(config, listed), false
	for _, old := range f.saved {
		if old.ID != config.ID {
			continue
		}
		config.Status, config.Enterprise = old.Status, config.Enterprise.Unmasked(old.Enterprise)
		if config.Passphrase == wifi.HiddenPassphrase {
			config.Passphrase = old.Passphrase
		}
	}
	if err := cmp.Or(f.PingSupplicant(), config.Validate()); err != nil {
		return wifi.NoNetwork, err
	}
	reason := wifi.NetworkChanged
	if config.ID == wifi.NoNetwork {
		config.ID, config.Status, reason = f.nextID, wifi.StatusDisabled, wifi.NetworkAdded
		f.saved, f.nextID = append(f.saved, config), f.nextID+1
	}
	return config.ID, f.withNetwork(config.ID, reason, func(i int) { f.saved[i] = config })
}

// Save implements service.StateMachine.
func (f *Fake) Save(config wifi.Configuration) (wifi.NetworkID, error) {
	id, err := f.AddOrUpdateNetwork(config)
	if err != nil {
		return id, err
	}
	return id, f.EnableNetwork(id)
}

// RemoveNetwork implements service.StateMachine.
func (f *Fake) RemoveNetwork(id wifi.NetworkID) error {
	return f.withNetwork(id, wifi.NetworkRemoved, func(i int) {
		f.saved = slices.Delete(f.saved, i, i+1)
		if id == f.last {
			f.leave()
		}
	})
}

// EnableNetwork implements service.StateMachine.
func (f *Fake) EnableNetwork(id wifi.NetworkID) error {
	return f.withNetwork(id, wifi.NetworkChanged, func(i int) { f.saved[i].Status = wifi.StatusEnabled })
}

// DisableNetwork implements service.StateMachine.
func (f *Fake) DisableNetwork(id wifi.NetworkID) error {
	return f.withNetwork(id, wifi.NetworkChanged, func(i int) {
		f.saved[i].Status = wifi.StatusDisabled
		if id == f.last {
			f.leave()
		}
	})
}

// Connect implements service.StateMachine.
func (f *Fake) Connect(id wifi.NetworkID) error {
	return f.withNetwork(id, wifi.NetworkChanged, func(i int) {
		f.leave()
		f.saved[i].Status, f.last = wifi.StatusEnabled, id
		config := f.saved[i]
		f.joining = f.later(delay, func() { f.join(config) })
	})
}

func (f *Fake) join(config wifi.Configuration) {
	i := slices.IndexFunc(f.InRange, func(ap AccessPoint) bool { return ap.SSID == config.SSID })
	if i < 0 {
		return
	}
	f.announce(wifi.Connecting, config.SSID)
	ap := f.InRange[i]
	if ap.Passphrase != config.Passphrase {
		f.announce(wifi.Disconnected, "")
		f.listener.SupplicantStateChanged(wifi.SupplicantDisconnected, true)
		return
	}
	f.info = wifi.Info{
		SSID: ap.SSID, BSSID: ap.BSSID, IP: netip.AddrFrom4([4]byte{10, 1, 0, 2}), NetworkID: config.ID, Security: config.Security,
		SupplicantState: wifi.SupplicantCompleted, RSSI: ap.Level, LinkSpeed: 65, Frequency: ap.Frequency,
	}
	f.listener.SupplicantStateChanged(wifi.SupplicantCompleted, false)
	f.announce(wifi.Connected, ap.SSID)
}

func (f *Fake) announce(state wifi.DetailedState, ssid dot11.SSID) {
	news := statemachine.NetworkState{Network: wifi.NetworkInfo{State: state, SSID: ssid}, Link: f.DhcpInfo(), BSSID: f.info.BSSID}
	if state == wifi.Connected {
		news.Info = new(f.info)
	}
	f.listener.NetworkStateChanged(news)
}

func (f *Fake) leave() {
	f.joining.Stop()
	if f.info != noLink {
		f.info = noLink
		f.announce(wifi.Disconnected, "")
	}
}

// Disconnect implements service.StateMachine.
func (f *Fake) Disconnect() error {
	f.leave()
	return f.PingSupplicant()
}

// Reconnect implements service.StateMachine. It joins the network of the last Connect.
func (f *Fake) Reconnect() error {
	if f.info != noLink {
		return nil
	}
	return f.Reassociate()
}

// Reassociate implements service.StateMachine.
func (f *Fake) Reassociate() error { return f.Connect(f.last) }

// ConnectionInfo implements service.StateMachine.
func (f *Fake) ConnectionInfo() wifi.Info { return f.info }

// DhcpInfo implements service.StateMachine.
func (f *Fake) DhcpInfo() wifi.DhcpInfo {
	if f.info == noLink {
		return wifi.DhcpInfo{}
	}
	gateway := f.info.IP.Prev()
	return wifi.DhcpInfo{Address: netip.PrefixFrom(f.info.IP, 16), Gateway: gateway, Server: gateway, Lease: time.Hour}
}

// PacketCounts implements service.StateMachine. The fake's link carries none.
func (f *Fake) PacketCounts() (wifi.PacketCounts, error) {
	return wifi.PacketCounts{}, f.PingSupplicant()
}
