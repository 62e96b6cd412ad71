package evidence

import (
	"fmt"
	"strings"
	"time"

	"github.com/miekg/dns"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/dhcpmsg"
	"github.com/wifistack/wifistack/internal/eap"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/printable"
)

// String sums a frame up in a line, as Wireshark's list of packets does.
func (f *Frame) String() string {
	text := fmt.Sprintf("%s %s > %s %s", f.Time.Format("15:04:05.000"), f.Addr2, f.Addr1, f.content())
	if f.Flags&frame.Retry != 0 {
		text += ", sent again"
	}
	if !f.Addr1.IsGroup() && !f.Acknowledged {
		text += ", not acknowledged"
	}
	return text
}

func (f *Frame) content() string {
	status, hasStatus := f.status()
	switch {
	case f.Kind == frame.KindBeacon || f.Kind == frame.KindProbeResponse:
		return f.announcement()
	case LacksPMF().picks(f):
		return f.Kind.String() + ", not MFP capable"
	case hasStatus:
		return fmt.Sprintf("%s, status %d", f.Kind, status)
	case f.Kind == frame.KindDeauth && !f.IsProtected():
		body, _ := frame.ParseDeauth(f.Body)
		return fmt.Sprintf("%s, reason %d", f.Kind, body.Reason)
	case f.key != nil:
		return "EAPOL-Key " + string(f.key.Message())
	}
	return f.payload()
}

func (f *Frame) announcement() string {
	freq, signal := f.Reception()
	elements := f.beacon().Elements
	text := fmt.Sprintf("%s %s, %s, channel %d, %d MHz wide, %d dBm",
		f.Kind, printable.Quote(f.SSID()), f.Security(), freq.Channel(), f.Width().MHz(), signal)
	if country, ok := elements.Country(); ok {
		text += ", country " + string(country)
	}
	if f.Security() != dot11.WPA3 && RequiresPMF().picks(f) {
		text += ", MFP required"
	}
	if change, ok := elements.ChannelSwitch(freq.Band()); ok {
		text += fmt.Sprintf(", switch to channel %d in %d beacons", change.To.Primary.Channel(), change.Count)
	}
	return text
}

func (f *Frame) payload() string {
	host, claimed := f.arpSender()
	dhcp, names := f.dhcpMessage().Kind(), f.dnsMessage()
	icmp, code, isICMP := f.icmpMessage()
	switch {
	case f.eapPacket().Code != 0:
		return f.eapContent(f.eapPacket())
	case claimed.IsValid():
		return fmt.Sprintf("ARP: %s is at %s", claimed, host)
	case dhcp == dhcpmsg.Offer || dhcp == dhcpmsg.Ack:
		return fmt.Sprintf("DHCP %s of %s", dhcpName(dhcp), f.Leased())
	case dhcp != dhcpmsg.None:
		return "DHCP " + dhcpName(dhcp)
	case len(names.Question) > 0:
		return fmt.Sprintf("DNS %s: %s", strings.TrimSuffix(names.Question[0].Name, "."), dnsOutcome(names.Rcode))
	case isICMP:
		return fmt.Sprintf("ICMP %s from %s", icmpName(icmp, code), f.ip().Source)
	case f.httpResponse() != nil:
		return httpContent(f.httpResponse())
	}
	return f.Kind.String()
}

func dhcpName(kind dhcpmsg.Kind) string {
	name := kind.String()
	return name[:1] + strings.ToLower(name[1:])
}

func dnsOutcome(code int) string {
	switch code {
	case dns.RcodeSuccess:
		return "No Error"
	case dns.RcodeServerFailure:
		return "Server Failure"
	case dns.RcodeNameError:
		return "Non-Existent Domain"
	case dns.RcodeRefused:
		return "Query Refused"
	}
	return fmt.Sprint("code ", code)
}

func icmpName(kind ICMPType, code uint8) string {
	unreachable := map[uint8]string{0: "Net", 1: "Host", 2: "Protocol", 3: "Port", 13: "CommAdminProhibited"}
	switch {
	case kind == EchoReply:
		return "EchoReply"
	case kind == EchoRequest:
		return "EchoRequest"
	case kind == TimeExceeded:
		return "TimeExceeded"
	case kind == Unreachable && unreachable[code] != "":
		return "DestinationUnreachable(" + unreachable[code] + ")"
	}
	return fmt.Sprintf("type %d, code %d", kind, code)
}

func (f *Frame) eapContent(packet eap.Packet) string {
	text, certificate := "EAP "+packet.Code.String(), f.Certificate()
	switch {
	case certificate != nil:
		return fmt.Sprintf("%s, certificate of %s, signed by %s, valid until %s", text, certificate.Subject.CommonName,
			certificate.Issuer.CommonName, certificate.NotAfter.Format(time.DateOnly))
	case packet.Type == eap.TypeIdentity:
		return strings.TrimSpace(text + ", Identity " + string(packet.Data))
	}
	return text
}

func httpContent(head []string) string {
	for _, line := range head {
		if strings.HasPrefix(line, "Location:") {
			return head[0] + ", " + line
		}
	}
	return head[0]
}
