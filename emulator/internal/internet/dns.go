package internet

import (
	"hash/fnv"
	"io"
	"net/netip"
	"slices"
	"strings"

	"github.com/miekg/dns"

	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/dnsmsg"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/sim/trace"
)

const recordSeconds = 60

// resolve answers at the provider's address and at any public one, such as 8.8.8.8.
func (s *Site) resolve(from inet.Datagram) {
	query, ok := dnsmsg.ParseQuery(from.Payload)
	if !ok {
		return
	}
	reply, step, why := answer(query), &traceAnswer, ""
	if s.visitor(from.From.Addr()).Uplink == worldfile.UplinkNoDNS {
		reply = dnsmsg.Reply(query, dns.RcodeServerFailure)
		step, why = &traceDNSFailure, ": this uplink's DNS is out of order"
	}
	payload, err := reply.Pack()
	if err != nil {
		return
	}
	s.proc.TraceWire(step, trace.Wire{Protocol: trace.DNS, Bytes: payload},
		"%s is %s%s", dnsmsg.Question(query), dnsmsg.Outcome(reply), why)
	_ = s.dns.Reply(from, payload) // the client asks again
}

func answer(query *dns.Msg) *dns.Msg {
	q := query.Question[0]
	name := strings.ToLower(strings.TrimSuffix(q.Name, "."))
	switch {
	case query.Opcode != dns.OpcodeQuery || q.Qclass != dns.ClassINET:
		return dnsmsg.Reply(query, dns.RcodeNotImplemented)
	case !exists(name):
		return dnsmsg.Reply(query, dns.RcodeNameError)
	}
	reply := dnsmsg.Reply(query, dns.RcodeSuccess)
	if q.Qtype == dns.TypeA {
		header := dns.RR_Header{Name: q.Name, Rrtype: dns.TypeA, Class: dns.ClassINET, Ttl: recordSeconds}
		reply.Answer = []dns.RR{&dns.A{Hdr: header, A: addressOf(name).AsSlice()}}
	}
	return reply
}

// exists is false of a bare name, and of those that never name a host on the internet.
func exists(name string) bool {
	dot := strings.LastIndexByte(name, '.')
	private := []string{"invalid", "local", "localhost", "onion", "arpa", "internal", "lan"}
	return dot > 0 && dnsmsg.IsHostName(name) && !slices.Contains(private, name[dot+1:])
}

// addressOf gives each name an address from a range that is kept for documentation (RFC 5737).
func addressOf(name string) netip.Addr {
	if name == portalHost {
		return portalAddr()
	}
	hash := fnv.New32a()
	_, _ = io.WriteString(hash, name) // a hash takes everything
	return netip.AddrFrom4([4]byte{198, 51, 100, byte(1 + hash.Sum32()%254)})
}
