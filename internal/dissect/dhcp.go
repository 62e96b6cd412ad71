package dissect

import (
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/wifistack/wifistack/internal/dhcpmsg"
	"github.com/wifistack/wifistack/internal/printable"
)

// dhcp follows RFC 2131.
func dhcp(r *reader) string {
	const hardwareFieldLen, serverNameLen, fileLen, magic = 16, 64, 128, 0x63825363
	r.be("Operation", 1, names{1: "request", 2: "reply"}.numbered)
	r.be("Hardware type", 1, names{1: "Ethernet"}.numbered)
	addrLen := min(r.be("Hardware address length", 1, decimal), hardwareFieldLen)
	r.be("Hops", 1, decimal)
	r.be("Transaction ID (xid)", 4, hexNumber)
	r.be("Seconds elapsed", 2, decimal)
	r.be("Flags", 2, bits{15: "Broadcast"}.flags)
	r.field("Client IP", 4, ip)
	offered := r.field("Your IP", 4, ip)
	r.field("Next server IP", 4, ip)
	r.field("Relay IP", 4, ip)
	r.field("Client MAC", hardwareFieldLen, func(b []byte) string { return mac(b[:addrLen]) })
	r.field("Server name", serverNameLen, cString)
	r.field("Boot file", fileLen, cString)
	if r.be("Magic cookie", 4, hexNumber) != magic {
		return "BOOTP"
	}
	summary := "DHCP" + dhcpOptions(r)
	if offered != "0.0.0.0" {
		summary += " " + offered
	}
	return summary
}

// dhcpOptions follows RFC 2132, and returns the message type.
func dhcpOptions(r *reader) (messageType string) {
	for r.more() {
		head := r.peek(2)
		code := dhcpmsg.Code(head[0])
		switch code {
		case dhcpmsg.Pad:
			r.skip(1)
		case dhcpmsg.End:
			r.field("End", 1, func([]byte) string { return "" })
			r.rest("Padding")
		default:
			show := func(b []byte) string { return optionValue(code, b[2:]) }
			value := r.field(optionName(code), 2+int(head[1]), show)
			if code == dhcpmsg.MessageType {
				messageType = printable.Fit(value, maxHex)
			}
		}
	}
	return messageType
}

// optionNames has the options that clients and servers commonly send, by their names in IANA's registry.
var optionNames = names{
	1: "Subnet Mask", 2: "Time Offset", 3: "Router", 6: "Domain Name Server", 12: "Host Name", 15: "Domain Name",
	17: "Root Path", 26: "Interface MTU", 28: "Broadcast Address", 33: "Static Routing Table",
	40: "Network Information Service Domain", 41: "Network Information Servers", 42: "NTP Servers",
	43: "Vendor Specific Information", 44: "NetBIOS over TCP/IP Name Server", 47: "NetBIOS over TCP/IP Scope",
	50: "Requested IP Address", 51: "IP Addresses Lease Time", 52: "Option Overload", 53: "DHCP Message Type",
	54: "Server Identifier", 55: "Parameter Request List", 56: "Message", 57: "Maximum DHCP Message Size",
	58: "Renew Time Value", 59: "Rebinding Time Value", 60: "Class Identifier", 61: "Client identifier",
	80: "Rapid Commit", 81: "FQDN", 82: "Relay Agent Information", 108: "IPv6-Only Preferred", 114: "Captive Portal",
	119: "DNS Domain Search List", 120: "SIP Servers", 121: "Classless Static Route",
}

func optionName(code dhcpmsg.Code) string {
	if name := optionNames.of(uint64(code)); name != "" {
		return name
	}
	return fmt.Sprintf("Option %d", code)
}

func optionValue(code dhcpmsg.Code, b []byte) string {
	switch code {
	case dhcpmsg.MessageType:
		return each(1, func(b []byte) string { return dhcpmsg.Kind(b[0]).String() })(b)
	case dhcpmsg.SubnetMask, dhcpmsg.Router, dhcpmsg.DomainNameServer, dhcpmsg.BroadcastAddress,
		dhcpmsg.RequestedAddress, dhcpmsg.ServerIdentifier:
		return each(4, ip)(b)
	case dhcpmsg.LeaseTime, dhcpmsg.RenewalTime, dhcpmsg.RebindingTime:
		return each(4, func(b []byte) string { return unit("s")(unsigned(b, binary.BigEndian)) })(b)
	case dhcpmsg.MaxMessageSize, dhcpmsg.InterfaceMTU:
		return each(2, func(b []byte) string { return decimal(unsigned(b, binary.BigEndian)) })(b)
	case dhcpmsg.HostName, dhcpmsg.DomainName, dhcpmsg.VendorClass, dhcpmsg.ErrorMessage,
		dhcpmsg.CaptivePortal:
		return text(b)
	case dhcpmsg.ParameterRequestList:
		wanted := make([]string, len(b))
		for i, code := range b {
			wanted[i] = optionName(dhcpmsg.Code(code))
		}
		return strings.Join(wanted, ", ")
	default:
		return hexBytes(b)
	}
}
