package cfg80211

import (
	"strconv"

	"github.com/wifistack/wifistack/internal/linux"
)

// IfType is the role of an interface. The values are those of enum nl80211_iftype.
type IfType uint32

// The roles that an interface can have.
const (
	Station IfType = linux.NL80211_IFTYPE_STATION
	AP      IfType = linux.NL80211_IFTYPE_AP
	Monitor IfType = linux.NL80211_IFTYPE_MONITOR
	// APVLAN carries the packets of some of an access point's stations, with group keys of their own.
	APVLAN IfType = linux.NL80211_IFTYPE_AP_VLAN

	// P2PClient and P2PGO, the group owner, are the station and the access point of a Wi-Fi Direct group.
	P2PClient IfType = linux.NL80211_IFTYPE_P2P_CLIENT
	P2PGO     IfType = linux.NL80211_IFTYPE_P2P_GO
	// P2PDevice only scans and exchanges management frames, so it has no netdev.
	P2PDevice IfType = linux.NL80211_IFTYPE_P2P_DEVICE

	// AdHoc is a member of an IBSS: a network of equals who must all hear each other.
	AdHoc IfType = linux.NL80211_IFTYPE_ADHOC
	// MeshPoint is a member of an 802.11s mesh, whose members forward for each other.
	MeshPoint IfType = linux.NL80211_IFTYPE_MESH_POINT
	// OCB talks outside the context of a BSS, as vehicles do: with no beacons, and no joining.
	OCB IfType = linux.NL80211_IFTYPE_OCB
)

// ifTypeNames are iw's.
var ifTypeNames = [...]string{
	AdHoc: "IBSS", Station: "managed", AP: "AP", APVLAN: "AP/VLAN", Monitor: "monitor", MeshPoint: "mesh point",
	P2PClient: "P2P-client", P2PGO: "P2P-GO", P2PDevice: "P2P-device", OCB: "outside context of a BSS",
}

func (t IfType) String() string {
	if int(t) < len(ifTypeNames) && ifTypeNames[t] != "" {
		return ifTypeNames[t]
	}
	return "type " + strconv.Itoa(int(t))
}

// Role returns [Station] for a [P2PClient], [AP] for a [P2PGO], and any other type as it is.
func (t IfType) Role() IfType {
	switch t {
	case P2PClient:
		return Station
	case P2PGO:
		return AP
	default:
		return t
	}
}

// IsSoftware reports whether the hardware knows nothing of such interfaces, so that there can be any number.
func (t IfType) IsSoftware() bool { return t == Monitor || t == APVLAN }

// sendsBeacons reports whether an interface in that role does.
func (t IfType) sendsBeacons() bool { return t == AP || t == AdHoc || t == MeshPoint }

// Subtypes is a set of management frame subtypes: bit n stands for subtype n.
type Subtypes uint16

// TxSubtypes returns the frames that user space may send in a role.
func (t IfType) TxSubtypes() Subtypes {
	if t.RxSubtypes() != 0 {
		return 0xffff
	}
	return 0
}

// RxSubtypes returns the frames that user space may register for in a role.
func (t IfType) RxSubtypes() Subtypes {
	const (
		action, probe = 1 << (typeAction >> 4), 1 << (typeProbeRequest >> 4)
		auth, deauth  = 1 << (typeAuth >> 4), 1 << (typeDeauth >> 4)
		association   = 1<<(typeAssocRequest>>4) | 1<<(typeReassocRequest>>4) | 1<<(typeDisassoc>>4)
	)
	switch t {
	case Station:
		return action | probe | auth
	case P2PClient, P2PDevice:
		return action | probe
	case AP, APVLAN, P2PGO:
		return action | probe | auth | deauth | association
	case AdHoc:
		return action | probe | auth | deauth
	case MeshPoint:
		return action | auth | deauth
	default:
		return 0
	}
}
