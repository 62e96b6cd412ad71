package evidence

import (
	"bytes"
	"crypto/x509"
	"net/netip"
	"strings"

	"github.com/miekg/dns"
	"golang.org/x/crypto/cryptobyte"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/dhcpmsg"
	"github.com/wifistack/wifistack/internal/dnsmsg"
	"github.com/wifistack/wifistack/internal/eap"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/ippacket"
	"github.com/wifistack/wifistack/internal/rsn"
)

func (f *Frame) ip() ippacket.Packet { return ippacket.InEthernet(f.packet) }

// eapPacket is zero unless the frame has one.
func (f *Frame) eapPacket() (packet eap.Packet) {
	eapol, err := rsn.ParsePacket(f.packet.Payload)
	if f.packet.Type == frame.EtherTypeEAPOL && err == nil && eapol.Type == rsn.PacketEAP {
		packet, _ = eap.Parse(eapol.Body)
	}
	return packet
}

// dhcpMessage is empty unless the frame has one.
func (f *Frame) dhcpMessage() *dhcpmsg.Message {
	udp := f.ip().Datagram()
	if udp.To != dhcpmsg.ServerPort && udp.To != dhcpmsg.ClientPort {
		return &dhcpmsg.Message{}
	}
	message, err := dhcpmsg.Parse(udp.Payload)
	if err != nil {
		return &dhcpmsg.Message{}
	}
	return message
}

// Leased returns the address that a DHCP server hands out in the frame.
func (f *Frame) Leased() netip.Addr { return f.dhcpMessage().YourAddr }

// dnsMessage is empty unless the frame has one.
func (f *Frame) dnsMessage() *dns.Msg {
	udp, message := f.ip().Datagram(), &dns.Msg{}
	if udp.To != dnsmsg.Port && udp.From != dnsmsg.Port {
		return message
	}
	err := message.Unpack(udp.Payload)
	if err != nil {
		return &dns.Msg{}
	}
	return message
}

// ICMPType is the first byte of an ICMP message.
type ICMPType uint8

// The types that an emulated network sends (RFC 792).
const (
	EchoReply    ICMPType = 0
	Unreachable  ICMPType = 3
	EchoRequest  ICMPType = 8
	TimeExceeded ICMPType = 11
)

// icmpMessage reports false unless the frame has one.
func (f *Frame) icmpMessage() (kind ICMPType, code uint8, found bool) {
	const headerLen = 8
	packet := f.ip()
	if packet.Protocol != ippacket.ICMP || len(packet.Payload) < headerLen {
		return 0, 0, false
	}
	return ICMPType(packet.Payload[0]), packet.Payload[1], true
}

// arpSender returns who speaks in an ARP packet, and which address it says that it has.
func (f *Frame) arpSender() (host dot11.MAC, address netip.Addr) {
	const hostAt, addressAt, length = 8, 14, 28 // with Ethernet and IPv4 (RFC 826)
	arp := f.packet.Payload
	if f.packet.Type != frame.EtherTypeARP || len(arp) < length {
		return host, address
	}
	return dot11.MAC(arp[hostAt:]), netip.AddrFrom4([4]byte(arp[addressAt:]))
}

// httpResponse returns the lines of the head of a response that begins in the frame.
func (f *Frame) httpResponse() []string {
	data := f.ip().SegmentData()
	if !bytes.HasPrefix(data, []byte("HTTP/")) {
		return nil
	}
	head, _, _ := strings.Cut(string(data), "\r\n\r\n")
	return strings.Split(head, "\r\n")
}

// Certificate returns the first that an EAP packet shows, or nil. TLS 1.2 sends them in the clear.
func (f *Frame) Certificate() *x509.Certificate {
	const (
		lengthIncluded     = 0x80 // a flag of EAP-TLS (RFC 5216, 3.1)
		certificateMessage = 11
	)
	packet := f.eapPacket()
	if len(packet.Data) == 0 {
		return nil
	}
	records := cryptobyte.String(packet.Data[1:])
	if packet.Data[0]&lengthIncluded != 0 {
		records.Skip(4)
	}
	for !records.Empty() {
		var record, message, chain, first cryptobyte.String
		var kind uint8
		whole := records.Skip(3) && records.ReadUint16LengthPrefixed(&record) && record.ReadUint8(&kind)
		if !whole {
			return nil
		}
		found := kind == certificateMessage && record.ReadUint24LengthPrefixed(&message) &&
			message.ReadUint24LengthPrefixed(&chain) && chain.ReadUint24LengthPrefixed(&first)
		if found {
			certificate, _ := x509.ParseCertificate(first)
			return certificate
		}
	}
	return nil
}
