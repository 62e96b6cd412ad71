package nl80211

import (
	"cmp"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netlink"
)

var tdlsOps = []op{
	{command: linux.NL80211_CMD_TDLS_MGMT, do: tdlsMgmt, flags: adminUp, point: pointTDLSMgmt},
	{command: linux.NL80211_CMD_TDLS_OPER, do: tdlsOper, flags: adminUp, point: pointTDLSOper},
}

var tdlsPolicy = netlink.Policy{
	linux.NL80211_ATTR_TDLS_ACTION:        u8,
	linux.NL80211_ATTR_TDLS_DIALOG_TOKEN:  u8,
	linux.NL80211_ATTR_TDLS_OPERATION:     u8,
	linux.NL80211_ATTR_TDLS_INITIATOR:     flag,
	linux.NL80211_ATTR_STATUS_CODE:        u16,
	linux.NL80211_ATTR_PEER_AID:           between(u16, 1, frame.MaxAID),
	linux.NL80211_ATTR_STA_EXT_CAPABILITY: anything,
}

var (
	pointTDLSMgmt = down("nl80211_tdls_mgmt",
		"The supplicant hands over its part of a frame about a direct link: the handshake's elements.")
	pointTDLSOper = down("nl80211_tdls_oper", "The supplicant turns a direct link on after its handshake, or off.")
)

// errInternal is ENOTSUPP, which is meant to stay inside Linux but reaches programs from here.
const errInternal linux.Errno = 524

// tdlsControl is the further methods of a control that are for direct links.
type tdlsControl interface {
	AddTDLSPeer(params cfg80211.TDLSPeerParams) error
	ChangeTDLSPeer(params cfg80211.TDLSPeerParams) error
	SendTDLS(frame cfg80211.TDLSFrame) error
	SetTDLSLink(peer dot11.MAC, enabled bool) error
}

func tdlsMgmt(r *request) error {
	if !r.hasAll(linux.NL80211_ATTR_TDLS_ACTION, linux.NL80211_ATTR_STATUS_CODE, linux.NL80211_ATTR_TDLS_DIALOG_TOKEN,
		linux.NL80211_ATTR_IE, linux.NL80211_ATTR_MAC) {
		return linux.EINVAL
	}
	f := cfg80211.TDLSFrame{
		Peer: r.MAC(linux.NL80211_ATTR_MAC), Action: r.U8(linux.NL80211_ATTR_TDLS_ACTION),
		Token: r.U8(linux.NL80211_ATTR_TDLS_DIALOG_TOKEN), Status: r.U16(linux.NL80211_ATTR_STATUS_CODE),
		Initiator: r.Has(linux.NL80211_ATTR_TDLS_INITIATOR), IEs: r.Bytes(linux.NL80211_ATTR_IE),
	}
	return with(r.control, func(c tdlsControl) error { return c.SendTDLS(f) })
}

func tdlsOper(r *request) error {
	operation, peer := r.U8(linux.NL80211_ATTR_TDLS_OPERATION), r.MAC(linux.NL80211_ATTR_MAC)
	enable := operation == linux.NL80211_TDLS_ENABLE_LINK
	switch {
	case !r.hasAll(linux.NL80211_ATTR_TDLS_OPERATION, linux.NL80211_ATTR_MAC), r.iface.SSID == "",
		r.iface.Type.Role() != cfg80211.Station:
		return linux.EINVAL
	case !enable && operation != linux.NL80211_TDLS_DISABLE_LINK: // the others are for firmware that runs the protocol
		return errInternal
	}
	return with(r.control, func(c tdlsControl) error { return c.SetTDLSLink(peer, enable) })
}

func (r *request) tdlsPeerParams(params cfg80211.StationParams) cfg80211.TDLSPeerParams {
	return cfg80211.TDLSPeerParams{
		StationParams: params, ExtendedCapabilities: r.Bytes(linux.NL80211_ATTR_STA_EXT_CAPABILITY),
	}
}

// newTDLSPeer is NEW_STATION on a station, which can add no other kind of peer.
func (r *request) newTDLSPeer(params cfg80211.StationParams) error {
	if params.Set&cfg80211.TDLSPeer == 0 {
		return linux.EINVAL
	}
	return with(r.control, func(c tdlsControl) error { return c.AddTDLSPeer(r.tdlsPeerParams(params)) })
}

func (r *request) isTDLSPeer(peer dot11.MAC) bool {
	return r.iface.Type.Role() == cfg80211.Station &&
		slices.ContainsFunc(r.control.Stations(), func(s cfg80211.StationInfo) bool {
			return s.Addr == peer && s.Flags&cfg80211.TDLSPeer != 0
		})
}

// setTDLSPeer is SET_STATION for such a peer.
func (r *request) setTDLSPeer(params cfg80211.StationParams) error {
	if r.Has(linux.NL80211_ATTR_STA_LISTEN_INTERVAL) || r.Has(linux.NL80211_ATTR_STA_SUPPORT_P2P_PS) {
		return linux.EINVAL
	}
	return with(r.control, func(c tdlsControl) error { return c.ChangeTDLSPeer(r.tdlsPeerParams(params)) })
}

// aid reads a station's association identifier. A TDLS peer has its own from the access point that the two share.
func (r *request) aid() uint16 {
	return cmp.Or(r.U16(linux.NL80211_ATTR_PEER_AID), r.U16(linux.NL80211_ATTR_STA_AID))
}

func putTeardownNeeded(b *nlattr.Builder, e cfg80211.TDLSTeardownNeeded) {
	b.U8(linux.NL80211_ATTR_TDLS_OPERATION, linux.NL80211_TDLS_TEARDOWN).MAC(linux.NL80211_ATTR_MAC, e.Peer).
		U16(linux.NL80211_ATTR_REASON_CODE, uint16(e.Reason))
}
