// Package dhcpmsg is what the DHCP clients and the server share in building and reading messages (RFC 2131).
package dhcpmsg

import (
	"net"
	"net/netip"

	"github.com/insomniacslk/dhcp/dhcpv4"
	"github.com/insomniacslk/dhcp/iana"

	"github.com/wifistack/wifistack/dot11"
)

// FromClient returns a client's message. dhcpv4.New would draw the transaction id from the host's randomness.
func FromClient(
	kind dhcpv4.MessageType, id dhcpv4.TransactionID, mac dot11.MAC, options ...dhcpv4.Option,
) *dhcpv4.DHCPv4 {
	message := &dhcpv4.DHCPv4{
		OpCode: dhcpv4.OpcodeBootRequest, HWType: iana.HWTypeEthernet, TransactionID: id, ClientHWAddr: mac[:],
		Options: dhcpv4.OptionsFromList(options...),
	}
	message.UpdateOption(dhcpv4.OptMessageType(kind))
	return message
}

// ParseReply reports false unless payload is a server's reply in this client's transaction.
func ParseReply(payload []byte, id dhcpv4.TransactionID, mac dot11.MAC) (*dhcpv4.DHCPv4, bool) {
	reply, err := dhcpv4.FromBytes(payload)
	return reply, err == nil && reply.OpCode == dhcpv4.OpcodeBootReply && reply.TransactionID == id &&
		string(reply.ClientHWAddr) == string(mac[:])
}

// Grant is the configuration in an OFFER or an ACK.
type Grant struct {
	Addr    netip.Prefix // the address, with the subnet's length
	Gateway netip.Addr
	DNS     []netip.Addr
	Server  netip.Addr
}

// GrantOf reports false for a reply without a usable address and mask.
func GrantOf(reply *dhcpv4.DHCPv4) (Grant, bool) {
	mask := reply.SubnetMask()
	if mask == nil {
		mask = reply.YourIPAddr.DefaultMask()
	}
	bits, size := mask.Size()
	grant := Grant{Addr: netip.PrefixFrom(Addr(reply.YourIPAddr), bits), Server: Addr(reply.ServerIdentifier())}
	if size != 32 || !grant.Addr.Addr().IsGlobalUnicast() {
		return Grant{}, false
	}
	if routers := reply.Router(); len(routers) > 0 {
		grant.Gateway = Addr(routers[0])
	}
	for _, dns := range reply.DNS() {
		grant.DNS = append(grant.DNS, Addr(dns))
	}
	return grant, true
}

// Addr converts an IPv4 address. Anything else becomes the zero value.
func Addr(ip net.IP) netip.Addr {
	addr, _ := netip.AddrFromSlice(ip.To4())
	return addr
}
