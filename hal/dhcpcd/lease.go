package dhcpcd

import (
	"errors"
	"net/netip"
	"time"

	"github.com/wifistack/wifistack/internal/dhcpmsg"
)

// Lease is what a server granted.
type Lease struct {
	Addr     netip.Prefix // the address, with the subnet's length
	Gateway  netip.Addr
	DNS      []netip.Addr
	Server   netip.Addr
	Duration time.Duration
}

// defaultLease applies when a server names none.
const defaultLease = time.Hour

func leaseOf(ack *dhcpmsg.Message) (Lease, error) {
	grant, ok := dhcpmsg.GrantOf(ack)
	duration := ack.Options.Duration(dhcpmsg.LeaseTime, defaultLease)
	if !ok || !grant.Server.IsValid() || duration == 0 {
		return Lease{}, errors.New("the DHCP server's ACK lacks a usable address, mask, server id or lease time")
	}
	return Lease{
		Addr: grant.Addr, Gateway: grant.Gateway, DNS: grant.DNS, Server: grant.Server, Duration: duration,
	}, nil
}
