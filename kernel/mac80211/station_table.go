package mac80211

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// stationTable keeps the peers of all a radio's interfaces, by link and by age.
type stationTable struct {
	byLink map[linkID]*station
	list   []*station
}

// linkID is the addresses at the two ends of a link. One peer can have links with several interfaces.
type linkID struct{ local, peer dot11.MAC }

// station returns the interface's peer with that address, or nil.
func (v *vif) station(addr dot11.MAC) *station { return v.stations.byLink[linkID{v.addr, addr}] }

// ownStations returns the peers of the interface and of its VLANs, oldest first.
func (v *vif) ownStations() []*station {
	return slices.DeleteFunc(slices.Clone(v.stations.list), func(s *station) bool {
		return s.vif != v && s.vif.bss != v
	})
}

// firstStation returns the oldest peer of the interface itself that passes a test, or nil.
func (v *vif) firstStation(passes func(*station) bool) *station {
	for _, s := range v.stations.list {
		if s.vif == v && passes(s) {
			return s
		}
	}
	return nil
}

func (v *vif) addStation(addr dot11.MAC) *station {
	s := &station{vif: v, addr: addr, since: v.proc.Now(), lastActive: v.proc.Now()}
	s.rates.peer.legacy = phy.OFDM
	s.refreshRates()
	table := &v.stations
	if table.byLink == nil {
		table.byLink = map[linkID]*station{}
	}
	table.byLink[linkID{v.addr, addr}] = s
	table.list = append(table.list, s)
	v.iface.NewStation(addr)
	return s
}

func (s *station) remove() {
	v := s.vif
	s.flags = 0 // for the frames that are still on their way
	s.forgetTraffic()
	v.bss.mode.stationRemoved(s)
	delete(v.stations.byLink, linkID{v.addr, s.addr})
	v.stations.list = slices.DeleteFunc(v.stations.list, func(other *station) bool { return other == s })
	v.iface.DelStation(s.addr)
}

// forgetTraffic drops what belongs to one association: sessions, and parts of frames.
func (s *station) forgetTraffic() {
	s.endSessions()
	s.vif.bss.dropFragments(s.addr)
}

func (v *vif) removeStations() {
	for _, s := range v.ownStations() {
		s.remove()
	}
}

func (v *vif) AddStation(params *cfg80211.StationParams) error {
	if v.station(params.Addr) != nil {
		return linux.EEXIST
	}
	s := v.addStation(params.Addr)
	err := s.change(params)
	if err != nil {
		s.remove()
	}
	return err
}

func (v *vif) ChangeStation(params *cfg80211.StationParams) error {
	switch s := v.station(params.Addr); {
	case s == nil:
		return linux.ENOENT
	case s.associated() && (params.AID != 0 || params.UAPSD != nil || describesStation(params)):
		return linux.EINVAL // these are settled by the association
	default:
		return s.change(params)
	}
}

// skipsAState reports flags that no station can have, for it climbs through the three states in order.
func skipsAState(flags cfg80211.StationFlags) bool {
	return flags&(cfg80211.Authorized|cfg80211.Associated) == cfg80211.Authorized ||
		flags&(cfg80211.Associated|cfg80211.Authenticated) == cfg80211.Associated
}

func (s *station) change(params *cfg80211.StationParams) error {
	if skipsAState(params.Apply(s.flags)) {
		return linux.EINVAL
	}
	wasAuthorized, carrier := s.authorized(), s.vif
	if params.VLAN != 0 {
		if err := s.moveTo(s.vif.find(params.VLAN)); err != nil {
			return err
		}
	}
	s.apply(params)
	if s.authorized() && !wasAuthorized {
		s.replayEarly()
	}
	if s.authorized() && (!wasAuthorized || s.vif != carrier) {
		s.vif.bss.mode.portOpened(s)
	}
	return nil
}

func (v *vif) DelStation(addr dot11.MAC) error {
	switch s := v.station(addr); {
	case addr == dot11.Broadcast():
		v.removeStations()
	case s == nil:
		return linux.ENOENT
	default:
		s.remove()
	}
	return nil
}

func (v *vif) Stations() []cfg80211.StationInfo {
	stations := v.ownStations()
	infos := make([]cfg80211.StationInfo, len(stations))
	for n, s := range stations {
		infos[n] = s.info(v.proc.Now())
		infos[n].VLAN = s.vif != v
	}
	return infos
}
