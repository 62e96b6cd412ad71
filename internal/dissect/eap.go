package dissect

const (
	eapIdentity     = 1
	eapNotification = 2
	eapNak          = 3
	eapTLS          = 13
	eapTTLS         = 21
	eapPEAP         = 25
)

var (
	eapCodes   = names{1: "Request", 2: "Response", 3: "Success", 4: "Failure"}
	eapMethods = names{
		0: "none", eapIdentity: "Identity", eapNotification: "Notification", eapNak: "Nak", 4: "MD5", 6: "GTC",
		eapTLS: "TLS", 18: "SIM", eapTTLS: "TTLS", 23: "AKA", eapPEAP: "PEAP", 26: "MSCHAPv2", 43: "FAST", 50: "AKA'",
		52: "pwd", 254: "Expanded",
	}
)

// eap reads a packet of RFC 3748, or as much of it as fits into a RADIUS attribute.
func eap(r *reader) string {
	const request, response = 1, 2
	code := r.be("Code", 1, eapCodes.numbered)
	r.be("Identifier", 1, decimal)
	r.be("Length", 2, decimal)
	summary := "EAP " + eapCodes.name(code)
	if code != request && code != response {
		return summary
	}
	method := r.be("Type", 1, eapMethods.numbered)
	var content string
	switch method {
	case eapIdentity:
		content = r.tail("Identity", text)
	case eapNotification:
		content = r.tail("Text", text)
	case eapNak:
		content = r.tail("Wanted instead", each(1, func(b []byte) string { return eapMethods.name(uint64(b[0])) }))
	case eapTLS, eapTTLS, eapPEAP:
		content = eapFragment(r)
	default:
		r.tail("Method's data", byteCount) // it may be a password
	}
	return phrase(summary+" "+eapMethods.name(method), content)
}

// eapFragment reads the framing of RFC 5216 section 3.1, which PEAP and TTLS share.
func eapFragment(r *reader) string {
	const start, more, lengthIncluded, versionMask = 0x20, 0x40, 0x80, 7
	flags := r.be("Flags", 1, func(v uint64) string {
		return bits{5: "Start", "More Fragments", "Length Included"}.flags(v) + ", version " + decimal(v&versionMask)
	})
	if flags&lengthIncluded != 0 {
		r.be("Length of all fragments", 4, decimal)
	}
	switch {
	case r.short:
		return ""
	case flags&start != 0:
		return "start"
	case !r.more():
		return "acknowledgement"
	case flags&more != 0:
		return phrase(tlsRecords(r), "more follows")
	}
	return tlsRecords(r)
}
