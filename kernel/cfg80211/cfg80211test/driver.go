// Package cfg80211test has a fake driver, for testing cfg80211 and the layers
// above it without a radio, and the conformance suite for drivers.
package cfg80211test

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim"
)

// Delay is how long the fake takes over a scan, and to get an answer.
const Delay = 10 * time.Millisecond

// Network is an access point in range. It lets any station in.
type Network struct {
	SSID   dot11.SSID
	BSSID  dot11.MAC
	Freq   dot11.Freq
	Signal dot11.DBm
	// Elements follow the SSID in its beacons.
	Elements []byte
}

// Lab returns the network that the conformance suites expect to find.
func Lab() Network {
	return Network{SSID: "Lab", BSSID: dot11.MAC{2, 0, 0, 1, 0, 1}, Freq: 2437, Signal: -50}
}

// Beacon returns the network's beacon.
func (n Network) Beacon() []byte {
	body := frame.Beacon{Interval: 100, Capability: frame.CapESS, Elements: append(frame.Elements{}.WithSSID(n.SSID), n.Elements...)}
	return body.Append(frame.Management(frame.KindBeacon, dot11.Broadcast(), n.BSSID, n.BSSID).Append(nil))
}

// Hardware describes the fake's radio: a few channels of each band.
func Hardware() *cfg80211.Description {
	return &cfg80211.Description{
		Bands: []cfg80211.Band{
			{ID: dot11.Band2GHz, Freqs: []dot11.Freq{2412, 2437, 2462, 2472, 2484}, Rates: []cfg80211.Rate{10, 540}},
			{ID: dot11.Band5GHz, Freqs: []dot11.Freq{5180, 5260}, Rates: []cfg80211.Rate{60, 540}},
			{ID: dot11.Band6GHz, Freqs: []dot11.Freq{5955, 5975, 5995}, Rates: []cfg80211.Rate{60, 540}},
		},
		IfTypes:  []cfg80211.IfType{cfg80211.Station, cfg80211.AP, cfg80211.Monitor},
		Ciphers:  []dot11.Cipher{dot11.CipherCCMP, dot11.CipherBIP},
		Features: cfg80211.FeatureRandomScanAddr, MaxPower: 20, MaxInterfaces: 2, MaxScanSSIDs: 4, MaxScanIELen: 256,
		MaxSchedScanSSIDs: 4, MaxMatchSets: 4, MaxScanPlans: 2, MaxPlanInterval: 3600, MaxPlanIterations: 10,
	}
}

// Driver is a fake [cfg80211.Ops]. It carries no packets.
type Driver struct {
	// Networks are what it finds and can join.
	Networks []Network
	// Scans are the requests that it got, oldest first.
	Scans []*cfg80211.ScanRequest
	// Wiphy is its radio, and Interface that radio's first interface. A test can make reports through it.
	Wiphy     *cfg80211.Wiphy
	Interface *cfg80211.Interface

	proc  *sim.Process
	power dot11.DBm
}

// NewDriver registers a radio with a station interface named wlanN, down.
func NewDriver(kernel *sim.Process, core *cfg80211.Core, networks ...Network) (*Driver, error) {
	hardware, n := Hardware(), byte(len(core.Wiphys()))
	d := &Driver{Networks: networks, proc: kernel, power: hardware.MaxPower}
	d.Wiphy = core.Register(hardware, dot11.MAC{2, 0, 0, 0, n, 0}, d)
	var err error
	d.Interface, err = d.Wiphy.AddInterface("wlan"+string('0'+n), cfg80211.Station, dot11.MAC{})
	return d, err
}

// AddInterface implements [cfg80211.Ops].
func (d *Driver) AddInterface(iface *cfg80211.Interface) (cfg80211.InterfaceOps, error) {
	return &adapter{driver: d, iface: iface, keys: map[cfg80211.KeyID]bool{}}, nil
}

// SetTxPower implements [cfg80211.Ops].
func (d *Driver) SetTxPower(limit dot11.DBm) error {
	d.power = limit
	return nil
}

// DomainChanged implements [cfg80211.Ops].
func (*Driver) DomainChanged() {}

// Survey implements [cfg80211.Ops].
func (d *Driver) Survey() (surveys []cfg80211.Survey) {
	if len(d.Scans) > 0 {
		for _, channel := range d.Scans[len(d.Scans)-1].Channels {
			surveys = append(surveys, cfg80211.Survey{Freq: channel.Freq, Noise: -94})
		}
	}
	return surveys
}

// adapter is one interface of the fake.
type adapter struct {
	driver               *Driver
	iface                *cfg80211.Interface
	scan, round, pending *sim.Timer
	peers                []cfg80211.StationInfo
	keys                 map[cfg80211.KeyID]bool
}

func (a *adapter) later(fn func()) *sim.Timer { return a.driver.proc.AfterFunc(Delay, fn) }

func (a *adapter) Stop() {
	a.scan.Stop()
	a.StopAP()
}

func (a *adapter) TxPower() dot11.DBm { return a.driver.power }

// These change nothing that a fake without a radio could show.
func (*adapter) Open() error                                 { return nil }
func (*adapter) Remove()                                     {}
func (*adapter) Transmit([]byte)                             {}
func (*adapter) ChangeType(cfg80211.IfType) error            { return nil }
func (*adapter) SetMonitorChannel(cfg80211.ChannelDef) error { return nil }
func (*adapter) SetPowerSave(bool) error                     { return nil }
func (*adapter) SetCQM(_, _ dot11.DBm) error                 { return nil }
func (*adapter) ChangeBeacon(cfg80211.Beacon) error          { return nil }
func (*adapter) ChangeBSS(cfg80211.BSSParams) error          { return nil }

// hear reports the networks that are on the channels and, if there are match sets, in one.
func (a *adapter) hear(channels []cfg80211.Channel, matches []cfg80211.MatchSet) (heard bool) {
	for _, n := range a.driver.Networks {
		if slices.ContainsFunc(channels, func(c cfg80211.Channel) bool { return c.Freq == n.Freq }) &&
			(matches == nil || slices.ContainsFunc(matches, func(m cfg80211.MatchSet) bool { return m.SSID == n.SSID })) {
			a.iface.InformBSS(n.Freq, n.Signal, n.Beacon())
			heard = true
		}
	}
	return heard
}

func (a *adapter) Scan(request *cfg80211.ScanRequest) error {
	a.driver.Scans = append(a.driver.Scans, request)
	a.scan = a.later(func() {
		a.hear(request.Channels, nil)
		a.iface.ScanDone(false)
	})
	return nil
}

func (a *adapter) AbortScan() {
	a.scan.Stop()
	a.scan = a.later(func() { a.iface.ScanDone(true) })
}

func (a *adapter) StartSchedScan(request *cfg80211.SchedScanRequest) error {
	a.round = a.driver.proc.NewTimer(func() {
		if a.hear(request.Channels, request.Matches) {
			a.iface.SchedScanResults()
		}
	})
	a.round.Repeat(request.Delay+Delay, request.Plans[0].Interval)
	return nil
}

func (a *adapter) StopSchedScan() { a.round.Stop() }

// ask has an access point answer, unless it has left the list of networks.
func (a *adapter) ask(bssid dot11.MAC, answer func(), timeout func(dot11.MAC)) error {
	a.pending.Stop()
	if a.iface.Netdev().HasCarrier() {
		_ = a.leave(frame.KindDeauth, &cfg80211.LeaveRequest{BSSID: a.peers[0].Addr, Reason: dot11.ReasonUnspecified}) // it is no stranger
	}
	if a.peer(bssid) == nil {
		a.StopAP()
		_ = a.AddStation(&cfg80211.StationParams{Addr: bssid}) // the table is empty
	}
	a.pending = a.later(func() {
		if slices.ContainsFunc(a.driver.Networks, func(n Network) bool { return n.BSSID == bssid }) {
			answer()
		} else {
			a.StopAP()
			timeout(bssid)
		}
	})
	return nil
}

func (a *adapter) headerFrom(kind frame.Kind, bssid dot11.MAC) []byte {
	return frame.Management(kind, a.iface.Netdev().Addr(), bssid, bssid).Append(nil)
}

func (a *adapter) Authenticate(request *cfg80211.AuthRequest) error {
	bssid := request.BSS.BSSID
	return a.ask(bssid, func() {
		a.iface.RxMLME(frame.Auth{Transaction: 2}.Append(a.headerFrom(frame.KindAuth, bssid)))
	}, a.iface.AuthTimeout)
}

func (a *adapter) Associate(request *cfg80211.AssocRequest) error {
	bssid := request.BSS.BSSID
	return a.ask(bssid, func() {
		ap := a.peer(bssid)
		ap.Signal, ap.Flags = request.BSS.Signal, cfg80211.Authenticated|cfg80211.Associated
		if !request.ControlPort {
			ap.Flags |= cfg80211.Authorized
		}
		a.iface.Netdev().SetCarrier(true)
		a.iface.RxAssocResponse(frame.AssocResponse{AID: 1}.Append(a.headerFrom(frame.KindAssocResponse, bssid)), request.IEs)
	}, a.iface.AssocTimeout)
}

func (a *adapter) Deauthenticate(request *cfg80211.LeaveRequest) error {
	return a.leave(frame.KindDeauth, request)
}

func (a *adapter) Disassociate(request *cfg80211.LeaveRequest) error {
	return a.leave(frame.KindDisassoc, request)
}

func (a *adapter) leave(kind frame.Kind, request *cfg80211.LeaveRequest) error {
	if a.peer(request.BSSID) == nil {
		return linux.ENOTCONN
	}
	a.StopAP()
	header := frame.Management(kind, request.BSSID, a.iface.Netdev().Addr(), request.BSSID)
	a.iface.TxMLME(frame.Deauth{Reason: request.Reason}.Append(header.Append(nil)))
	return nil
}
