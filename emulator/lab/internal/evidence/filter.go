package evidence

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/dhcpmsg"
	"github.com/wifistack/wifistack/internal/eap"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
)

// Filter picks frames. It also says so in Wireshark's language, for the student to repeat the search.
type Filter struct {
	text  string
	picks func(*Frame) bool
}

// Frames returns those that pass every filter.
func (c *Case) Frames(filters ...Filter) (found Exhibits) {
	var terms []string
	for _, filter := range filters {
		terms = append(terms, filter.text)
	}
	text := strings.Join(terms, " && ")
	for i, f := range c.frames {
		refused := slices.ContainsFunc(filters, func(filter Filter) bool { return !filter.picks(f) })
		if !refused {
			found = append(found, Exhibit{Number: i + 1, Frame: f, Filter: text})
		}
	}
	return found
}

// Not picks what another filter does not.
func Not(other Filter) Filter {
	return Filter{"!(" + other.text + ")", func(f *Frame) bool { return !other.picks(f) }}
}

// From picks by the radio that sent a frame.
func From(radios ...dot11.MAC) Filter {
	return Filter{among("wlan.ta", radios), func(f *Frame) bool { return slices.Contains(radios, f.Addr2) }}
}

// To picks by the radio that is to receive a frame.
func To(radios ...dot11.MAC) Filter {
	return Filter{among("wlan.ra", radios), func(f *Frame) bool { return slices.Contains(radios, f.Addr1) }}
}

func among(field string, addresses []dot11.MAC) string {
	if len(addresses) == 1 {
		return fmt.Sprintf("%s == %s", field, addresses[0])
	}
	var texts []string
	for _, address := range addresses {
		texts = append(texts, address.String())
	}
	return fmt.Sprintf("%s in {%s}", field, strings.Join(texts, ", "))
}

// Kind picks management frames of one subtype.
func Kind(kind frame.Kind) Filter {
	return Filter{fmt.Sprintf("wlan.fc.type_subtype == %d", kind>>4), func(f *Frame) bool { return f.Kind == kind }}
}

// Status picks authentication frames and association responses.
func Status(code dot11.Status) Filter {
	return Filter{fmt.Sprintf("wlan.fixed.status_code == %d", code), func(f *Frame) bool {
		status, ok := f.status()
		return ok && status == code
	}}
}

// Retransmitted picks what a radio sends again for want of an ACK.
func Retransmitted() Filter {
	return Filter{"wlan.fc.retry == 1", func(f *Frame) bool { return f.Flags&frame.Retry != 0 }}
}

// RequiresPMF picks beacons that demand protected management frames.
func RequiresPMF() Filter {
	return Filter{"wlan.rsn.capabilities.mfpr == 1", func(f *Frame) bool {
		offer, err := f.beacon().Elements.RSN()
		return err == nil && offer.MFPRequired()
	}}
}

// LacksPMF picks association requests whose RSN element does not offer them.
func LacksPMF() Filter {
	return Filter{"wlan.rsn.capabilities.mfpc == 0", func(f *Frame) bool {
		if f.Kind != frame.KindAssocRequest {
			return false
		}
		request, _ := frame.ParseAssocRequest(f.Kind, f.Body)
		offer, err := request.Elements.RSN()
		return err == nil && !offer.MFPCapable()
	}}
}

// AnnouncesSwitch picks beacons that count down to a change of channel.
func AnnouncesSwitch() Filter {
	return Filter{"wlan.csa.new_channel_number", func(f *Frame) bool {
		_, found := f.beacon().Elements.Find(frame.IDChannelSwitch)
		return found
	}}
}

// Handshake picks one of the four messages.
func Handshake(message rsn.Message) Filter {
	number, _, _ := strings.Cut(string(message), "/")
	return Filter{"wlan_rsna_eapol.keydes.msgnr == " + number, func(f *Frame) bool {
		return f.key != nil && f.key.Message() == message
	}}
}

// EAP picks requests, responses, successes or failures.
func EAP(code eap.Code) Filter {
	return Filter{fmt.Sprintf("eap.code == %d", code), func(f *Frame) bool { return f.eapPacket().Code == code }}
}

// Identity picks the question with which EAP begins, and its answer.
func Identity() Filter {
	return Filter{"eap.type == 1", func(f *Frame) bool { return f.eapPacket().Type == eap.TypeIdentity }}
}

// ShowsCertificate picks an EAP packet with TLS's Certificate message.
func ShowsCertificate() Filter {
	return Filter{"tls.handshake.type == 11", func(f *Frame) bool { return f.Certificate() != nil }}
}

// DHCP picks one type of message.
func DHCP(kind dhcpmsg.Kind) Filter {
	return Filter{fmt.Sprintf("dhcp.option.dhcp == %d", kind), func(f *Frame) bool {
		return f.dhcpMessage().Kind() == kind
	}}
}

// Claims picks ARP packets whose sender says that it has an address.
func Claims(address netip.Addr) Filter {
	return Filter{fmt.Sprintf("arp.src.proto_ipv4 == %s", address), func(f *Frame) bool {
		_, claimed := f.arpSender()
		return claimed.IsValid() && claimed == address
	}}
}

// ARPFrom picks ARP packets by the host that speaks in them, whichever radio passed them on.
func ARPFrom(hosts ...dot11.MAC) Filter {
	return Filter{among("arp.src.hw_mac", hosts), func(f *Frame) bool {
		host, _ := f.arpSender()
		return slices.Contains(hosts, host)
	}}
}

// DNSAnswer picks answers by their response code.
func DNSAnswer(code int) Filter {
	return Filter{fmt.Sprintf("dns.flags.rcode == %d", code), func(f *Frame) bool {
		message := f.dnsMessage()
		return message.Response && message.Rcode == code
	}}
}

// ICMP picks one type of message.
func ICMP(kind ICMPType) Filter {
	return Filter{fmt.Sprintf("icmp.type == %d", kind), func(f *Frame) bool {
		sent, _, found := f.icmpMessage()
		return found && sent == kind
	}}
}

// HTTPStatus picks responses.
func HTTPStatus(code int) Filter {
	return Filter{fmt.Sprintf("http.response.code == %d", code), func(f *Frame) bool {
		head := f.httpResponse()
		return len(head) > 0 && strings.Contains(head[0], fmt.Sprintf(" %d ", code))
	}}
}
