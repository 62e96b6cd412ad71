// Package clientmodetest has a working fake of ClientModeImpl, and the suite that both it and the real one pass.
package clientmodetest

import (
	"cmp"
	"fmt"
	"io"
	"net/netip"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative/wifinativetest"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

// AccessPoint is a router within the phone's range. Each lends the address 10.1.0.2/16.
type AccessPoint = wifinativetest.AccessPoint

// Surroundings is what a test can do to the routers in range.
type Surroundings interface {
	// SetAccessPoint adds an access point, or changes the signal and faults of the one with that BSSID.
	SetAccessPoint(AccessPoint)
	// RemoveAccessPoint takes one out of range, without a word.
	RemoveAccessPoint(bssid dot11.MAC)
	// SetDHCP starts or stops every router's DHCP server. They run at first.
	SetDHCP(running bool)
}

// Fake is a warden.ClientMode with no supplicant and no IpClient under it. It is its own [Surroundings].
type Fake struct {
	// PowerSave is what SetPowerSave was last told.
	PowerSave bool

	loop     *sim.Loop
	listener clientmode.Listener
	inRange  []AccessPoint
	deadDHCP bool

	target  clientmode.Target
	status  clientmode.Status
	busy    bool // on a network, or joining one
	stopped bool
	// step is the pending one of a join.
	step      *sim.Timer
	announced wifi.DetailedState
}

// NewFake returns a fake that is on no network. Its requests are carried out in loop, the Wi-Fi thread.
func NewFake(loop *sim.Loop, listener clientmode.Listener, inRange ...AccessPoint) *Fake {
	f := &Fake{
		PowerSave: true, loop: loop, listener: listener, inRange: slices.Clone(inRange), status: clientmode.Idle(),
	}
	f.announce(wifi.Disconnected)
	listener.OnPhaseChanged(clientmode.Disconnected)
	return f
}

// post makes a request wait its turn, so that no listener is called from inside its own call.
func (f *Fake) post(request func()) {
	f.loop.Post(func() {
		if !f.stopped {
			request()
		}
	})
}

func (f *Fake) after(d time.Duration, step func()) {
	f.step.Stop()
	f.step = f.loop.AfterFunc(d, step)
}

func (f *Fake) announce(state wifi.DetailedState) {
	if state != f.announced {
		f.announced = state
		f.listener.OnNetworkStateChanged(state)
	}
}

// Status implements warden.ClientMode.
func (f *Fake) Status() clientmode.Status { return f.status }

// StartConnectToNetwork implements warden.ClientMode.
func (f *Fake) StartConnectToNetwork(target clientmode.Target) { f.post(func() { f.connect(target) }) }

// StartRoamToNetwork implements warden.ClientMode.
func (f *Fake) StartRoamToNetwork(id wifi.NetworkID, bssid dot11.MAC) {
	f.post(func() {
		pinned := f.target.Pinned && bssid != f.target.BSSID
		if f.status.Connected && !f.roaming() && id == f.target.ID && !pinned {
			f.roam(bssid)
		}
	})
}

// Disconnect implements warden.ClientMode.
func (f *Fake) Disconnect(id wifi.NetworkID, _ string) {
	f.post(func() {
		if f.busy && (id == wifi.NoNetwork || id == f.target.ID) {
			f.lose()
		}
	})
}

// Reassociate implements warden.ClientMode.
func (f *Fake) Reassociate() {
	f.post(func() {
		if at := f.find(f.status.BSSID); at >= 0 && f.status.Connected && !f.roaming() {
			f.link(f.inRange[at])
		}
	})
}

// SetScreenOn implements warden.ClientMode. The fake follows the signal in the dark too.
func (*Fake) SetScreenOn(bool) {}

// SetPowerSave implements warden.ClientMode.
func (f *Fake) SetPowerSave(allowed bool) { f.PowerSave = allowed }

// Stop implements warden.ClientMode.
func (f *Fake) Stop() {
	f.stopped = true
	if f.busy {
		f.forget(clientmode.LeftByPhone)
	}
}

// Dump implements warden.ClientMode.
func (f *Fake) Dump(out io.Writer) {
	fmt.Fprintf(out, "Dump of ClientModeImpl (a fake)\nmWifiInfo %s\n", f.status.Info)
}

func (f *Fake) find(bssid dot11.MAC) int {
	return slices.IndexFunc(f.inRange, func(ap AccessPoint) bool { return ap.BSSID == bssid })
}

// SetAccessPoint implements [Surroundings].
func (f *Fake) SetAccessPoint(ap AccessPoint) {
	if at := f.find(ap.BSSID); at >= 0 {
		f.inRange[at] = ap
	} else {
		f.inRange = append(f.inRange, ap)
	}
	f.post(func() {
		if ap.BSSID == f.status.BSSID {
			f.measure(ap.Signal)
		}
	})
}

// RemoveAccessPoint implements [Surroundings].
func (f *Fake) RemoveAccessPoint(bssid dot11.MAC) {
	f.inRange = slices.DeleteFunc(f.inRange, func(ap AccessPoint) bool { return ap.BSSID == bssid })
	f.post(func() {
		if f.busy && bssid == f.status.BSSID {
			f.lose()
		}
	})
}

// SetDHCP implements [Surroundings].
func (f *Fake) SetDHCP(running bool) { f.deadDHCP = !running }

// lease returns a static address if there is one.
func lease(static wifi.DhcpInfo) wifi.DhcpInfo {
	if static.Address.IsValid() {
		return static
	}
	router := netip.AddrFrom4([4]byte{10, 1, 0, 1})
	return wifi.DhcpInfo{
		Address: netip.PrefixFrom(router.Next(), 16), Gateway: router, Server: router, Lease: time.Hour,
	}
}

func offers(ap AccessPoint, security dot11.Security) bool {
	if ap.Security == dot11.WPA2WPA3 {
		return security == dot11.WPA2 || security == dot11.WPA3
	}
	if ap.Security == dot11.WPA2WPA3Enterprise {
		return security.IsEnterprise()
	}
	return cmp.Or(ap.Security, dot11.Open) == cmp.Or(security, dot11.Open)
}
