// Package dnsmsg is what the resolver, dnsmasq and the emulated internet share in reading and describing DNS
// messages (RFC 1035). miekg/dns does the parsing.
package dnsmsg

import (
	"cmp"
	"fmt"
	"net/netip"
	"strings"

	"github.com/miekg/dns"
)

// Port is where DNS servers listen.
const Port = 53

// IsHostName reports whether a name can be asked for: labels of letters, digits, "-" and "_", with or without a
// final dot.
func IsHostName(name string) bool {
	const longestName, longestLabel = 253, 63
	name = strings.TrimSuffix(name, ".")
	odd := func(c rune) bool {
		return !strings.ContainsRune("-_0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ", c)
	}
	for label := range strings.SplitSeq(name, ".") {
		if label == "" || len(label) > longestLabel || strings.ContainsFunc(label, odd) {
			return false
		}
	}
	return len(name) <= longestName
}

// ParseQuery reports false unless payload is a query with one question.
func ParseQuery(payload []byte) (*dns.Msg, bool) {
	var query dns.Msg
	err := query.Unpack(payload)
	return &query, err == nil && !query.Response && len(query.Question) == 1
}

// ParseAnswer reports false unless payload answers this very query.
func ParseAnswer(payload []byte, query *dns.Msg) (*dns.Msg, bool) {
	var answer dns.Msg
	err := answer.Unpack(payload)
	if err != nil || !answer.Response || answer.Id != query.Id || len(answer.Question) != 1 {
		return nil, false
	}
	got, asked := answer.Question[0], query.Question[0]
	return &answer, strings.EqualFold(got.Name, asked.Name) && got.Qtype == asked.Qtype && got.Qclass == asked.Qclass
}

// Reply returns a recursive server's answer to a query, as yet without records.
func Reply(query *dns.Msg, rcode int) *dns.Msg {
	reply := new(dns.Msg).SetRcode(query, rcode)
	reply.RecursionAvailable, reply.Compress = true, true
	return reply
}

// Addresses returns the IPv4 addresses that an answer gives for its question's name, following aliases.
func Addresses(answer *dns.Msg) []netip.Addr {
	var addrs []netip.Addr
	name := answer.Question[0].Name
	for _, record := range answer.Answer {
		if !strings.EqualFold(record.Header().Name, name) {
			continue
		}
		switch record := record.(type) {
		case *dns.CNAME:
			name = record.Target
		case *dns.A:
			if addr, ok := netip.AddrFromSlice(record.A.To4()); ok {
				addrs = append(addrs, addr)
			}
		}
	}
	return addrs
}

// Question describes what a message asks, such as "A example.com". Odd bytes in the name are escaped.
func Question(message *dns.Msg) string {
	q := message.Question[0]
	return fmt.Sprintf("%v %s", dns.Type(q.Qtype), strings.TrimSuffix(q.Name, "."))
}

// Outcome describes an answer as dnsmasq's log does: its first address, NODATA, or its code.
func Outcome(answer *dns.Msg) string {
	switch addrs := Addresses(answer); {
	case answer.Rcode != dns.RcodeSuccess:
		return cmp.Or(dns.RcodeToString[answer.Rcode], fmt.Sprint("code ", answer.Rcode))
	case len(addrs) > 0:
		return addrs[0].String()
	case len(answer.Answer) > 0:
		return fmt.Sprintf("<%v>", dns.Type(answer.Answer[0].Header().Rrtype))
	}
	return "NODATA"
}
