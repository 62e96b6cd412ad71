package dissect

import (
	"cmp"

	"github.com/miekg/dns"
)

var dnsFlags = bits{7: "Recursion Available", "Recursion Desired", "Truncated", "Authoritative", 15: "Response"}

// dnsMessage is a whole message, into which a compressed name points.
type dnsMessage struct {
	data  []byte
	start int // the reader's offset of its first byte
}

// domainNames follows RFC 1035 section 4.1.
func domainNames(r *reader) string {
	const isResponse, resultMask = 1 << 15, 15
	m := dnsMessage{r.data, r.offset}
	result := func(v uint64) string { return cmp.Or(dns.RcodeToString[int(v&resultMask)], decimal(v&resultMask)) }
	r.be("Transaction ID", 2, hexNumber)
	flags := r.be("Flags", 2, func(v uint64) string {
		set := dnsFlags.flags(v)
		if v&isResponse == 0 {
			return set
		}
		return set + ", " + result(v)
	})
	questions, answers := r.be("Questions", 2, decimal), r.be("Answers", 2, decimal)
	authorities, additional := r.be("Authority records", 2, decimal), r.be("Additional records", 2, decimal)
	asked := dnsSection(r, "Question", questions, m.question)
	answered := dnsSection(r, "Answer", answers, m.record)
	dnsSection(r, "Authority", authorities, m.record)
	dnsSection(r, "Additional", additional, m.record)
	if flags&isResponse == 0 {
		return phrase("DNS query", asked)
	}
	return phrase("DNS response", cmp.Or(answered, phrase(asked, result(flags))))
}

func dnsSection(r *reader, name string, entries uint64, entry decoder) string {
	var summaries []string
	for ; entries > 0 && !r.short; entries-- {
		summaries = append(summaries, r.group(name, entry))
	}
	return phrase(summaries...)
}

func dnsType(v uint64) string { return dns.Type(v).String() }

func (m dnsMessage) name(r *reader, label string) string {
	at := r.offset - m.start
	name, end, err := dns.UnpackDomainName(m.data, at)
	if err != nil {
		r.truncated(label)
		return ""
	}
	return r.field(label, end-at, func([]byte) string { return text([]byte(name)) })
}

func (m dnsMessage) question(r *reader) string {
	summary := m.name(r, "Name") + " " + dnsType(r.be("Type", 2, dnsType))
	r.be("Class", 2, names{dns.ClassINET: "Internet"}.numbered)
	return summary
}

func (m dnsMessage) record(r *reader) string {
	name, kind := m.name(r, "Name"), r.be("Type", 2, dnsType)
	if kind == uint64(dns.TypeOPT) { // RFC 6891 gives two fields another meaning
		r.be("Largest UDP payload", 2, decimal)
		r.be("Extended flags", 4, hexNumber)
	} else {
		r.be("Class", 2, names{dns.ClassINET: "Internet"}.numbered)
		r.be("Time to live", 4, unit("s"))
	}
	var value string
	size := int(r.be("Length", 2, decimal))
	switch uint16(kind) {
	case dns.TypeA, dns.TypeAAAA:
		value = r.field("Address", size, ip)
	case dns.TypeCNAME, dns.TypeNS, dns.TypePTR:
		value = r.sized("Target", size, func(r *reader) string { return m.name(r, "Target") })
		r.leaf()
	default:
		value = r.field("Content", size, hexBytes)
	}
	return brief([]string{name, dnsType(kind), value}, " ")
}
