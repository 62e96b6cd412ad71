package trace

import "slices"

// Protocol says how to read the bytes of a [Wire].
type Protocol string

// The protocols spoken at the boundaries.
const (
	Parcel  Protocol = "parcel"  // a Binder transaction's data
	Control Protocol = "control" // text on a supplicant, hostapd or netd socket
	Netlink Protocol = "netlink" // one datagram of generic netlink messages
	Dot11   Protocol = "802.11"  // a frame, without radiotap header or FCS
	EAPOL   Protocol = "eapol"   // from the 802.1X version byte on
	DHCP    Protocol = "dhcp"    // the UDP payload
	DNS     Protocol = "dns"     // the UDP payload
	RADIUS  Protocol = "radius"  // the UDP payload
	HTTP    Protocol = "http"    // the head of a request or response, before any TLS
	Uevent  Protocol = "uevent"  // NUL-separated text from the kernel
)

// Wire is what crossed a boundary.
type Wire struct {
	Protocol Protocol
	Bytes    []byte
	// Fields is the layout, for a protocol that cannot be decoded from its
	// bytes alone: a Parcel.
	Fields []Field
	// Secrets are the passphrases and keys within Bytes.
	Secrets []Span
}

// Span is a range of bytes.
type Span struct {
	Offset int `json:"offset"`
	Length int `json:"length"`
}

// Field is one node of a decoded message.
type Field struct {
	Span
	Name     string  `json:"name"`
	Value    string  `json:"value,omitempty"`
	Children []Field `json:"children,omitempty"`
}

// Secret marks a passphrase or key among the arguments of a trace or log call.
// It prints as asterisks, unless a [Recorder] was asked to show secrets.
type Secret string

const mask = "***"

func (Secret) String() string { return mask }

// Masked returns a copy of w in which every secret is overwritten.
func (w Wire) Masked() Wire {
	w.Bytes = slices.Clone(w.Bytes)
	for _, secret := range w.Secrets {
		for i := secret.Offset; i < min(secret.Offset+secret.Length, len(w.Bytes)); i++ {
			w.Bytes[i] = mask[0]
		}
	}
	if len(w.Secrets) > 0 {
		w.Fields = maskFields(w.Fields, w.Secrets)
	}
	return w
}

func maskFields(fields []Field, secrets []Span) []Field {
	fields = slices.Clone(fields)
	for i := range fields {
		field := &fields[i]
		if len(field.Children) == 0 && slices.ContainsFunc(secrets, field.Overlaps) {
			field.Value = mask
		}
		field.Children = maskFields(field.Children, secrets)
	}
	return fields
}

// Overlaps reports whether s and other share a byte.
func (s Span) Overlaps(other Span) bool {
	return max(s.Offset, other.Offset) < min(s.Offset+s.Length, other.Offset+other.Length)
}
