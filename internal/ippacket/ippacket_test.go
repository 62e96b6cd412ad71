package ippacket_test

import (
	"net"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/ippacket"
)

type headers = []gopacket.SerializableLayer

// build has gopacket put headers before five bytes, and pads the packet as a short Ethernet frame is.
func build(tb testing.TB, all ...gopacket.SerializableLayer) []byte {
	buffer := gopacket.NewSerializeBuffer()
	all = append(all, gopacket.Payload("hello"))
	require.NoError(tb, gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true}, all...))
	return append(buffer.Bytes(), "padding"...)
}

func ipv4(next layers.IPProtocol) *layers.IPv4 {
	return &layers.IPv4{Version: 4, SrcIP: net.IP{192, 0, 2, 1}, DstIP: net.IP{192, 0, 2, 2}, Protocol: next}
}

func ipv6(next layers.IPProtocol) *layers.IPv6 {
	return &layers.IPv6{Version: 6, SrcIP: net.IPv6loopback, DstIP: net.IPv6loopback, NextHeader: next}
}

// datagrams returns one datagram, in each way that it can be wrapped.
func datagrams(tb testing.TB) (all []frame.Ethernet) {
	const udp = layers.IPProtocolUDP
	mac := make(net.HardwareAddr, 6)
	for _, way := range []struct {
		kind layers.EthernetType
		headers
	}{
		{layers.EthernetTypeIPv4, headers{ipv4(udp)}},
		{layers.EthernetTypeIPv6, headers{ipv6(udp)}},
		{layers.EthernetTypeIPv6, headers{ipv6(layers.IPProtocolIPv6Destination), gopacket.Payload{17, 7: 0}}},
		{layers.EthernetTypeQinQ, headers{
			&layers.Dot1Q{Type: layers.EthernetTypeDot1Q}, &layers.Dot1Q{Type: layers.EthernetTypeIPv4}, ipv4(udp),
		}},
		{layers.EthernetTypeMPLSUnicast, headers{&layers.MPLS{}, &layers.MPLS{StackBottom: true}, ipv4(udp)}},
		{layers.EthernetTypePPPoESession, headers{
			&layers.PPPoE{}, &layers.PPP{PPPType: layers.PPPTypeIPv4}, ipv4(udp),
		}},
		{layers.EthernetTypeIPv4, headers{ipv4(layers.IPProtocolIPv6), ipv6(udp)}},
		{layers.EthernetTypeIPv4, headers{
			ipv4(layers.IPProtocolGRE),
			&layers.GRE{KeyPresent: true, Protocol: layers.EthernetTypeTransparentEthernetBridging},
			&layers.Ethernet{SrcMAC: mac, DstMAC: mac, EthernetType: layers.EthernetTypeIPv4}, ipv4(udp),
		}},
	} {
		payload := build(tb, append(way.headers, &layers.UDP{SrcPort: 1, DstPort: 2})...)
		all = append(all, frame.Ethernet{Type: frame.EtherType(way.kind), Payload: payload})
	}
	return all
}

func TestADatagramIsFoundHoweverItIsWrapped(t *testing.T) {
	want := ippacket.Datagram{From: 1, To: 2, Payload: []byte("hello")}
	for n, e := range datagrams(t) {
		assert.Equal(t, want, ippacket.InEthernet(e).Datagram(), n)
	}
}

func TestASegmentIsFoundButNoFragment(t *testing.T) {
	header := ipv4(layers.IPProtocolTCP)
	p := ippacket.Parse(build(t, header, &layers.TCP{}))
	assert.Equal(t, "hello", string(p.SegmentData()))
	assert.Equal(t, "192.0.2.1", p.Source.String())
	assert.Zero(t, p.Datagram())

	header.Flags = layers.IPv4MoreFragments
	assert.Zero(t, ippacket.Parse(build(t, header, &layers.TCP{})))
}

func FuzzPacket(f *testing.F) {
	for _, e := range datagrams(f) {
		f.Add(uint16(e.Type), e.Payload)
	}
	f.Fuzz(func(t *testing.T, kind uint16, payload []byte) {
		p := ippacket.InEthernet(frame.Ethernet{Type: frame.EtherType(kind), Payload: payload})
		assert.Contains(t, string(payload), string(p.Datagram().Payload))
		assert.Contains(t, string(payload), string(p.SegmentData()))
	})
}
