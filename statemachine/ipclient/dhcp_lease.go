package ipclient

import (
	"math"
	"net/netip"
	"net/url"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/dhcpmsg"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

const (
	minimumLease  = time.Minute
	infiniteLease = math.MaxUint32 * time.Second
)

// leaseOf reads an OFFER or an ACK. A lease that never ends has no duration.
func leaseOf(reply *dhcpmsg.Message) (wifi.DhcpInfo, bool) {
	grant, ok := dhcpmsg.GrantOf(reply)
	lease := wifi.DhcpInfo{Address: grant.Addr, Gateway: grant.Gateway, DNS: grant.DNS, Server: grant.Server}
	// Android believes only an API that is reached over HTTPS (RFC 8908).
	if api, err := url.Parse(string(reply.Options[dhcpmsg.CaptivePortal])); err == nil && api.Scheme == "https" {
		lease.CaptivePortalAPI = api.String()
	}
	if duration := reply.Options.Duration(dhcpmsg.LeaseTime, infiniteLease); duration != infiniteLease {
		lease.Lease = max(duration, minimumLease)
	}
	return lease, ok
}

func (d *dhcpClient) accept(lease wifi.DhcpInfo, how string) {
	d.lease, d.expiry = lease, sim.Forever
	if lease.Lease > 0 {
		d.expiry = d.proc.Now() + lease.Lease
	}
	d.memory.store(d.key, lease.Address.Addr(), d.expiry)
	d.log.Info(how + " lease: " + describe(lease))
	d.controller(dhcpSuccess{lease})
}

// giveUp ends the lease, and tells IpClient the outcome.
func (d *dhcpClient) giveUp(outcome hsm.Message) {
	d.memory.forget(d.key)
	d.controller(outcome)
	d.sm.TransitionTo(stoppedState)
}

func (d *dhcpClient) enterConfiguring() { d.controller(cmdConfigureAddress) }

func (d *dhcpClient) handleConfiguring(message hsm.Message) bool {
	if message == eventAddressConfigured {
		d.sm.TransitionTo(boundState)
	}
	return message == eventAddressConfigured
}

// scheduleLeaseTimers sets T1 and T2 to RFC 2131's defaults. Android ignores the times that a server suggests.
func (d *dhcpClient) scheduleLeaseTimers() {
	d.cancelLeaseTimers()
	if d.expiry == sim.Forever {
		return
	}
	left := d.expiry - d.proc.Now()
	renew, rebind := left/2, left/8*7
	d.proc.Trace(traceLeaseTimers, "renew in %v, rebind in %v, expire in %v", renew, rebind, left)
	causal.Detached(d.proc, func() {
		d.sm.SendDelayed(cmdRenew, renew)
		d.sm.SendDelayed(cmdRebind, rebind)
		d.sm.SendDelayed(cmdExpire, left)
	})
}

func (d *dhcpClient) cancelLeaseTimers() {
	d.sm.Remove(cmdRenew)
	d.sm.Remove(cmdRebind)
	d.sm.Remove(cmdExpire)
}

func (d *dhcpClient) handleHaveLease(message hsm.Message) bool {
	switch {
	case message == cmdExpire:
		d.giveUp(dhcpFailure{"the lease of " + d.lease.Address.String() + " expired"})
	case message == cmdRebind && d.sm.In(renewingState):
		d.sm.TransitionTo(rebindingState)
	default:
		return false
	}
	return true
}

func (d *dhcpClient) handleBound(message hsm.Message) bool {
	switch message {
	case cmdRenew:
		d.sm.TransitionTo(waitBeforeRenewalState)
	case cmdRefreshAddress:
		d.sm.TransitionTo(refreshingState)
	default:
		return false
	}
	return true
}

func (d *dhcpClient) receiveRenewal(reply *dhcpmsg.Message) {
	lease, ok := leaseOf(reply)
	switch kind := reply.Kind(); {
	case kind == dhcpmsg.Nak && d.sm.In(refreshingState):
		d.giveUp(dhcpRefreshFailure{})
	case kind == dhcpmsg.Nak:
		d.giveUp(dhcpFailure{"the DHCP server refused to renew " + d.lease.Address.String()})
	case kind != dhcpmsg.Ack || !ok:
	case lease.Address != d.lease.Address:
		d.giveUp(dhcpFailure{"the DHCP server renewed " + lease.Address.String() + ", not " + d.lease.Address.String()})
	default:
		d.accept(lease, "Renewed")
		d.sm.TransitionTo(boundState)
	}
}

// l2Key names the link on which a lease was got.
type l2Key struct {
	ssid  dot11.SSID
	bssid dot11.MAC
}

const maxRemembered = 256

// leaseMemory stands for IpMemoryStore. The newest lease is last.
type leaseMemory []rememberedLease

type rememberedLease struct {
	key    l2Key
	addr   netip.Addr
	expiry time.Duration
}

func (m *leaseMemory) store(key l2Key, addr netip.Addr, expiry time.Duration) {
	m.forget(key)
	if len(*m) == maxRemembered {
		*m = slices.Delete(*m, 0, 1)
	}
	*m = append(*m, rememberedLease{key, addr, expiry})
}

func (m *leaseMemory) forget(key l2Key) {
	*m = slices.DeleteFunc(*m, func(l rememberedLease) bool { return l.key == key })
}

func (m *leaseMemory) lookup(key l2Key, now time.Duration) (netip.Addr, bool) {
	for _, l := range *m {
		if l.key == key && now < l.expiry {
			return l.addr, true
		}
	}
	return netip.Addr{}, false
}
