// Package hostapdtest has working fakes of the kernel below hostapd and of its AIDL service, and the
// tests that every [hostapd.Driver] and every such service must pass.
package hostapdtest

import (
	"bytes"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant/hostapd"
)

// Driver is a radio named phy0 with the interface wlan0. It keeps the tables that
// a kernel would, and hands what is sent to the peers in range.
type Driver struct {
	// Addr is the interface's address.
	Addr dot11.MAC
	// Country is the last one asked for. Without one, 5 and 6 GHz are NO-IR.
	Country dot11.Country
	// AP is what is being beaconed, or nil.
	AP *hostapd.AP
	// Stations and Keys are the kernel's tables. GroupKeys is by index.
	Stations  map[dot11.MAC]*Station
	GroupKeys map[uint8][]byte
	// DefaultKey is the index of the key that broadcasts are sent with, and GroupPN their count.
	DefaultKey uint8
	GroupPN    uint64

	sched    *sim.Scheduler
	loop     *sim.Loop
	listener hostapd.Listener
	peers    []*Peer
}

// Station is an entry of the kernel's table.
type Station struct {
	hostapd.StationParams
	Key []byte
}

var _ hostapd.Driver = (*Driver)(nil)

// NewDriver returns a radio whose interface is down.
func NewDriver(sched *sim.Scheduler) *Driver {
	return &Driver{Addr: dot11.MAC{2, 0, 0, 1, 0, 1}, sched: sched}
}

// Open implements [hostapd.Driver].
func (d *Driver) Open(loop *sim.Loop, ifname string, addr dot11.MAC, listener hostapd.Listener) (hostapd.Radio, error) {
	if ifname != "wlan0" {
		return hostapd.Radio{}, linux.ENODEV
	}
	if !addr.IsZero() {
		d.Addr = addr
	}
	d.loop, d.listener = loop, listener
	d.Stations, d.GroupKeys = map[dot11.MAC]*Station{}, map[uint8][]byte{}
	return hostapd.Radio{Phy: "phy0", Addr: d.Addr}, nil
}

// Close implements [hostapd.Driver].
func (d *Driver) Close() { d.listener, d.AP, d.Stations, d.GroupKeys = nil, nil, nil, nil }

// GoDown takes the interface down behind the daemon's back.
func (d *Driver) GoDown() {
	d.AP = nil
	d.emit(hostapd.Listener.InterfaceDown)
}

func (d *Driver) emit(event func(hostapd.Listener)) {
	if listener := d.listener; listener != nil {
		d.loop.Post(func() { event(listener) })
	}
}

// SetCountry implements [hostapd.Driver].
func (d *Driver) SetCountry(country dot11.Country) error {
	d.Country = country
	return nil
}

// Channels implements [hostapd.Driver].
func (d *Driver) Channels(band dot11.Band) ([]hostapd.Channel, error) {
	numbers := map[dot11.Band][]dot11.Channel{
		dot11.Band2GHz: {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11},
		dot11.Band5GHz: {36, 40, 44, 48, 52, 149},
		dot11.Band6GHz: {1, 5, 37},
	}
	var channels []hostapd.Channel
	for _, number := range numbers[band] {
		noIR := band != dot11.Band2GHz && (d.Country == "" || d.Country == dot11.WorldDomain)
		channels = append(channels, hostapd.Channel{Freq: number.Freq(band), MaxPower: 20, NoIR: noIR, Radar: number == 52})
	}
	return channels, nil
}

// StartAP implements [hostapd.Driver].
func (d *Driver) StartAP(ap hostapd.AP) error {
	if d.AP != nil {
		return linux.EALREADY
	}
	d.AP = &ap
	return nil
}

// SendFrame implements [hostapd.Driver].
func (d *Driver) SendFrame(raw []byte, wantStatus bool) error {
	f, err := frame.Parse(raw)
	if err != nil || !f.Kind.IsManagement() || f.Addr2 != d.Addr {
		return linux.EINVAL
	}
	for _, p := range d.peers {
		if !p.Gone && (f.Addr1 == p.Addr || f.Addr1.IsGroup()) {
			p.Frames = append(p.Frames, bytes.Clone(raw))
		}
	}
	if acked := d.inRange(f.Addr1) != nil; wantStatus {
		d.emit(func(l hostapd.Listener) { l.FrameSent(raw, acked) })
	}
	return nil
}

// SendEAPOL implements [hostapd.Driver].
func (d *Driver) SendEAPOL(to dot11.MAC, packet []byte, _ bool) error {
	if p := d.inRange(to); p != nil {
		p.EAPOL = append(p.EAPOL, bytes.Clone(packet))
	}
	return nil
}

func (d *Driver) inRange(addr dot11.MAC) *Peer {
	if i := slices.IndexFunc(d.peers, func(p *Peer) bool { return p.Addr == addr && !p.Gone }); i >= 0 {
		return d.peers[i]
	}
	return nil
}

// AddStation implements [hostapd.Driver].
func (d *Driver) AddStation(params hostapd.StationParams) error {
	if d.Stations[params.Addr] != nil {
		return linux.EEXIST
	}
	d.Stations[params.Addr] = &Station{StationParams: params}
	return nil
}

// withStation changes a station, if it is there.
func (d *Driver) withStation(addr dot11.MAC, change func(*Station)) error {
	s := d.Stations[addr]
	if s == nil {
		return linux.ENOENT
	}
	change(s)
	return nil
}

// AuthorizeStation implements [hostapd.Driver].
func (d *Driver) AuthorizeStation(addr dot11.MAC, authorized bool) error {
	return d.withStation(addr, func(s *Station) { s.Authorized = authorized })
}

// RemoveStation implements [hostapd.Driver].
func (d *Driver) RemoveStation(addr dot11.MAC) error {
	return d.withStation(addr, func(*Station) { delete(d.Stations, addr) })
}

// StationStats implements [hostapd.Driver].
func (d *Driver) StationStats(addr dot11.MAC) (stats hostapd.StationStats, err error) {
	err = d.withStation(addr, func(*Station) {
		for _, p := range d.peers {
			if p.Addr == addr {
				stats = hostapd.StationStats{Inactive: d.sched.Now() - p.lastHeard, Signal: -50, RxPackets: p.sent}
			}
		}
	})
	return stats, err
}

// PollStation implements [hostapd.Driver].
func (d *Driver) PollStation(addr dot11.MAC) error {
	return d.withStation(addr, func(*Station) {
		if d.inRange(addr) != nil {
			d.emit(func(l hostapd.Listener) { l.StationAnswered(addr) })
		}
	})
}

// SetKey implements [hostapd.Driver].
func (d *Driver) SetKey(key hostapd.Key) error {
	switch {
	case len(key.Data) != crypt.KeyLen(key.Cipher()):
		return linux.EINVAL
	case !key.Station.IsZero():
		return d.withStation(key.Station, func(s *Station) { s.Key = key.Data })
	case !crypt.IsIntegrity(key.Cipher()):
		d.DefaultKey, d.GroupPN = key.Index, 0
	}
	d.GroupKeys[key.Index] = key.Data
	return nil
}

// KeySequence implements [hostapd.Driver].
func (d *Driver) KeySequence(index uint8) (uint64, error) {
	if d.GroupKeys[index] == nil {
		return 0, linux.ENOENT
	}
	if index != d.DefaultKey {
		return 0, nil
	}
	return d.GroupPN, nil
}
