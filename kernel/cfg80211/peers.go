package cfg80211

import (
	"cmp"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
)

const maxAID = 2007

func (c control) Stations() []StationInfo {
	if c.i.need(Station, AP, APVLAN, AdHoc, OCB, MeshPoint) != nil {
		return nil
	}
	return c.i.ops.Stations()
}

func (c control) AddStation(params StationParams) error {
	i := c.i
	if i.kind == MeshPoint {
		return i.addMeshPeer(params)
	}
	if err := cmp.Or(i.need(AP, APVLAN), i.checkVLAN(params.VLAN)); err != nil {
		return err
	}
	const states = Authenticated | Associated
	switch {
	case params.Addr.IsGroup(), params.Addr == i.dev.Addr(), params.AID == 0, params.AID > maxAID,
		i.kind == AP && i.ap == nil,
		params.Mask&states != 0 && !i.wiphy.desc.Features.Has(FeatureFullAPClientState):
		return linux.EINVAL
	case params.Mask&states == 0: // a program that knows nothing of the states adds associated stations
		params.Mask, params.Set = params.Mask|states, params.Set|states
	}
	i.proc.Trace(pointAddStation, "%s", params.Addr)
	return i.ops.AddStation(&params)
}

func (c control) ChangeStation(params StationParams) error {
	i := c.i
	if i.kind == MeshPoint {
		return i.changeMeshPeer(params)
	}
	switch err := cmp.Or(i.need(Station, AP, APVLAN, AdHoc), i.checkVLAN(params.VLAN)); {
	case err != nil:
		return err
	case params.AID > maxAID, (i.kind == Station || i.kind == AdHoc) && params.Mask&^Authorized != 0,
		params.Mesh != MeshLinkChange{}:
		return linux.EINVAL
	}
	if params.Apply(0)&Authorized != 0 {
		i.proc.Trace(pointAuthorize, "%s authorized", params.Addr)
		i.portOpened(params.Addr)
	}
	return i.ops.ChangeStation(&params)
}

// checkVLAN checks the interface that one of i's stations is to move to, if there is one.
func (i *Interface) checkVLAN(id WdevID) error {
	if id == 0 {
		return nil
	}
	for _, target := range i.wiphy.interfaces {
		switch {
		case target.id != id, target.kind != AP && target.kind != APVLAN:
		case !target.dev.IsUp():
			return linux.ENETDOWN
		case target.dev.Addr() == i.dev.Addr():
			return nil
		}
	}
	return linux.EINVAL
}

// ID returns the number by which nl80211, and [StationParams.VLAN], name the interface.
func (i *Interface) ID() WdevID { return i.id }

func (c control) DelStation(peer dot11.MAC) error {
	switch {
	case !c.i.kind.sendsBeacons() && c.i.kind != APVLAN:
		return linux.EINVAL
	case !c.i.dev.IsUp():
		return linux.ENETDOWN
	}
	return c.i.ops.DelStation(peer)
}

// NewStation reports a new entry in the table of peers.
func (i *Interface) NewStation(peer dot11.MAC) { i.emit(StationChanged{Peer: peer}) }

// DelStation reports that an entry left the table of peers.
func (i *Interface) DelStation(peer dot11.MAC) { i.emit(StationChanged{Peer: peer, Gone: true}) }

// OpModeChanged reports a peer's new operating mode.
func (i *Interface) OpModeChanged(change OpModeChanged) { i.emit(change) }

// SendLayer2Update hands the network stack a broadcast in a station's name. Without it, a bridge
// would go on sending the station's packets to the access point that it has left.
func (i *Interface) SendLayer2Update(peer dot11.MAC) {
	causal.Aside(i.proc, func() {
		i.proc.Trace(pointLayer2Update, "%s is behind %s", peer, i.Name())
		i.Netdev().Receive(frame.Layer2Update(peer).Append(nil))
	})
}
