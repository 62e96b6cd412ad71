package cfg80211test

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

func (a *adapter) StartAP(*cfg80211.APSettings) error {
	a.iface.Netdev().SetCarrier(true)
	return nil
}

// StopAP ends a station's link too.
func (a *adapter) StopAP() {
	a.pending.Stop()
	for len(a.peers) > 0 {
		a.remove(a.peers[0].Addr)
	}
	clear(a.keys)
	a.iface.Netdev().SetCarrier(false)
}

func (a *adapter) peer(addr dot11.MAC) *cfg80211.StationInfo {
	if i := slices.IndexFunc(a.peers, func(p cfg80211.StationInfo) bool { return p.Addr == addr }); i >= 0 {
		return &a.peers[i]
	}
	return nil
}

func (a *adapter) remove(addr dot11.MAC) {
	a.peers = slices.DeleteFunc(a.peers, func(p cfg80211.StationInfo) bool { return p.Addr == addr })
	delete(a.keys, cfg80211.KeyID{Peer: addr})
	a.iface.DelStation(addr)
}

func (a *adapter) Stations() []cfg80211.StationInfo { return slices.Clone(a.peers) }

func (a *adapter) AddStation(params *cfg80211.StationParams) error {
	if a.peer(params.Addr) != nil {
		return linux.EEXIST
	}
	a.peers = append(a.peers, cfg80211.StationInfo{Addr: params.Addr, Flags: params.Apply(0)})
	a.iface.NewStation(params.Addr)
	return nil
}

func (a *adapter) ChangeStation(params *cfg80211.StationParams) error {
	p := a.peer(params.Addr)
	if p == nil {
		return linux.ENOENT
	}
	p.Flags = params.Apply(p.Flags)
	return nil
}

func (a *adapter) DelStation(addr dot11.MAC) error {
	if addr != dot11.Broadcast() && a.peer(addr) == nil {
		return linux.ENOENT
	}
	for _, p := range a.Stations() {
		if addr == p.Addr || addr == dot11.Broadcast() {
			a.remove(p.Addr)
		}
	}
	return nil
}

func (a *adapter) AddKey(key *cfg80211.Key) error {
	if !key.Peer.IsZero() && a.peer(key.Peer) == nil {
		return linux.ENOENT
	}
	a.keys[key.KeyID] = true
	return nil
}

func (a *adapter) KeySequence(id cfg80211.KeyID) (uint64, error) {
	if !a.keys[id] {
		return 0, linux.ENOENT
	}
	return 0, nil
}

func (a *adapter) DelKey(id cfg80211.KeyID) error {
	_, err := a.KeySequence(id)
	delete(a.keys, id)
	return err
}

func (a *adapter) SetDefaultKey(index cfg80211.KeyIndex) error {
	_, err := a.KeySequence(cfg80211.KeyID{Index: index})
	return err
}

// report tells later whether a frame was acknowledged: only a network in range does that.
func (a *adapter) report(to dot11.MAC, status func(acked bool)) error {
	a.later(func() {
		if a.iface.Netdev().IsUp() {
			status(slices.ContainsFunc(a.driver.Networks, func(n Network) bool { return n.BSSID == to }))
		}
	})
	return nil
}

func (a *adapter) ProbeClient(peer dot11.MAC, cookie cfg80211.Cookie) error {
	if a.peer(peer) == nil {
		return linux.ENOLINK
	}
	return a.report(peer, func(acked bool) { a.iface.ProbeStatus(peer, cookie, acked) })
}

func (a *adapter) TxMgmt(request *cfg80211.MgmtFrame) error {
	f, err := frame.Parse(request.Frame)
	if err != nil {
		return linux.EINVAL
	}
	if freq := a.iface.Control().Info().Channel.Freq; freq == 0 || request.Freq != 0 && request.Freq != freq {
		return linux.EBUSY
	}
	return a.report(f.Addr1, func(acked bool) { a.iface.MgmtTxStatus(request.Cookie, request.Frame, acked) })
}

func (a *adapter) TxControlPort(request *cfg80211.ControlPortFrame) error {
	packet := frame.Ethernet{Destination: request.Peer, Source: a.iface.Netdev().Addr(), Type: frame.EtherTypeEAPOL, Payload: request.Payload}
	return a.report(request.Peer, func(acked bool) { a.iface.ControlPortTxStatus(request.Cookie, packet.Append(nil), acked) })
}
