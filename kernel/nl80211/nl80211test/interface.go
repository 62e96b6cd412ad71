package nl80211test

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/cfg80211/cfg80211test"
	"github.com/wifistack/wifistack/sim"
)

// Interface is one of a [Core]'s interfaces. It checks far less than cfg80211
// does, and keeps the last request of each kind for a test to look at.
type Interface struct {
	State cfg80211.InterfaceInfo
	Peers []cfg80211.StationInfo
	Keys  []cfg80211.Key

	LastScan   cfg80211.ScanParams
	Schedule   cfg80211.Schedule
	Target     cfg80211.Target
	Auth       cfg80211.AuthRequest
	Assoc      cfg80211.AssocRequest
	Port       cfg80211.Port
	AP         *cfg80211.APSettings
	BSS        cfg80211.BSSParams
	DefaultKey cfg80211.KeyIndex
	Threshold  dot11.DBm
	Hysteresis dot11.DBm
	// Listener is the socket that last registered for frames.
	Listener cfg80211.Owner

	core    *Core
	creator cfg80211.Owner
	scan    *sim.Timer
	results []cfg80211.BSS
	cookies cfg80211.Cookie
}

// Emit announces an event about the interface to one socket, or with 0 to all.
func (i *Interface) Emit(to cfg80211.Owner, event cfg80211.Event) {
	i.core.listener(cfg80211.Origin{Namespace: i.State.Namespace, Wdev: i.State.ID, Index: i.State.Index, To: to}, event)
}

func (i *Interface) emitLater(event cfg80211.Event) {
	i.core.proc.AfterFunc(cfg80211test.Delay, func() { i.Emit(0, event) })
}

func (i *Interface) remove() {
	i.core.Devices = slices.DeleteFunc(i.core.Devices, func(other *Interface) bool { return other == i })
	i.Emit(0, cfg80211.InterfaceChanged{Info: i.State, Change: cfg80211.Removed})
}

func (i *Interface) leave(reason dot11.Reason) {
	if i.AP == nil && i.State.SSID != "" {
		i.Emit(0, cfg80211.Disconnected{Reason: reason})
	}
	i.State.SSID, i.State.Channel, i.Port, i.AP, i.Peers, i.Keys = "", cfg80211.ChannelDef{}, cfg80211.Port{}, nil, nil, nil
}

// control implements [cfg80211.Control].
type control struct{ *Interface }

func (c control) Info() cfg80211.InterfaceInfo { return c.State }

func (c control) Remove() error {
	c.remove()
	return nil
}

func (c control) SetType(kind cfg80211.IfType) error {
	if !slices.Contains(c.core.Wiphy.IfTypes, kind) {
		return linux.EOPNOTSUPP
	}
	c.leave(dot11.ReasonDeauthLeaving)
	c.State.Type = kind
	c.Emit(0, cfg80211.InterfaceChanged{Info: c.State, Change: cfg80211.Retyped})
	return nil
}

func (c control) SetChannel(channel cfg80211.ChannelDef) error {
	c.State.Channel = channel
	return nil
}

func (c control) SetPowerSave(enabled bool) error {
	c.State.PowerSave = enabled
	return nil
}

func (c control) SetCQM(threshold, hysteresis dot11.DBm) error {
	c.Threshold, c.Hysteresis = threshold, hysteresis
	return nil
}

func (c control) Survey() (surveys []cfg80211.Survey) {
	for _, freq := range c.LastScan.Freqs {
		surveys = append(surveys, cfg80211.Survey{Freq: freq, Noise: -94})
	}
	return surveys
}

func (c control) Scan(params cfg80211.ScanParams) error {
	if c.scan != nil {
		return linux.EBUSY
	}
	c.LastScan = params
	c.announceScan(cfg80211.ScanStarted)
	c.scan = c.core.proc.AfterFunc(cfg80211test.Delay, func() {
		c.scan, c.results = nil, nil
		for _, n := range c.core.Networks {
			if params.Freqs == nil || slices.Contains(params.Freqs, n.Freq) {
				c.results = append(c.results, cfg80211.BSS{
					BSSID: n.BSSID, SSID: n.SSID, Freq: n.Freq, Signal: n.Signal, Capability: uint16(frame.CapESS), BeaconInterval: 100,
					IEs: n.Beacon()[frame.HeaderLen+frame.BeaconFixedLen:], Seen: c.core.proc.Now(),
				})
			}
		}
		c.announceScan(cfg80211.ScanResults)
	})
	return nil
}

func (c control) announceScan(state cfg80211.ScanState) {
	request := &cfg80211.ScanRequest{SSIDs: c.LastScan.SSIDs, IEs: c.LastScan.IEs, Flags: c.LastScan.Flags}
	for _, freq := range c.LastScan.Freqs {
		request.Channels = append(request.Channels, cfg80211.Channel{Freq: freq})
	}
	c.Emit(0, cfg80211.ScanChanged{State: state, Request: request})
}

func (c control) AbortScan() error {
	if c.scan == nil {
		return linux.ENOENT
	}
	c.scan.Stop()
	c.scan = nil
	c.announceScan(cfg80211.ScanAborted)
	return nil
}

func (c control) ScanResults() []cfg80211.BSS { return slices.Clone(c.results) }

func (c control) StartSchedScan(params cfg80211.ScanParams, schedule cfg80211.Schedule, _ cfg80211.Owner) error {
	c.LastScan, c.Schedule = params, schedule
	c.Emit(0, cfg80211.ScanChanged{State: cfg80211.SchedScanStarted})
	return nil
}

func (c control) StopSchedScan(cfg80211.Owner) error {
	if c.Schedule.Plans == nil {
		return linux.ENOENT
	}
	c.Schedule = cfg80211.Schedule{}
	c.Emit(0, cfg80211.ScanChanged{State: cfg80211.SchedScanStopped})
	return nil
}

func (c control) find(target cfg80211.Target) int {
	c.Target = target
	return slices.IndexFunc(c.core.Networks, func(n cfg80211test.Network) bool { return n.SSID == target.SSID })
}

func (c control) Authenticate(target cfg80211.Target, request cfg80211.AuthRequest) error {
	c.Auth = request
	if c.find(target) < 0 {
		return linux.ENOENT
	}
	header := frame.Management(frame.KindAuth, c.State.Addr, target.BSSID, target.BSSID).Append(nil)
	c.emitLater(cfg80211.MLMEFrame{Step: cfg80211.Auth, Frame: frame.Auth{Algorithm: request.Algorithm, Transaction: 2}.Append(header)})
	return nil
}

func (c control) Associate(target cfg80211.Target, request cfg80211.AssocRequest, port cfg80211.Port, _ cfg80211.Owner) error {
	found := c.find(target)
	if found < 0 {
		return linux.ENOENT
	}
	n := c.core.Networks[found]
	c.Assoc, c.Port, c.State.SSID, c.State.Channel.Freq = request, port, n.SSID, n.Freq
	c.Peers = []cfg80211.StationInfo{{Addr: n.BSSID, Signal: n.Signal}}
	header := frame.Management(frame.KindAssocResponse, c.State.Addr, n.BSSID, n.BSSID).Append(nil)
	c.emitLater(cfg80211.MLMEFrame{Step: cfg80211.Assoc, Frame: frame.AssocResponse{AID: 1}.Append(header), RequestIEs: request.IEs})
	c.emitLater(cfg80211.ConnectResult{BSSID: n.BSSID, RequestIEs: request.IEs})
	return nil
}

func (c control) Connect(target cfg80211.Target, request cfg80211.AssocRequest, port cfg80211.Port) error {
	if c.Associate(target, request, port, port.Owner) != nil {
		c.emitLater(cfg80211.ConnectResult{Status: dot11.StatusUnspecified, Timeout: cfg80211.TimeoutScan})
	}
	return nil
}

func (c control) Disconnect(reason dot11.Reason, caller cfg80211.Owner) error {
	if c.Port.Owner != 0 && c.Port.Owner != caller {
		return linux.EPERM
	}
	c.leave(reason)
	return nil
}

func (c control) Deauthenticate(request cfg80211.LeaveRequest, caller cfg80211.Owner) error {
	if c.peer(request.BSSID) < 0 {
		return linux.ENOTCONN
	}
	return c.Disconnect(request.Reason, caller)
}

func (c control) Disassociate(request cfg80211.LeaveRequest, caller cfg80211.Owner) error {
	return c.Deauthenticate(request, caller)
}
