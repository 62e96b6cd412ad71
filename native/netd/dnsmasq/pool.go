package dnsmasq

import (
	"net/netip"
	"time"

	"github.com/wifistack/wifistack/dot11"
)

// offerHold is how long an offered address is kept for the client it went to.
const offerHold = time.Minute

// rememberedLeases is how many a pool holds before it hands out expired addresses ahead of fresh ones. Clients that
// change their MAC addresses would otherwise fill it, and the gateway's ARP table with it.
const rememberedLeases = 256

// Pool is the addresses of one subnet. Servers that share a pool honour each
// other's leases, which is what lets a client roam and keep its address.
type Pool struct {
	gateway  netip.Prefix
	next     netip.Addr // the lowest address never handed out
	last     netip.Addr // the highest that may be, if there is a limit
	byClient map[dot11.MAC]*lease
	byAddr   map[netip.Addr]*lease
	leases   []*lease
	soonest  time.Duration // no lease expires before this
}

type lease struct {
	client  dot11.MAC
	addr    netip.Addr
	expires time.Duration
}

// NewPool returns a pool of all the host addresses in gateway's subnet but its own.
func NewPool(gateway netip.Prefix) *Pool {
	return &Pool{
		gateway: gateway, next: gateway.Masked().Addr().Next(),
		byClient: map[dot11.MAC]*lease{}, byAddr: map[netip.Addr]*lease{},
	}
}

// Gateway returns the router's address, with the subnet's length.
func (p *Pool) Gateway() netip.Prefix { return p.gateway }

// Limit keeps the pool to its n lowest addresses, in place of any earlier limit. With 0 there is none.
func (p *Pool) Limit(n int) {
	p.last = netip.Addr{}
	if n == 0 {
		return
	}
	last := p.gateway.Masked().Addr()
	for n > 0 && p.gateway.Contains(last) {
		last = last.Next()
		if last != p.gateway.Addr() {
			n--
		}
	}
	if p.covers(last) {
		p.last = last
	}
}

func (p *Pool) covers(addr netip.Addr) bool {
	return p.gateway.Contains(addr) && (!p.last.IsValid() || addr.Compare(p.last) <= 0)
}

// usable leaves out the network, broadcast and gateway addresses.
func (p *Pool) usable(addr netip.Addr) bool {
	return p.covers(addr) && p.gateway.Contains(addr.Prev()) && p.gateway.Contains(addr.Next()) &&
		addr != p.gateway.Addr()
}

// offer returns the client's old address, or else a fresh one, or else an expired one.
func (p *Pool) offer(client dot11.MAC, now time.Duration) (netip.Addr, bool) {
	if l := p.byClient[client]; l != nil && p.usable(l.addr) {
		return l.addr, p.claim(client, l.addr, now, max(l.expires, now+offerHold))
	}
	if len(p.leases) >= rememberedLeases {
		addr, ok := p.reuse(client, now)
		if ok {
			return addr, true
		}
	}
	for ; p.covers(p.next); p.next = p.next.Next() {
		if p.byAddr[p.next] == nil && p.claim(client, p.next, now, now+offerHold) {
			return p.next, true
		}
	}
	return p.reuse(client, now)
}

// reuse offers an address whose lease has expired.
func (p *Pool) reuse(client dot11.MAC, now time.Duration) (netip.Addr, bool) {
	if now < p.soonest {
		return netip.Addr{}, false
	}
	soonest := now + offerHold
	for _, l := range p.leases {
		claimed := p.claim(client, l.addr, now, now+offerHold)
		if claimed {
			return l.addr, true
		}
		soonest = min(soonest, l.expires)
	}
	p.soonest = soonest
	return netip.Addr{}, false
}

// claim gives addr to the client, unless it is another's.
func (p *Pool) claim(client dot11.MAC, addr netip.Addr, now, until time.Duration) bool {
	l := p.byAddr[addr]
	if !p.usable(addr) || l != nil && l.client != client && l.expires > now {
		return false
	}
	if l == nil {
		l = &lease{addr: addr}
		p.byAddr[addr], p.leases = l, append(p.leases, l)
	}
	p.disown(client, now)
	delete(p.byClient, l.client)
	l.client, l.expires = client, until
	p.byClient[client] = l
	p.soonest = min(p.soonest, until)
	return true
}

// disown parts a client from its address, which is free again at until.
func (p *Pool) disown(client dot11.MAC, until time.Duration) {
	if l := p.byClient[client]; l != nil {
		delete(p.byClient, client)
		l.client, l.expires = dot11.MAC{}, until
		p.soonest = min(p.soonest, until)
	}
}
