package dissect

import (
	"fmt"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlnames"
)

// meshControl reads the field that begins a mesh's data frame (IEEE 802.11-2020 9.2.4.7.3).
func meshControl(r *reader) string {
	extensions := names{0: "no more addresses", 1: "the source", 2: "the destination and the source"}
	extension := r.le("Address extension", 1, extensions.numbered) & 3
	ttl := r.le("TTL", 1, decimal)
	r.le("Mesh sequence number", 4, decimal)
	if extension == 2 {
		r.field("Final destination", 6, mac)
	}
	if extension != 0 {
		r.field("Original source", 6, mac)
	}
	return "mesh TTL " + decimal(ttl)
}

// meshPayload is payload for a frame of any network. It is given the frame from its start.
func meshPayload(r *reader, whole []byte) string {
	// Outside a mesh that bit means something else, and the body begins with LLC.
	const unusedFlags = 0xfc
	f, _ := frame.Parse(whole)
	if f.QoS&frame.QoSMeshControl == 0 || f.Flags&frame.FromDS == 0 || r.peek(1)[0]&unusedFlags != 0 {
		return payload(r)
	}
	control := r.group("Mesh Control", meshControl)
	return phrase(payload(r), control)
}

func meshActions() map[uint64]actionFrame {
	return map[uint64]actionFrame{
		0: {"Mesh link metric report", trailing}, 1: {"Mesh path selection", pathSelection},
		2: {"Gate announcement", trailing},
	}
}

// pathSelection sums a frame up by its first element.
func pathSelection(r *reader) string {
	head := r.peek(2)
	e, known := meshElement(frame.ElementID(head[0]))
	if !known {
		return trailing(r)
	}
	return phrase(e.name+" "+e.read(r, int(head[1]), 0), trailing(r))
}

func selfProtectedActions() map[uint64]actionFrame {
	actions := map[uint64]actionFrame{
		4: {"Mesh Group Key Inform", peeringElements}, 5: {"Mesh Group Key Acknowledge", peeringElements},
	}
	for _, action := range []frame.PeeringAction{frame.PeeringOpen, frame.PeeringConfirm, frame.PeeringClose} {
		actions[uint64(action)] = actionFrame{action.String(), func(r *reader) string {
			if action != frame.PeeringClose {
				r.le("Capabilities", 2, capabilities.flags)
			}
			if action == frame.PeeringConfirm {
				r.le("Association ID", 2, decimal)
			}
			return peeringElements(r)
		}}
	}
	return actions
}

// peeringElements stops after a MIC element, for the keys that follow it are encrypted (14.5).
func peeringElements(r *reader) string {
	const idMIC = 140
	for r.more() {
		head := r.peek(2)
		switch size := int(head[1]); head[0] {
		case idMIC:
			element{name: "MIC"}.read(r, size, 0)
			r.tail("Encrypted AMPE element", byteCount)
		default:
			one := reader{data: r.data[:min(2+size, len(r.data))], offset: r.offset}
			elements(&one)
			r.fields, r.short = append(r.fields, one.fields...), one.short
			r.skip(2 + size)
		}
	}
	return ""
}

func meshElement(id frame.ElementID) (element, bool) {
	switch id {
	case frame.IDMeshID:
		return element{name: "Mesh ID", value: ssid}, true
	case frame.IDMeshConfig:
		return element{name: "Mesh Configuration", fields: meshConfiguration}, true
	case frame.IDMeshPeering:
		return element{name: "Mesh Peering Management", fields: meshPeering}, true
	case frame.IDMeshSwitch:
		return element{name: "Mesh Channel Switch Parameters", fields: meshSwitch}, true
	case frame.IDMeshAwakeWindow:
		window := func(r *reader) string { return unit("TU")(r.le("Window", 2, unit("TU"))) }
		return element{name: "Mesh Awake Window", fields: window}, true
	case frame.IDRootAnnouncement:
		return element{name: "Root Announcement", fields: rootAnnouncement}, true
	case frame.IDPathRequest:
		return element{name: "Path Request", fields: pathRequest}, true
	case frame.IDPathReply:
		return element{name: "Path Reply", fields: pathReply}, true
	case frame.IDPathError:
		return element{name: "Path Error", fields: pathError}, true
	default:
		return element{}, false
	}
}

func meshConfiguration(r *reader) string {
	protocol := func(name, standard string) {
		r.le(name, 1, names{frame.MeshStandard: standard, frame.MeshVendor: "a vendor's"}.numbered)
	}
	protocol("Path selection", "HWMP")
	protocol("Metric", "airtime")
	r.le("Congestion control", 1, names{0: "none"}.numbered)
	protocol("Synchronization", "neighbor offset")
	r.le("Authentication", 1, names{0: "none", 1: "SAE", 2: "802.1X"}.numbered)
	formation := func(v uint64) string {
		connections := bits{0: "connected to a gate", 7: "connected to a server"}
		return phrase(count(int(v>>1&63), "peer"), connections.list(v&0x81))
	}
	summary := formation(r.le("Formation", 1, formation))
	r.le("Capability", 1, bits{0: "Accepting Peers", 3: "Forwarding", 6: "Deep Sleep"}.flags)
	return summary
}

// meshPeering has to tell by the element's length which fields it has, and a Close's can look like a Confirm's.
func meshPeering(r *reader) string {
	const pmkLen = 16
	r.le("Protocol", 2, names{0: "without security", 1: "authenticated"}.numbered)
	local := r.le("Local link ID", 2, hexNumber)
	switch len(r.data) % pmkLen {
	case 2:
		r.le("Peer link ID, or reason", 2, hexNumber)
	case 4:
		r.le("Peer link ID", 2, hexNumber)
		r.le("Reason", 2, reasons.numbered)
	}
	r.tail("Chosen PMK", hexBytes)
	return "link " + hexNumber(local)
}

func meshSwitch(r *reader) string {
	ttl := r.le("TTL", 1, decimal)
	r.le("Flags", 1, bits{"Transmit Restrict", "Initiator", "Reason"}.flags)
	r.le("Reason", 2, reasons.numbered)
	return fmt.Sprintf("TTL %d, precedence %d", ttl, r.le("Precedence", 2, decimal))
}

// pathHasHost is the flag of an element that has the address of a host outside the mesh.
const pathHasHost = 0x40

// trail reads what the elements of HWMP have in common. Only a request has an id.
func trail(r *reader, start, lifetime string, hasID bool) string {
	flags := r.le("Flags", 1, bits{0: "Gate", "Individually Addressed", "Wants Replies", 6: "Address Extension"}.flags)
	hops := r.le("Hop count", 1, decimal)
	r.le("TTL", 1, decimal)
	if hasID {
		r.le("Path discovery ID", 4, decimal)
	}
	from := numbered(r, start, flags)
	r.le(lifetime, 4, unit("TU"))
	return fmt.Sprintf("from %s (%s, metric %d)", from, count(int(hops), "hop"), r.le("Metric", 4, decimal))
}

// numbered reads a station's address with its sequence number.
func numbered(r *reader, role string, flags uint64) string {
	addr := r.field(role, 6, mac)
	r.le(role+" sequence number", 4, decimal)
	if flags&pathHasHost != 0 {
		r.field(role+" external address", 6, mac)
	}
	return addr
}

func rootAnnouncement(r *reader) string { return trail(r, "Root", "Interval", false) }

func pathRequest(r *reader) string {
	summary := trail(r, "Originator", "Lifetime", true)
	for targets := r.le("Target count", 1, decimal); targets > 0 && r.more(); targets-- {
		r.le("Target flags", 1, bits{0: "Target Only", 2: "Unknown Sequence Number"}.flags)
		summary += " for " + numbered(r, "Target", 0)
	}
	return summary
}

func pathReply(r *reader) string {
	summary := trail(r, "Target", "Lifetime", false)
	return summary + " to " + numbered(r, "Originator", 0)
}

func pathError(r *reader) string {
	var lost []string
	r.le("TTL", 1, decimal)
	for n := r.le("Destination count", 1, decimal); n > 0 && r.more(); n-- {
		flags := r.le("Flags", 1, bits{6: "Address Extension"}.flags)
		lost = append(lost, numbered(r, "Destination", flags))
		r.le("Reason", 2, reasons.numbered)
	}
	return "for " + phrase(lost...)
}

// The kinds of a mesh's netlink attributes.
var (
	asPlinkState = enum(nlnames.Enum{"LISTEN", "OPN_SNT", "OPN_RCVD", "CNF_RCVD", "ESTAB", "HOLDING", "BLOCKED"})
	asPowerMode  = enum(nlnames.Enum{"UNKNOWN", "ACTIVE", "LIGHT_SLEEP", "DEEP_SLEEP"})
	asMeshSetup  = nested(schema{
		names: nlnames.Enum{
			1: "ENABLE_VENDOR_PATH_SEL", "ENABLE_VENDOR_METRIC", "IE", "USERSPACE_AUTH", "USERSPACE_AMPE",
			"ENABLE_VENDOR_SYNC", "USERSPACE_MPM", "AUTH_PROTOCOL",
		},
		kinds: map[uint16]attribute{linux.NL80211_MESH_SETUP_IE: asElements},
	})
	asMeshConfig = nested(schema{
		names: nlnames.Enum{
			1: "RETRY_TIMEOUT", "CONFIRM_TIMEOUT", "HOLDING_TIMEOUT", "MAX_PEER_LINKS", "MAX_RETRIES", "TTL",
			"AUTO_OPEN_PLINKS", "HWMP_MAX_PREQ_RETRIES", "PATH_REFRESH_TIME", "MIN_DISCOVERY_TIMEOUT",
			"HWMP_ACTIVE_PATH_TIMEOUT", "HWMP_PREQ_MIN_INTERVAL", "HWMP_NET_DIAM_TRVS_TIME", "HWMP_ROOTMODE",
			"ELEMENT_TTL", "HWMP_RANN_INTERVAL", "GATE_ANNOUNCEMENTS", "HWMP_PERR_MIN_INTERVAL", "FORWARDING",
			"RSSI_THRESHOLD", "SYNC_OFFSET_MAX_NEIGHBOR", "HT_OPMODE", "HWMP_PATH_TO_ROOT_TIMEOUT",
			"HWMP_ROOT_INTERVAL", "HWMP_CONFIRMATION_INTERVAL", "POWER_MODE", "AWAKE_WINDOW", "PLINK_TIMEOUT",
			"CONNECTED_TO_GATE", "NOLEARN", "CONNECTED_TO_AS",
		},
		kinds: map[uint16]attribute{
			linux.NL80211_MESHCONF_RSSI_THRESHOLD: asDBm, linux.NL80211_MESHCONF_POWER_MODE: asPowerMode,
		},
	})
	asMeshPath = nested(schema{
		names: nlnames.Enum{
			1: "FRAME_QLEN", "SN", "METRIC", "EXPTIME", "FLAGS", "DISCOVERY_TIMEOUT", "DISCOVERY_RETRIES",
			"HOP_COUNT", "PATH_CHANGE",
		},
		kinds: map[uint16]attribute{
			linux.NL80211_MPATH_INFO_EXPTIME: asMillis, linux.NL80211_MPATH_INFO_DISCOVERY_TIMEOUT: asMillis,
			linux.NL80211_MPATH_INFO_FLAGS: number(bits{"ACTIVE", "RESOLVING", "SN_VALID", "FIXED", "RESOLVED"}.flags),
		},
	})
)
