package dhcpmsg

import (
	"net"
	"net/netip"

	"github.com/wifistack/wifistack/dot11"
)

// FromClient returns a client's message.
func FromClient(kind Kind, id TransactionID, mac dot11.MAC) *Message {
	return &Message{Op: BootRequest, ID: id, Client: mac, Options: Options{MessageType: {byte(kind)}}}
}

// ParseReply reports false unless payload is a server's reply in this client's transaction.
func ParseReply(payload []byte, id TransactionID, mac dot11.MAC) (*Message, bool) {
	reply, err := Parse(payload)
	return reply, err == nil && reply.Op == BootReply && reply.ID == id && reply.Client == mac
}

// Grant is the configuration in an OFFER or an ACK.
type Grant struct {
	Addr    netip.Prefix // the address, with the subnet's length
	Gateway netip.Addr
	DNS     []netip.Addr
	Server  netip.Addr
}

// GrantOf reports false for a reply without a usable address and mask.
func GrantOf(reply *Message) (Grant, bool) {
	mask := net.IPMask(reply.Options.Addr(SubnetMask).AsSlice())
	if mask == nil {
		mask = net.IP(reply.YourAddr.AsSlice()).DefaultMask()
	}
	bits, size := mask.Size()
	if size != 32 || !reply.YourAddr.IsGlobalUnicast() {
		return Grant{}, false
	}
	grant := Grant{
		Addr:   netip.PrefixFrom(reply.YourAddr, bits),
		DNS:    reply.Options.Addrs(DomainNameServer),
		Server: reply.Options.Addr(ServerIdentifier),
	}
	if routers := reply.Options.Addrs(Router); len(routers) > 0 {
		grant.Gateway = routers[0]
	}
	return grant, true
}
