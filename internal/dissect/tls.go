package dissect

import (
	"crypto/tls"
	"encoding/binary"
	"slices"
	"strings"
)

const (
	tlsChangeCipher = 20
	tlsAlert        = 21
	tlsHandshake    = 22
	tlsData         = 23

	tlsHeaderLen = 5
)

var (
	tlsContents = names{
		tlsChangeCipher: "Change Cipher Spec", tlsAlert: "Alert", tlsHandshake: "Handshake",
		tlsData: "Application Data",
	}
	tlsMessages = names{
		1: "Client Hello", 2: "Server Hello", 4: "New Session Ticket", 11: "Certificate", 12: "Server Key Exchange",
		13: "Certificate Request", 14: "Server Hello Done", 15: "Certificate Verify", 16: "Client Key Exchange",
		22: "Certificate Status",
	}
)

func tlsVersion(v uint64) string { return tls.VersionName(uint16(v)) }

// atTLSRecord guesses, since a fragment does not say where in the stream it begins.
func atTLSRecord(r *reader) bool {
	b := r.data
	return len(b) >= tlsHeaderLen && tlsContents.of(uint64(b[0])) != "" && b[1] == 3 && b[2] <= 4
}

// tlsRecords reads a piece of a TLS stream (RFC 5246 section 6.2), which may begin and end within a record.
func tlsRecords(r *reader) string {
	var summaries []string
	encrypted := false
	for atTLSRecord(r) {
		content, size := r.data[0], tlsHeaderLen+int(binary.BigEndian.Uint16(r.data[3:]))
		record := func(r *reader) string { return tlsRecord(r, encrypted) }
		summaries = append(summaries, r.sized("TLS record", min(size, len(r.data)), record))
		encrypted = encrypted || content == tlsChangeCipher
	}
	if r.more() {
		summaries = append(summaries, r.tail("TLS fragment", byteCount)+" of TLS")
	}
	return phrase(slices.Compact(summaries)...)
}

func tlsRecord(r *reader, encrypted bool) string {
	content := r.be("Content", 1, tlsContents.numbered)
	r.be("Version", 2, tlsVersion)
	size := r.be("Length", 2, decimal)
	switch {
	case content == tlsChangeCipher:
		r.rest("Message")
	case content == tlsAlert && size == 2 && len(r.data) == 2:
		r.be("Level", 1, names{1: "warning", 2: "fatal"}.numbered)
		return "Alert: " + r.field("Description", 1, func(b []byte) string {
			return strings.TrimPrefix(tls.AlertError(b[0]).Error(), "tls: ")
		})
	case content == tlsHandshake && !encrypted && r.more() && tlsMessages[uint64(r.data[0])] != "":
		return tlsHandshakeMessages(r)
	case content == tlsData:
		r.tail("Encrypted data", byteCount)
	default:
		r.tail("Encrypted data", byteCount)
		return "Encrypted " + tlsContents.name(content)
	}
	return tlsContents.name(content)
}

// tlsHandshakeMessages follows RFC 5246 section 7.4.
func tlsHandshakeMessages(r *reader) string {
	const headerLen = 4
	var summaries []string
	for len(r.data) >= headerLen {
		kind, size := uint64(r.data[0]), headerLen+int(unsigned(r.data[1:headerLen], binary.BigEndian))
		whole := size <= len(r.data)
		summaries = append(summaries, tlsMessages.name(kind))
		r.sized(tlsMessages.name(kind), min(size, len(r.data)), func(r *reader) string {
			r.be("Type", 1, tlsMessages.numbered)
			summary := count(int(r.be("Length", 3, decimal)), "byte")
			switch {
			case !whole:
				summary += ", continued later"
			case kind == 1 || kind == 2:
				return tlsHello(r, kind == 1)
			}
			r.tail("Content", byteCount)
			return summary
		})
	}
	r.tail("TLS fragment", byteCount)
	return phrase(summaries...)
}

func tlsHello(r *reader, fromClient bool) string {
	suite := func(b []byte) string { return tls.CipherSuiteName(binary.BigEndian.Uint16(b)) }
	summary := tlsVersion(r.be("Version", 2, tlsVersion))
	r.field("Random", 32, hexBytes)
	r.field("Session ID", int(r.be("Session ID length", 1, decimal)), hexBytes)
	if fromClient {
		r.field("Cipher suites", int(r.be("Cipher suites' length", 2, decimal)), each(2, suite))
	} else {
		summary = phrase(summary, r.field("Cipher suite", 2, suite))
	}
	r.tail("Compression and extensions", byteCount)
	return summary
}
