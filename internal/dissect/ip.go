package dissect

import (
	"bytes"
	"encoding/binary"
	"fmt"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/radiusmsg"
)

var ipProtocols = names{1: "ICMP", 2: "IGMP", 6: "TCP", 17: "UDP"}

func etherType(v uint64) string {
	etherTypes := map[uint64]string{
		0x0800: "IPv4", 0x0806: "ARP", 0x86dd: "IPv6", 0x888e: "EAPOL", 0x890d: "802.11 encapsulation",
	}
	if name, ok := etherTypes[v]; ok {
		return name
	}
	return fmt.Sprintf("EtherType %#04x", v)
}

// payload reads the body of a data frame.
func payload(r *reader) string {
	if !bytes.HasPrefix(r.data, []byte{0xaa, 0xaa, 0x03}) {
		return ""
	}
	var kind uint64
	r.field("LLC/SNAP", frame.SNAPLen, func(b []byte) string {
		kind = uint64(binary.BigEndian.Uint16(b[frame.SNAPLen-2:]))
		return etherType(kind)
	})
	return packet(r, kind)
}

func ethernet(r *reader) string {
	r.field("Destination", 6, mac)
	r.field("Source", 6, mac)
	return packet(r, r.be("Type", 2, etherType))
}

func packet(r *reader, kind uint64) string {
	switch frame.EtherType(kind) {
	case frame.EtherTypeEAPOL:
		return r.group("802.1X", eapol)
	case frame.EtherTypeTDLS:
		return r.group("TDLS", tunneled)
	case frame.EtherTypeARP:
		return r.group("ARP", arp)
	case frame.EtherTypeIPv4:
		return ipv4(r)
	default:
		return etherType(kind)
	}
}

// arp follows RFC 826, for Ethernet and IPv4.
func arp(r *reader) string {
	const request = 1
	r.be("Hardware type", 2, names{1: "Ethernet"}.numbered)
	r.be("Protocol type", 2, etherType)
	r.be("Hardware address length", 1, decimal)
	r.be("Protocol address length", 1, decimal)
	operation := r.be("Operation", 2, names{request: "request", 2: "reply"}.numbered)
	senderMAC, sender := r.field("Sender MAC", 6, mac), r.field("Sender IP", 4, ip)
	r.field("Target MAC", 6, mac)
	if target := r.field("Target IP", 4, ip); operation == request {
		return "ARP who has " + target + "? tell " + sender
	}
	return "ARP " + sender + " is at " + senderMAC
}

// ipv4 follows RFC 791.
func ipv4(r *reader) string {
	const minHeaderLen, offsetMask, protocolICMP, protocolTCP, protocolUDP = 20, 0x1fff, 1, 6, 17
	var protocol, fragment uint64
	route := r.sized("IPv4", max(int(r.peek(1)[0]&15)*4, minHeaderLen), func(r *reader) string {
		r.be("Version and header length", 1, func(v uint64) string { return fmt.Sprintf("%d, %d bytes", v>>4, v&15*4) })
		r.be("Type of service", 1, hexNumber)
		r.be("Total length", 2, decimal)
		r.be("Identification", 2, hexNumber)
		fragment = r.be("Flags and fragment offset", 2, bits{13: "More Fragments", "Don't Fragment"}.flags) & offsetMask
		r.be("Time to live", 1, decimal)
		protocol = r.be("Protocol", 1, ipProtocols.numbered)
		r.be("Checksum", 2, hexNumber)
		route := r.field("Source", 4, ip) + " → " + r.field("Destination", 4, ip)
		r.rest("Options")
		return route
	})
	switch {
	case fragment != 0:
		return "IPv4 fragment " + route
	case protocol == protocolICMP:
		return r.group("ICMP", icmp) + " " + route
	case protocol == protocolTCP:
		return tcp(r)
	case protocol == protocolUDP:
		return udp(r)
	}
	return ipProtocols.name(protocol) + " " + route
}

// icmp follows RFC 792.
func icmp(r *reader) string {
	const echoReply, echoRequest = 0, 8
	kinds := names{echoReply: "echo reply", 3: "destination unreachable", echoRequest: "echo request", 11: "time exceeded"}
	kind := r.be("Type", 1, kinds.numbered)
	r.be("Code", 1, decimal)
	r.be("Checksum", 2, hexNumber)
	if kind == echoReply || kind == echoRequest {
		r.be("Identifier", 2, decimal)
		r.be("Sequence number", 2, decimal)
	}
	r.rest("Data")
	return "ICMP " + kinds.name(kind)
}

// udp follows RFC 768.
func udp(r *reader) string {
	const dhcpServer, dhcpClient, nameServer = 67, 68, 53
	var from, to uint64
	ports := r.group("UDP", func(r *reader) string {
		from = r.be("Source port", 2, decimal)
		to = r.be("Destination port", 2, decimal)
		r.be("Length", 2, decimal)
		r.be("Checksum", 2, hexNumber)
		return fmt.Sprintf("port %d → %d", from, to)
	})
	switch {
	case to == dhcpServer || to == dhcpClient:
		return r.group("DHCP", dhcp)
	case to == nameServer || from == nameServer:
		return r.group("DNS", domainNames)
	case to == radiusmsg.Port || from == radiusmsg.Port:
		return r.group("RADIUS", radius)
	}
	return "UDP " + ports
}

// tcp follows RFC 9293. What a segment carries is told by its first bytes.
func tcp(r *reader) string {
	const minHeaderLen, lengthAt = 20, 12
	header := r.sized("TCP", max(int(r.peek(minHeaderLen)[lengthAt]>>4)*4, minHeaderLen), func(r *reader) string {
		control := bits{"FIN", "SYN", "RST", "PSH", "ACK", "URG"}
		from, to := r.be("Source port", 2, decimal), r.be("Destination port", 2, decimal)
		r.be("Sequence number", 4, decimal)
		r.be("Acknowledgement number", 4, decimal)
		r.be("Header length", 1, func(v uint64) string { return count(int(v>>4)*4, "byte") })
		flags := r.be("Flags", 1, control.flags)
		r.be("Window", 2, decimal)
		r.be("Checksum", 2, hexNumber)
		r.be("Urgent pointer", 2, decimal)
		r.rest("Options")
		return phrase(fmt.Sprintf("port %d → %d", from, to), control.list(flags))
	})
	switch {
	case atTLSRecord(r):
		return "TLS " + r.group("TLS", tlsRecords)
	case atHTTP(r):
		return r.group("HTTP", http)
	}
	return "TCP " + header
}
