package hostapdtest

import (
	"slices"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/hostapd"
	"github.com/wifistack/wifistack/binder/servicemanager"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
)

// Surroundings is what can happen to a hotspot from outside. Each method returns once the world has settled.
type Surroundings interface {
	// Join and Leave are a client's doing, in an open network.
	Join(client dot11.MAC)
	Leave(client dot11.MAC)
	// Fail takes the interface down.
	Fail()
}

// HAL is a fake of hostapd's AIDL service, for the interfaces wlan0 and wlan1. It has no radio, and runs every
// network on 20 MHz.
type HAL struct {
	// Iface and Network are those of the access point. Both are zero while there is none.
	Iface   aidl.IfaceParams
	Network aidl.NetworkParams
	// Expelled is the reason that each client was last sent away with.
	Expelled map[dot11.MAC]dot11.Reason

	proc      *sim.Process
	ipc       *binder.Process
	callbacks []aidl.CallbackProxy
	clients   []dot11.MAC
}

var _ Surroundings = (*HAL)(nil)

// StartHAL publishes a fake service that runs in p.
func StartHAL(p *sim.Process, ipc *binder.Driver) (*HAL, error) {
	h := &HAL{proc: p, ipc: binder.Open(p, ipc), Expelled: map[dot11.MAC]dot11.Reason{}}
	return h, servicemanager.AddService(h.ipc, aidl.ServiceName, aidl.NewStub(h.ipc, halService{h}))
}

// Join implements [Surroundings].
func (h *HAL) Join(client dot11.MAC) {
	h.setConnected(client, true)
	h.proc.Scheduler().Settle()
}

// Leave implements [Surroundings].
func (h *HAL) Leave(client dot11.MAC) {
	h.setConnected(client, false)
	h.proc.Scheduler().Settle()
}

// Fail implements [Surroundings].
func (h *HAL) Fail() {
	for len(h.clients) > 0 {
		h.setConnected(h.clients[0], false)
	}
	for _, callback := range h.callbacks {
		_ = callback.OnFailure(h.Iface.Name, h.Iface.Name) // a dead listener ends the daemon
	}
	h.proc.Scheduler().Settle()
}

func (h *HAL) setConnected(client dot11.MAC, connected bool) {
	if h.Iface.Name == "" || slices.Contains(h.clients, client) == connected {
		return
	}
	h.clients = slices.DeleteFunc(h.clients, func(other dot11.MAC) bool { return other == client })
	if connected {
		h.clients = append(h.clients, client)
	}
	info := aidl.ClientInfo{Iface: h.Iface.Name, Instance: h.Iface.Name, Client: client, Connected: connected}
	for _, callback := range h.callbacks {
		_ = callback.OnConnectedClientsChanged(info)
	}
}

// halService is the fake's side of Binder.
type halService struct{ *HAL }

func (h halService) checkCaller() error {
	const firstAppUID = 10000
	if h.ipc.Caller().UID >= firstAppUID {
		return binder.SecurityException.Errorf("apps may not call hostapd")
	}
	return nil
}

func frequency(channels []aidl.ChannelParams) dot11.Freq {
	if len(channels) != 1 {
		return 0
	}
	channel := dot11.Channel(channels[0].Channel)
	return map[aidl.BandMask]dot11.Freq{
		aidl.Band2GHz: channel.Freq(dot11.Band2GHz), aidl.Band5GHz: channel.Freq(dot11.Band5GHz),
		aidl.Band6GHz: channel.Freq(dot11.Band6GHz),
	}[channels[0].Band]
}

func validNetwork(network aidl.NetworkParams, band dot11.Band) bool {
	length := len(network.Passphrase)
	old, psk := band != dot11.Band6GHz, length >= 8 && length <= 63
	return network.SSID != "" && len(network.SSID) <= dot11.MaxSSIDLen && map[aidl.Encryption]bool{
		aidl.EncryptionNone: old, aidl.EncryptionWPA: old && psk, aidl.EncryptionWPA2: old && psk,
		aidl.EncryptionSAETransition: psk, aidl.EncryptionSAE: length > 0, aidl.EncryptionOWE: true,
	}[network.Encryption]
}

func (h halService) AddAccessPoint(iface aidl.IfaceParams, network aidl.NetworkParams) error {
	freq := frequency(iface.Channels)
	switch err := h.checkCaller(); {
	case err != nil:
		return err
	case h.Iface.Name != "" && h.Iface.Name == iface.Name:
		return aidl.FailureIfaceExists.Errorf("%s has an access point already", iface.Name)
	case freq == 0 || !validNetwork(network, freq.Band()):
		return aidl.FailureArgsInvalid.Errorf("the channel, SSID or security is not valid")
	case h.Iface.Name != "" || iface.Name != "wlan0" && iface.Name != "wlan1":
		return aidl.FailureUnknown.Errorf("%s cannot be an access point", iface.Name)
	}
	h.Iface, h.Network = iface, network
	info := aidl.ApInfo{
		Iface: iface.Name, Instance: iface.Name, Freq: freq, BSSID: dot11.MAC{2, 0, 0, 1, 0, 1},
		Bandwidth: aidl.Bandwidth20, Generation: aidl.Generation11N,
	}
	if iface.HwMode.Enable80211AX {
		info.Generation = aidl.Generation11AX
	}
	for _, callback := range h.callbacks {
		_ = callback.OnApInstanceInfoChanged(info)
	}
	return nil
}

func (h halService) RemoveAccessPoint(iface string) error {
	switch err := h.checkCaller(); {
	case err != nil:
		return err
	case iface == "" || iface != h.Iface.Name:
		return aidl.FailureUnknown.Errorf("%q has no access point", iface)
	}
	h.Iface, h.Network, h.clients = aidl.IfaceParams{}, aidl.NetworkParams{}, nil
	return nil
}

func (h halService) ForceClientDisconnect(iface string, client dot11.MAC, reason dot11.Reason) error {
	switch err := h.checkCaller(); {
	case err != nil:
		return err
	case iface == "" || iface != h.Iface.Name:
		return aidl.FailureIfaceUnknown.Errorf("%q has no access point", iface)
	case !slices.Contains(h.clients, client):
		return aidl.FailureClientUnknown.Errorf("%s is not a client", client)
	}
	h.Expelled[client] = reason
	h.setConnected(client, false)
	return nil
}

func (h halService) RegisterCallback(callback binder.Binder) error {
	switch err := h.checkCaller(); {
	case err != nil:
		return err
	case callback == nil:
		return binder.NullPointerException.Errorf("the callback must not be null")
	}
	callback.Acquire()
	h.callbacks = append(h.callbacks, aidl.CallbackProxy{Binder: callback})
	_, err := callback.LinkToDeath(h.proc.Kill)
	return err
}

func (h halService) Terminate() error {
	err := h.checkCaller()
	if err == nil {
		h.proc.Kill()
	}
	return err
}
