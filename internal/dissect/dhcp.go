package dissect

import (
	"encoding/binary"
	"strings"

	"github.com/insomniacslk/dhcp/dhcpv4"

	"github.com/wifistack/wifistack/internal/printable"
)

// dhcp follows RFC 2131.
func dhcp(r *reader) string {
	const hardwareFieldLen, serverNameLen, fileLen, magic = 16, 64, 128, 0x63825363
	r.be("Operation", 1, names{1: "request", 2: "reply"}.numbered)
	r.be("Hardware type", 1, names{1: "Ethernet"}.numbered)
	addrLen := min(r.be("Hardware address length", 1, decimal), hardwareFieldLen)
	r.be("Hops", 1, decimal)
	r.be("Transaction ID", 4, hexNumber)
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
		code := optionCode(head[0])
		switch code {
		case dhcpv4.OptionPad:
			r.skip(1)
			continue
		case dhcpv4.OptionEnd:
			r.field("End", 1, func([]byte) string { return "" })
			r.rest("Padding")
			continue
		}
		value := r.field(optionName(code), 2+int(head[1]), func(b []byte) string { return optionValue(code, b[2:]) })
		if code == dhcpv4.OptionDHCPMessageType {
			messageType = printable.Fit(value, maxHex)
		}
	}
	return messageType
}

// optionCode returns the library's named type for a code, which it exports only through its lists.
func optionCode(code byte) dhcpv4.OptionCode {
	var list dhcpv4.OptionCodeList
	if err := list.FromBytes([]byte{code}); err != nil {
		return dhcpv4.GenericOptionCode(code)
	}
	return list[0]
}

// optionName knows that RFC 8910 has given option 114 a new meaning.
func optionName(code dhcpv4.OptionCode) string {
	if code == dhcpv4.OptionURL {
		return "Captive Portal"
	}
	return code.String()
}

func optionValue(code dhcpv4.OptionCode, b []byte) string {
	switch code {
	case dhcpv4.OptionDHCPMessageType:
		return each(1, func(b []byte) string { return dhcpv4.MessageType(b[0]).String() })(b)
	case dhcpv4.OptionSubnetMask, dhcpv4.OptionRouter, dhcpv4.OptionDomainNameServer, dhcpv4.OptionBroadcastAddress,
		dhcpv4.OptionRequestedIPAddress, dhcpv4.OptionServerIdentifier:
		return each(4, ip)(b)
	case dhcpv4.OptionIPAddressLeaseTime, dhcpv4.OptionRenewTimeValue, dhcpv4.OptionRebindingTimeValue:
		return each(4, func(b []byte) string { return unit("s")(unsigned(b, binary.BigEndian)) })(b)
	case dhcpv4.OptionMaximumDHCPMessageSize, dhcpv4.OptionInterfaceMTU:
		return each(2, func(b []byte) string { return decimal(unsigned(b, binary.BigEndian)) })(b)
	case dhcpv4.OptionHostName, dhcpv4.OptionDomainName, dhcpv4.OptionClassIdentifier, dhcpv4.OptionMessage,
		dhcpv4.OptionURL:
		return text(b)
	case dhcpv4.OptionParameterRequestList:
		wanted := make([]string, len(b))
		for i, code := range b {
			wanted[i] = optionName(optionCode(code))
		}
		return strings.Join(wanted, ", ")
	}
	return hexBytes(b)
}
