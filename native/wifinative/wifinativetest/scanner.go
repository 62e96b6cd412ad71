package wifinativetest

import (
	"cmp"
	"slices"

	"github.com/wifistack/wifistack/binder/aidl/wificond"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/service/scanning/scanningtest"
)

// scanner is a fake wificond that works only while there is a client interface.
type scanner struct {
	*scanningtest.Wificond
	native *Native
	// named are the hidden networks that the latest scan asked for.
	named []dot11.SSID
}

// Scanner implements warden.Native.
func (n *Native) Scanner() wifinative.Scanner { return &n.scanner }

func (s *scanner) call(method string) error {
	return s.native.call(method, s.native.State.Client, wifinative.Wificond)
}

func (s *scanner) SetUp(listener wificond.Listener) error {
	err := s.Wificond.SetUp(listener)
	return cmp.Or(err, s.call("SetUp"))
}

func (s *scanner) StartScan(settings wificond.SingleScanSettings) error {
	err := s.call("StartScan")
	if err != nil {
		return err
	}
	s.named = settings.HiddenNetworks
	s.refresh()
	return s.Wificond.StartScan(settings)
}

func (s *scanner) StartPNOScan(settings wificond.PnoSettings) error {
	err := s.call("StartPNOScan")
	if err != nil {
		return err
	}
	s.named = nil
	for _, network := range settings.Networks {
		if network.Hidden {
			s.named = append(s.named, network.SSID)
		}
	}
	s.refresh()
	return s.Wificond.StartPNOScan(settings)
}

func (s *scanner) StopPNOScan() error {
	err := s.call("StopPNOScan")
	return cmp.Or(s.Wificond.StopPNOScan(), err)
}

func (s *scanner) end() {
	_ = s.AbortScan()            // the fake's never fails
	_ = s.Wificond.StopPNOScan() // likewise
}

func (s *scanner) crash() {
	if s.native.State.Client {
		s.Crash()
	}
}

// refresh has the next scan find the access points as they now are.
func (s *scanner) refresh() {
	const mBmPerDBm = 100
	s.InReach = nil
	for _, ap := range s.native.inRange {
		if ap.Hidden && !slices.Contains(s.named, ap.SSID) {
			ap.SSID = ""
		}
		capability, elements := frame.CapESS, frame.Elements{}.WithSSID(ap.SSID)
		if rsn := ap.rsn(); len(rsn.AKMs) > 0 {
			capability, elements = capability|frame.CapPrivacy, elements.WithRSN(rsn)
		}
		s.InReach = append(s.InReach, wificond.NativeScanResult{
			SSID: ap.SSID, BSSID: ap.BSSID, Freq: ap.Frequency, SignalMBm: int32(ap.Signal) * mBmPerDBm,
			Capability: uint16(capability), Elements: elements,
		})
	}
}

func (ap AccessPoint) rsn() frame.RSN {
	const required = frame.RSNMFPCapable | frame.RSNMFPRequired
	rsn := frame.RSN{Group: dot11.CipherCCMP, Pairwise: []dot11.Cipher{dot11.CipherCCMP}}
	switch ap.Security {
	case dot11.WPA2:
		rsn.AKMs = []dot11.AKM{dot11.AKMPSK}
	case dot11.WPA3:
		rsn.AKMs, rsn.Capabilities = []dot11.AKM{dot11.AKMSAE}, required
	case dot11.WPA2WPA3:
		rsn.AKMs, rsn.Capabilities = []dot11.AKM{dot11.AKMPSK, dot11.AKMSAE}, frame.RSNMFPCapable
	case dot11.OWE:
		rsn.AKMs, rsn.Capabilities = []dot11.AKM{dot11.AKMOWE}, required
	default:
	}
	return rsn
}

// offers reports whether a station can join with that security.
func (ap AccessPoint) offers(security dot11.Security) bool {
	if ap.Security == dot11.WPA2WPA3Enterprise {
		return security.IsEnterprise()
	}
	if ap.Security == dot11.WPA2WPA3 {
		return security == dot11.WPA2 || security == dot11.WPA3
	}
	return cmp.Or(ap.Security, dot11.Open) == cmp.Or(security, dot11.Open)
}
