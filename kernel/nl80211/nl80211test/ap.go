package nl80211test

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

func (c control) StartAP(settings cfg80211.APSettings, port cfg80211.Port) error {
	if c.AP != nil {
		return linux.EALREADY
	}
	if settings.Channel.Freq == 0 {
		settings.Channel = c.State.Channel
	}
	c.AP, c.Port, c.State.SSID, c.State.Channel = &settings, port, settings.SSID, settings.Channel
	return nil
}

func (c control) ChangeBeacon(beacon cfg80211.Beacon) error {
	if c.AP == nil {
		return linux.EINVAL
	}
	c.AP.Beacon = beacon
	return nil
}

func (c control) StopAP() error {
	if c.AP == nil {
		return linux.ENOENT
	}
	c.leave(0)
	return nil
}

func (c control) ChangeBSS(params cfg80211.BSSParams) error {
	c.BSS = params
	return nil
}

func (c control) peer(addr dot11.MAC) int {
	return slices.IndexFunc(c.Peers, func(p cfg80211.StationInfo) bool { return p.Addr == addr })
}

func (c control) Stations() []cfg80211.StationInfo { return slices.Clone(c.Peers) }

func (c control) AddStation(params cfg80211.StationParams) error {
	if c.peer(params.Addr) >= 0 {
		return linux.EEXIST
	}
	c.Peers = append(c.Peers, cfg80211.StationInfo{Addr: params.Addr, Flags: params.Apply(0)})
	c.Emit(0, cfg80211.StationChanged{Peer: params.Addr})
	return nil
}

func (c control) ChangeStation(params cfg80211.StationParams) error {
	n := c.peer(params.Addr)
	if n < 0 {
		return linux.ENOENT
	}
	c.Peers[n].Flags = params.Apply(c.Peers[n].Flags)
	return nil
}

func (c control) DelStation(addr dot11.MAC) error {
	if addr != dot11.Broadcast() && c.peer(addr) < 0 {
		return linux.ENOENT
	}
	c.Peers = slices.DeleteFunc(c.Peers, func(p cfg80211.StationInfo) bool { return addr == p.Addr || addr == dot11.Broadcast() })
	return nil
}

func (c control) AddKey(key cfg80211.Key) error {
	_ = c.DelKey(key.KeyID) // there need not be one
	c.Keys = append(c.Keys, key)
	return nil
}

func (c control) KeySequence(id cfg80211.KeyID) (uint64, error) {
	if n := slices.IndexFunc(c.Keys, func(k cfg80211.Key) bool { return k.KeyID == id }); n >= 0 {
		return c.Keys[n].Sequence, nil
	}
	return 0, linux.ENOENT
}

func (c control) DelKey(id cfg80211.KeyID) error {
	_, err := c.KeySequence(id)
	c.Keys = slices.DeleteFunc(c.Keys, func(k cfg80211.Key) bool { return k.KeyID == id })
	return err
}

func (c control) SetDefaultKey(index cfg80211.KeyIndex) error {
	_, err := c.KeySequence(cfg80211.KeyID{Index: index})
	if err == nil {
		c.DefaultKey = index
	}
	return err
}

func (c control) WatchSpuriousFrames(owner cfg80211.Owner) error {
	c.Listener = owner
	return nil
}

func (c control) RegisterFrame(_ uint16, _ []byte, owner cfg80211.Owner) error {
	c.Listener = owner
	return nil
}

func (c control) ProbeClient(peer dot11.MAC) (cfg80211.Cookie, error) {
	c.cookies++
	c.emitLater(cfg80211.ProbeResult{Peer: peer, Cookie: c.cookies, Acked: c.peer(peer) >= 0})
	return c.cookies, nil
}

// send has every frame acknowledged.
func (c control) send(status cfg80211.TxStatus, wantStatus bool) (cfg80211.Cookie, error) {
	if wantStatus {
		c.cookies++
		status.Cookie, status.Acked = c.cookies, true
		c.emitLater(status)
	}
	return status.Cookie, nil
}

func (c control) TxMgmt(_ dot11.Freq, bytes []byte, wantStatus bool) (cfg80211.Cookie, error) {
	return c.send(cfg80211.TxStatus{Frame: bytes}, wantStatus)
}

func (c control) TxControlPort(f cfg80211.ControlPortFrame, wantStatus bool) (cfg80211.Cookie, error) {
	packet := frame.Ethernet{Destination: f.Peer, Source: c.State.Addr, Type: frame.EtherType(f.EtherType), Payload: f.Payload}
	return c.send(cfg80211.TxStatus{ControlPort: true, Frame: packet.Append(nil)}, wantStatus)
}
