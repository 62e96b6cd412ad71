package cfg80211

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim/trace"
)

// TDLSOps is for a driver whose stations can have direct links to others of the same access point. User
// space runs the protocol. The operations are called only while the station is associated.
type TDLSOps interface {
	// AddTDLSPeer adds a station, whose packets are dropped from then until its link is enabled.
	AddTDLSPeer(iface *Interface, params *TDLSPeerParams) error
	// ChangeTDLSPeer says what the peer can do. Once it is [Authorized], any change is EINVAL.
	ChangeTDLSPeer(iface *Interface, params *TDLSPeerParams) error
	// SendTDLS completes and sends a frame. It is EBUSY while a link to another peer is being set up.
	SendTDLS(iface *Interface, frame *TDLSFrame) error
	// EnableTDLSLink sends the peer's packets directly from now on. It is ENOLINK for a stranger.
	EnableTDLSLink(iface *Interface, peer dot11.MAC) error
	// DisableTDLSLink removes the peer. It is ENOENT for a stranger.
	DisableTDLSLink(iface *Interface, peer dot11.MAC) error
}

// TDLSPeer is the flag of a station at the other end of a direct link.
const TDLSPeer StationFlags = 1 << linux.NL80211_STA_FLAG_TDLS_PEER

// TDLSPeerParams adds or changes such a station.
type TDLSPeerParams struct {
	StationParams
	// ExtendedCapabilities is the data of the peer's element.
	ExtendedCapabilities []byte
}

// TDLSFrame is user space's part of a frame that discovers a peer, or sets up or tears down a link.
type TDLSFrame struct {
	Peer          dot11.MAC
	Action, Token uint8
	Status        uint16 // in a teardown, the reason
	Initiator     bool   // this station began the link, where the action does not tell
	IEs           []byte // those of the handshake
}

// TDLSTeardownNeeded asks user space to end a direct link.
type TDLSTeardownNeeded struct {
	Peer   dot11.MAC
	Reason dot11.Reason
}

func (TDLSTeardownNeeded) event() {}

var pointTDLSRequest = &trace.Point{
	Layer: trace.Cfg80211, Dir: trace.Up, Name: "cfg80211_tdls_oper_request", Source: "linux: net/wireless/nl80211.c",
	Doc: "A direct link cannot go on. Only user space has the key that signs a teardown, so it is asked for one.",
}

// tdlsOps returns the driver's operations, if the interface can have a direct link now.
func (i *Interface) tdlsOps() (TDLSOps, error) {
	switch {
	case !i.wiphy.desc.Features.Has(FeatureTDLS):
		return nil, linux.EOPNOTSUPP
	case i.current == nil:
		return nil, linux.EINVAL
	}
	return i.wiphy.ops.(TDLSOps), nil
}

// AddTDLSPeer adds the station with which a link is about to be set up.
func (c control) AddTDLSPeer(params TDLSPeerParams) error {
	ops, err := c.i.tdlsOps()
	switch peer := params.Addr; {
	case err != nil:
		return err
	case peer.IsGroup(), peer.IsZero(), peer == c.i.dev.Addr(), params.Mask&(Authenticated|Associated) != 0:
		return linux.EINVAL
	}
	params.Mask &^= Authorized // older supplicants set it too soon
	c.i.proc.Trace(pointAddStation, "%s, for a direct link", params.Addr)
	return ops.AddTDLSPeer(c.i, &params)
}

// ChangeTDLSPeer passes on what the setup frames have said of the peer.
func (c control) ChangeTDLSPeer(params TDLSPeerParams) error {
	ops, err := c.i.tdlsOps()
	switch {
	case err != nil:
		return err
	case params.Apply(0)&TDLSPeer == 0, params.Mask&^(TDLSPeer|Authorized|WME) != 0, params.VLAN != 0,
		params.Apply(0)&Authorized != 0 && params.Rates == nil:
		return linux.EINVAL
	}
	return ops.ChangeTDLSPeer(c.i, &params)
}

// SendTDLS sends a frame of the protocol.
func (c control) SendTDLS(frame TDLSFrame) error {
	ops, err := c.i.tdlsOps()
	if err != nil {
		return err
	}
	return ops.SendTDLS(c.i, &frame)
}

// SetTDLSLink starts sending directly to a peer, or removes it.
func (c control) SetTDLSLink(peer dot11.MAC, enabled bool) error {
	switch ops, err := c.i.tdlsOps(); {
	case err != nil:
		return err
	case enabled:
		return ops.EnableTDLSLink(c.i, peer)
	default:
		return ops.DisableTDLSLink(c.i, peer)
	}
}

// RequestTDLSTeardown reports that a direct link must end.
func (i *Interface) RequestTDLSTeardown(peer dot11.MAC, reason dot11.Reason) {
	i.proc.Trace(pointTDLSRequest, "%s, reason %d", peer, reason)
	i.emit(TDLSTeardownNeeded{Peer: peer, Reason: reason})
}
