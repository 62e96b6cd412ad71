// Package ipclienttest has a working fake of IpClient, and the tests that both it and the real one pass.
package ipclienttest

import (
	"fmt"
	"io"
	"net/netip"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/ipclient"
)

// Client has the methods of [ipclient.Client].
type Client interface {
	StartProvisioning(ipclient.Provisioning)
	CompletedPreDhcpAction()
	UpdateLayer2Information(bssid dot11.MAC)
	ConfirmConfiguration()
	Stop()
	Shutdown()
	Dump(io.Writer)
}

// Network is what lies behind the link: a router at 10.1.0.1/16 that lends 10.1.0.2 for an hour. A test may change
// it at any time. The zero value works.
type Network struct {
	DeadDHCP bool
	// DeadGateway leaves ARP unanswered.
	DeadGateway bool
}

const (
	leaseTime = time.Hour
	timeout   = 18 * time.Second
	roundTrip = 2 * time.Millisecond
	solicit   = 750 * time.Millisecond
	// The tries of a gateway that has answered before, and of one that has not.
	probeTries, resolveTries = 8, 3
)

func lease() wifi.DhcpInfo {
	router := netip.AddrFrom4([4]byte{10, 1, 0, 1})
	return wifi.DhcpInfo{
		Address: netip.PrefixFrom(router.Next(), 16), Gateway: router, Server: router, Lease: leaseTime,
		DNS: []netip.Addr{router},
	}
}

// fake sends no packets. It asks a dead DHCP server again every second.
type fake struct {
	proc      *sim.Process
	network   *Network
	callbacks ipclient.Callbacks
	shutDown  bool

	config        ipclient.Provisioning
	results       wifi.DhcpInfo
	awaitsRadio   bool
	inAction      bool
	step, probing *sim.Timer
	deadline      *sim.Timer
	actionEnd     *sim.Timer
}

// NewFake returns a client of network that runs on p's timers.
func NewFake(p *sim.Process, network *Network, callbacks ipclient.Callbacks) Client {
	return &fake{proc: p, network: network, callbacks: callbacks}
}

func (f *fake) StartProvisioning(config ipclient.Provisioning) {
	f.Stop()
	if f.shutDown {
		return
	}
	f.config = config
	if config.Static.Address.IsValid() {
		f.step = f.proc.AfterFunc(0, func() { f.configure(config.Static) })
		return
	}
	f.deadline = f.proc.AfterFunc(timeout, f.fail)
	f.step = f.proc.AfterFunc(0, f.beginAction)
}

func (f *fake) beginAction() {
	f.awaitsRadio, f.inAction = true, true
	f.actionEnd = f.proc.AfterFunc(timeout, f.endAction)
	f.callbacks.OnPreDhcpAction()
}

func (f *fake) endAction() {
	f.actionEnd.Stop()
	if f.inAction {
		f.inAction = false
		f.callbacks.OnPostDhcpAction()
	}
}

func (f *fake) CompletedPreDhcpAction() {
	if f.awaitsRadio {
		f.awaitsRadio = false
		f.step = f.proc.AfterFunc(roundTrip, f.exchange)
	}
}

func (f *fake) exchange() {
	if f.network.DeadDHCP {
		f.step.Reset(time.Second)
		return
	}
	f.deadline.Reset(leaseTime)
	f.step = f.proc.AfterFunc(leaseTime/2, f.beginAction)
	if !f.results.Address.IsValid() {
		f.probe(ipclient.LossOrganic, resolveTries)
	}
	f.endAction()
	f.configure(lease())
}

func (f *fake) configure(results wifi.DhcpInfo) {
	first := !f.results.Address.IsValid()
	f.results = results
	f.callbacks.OnNewDhcpResults(results)
	if first {
		f.callbacks.OnProvisioningSuccess()
	}
}

func (f *fake) fail() {
	f.endAction()
	had := f.results.Address.IsValid()
	f.Stop()
	if had {
		f.callbacks.OnNewDhcpResults(wifi.DhcpInfo{})
	}
	f.callbacks.OnProvisioningFailure()
}

func (f *fake) UpdateLayer2Information(bssid dot11.MAC) {
	if bssid != f.config.BSSID && f.results.Lease > 0 && !f.config.Static.Address.IsValid() {
		f.probe(ipclient.LossRoam, probeTries)
	}
	f.config.BSSID = bssid
}

func (f *fake) ConfirmConfiguration() {
	if f.results.Lease > 0 && !f.config.Static.Address.IsValid() {
		f.probe(ipclient.LossConfirm, probeTries)
	}
}

func (f *fake) probe(reason ipclient.LossReason, tries int) {
	f.probing.Stop()
	f.probing = f.proc.AfterFunc(0, func() {
		switch {
		case tries == 0:
			f.callbacks.OnReachabilityFailure(reason)
		case f.network.DeadGateway:
			tries--
			f.probing.Reset(solicit)
		}
	})
}

func (f *fake) Stop() {
	for _, timer := range []*sim.Timer{f.step, f.probing, f.deadline, f.actionEnd} {
		timer.Stop()
	}
	f.results, f.awaitsRadio, f.inAction = wifi.DhcpInfo{}, false, false
}

func (f *fake) Shutdown() {
	f.Stop()
	f.shutDown = true
}

func (f *fake) Dump(w io.Writer) {
	fmt.Fprintf(w, "IpClient (fake)\n configuration: %v\n", f.results.Address)
}
