// Package dissect decodes the bytes that cross a boundary into a tree of named
// fields with byte offsets, as Wireshark does.
//
// It shows what it can of any input and never panics: where a message ends too
// early, the tree ends in a field named "Truncated". Siblings are in order and do
// not overlap, children lie within their parent, and all text is safe for a terminal.
// It has no keys, so the body of an encrypted frame stays one field, and it sees
// one message at a time, so a fragment from the middle of a TLS record does too.
package dissect

import "github.com/wifistack/wifistack/sim/trace"

// Wire returns the fields of w, with w.Secrets masked.
func Wire(w trace.Wire) []trace.Field {
	// Masking the bytes first keeps a secret out of every value that is made from them.
	w = w.Masked()
	r := &reader{data: w.Bytes}
	switch w.Protocol {
	case trace.Parcel:
		if len(w.Fields) > 0 {
			return w.Fields // the writer of the Parcel has named them
		}
	case trace.Control:
		control(r)
	case trace.Netlink:
		netlinkDatagram(r)
	case trace.Dot11:
		frameOnAir(r)
	case trace.EAPOL:
		eapol(r)
	case trace.DHCP:
		dhcp(r)
	case trace.DNS:
		domainNames(r)
	case trace.RADIUS:
		radius(r)
	case trace.HTTP:
		http(r)
	case trace.Uevent:
		uevent(r)
	}
	r.rest("Data")
	w.Fields = r.fields
	return w.Masked().Fields
}
