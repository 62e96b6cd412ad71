package dissect

import (
	"fmt"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlnames"
)

func meshControl(r *reader) string {
	l := &frame.MeshControlLayout
	extensions := names{
		frame.ExtendsNone: "no more addresses", frame.ExtendsSource: "the source",
		frame.ExtendsBoth: "the destination and the source",
	}
	extension := r.number(l.Extension, extensions.numbered) & frame.ExtendsMask
	ttl := r.shown(l.TTL, decimal)
	r.number(l.Sequence, decimal)
	if extension == frame.ExtendsBoth {
		r.bytes(l.Destination, mac)
	}
	if extension != frame.ExtendsNone {
		r.bytes(l.Source, mac)
	}
	return "mesh TTL " + ttl
}

// meshPayload is payload for a frame of any network. It is given the frame from its start.
func meshPayload(r *reader, whole []byte) string {
	// Outside a mesh that bit means something else, and the body begins with LLC.
	f, _ := frame.Parse(whole)
	if f.QoS&frame.QoSMeshControl == 0 || f.Flags&frame.FromDS == 0 || r.peek(1)[0] > frame.ExtendsMask {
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
	id, _ := r.peekElement()
	e, known := meshElement(id)
	if !known {
		return trailing(r)
	}
	return phrase(e.name+" "+e.read(r), trailing(r))
}

func selfProtectedActions() map[uint64]actionFrame {
	actions := map[uint64]actionFrame{
		4: {"Mesh Group Key Inform", peeringElements}, 5: {"Mesh Group Key Acknowledge", peeringElements},
	}
	for _, action := range []frame.PeeringAction{frame.PeeringOpen, frame.PeeringConfirm, frame.PeeringClose} {
		actions[uint64(action)] = actionFrame{action.String(), func(r *reader) string {
			if action != frame.PeeringClose {
				r.number(frame.PeeringFrameLayout.Capability, capabilities)
			}
			if action == frame.PeeringConfirm {
				r.number(frame.PeeringFrameLayout.AID, decimal)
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
		switch id, _ := r.peekElement(); id {
		case idMIC:
			element{name: "MIC"}.read(r)
			r.tail("Encrypted AMPE element", byteCount)
		default:
			first := frame.Elements(r.data).First()
			one := reader{data: first, offset: r.offset}
			elements(&one)
			r.fields, r.short = append(r.fields, one.fields...), one.short
			r.skip(len(first))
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
		window := func(r *reader) string { return r.shown(frame.AwakeWindowField, unit("TU")) }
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
	l := &frame.MeshConfigLayout
	protocol := func(f frame.Field, standard string) {
		r.number(f, names{frame.MeshStandard: standard, frame.MeshVendor: "a vendor's"}.numbered)
	}
	protocol(l.PathSelection, "HWMP")
	protocol(l.Metric, "airtime")
	r.number(l.Congestion, names{0: "none"}.numbered)
	protocol(l.Synchronization, "neighbor offset")
	r.number(l.Authentication, names{0: "none", 1: "SAE", 2: "802.1X"}.numbered)
	summary := r.shown(l.Formation.Field, func(v uint64) string {
		return phrase(count(int(frame.MeshPeers(uint8(v))), "peer"), masks(l.Formation.Bits).list(v))
	})
	r.flags(l.Capability)
	return summary
}

// meshPeering has to tell by the element's length which fields it has, and a Close's can look like a Confirm's.
func meshPeering(r *reader) string {
	l := &frame.PeeringLayout
	r.number(l.Protocol, names{0: "without security", 1: "authenticated"}.numbered)
	local := r.shown(l.LocalID, hexNumber)
	switch len(r.data) % l.PMK.Len {
	case l.PeerID.Len:
		r.number(named(l.PeerID.Name+", or reason", l.PeerID), hexNumber)
	case l.PeerID.Len + l.Reason.Len:
		r.number(l.PeerID, hexNumber)
		r.number(l.Reason, reasons.numbered)
	}
	r.rest(l.PMK.Name)
	return "link " + local
}

func meshSwitch(r *reader) string {
	l := &frame.MeshSwitchLayout
	ttl := r.number(l.TTL, decimal)
	r.flags(l.Flags)
	r.number(l.Reason, reasons.numbered)
	return fmt.Sprintf("TTL %d, precedence %d", ttl, r.number(l.Precedence, decimal))
}

// trail reads what the elements of HWMP have in common. Only a request has an id.
func trail(r *reader, start string, lifetime frame.Field, hasID bool) string {
	l := &frame.TrailLayout
	flags := r.flags(l.Flags)
	hops := r.number(l.Hops, decimal)
	r.number(l.TTL, decimal)
	if hasID {
		r.number(l.ID, decimal)
	}
	from := numbered(r, start, flags)
	r.number(lifetime, unit("TU"))
	return fmt.Sprintf("from %s (%s, metric %d)", from, count(int(hops), "hop"), r.number(l.Metric, decimal))
}

// numbered reads a station's address with its sequence number.
func numbered(r *reader, role string, flags uint64) string {
	l := &frame.PathStationLayout
	addr := r.bytes(named(role, l.Address), mac)
	r.number(named(role+" "+l.Sequence.Name, l.Sequence), decimal)
	if flags&frame.PathHasHost != 0 {
		r.bytes(named(role+" "+l.Host.Name, l.Host), mac)
	}
	return addr
}

func rootAnnouncement(r *reader) string {
	return trail(r, "Root", named("Interval", frame.TrailLayout.Lifetime), false)
}

func pathRequest(r *reader) string {
	l := &frame.PathTargetsLayout
	summary := trail(r, "Originator", frame.TrailLayout.Lifetime, true)
	for targets := r.number(l.Count, decimal); targets > 0 && r.more(); targets-- {
		r.flags(l.Flags)
		summary += " for " + numbered(r, "Target", 0)
	}
	return summary
}

func pathReply(r *reader) string {
	summary := trail(r, "Target", frame.TrailLayout.Lifetime, false)
	return summary + " to " + numbered(r, "Originator", 0)
}

func pathError(r *reader) string {
	l := &frame.PathErrorLayout
	var lost []string
	r.number(l.TTL, decimal)
	for n := r.number(l.Count, decimal); n > 0 && r.more(); n-- {
		flags := r.flags(l.Flags)
		lost = append(lost, numbered(r, "Destination", flags))
		r.number(l.Reason, reasons.numbered)
	}
	return "for " + phrase(lost...)
}

// The kinds of a mesh's netlink attributes.

func asPlinkState() attribute {
	return enum(nlnames.Enum{"LISTEN", "OPN_SNT", "OPN_RCVD", "CNF_RCVD", "ESTAB", "HOLDING", "BLOCKED"})
}

func asPowerMode() attribute {
	return enum(nlnames.Enum{"UNKNOWN", "ACTIVE", "LIGHT_SLEEP", "DEEP_SLEEP"})
}

func asMeshSetup() attribute {
	return nested(schema{
		names: nlnames.Enum{
			1: "ENABLE_VENDOR_PATH_SEL", "ENABLE_VENDOR_METRIC", "IE", "USERSPACE_AUTH", "USERSPACE_AMPE",
			"ENABLE_VENDOR_SYNC", "USERSPACE_MPM", "AUTH_PROTOCOL",
		},
		kinds: map[uint16]attribute{linux.NL80211_MESH_SETUP_IE: asElements},
	})
}

func asMeshConfig() attribute {
	return nested(schema{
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
			linux.NL80211_MESHCONF_RSSI_THRESHOLD: asDBm(), linux.NL80211_MESHCONF_POWER_MODE: asPowerMode(),
		},
	})
}

func asMeshPath() attribute {
	return nested(schema{
		names: nlnames.Enum{
			1: "FRAME_QLEN", "SN", "METRIC", "EXPTIME", "FLAGS", "DISCOVERY_TIMEOUT", "DISCOVERY_RETRIES",
			"HOP_COUNT", "PATH_CHANGE",
		},
		kinds: map[uint16]attribute{
			linux.NL80211_MPATH_INFO_EXPTIME: asMillis(), linux.NL80211_MPATH_INFO_DISCOVERY_TIMEOUT: asMillis(),
			linux.NL80211_MPATH_INFO_FLAGS: number(bits{"ACTIVE", "RESOLVING", "SN_VALID", "FIXED", "RESOLVED"}.flags),
		},
	})
}
