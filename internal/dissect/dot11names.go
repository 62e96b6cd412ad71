package dissect

import (
	"encoding/binary"
	"fmt"

	"github.com/wifistack/wifistack/internal/frame"
)

var (
	algorithms = names{0: "Open System", 1: "Shared Key", 2: "Fast BSS Transition", 3: "SAE", 4: "FILS"}
	groups     = names{19: "P-256", 20: "P-384", 21: "P-521"}
	categories = names{
		0: "Spectrum Management", 1: "QoS", 3: "Block Ack", 4: "Public", 5: "Radio Measurement",
		6: "Fast BSS Transition", 7: "HT", 8: "SA Query", 10: "WNM", 12: "TDLS", 17: "WMM", 21: "VHT",
		13: "Mesh", 14: "Multihop", 15: "Self-protected",
		126: "Vendor Specific Protected", 127: "Vendor Specific",
	}

	// IEEE 802.11-2020 table 9-50.
	statuses = names{
		0: "success", 1: "unspecified failure", 10: "capabilities mismatch", 13: "unsupported algorithm",
		14: "transaction out of sequence", 15: "challenge failure", 16: "authentication timed out",
		17: "too many stations", 18: "basic rates mismatch", 30: "refused temporarily",
		31: "management frame policy violation", 37: "request declined", 38: "invalid parameters",
		40: "invalid element", 41: "invalid group cipher",
		42: "invalid pairwise cipher", 43: "invalid key management", 46: "cipher rejected by policy", 53: "invalid PMKID",
		54: "invalid mobility domain", 55: "invalid fast transition element", 82: "try another access point",
		76: "anti-clogging token required", 77: "unsupported group", 123: "unknown password identifier", 126: "hash-to-element",
	}

	// IEEE 802.11-2020 table 9-49.
	reasons = names{
		1: "unspecified", 2: "authentication no longer valid", 3: "leaving the network", 4: "inactivity",
		5: "too many stations", 6: "not authenticated", 7: "not associated", 8: "leaving the access point",
		9: "association without authentication", 13: "invalid element", 14: "MIC failure",
		15: "4-way handshake timeout", 16: "group key handshake timeout", 17: "element differs in the handshake",
		12: "BSS transition", 23: "802.1X authentication failed", 34: "missing acknowledgements",
		37: "session no longer used", 38: "session not set up", 39: "timeout",
		25: "TDLS peer unreachable", 26: "TDLS link no longer wanted",
		52: "peering canceled", 53: "too many peers", 54: "mesh policy violation", 55: "close received",
		56: "too many retries", 57: "confirm timed out", 58: "invalid group key", 59: "inconsistent parameters",
		60: "invalid security capability", 61: "no proxy information", 62: "no forwarding information",
		63: "destination unreachable", 65: "channel switch by regulation", 66: "channel switch",
	}

	// IEEE 802.11-2020 tables 9-149 and 9-151. The WPA element numbers its few suites alike.
	ciphers = names{
		0: "use group cipher", 1: "WEP-40", 2: "TKIP", 4: "CCMP", 5: "WEP-104", 6: "BIP-CMAC-128", 8: "GCMP",
		9: "GCMP-256", 10: "CCMP-256", 11: "BIP-GMAC-128", 12: "BIP-GMAC-256", 13: "BIP-CMAC-256",
	}
	akms = names{
		1: "802.1X", 2: "PSK", 3: "FT-802.1X", 4: "FT-PSK", 5: "802.1X-SHA256", 6: "PSK-SHA256", 8: "SAE", 9: "FT-SAE",
		11: "Suite B", 12: "Suite B 192", 18: "OWE", 24: "SAE-EXT-KEY", 25: "FT-SAE-EXT-KEY",
	}
)

func capabilities(v uint64) string { return masks(frame.CapabilityBits).flags(v) }

// suite formats a selector, an OUI and a type, as a number in the given byte order.
func (n names) suite(order binary.ByteOrder) func([]byte) string {
	return func(b []byte) string {
		selector := uint64(order.Uint32(b))
		name, oui := n.of(selector&0xff), selector>>8
		if name != "" && (oui == frame.OUIIEEE || oui == frame.OUIMicrosoft) {
			return name
		}
		return fmt.Sprintf("%06x:%d", selector>>8, selector&0xff)
	}
}
