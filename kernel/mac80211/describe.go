package mac80211

import (
	"encoding/binary"
	"fmt"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
)

// note names a packet for the trace. The air can name a handshake message by itself, unless it is encrypted.
func (tx *txFrame) note() string {
	if !tx.hasPacket() || !tx.vif.tracing() {
		return ""
	}
	name := describe(tx.packet)
	if name == nameEAPOL && tx.key == nil {
		return ""
	}
	return name
}

const nameEAPOL = "EAPOL"

// describe names a packet's protocol.
func describe(packet frame.Ethernet) string {
	switch packet.Type {
	case frame.EtherTypeEAPOL:
		if p, err := rsn.ParsePacket(packet.Payload); err == nil && p.Type != rsn.PacketKey {
			return p.Type.String()
		}
		return nameEAPOL
	case frame.EtherTypeTDLS:
		return "TDLS"
	case frame.EtherTypeARP:
		return "ARP"
	case frame.EtherTypeIPv4:
		return describeIP(packet.Payload)
	default:
		return fmt.Sprintf("EtherType %#04x", uint16(packet.Type))
	}
}

func describeIP(ip []byte) string {
	const headerLen, protocolAt, icmp, tcp, udp, dns, bootps, bootpc = 20, 9, 1, 6, 17, 53, 67, 68
	if len(ip) < headerLen+4 {
		return "IPv4"
	}
	from, to := binary.BigEndian.Uint16(ip[headerLen:]), binary.BigEndian.Uint16(ip[headerLen+2:])
	switch protocol := ip[protocolAt]; {
	case protocol == icmp:
		return "ICMP"
	case protocol == tcp:
		return "TCP"
	case protocol == udp && (from == bootps || from == bootpc):
		return "DHCP"
	case protocol == udp && (from == dns || to == dns):
		return "DNS"
	}
	return "IPv4"
}
