package mac80211

import (
	"slices"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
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

// ownStations returns the interface's peers, oldest first.
func (v *vif) ownStations() []*station {
	return slices.DeleteFunc(slices.Clone(v.stations.list), func(s *station) bool { return s.vif != v })
}

func (v *vif) addStation(addr dot11.MAC) *station {
	s := &station{vif: v, addr: addr, since: v.proc.Now(), lastActive: v.proc.Now()}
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
	v.mode.stationRemoved(s)
	delete(v.stations.byLink, linkID{v.addr, s.addr})
	v.stations.list = slices.DeleteFunc(v.stations.list, func(other *station) bool { return other == s })
	v.iface.DelStation(s.addr)
}

func (v *vif) removeStations() {
	for _, s := range v.ownStations() {
		s.remove()
	}
}

func (v *vif) AddStation(params *cfg80211.StationParams) error {
	if v.station(params.Addr) != nil {
		return unix.EEXIST
	}
	v.addStation(params.Addr)
	return v.ChangeStation(params)
}

func (v *vif) ChangeStation(params *cfg80211.StationParams) error {
	s := v.station(params.Addr)
	if s == nil {
		return unix.ENOENT
	}
	before := s.flags
	s.flags, s.ht = params.Apply(s.flags), s.ht || params.HT
	if params.AID != 0 {
		s.aid = params.AID
	}
	if s.authorized() && before&cfg80211.Authorized == 0 {
		s.replayEarly()
	}
	v.mode.stationChanged(s, before)
	return nil
}

func (v *vif) DelStation(addr dot11.MAC) error {
	switch s := v.station(addr); {
	case addr == dot11.Broadcast():
		v.removeStations()
	case s == nil:
		return unix.ENOENT
	default:
		s.remove()
	}
	return nil
}

func (v *vif) Stations() []cfg80211.StationInfo {
	now, stations := v.proc.Now(), v.ownStations()
	infos := make([]cfg80211.StationInfo, len(stations))
	for n, s := range stations {
		info := s.counters
		info.Addr, info.Flags, info.Signal, info.TxRate = s.addr, s.flags, s.signal, rateInfo(s.rate())
		info.Connected, info.Inactive = now-s.since, now-s.lastActive
		info.SignalAvg, info.BeaconSignalAvg = s.frames.level(), s.beacons.level()
		infos[n] = info
	}
	return infos
}
