package dissect_test

import (
	"net"
	"strings"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/miekg/dns"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"layeh.com/radius"
	"layeh.com/radius/rfc2865"
	"layeh.com/radius/rfc2869"
	"layeh.com/radius/vendors/microsoft"

	"github.com/wifistack/wifistack/internal/dissect"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/radiusmsg"
	"github.com/wifistack/wifistack/internal/rsn/rsntest"
	"github.com/wifistack/wifistack/sim/trace"
)

// whole dissects a message, which must decode to its last byte, and also each shorter start of it.
func whole(t *testing.T, wire trace.Wire) string {
	for length := range len(wire.Bytes) + 1 {
		checkFields(t, dissect.Wire(trace.Wire{Protocol: wire.Protocol, Bytes: wire.Bytes[:length]}), 0, length)
	}
	text := lines(dissect.Wire(wire))
	assert.NotRegexp(t, `(?m)^(Truncated|Data):`, text)
	return text
}

func assertLines(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, line := range wanted {
		assert.Contains(t, "\n"+text, "\n"+line)
	}
}

func recorded(t *testing.T, suite string) string {
	var all strings.Builder
	for _, f := range rsntest.Load(t, suite).Frames {
		all.WriteString(whole(t, trace.Wire{Protocol: trace.Dot11, Bytes: f.Bytes()}))
	}
	return all.String()
}

func TestEAPOfStockPrograms(t *testing.T) {
	assertLines(t, recorded(t, "FT-EAP"),
		"EAP: EAP Response Identity, ana\n", "EAP: EAP Request PEAP, start\n", "EAP: EAP Response PEAP, Client Hello\n",
		"EAP: EAP Request PEAP, Server Hello, Certificate, more follows\n", "EAP: EAP Response PEAP, acknowledgement\n",
		"Flags: 0xc1 (More Fragments, Length Included), version 1\n",
		"Server Hello: TLS 1.2, TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384\n",
		"EAP: EAP Response PEAP, Client Key Exchange, Change Cipher Spec, Encrypted Handshake\n",
		"EAP: EAP Request PEAP, Application Data\n", "EAP: EAP Success\n",
		"Fast BSS Transition: R1KH-ID 02:00:00:00:02:00, R0KH-ID ap1, GTK 1, IGTK 4\n")
}

func TestRefusalsInEAP(t *testing.T) {
	nak := []byte{1, 0, 0, 7, 2, 9, 0, 7, 3, 21, 13}
	alert := []byte{1, 0, 0, 13, 2, 9, 0, 13, 25, 0, 21, 3, 3, 0, 2, 2, 48}
	assertLines(t, whole(t, trace.Wire{Protocol: trace.EAPOL, Bytes: nak}), "EAP: EAP Response Nak, TTLS, TLS\n")
	assertLines(t, whole(t, trace.Wire{Protocol: trace.EAPOL, Bytes: alert}),
		"EAP: EAP Response PEAP, Alert: unknown certificate authority\n")
}

func TestManagedRoamingOfStockPrograms(t *testing.T) {
	assertLines(t, recorded(t, "FT-PSK"),
		"Mobility Domain: 4f57\n", "RM Enabled Capabilities: Neighbor Report\n",
		"Action: Neighbor report response, 2 access points\n", "Action: BSS transition query, low signal\n",
		"BSS Termination: for 7 minutes\n", "Session URL: http://portal.example/\n",
		"Neighbor Report: 02:00:00:00:09:00 on channel 36, Preference 255\n",
		"Action: BSS transition response, no suitable candidates (7)\n")
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func radiusAccept(tb testing.TB) []byte {
	p := radius.New(radius.CodeAccessAccept, []byte("secret"))
	identity := append([]byte{2, 1, 1, 49, 1}, strings.Repeat("a", 300)...)
	require.NoError(tb, rfc2865.UserName_SetString(p, "ana"))
	require.NoError(tb, rfc2865.SessionTimeout_Set(p, 3600))
	require.NoError(tb, rfc2869.EAPMessage_Set(p, identity))
	require.NoError(tb, microsoft.MSMPPERecvKey_Add(p, make([]byte, 32)))
	return must(p.Encode())
}

func TestRADIUS(t *testing.T) {
	assertLines(t, whole(t, radiusmsg.Wire(radiusAccept(t))),
		"Code: Access-Accept\n", "User-Name: ana\n", "Session-Timeout: 3600 s\n",
		"EAP-Message: EAP Response Identity, aaa",
		"EAP-Message: 52 bytes more\n", "Vendor-Specific: MS-MPPE-Recv-Key\n", "Encrypted key: ***\n")
}

func dnsAnswer() []byte {
	m := new(dns.Msg).SetReply(new(dns.Msg).SetQuestion("www.example.com.", dns.TypeA)).SetEdns0(1232, false)
	m.Compress = true
	m.Answer = []dns.RR{
		must(dns.NewRR("www.example.com. 60 CNAME web.example.com.")),
		must(dns.NewRR("web.example.com. 60 A 192.0.2.7")),
	}
	return must(m.Pack())
}

const redirect = "HTTP/1.1 302 Found it\r\nLocation: http://portal.example/\r\n\r\nhello"

// overTheAir wraps a payload as an open network carries it.
func overTheAir(
	tb testing.TB, protocol layers.IPProtocol, transport gopacket.SerializableLayer, payload []byte,
) trace.Wire {
	buffer := gopacket.NewSerializeBuffer()
	ip := &layers.IPv4{Version: 4, Protocol: protocol, SrcIP: net.IP{10, 0, 0, 1}, DstIP: net.IP{10, 0, 0, 2}}
	options := gopacket.SerializeOptions{FixLengths: true}
	require.NoError(tb, gopacket.SerializeLayers(buffer, options, ip, transport, gopacket.Payload(payload)))
	packet := frame.Ethernet{Type: frame.EtherTypeIPv4, Payload: buffer.Bytes()}
	return trace.Wire{Protocol: trace.Dot11, Bytes: packet.AppendBody(frame.Header{Kind: frame.KindData}.Append(nil))}
}

func TestDNS(t *testing.T) {
	const alias, address = "www.example.com. CNAME web.example.com.", "web.example.com. A 192.0.2.7"
	assertLines(t, whole(t, trace.Wire{Protocol: trace.DNS, Bytes: dnsAnswer()}),
		"Question: www.example.com. A\n", "Answer: "+alias+"\n", "Answer: "+address+"\n", "Largest UDP payload: 1232\n")
	assertLines(t, whole(t, overTheAir(t, layers.IPProtocolUDP, &layers.UDP{SrcPort: 53}, dnsAnswer())),
		"DNS: DNS response, "+alias+", "+address+"\n")
}

func TestHTTP(t *testing.T) {
	const request = "GET /generate_204 HTTP/1.1\r\nHost: example.com\r\n\r\n"
	assert.Equal(t, "Method: GET\nTarget: /generate_204\nVersion: HTTP/1.1\nHost: example.com\n",
		whole(t, trace.Wire{Protocol: trace.HTTP, Bytes: []byte(request)}))
	segment := &layers.TCP{SrcPort: 80, DstPort: 40000, PSH: true, ACK: true}
	assertLines(t, whole(t, overTheAir(t, layers.IPProtocolTCP, segment, []byte(redirect))),
		"TCP: port 80 → 40000, PSH, ACK\n",
		"Status: 302\nReason: Found it\nLocation: http://portal.example/\nBody: 5 bytes\n")
}

// networkSamples are seeds for the fuzzer that a plain connection does not give.
func networkSamples(tb testing.TB) []trace.Wire {
	samples := []trace.Wire{
		{Protocol: trace.RADIUS, Bytes: radiusAccept(tb)},
		{Protocol: trace.DNS, Bytes: dnsAnswer()},
		{Protocol: trace.HTTP, Bytes: []byte(redirect)},
		overTheAir(tb, layers.IPProtocolTCP, &layers.TCP{}, []byte(redirect)),
	}
	for _, f := range append(rsntest.Load(tb, "FT-EAP").Frames, rsntest.Load(tb, "FT-PSK").Of(frame.KindAction)...) {
		samples = append(samples, trace.Wire{Protocol: trace.Dot11, Bytes: f.Bytes()})
	}
	return samples
}
