package wifinativetest

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/aidl/wificond"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/service/scanning"
	"github.com/wifistack/wifistack/service/scanning/scanningtest"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/warden"
)

// Subject is a WifiNative with no interface yet, in the United States, with no access point in range.
type Subject struct {
	Native warden.Native
	Surroundings
	Scheduler *sim.Scheduler
	// Loop is its Wi-Fi thread, which runs.
	Loop *sim.Loop
}

var (
	randomMAC = dot11.MAC{0xda, 1, 2, 3, 4, 5}
	guestMAC  = dot11.MAC{2, 0, 0, 2, 0, 9}
)

// TestNative checks the behaviour that the state machines rely on.
func TestNative(t *testing.T, factory func(*testing.T) Subject) {
	begin := func(t *testing.T) *session {
		s := &session{Subject: factory(t), t: t}
		s.Native.SetStatusListener(s)
		s.SetAccessPoint(home)
		return s
	}
	for _, c := range slices.Concat(interfaceCases(), connectionCases(), lossCases()) {
		t.Run(c.name, func(t *testing.T) { c.test(t, begin(t)) })
	}
	t.Run("scanner", func(t *testing.T) {
		scanningtest.TestWificond(t, func(t *testing.T) (*sim.Scheduler, scanning.Wificond) {
			s := begin(t)
			s.scanMode()
			return s.Scheduler, s.Native.Scanner()
		})
	})
}

type testCase struct {
	name string
	test func(*testing.T, *session)
}

func interfaceCases() []testCase {
	return []testCase{
		{"nothing works without an interface", func(t *testing.T, s *session) {
			n := s.Native
			assert.Error(t, n.Scanner().SetUp(&s.scans))
			assert.Error(t, n.Scanner().StartScan(wificond.SingleScanSettings{}))
			assert.Error(t, s.do(func() error { return n.SwitchClientInterfaceToConnectivityMode(clientName) }))
			assert.Error(t, s.do(func() error { return n.SetCountryCode("DE") }))
			assert.Error(t, s.do(func() error { return n.SetLowLatencyMode(true) }))
			assert.Error(t, s.do(func() error { return n.SetMaxTxPower(clientName, 10) }))
			assert.Error(t, s.do(func() error { return n.StartSoftAP(hotspotName, hotspot, s) }))
			assert.Error(t, s.do(func() error { return n.Disconnect(clientName) }))
			s.tearDown(clientName, hotspotName)
			assert.Empty(t, s.heard())
		}},
		{"scan mode scans and cannot join", func(t *testing.T, s *session) {
			s.scanMode()
			assert.Equal(t, []dot11.SSID{home.SSID}, s.scan())
			assert.Error(t, s.do(func() error { return s.Native.ConnectToNetwork(clientName, homeNetwork) }))
			assert.GreaterOrEqual(t, mustGet(s, s.Native.DeviceWiphyCapabilities).Standard, wifi.Standard11N)
			var dump strings.Builder
			s.Native.Dump(&dump)
			assert.Contains(t, dump.String(), clientName)
		}},
		{"there is room for one client", func(t *testing.T, s *session) {
			s.scanMode()
			assert.Error(t, s.do(func() error {
				_, err := s.Native.SetupInterfaceForClientInScanMode(s.listen("second"))
				return err
			}))
			assert.NotEmpty(t, s.scan())
		}},
		{"switching modes keeps the interface", func(t *testing.T, s *session) {
			s.join()
			s.must(func() error { return s.Native.SwitchClientInterfaceToScanMode(clientName) })
			_, err := get(s, s.Native.LinkLayerStats)
			assert.Error(t, err)
			assert.NotEmpty(t, s.scan())
			s.connectivityMode()
			s.connect(homeNetwork)
			await[wifinative.Connection](s)
			assert.Empty(t, s.heard())
		}},
		{"teardown fails the scan under way", func(t *testing.T, s *session) {
			s.scanMode()
			require.NoError(t, s.Native.Scanner().SetUp(&s.scans))
			require.NoError(t, s.Native.Scanner().StartScan(wificond.SingleScanSettings{}))
			s.tearDown(clientName)
			assert.Empty(t, s.heard())
			assert.Equal(t, []string{"OnScanFailed"}, s.scans.Take())
			s.scanMode()
			assert.NoError(t, s.Native.Scanner().StartScan(wificond.SingleScanSettings{}))
		}},
		{"a stranger's ifconfig is reported", func(t *testing.T, s *session) {
			s.switchOn()
			s.SetInterfaceUp(clientName, false)
			assert.Equal(t, []string{"client down"}, s.heard())
			s.SetInterfaceUp(clientName, true)
			assert.Equal(t, []string{"client up"}, s.heard())
		}},
		{"a hotspot may not start on radar's channels", func(t *testing.T, s *session) {
			s.scanMode()
			var freqs []dot11.Freq
			s.must(func() (err error) {
				freqs, err = s.Native.ChannelsForBand(dot11.Band5GHz)
				return err
			})
			assert.Equal(t, []dot11.Freq{5180, 5200, 5220, 5240, 5745, 5765, 5785, 5805, 5825}, freqs)
		}},
		{"a hotspot runs beside the station on another channel", func(t *testing.T, s *session) {
			s.join()
			s.startHotspot(randomMAC)
			s.JoinHotspot(guestMAC)
			assert.Equal(t, []string{guestMAC.String() + " joined"}, s.heard())
			assert.Equal(t, randomMAC, s.info.BSSID)
			assert.Equal(t, hotspot.Frequency, s.info.Frequency)
			assert.Equal(t, []dot11.SSID{home.SSID}, s.scan())
			s.LeaveHotspot(guestMAC)
			assert.Equal(t, []string{guestMAC.String() + " left"}, s.heard())
			s.tearDown(hotspotName)
			assert.Equal(t, home.Frequency, mustGet(s, s.Native.SignalPoll).Frequency)
		}},
		{"a hotspot outlasts the client and sends a guest away", func(t *testing.T, s *session) {
			s.join()
			s.startHotspot(randomMAC)
			s.tearDown(clientName)
			s.JoinHotspot(guestMAC)
			assert.Equal(t, []string{guestMAC.String() + " joined"}, s.heard())
			s.must(func() error { return s.Native.ForceClientDisconnect(hotspotName, guestMAC, wifi.BlockedByUser) })
			assert.Contains(t, s.heard(), guestMAC.String()+" left")
			s.join()
		}},
	}
}

func connectionCases() []testCase {
	return []testCase{
		{"a join is reported with the framework's id", func(t *testing.T, s *session) {
			s.switchOn()
			_, err := get(s, s.Native.SignalPoll)
			assert.Error(t, err)
			s.connect(homeNetwork)
			assert.Equal(t, home.BSSID, await[wifinative.AssociatedBSSID](s).BSSID)
			want := wifinative.Connection{Network: 7, SSID: home.SSID, BSSID: home.BSSID, Security: dot11.WPA2}
			assert.Equal(t, want, await[wifinative.Connection](s))
			assert.Equal(t, wifi.SupplicantCompleted, await[wifinative.StateChange](s).State)
			assert.Equal(t, home.Signal, mustGet(s, s.Native.SignalPoll).RSSI)
			assert.Zero(t, mustGet(s, s.Native.LinkLayerStats).TxLost)
			assert.Positive(t, mustGet(s, s.Native.ConnectionCapabilities).TxStreams)
		}},
		{"a wrong password", func(t *testing.T, s *session) {
			s.switchOn()
			wrong := homeNetwork
			wrong.Passphrase = "not the one"
			s.connect(wrong)
			assert.Equal(t, wifinative.AuthFailureWrongPassword, await[wifinative.AuthenticationFailure](s).Reason)
			await[wifinative.Disconnection](s)
		}},
		{"a network out of range", func(t *testing.T, s *session) {
			s.switchOn()
			s.connect(wifinative.Network{ID: 1, SSID: "Elsewhere", Security: dot11.Open})
			assert.Equal(t, dot11.SSID("Elsewhere"), await[wifinative.NetworkNotFound](s).SSID)
		}},
		{"disconnect ends the link for good", func(t *testing.T, s *session) {
			s.join()
			s.must(func() error { return s.Native.Disconnect(clientName) })
			assert.True(t, await[wifinative.Disconnection](s).LocallyGenerated)
			assert.Empty(t, s.heard())
			assert.False(t, slices.ContainsFunc(s.events, is[wifinative.Connection]))
		}},
		{"a router that vanishes", func(t *testing.T, s *session) {
			s.join()
			s.RemoveAccessPoint(home.BSSID)
			assert.Equal(t, home.BSSID, await[wifinative.Disconnection](s).BSSID)
		}},
		{"a roam has no disconnection", func(t *testing.T, s *session) {
			s.join()
			other, target := home, homeNetwork
			other.BSSID, other.Frequency = dot11.MAC{2, 0, 0, 1, 0, 2}, 5180
			target.BSSID = other.BSSID
			s.SetAccessPoint(other)
			s.must(func() error { return s.Native.RoamToNetwork(clientName, target) })
			assert.Empty(t, s.heard())
			assert.False(t, slices.ContainsFunc(s.events, is[wifinative.Disconnection]))
			assert.Equal(t, other.BSSID, await[wifinative.Connection](s).BSSID)
		}},
		{"a new address ends the link, and the next join has it", func(t *testing.T, s *session) {
			s.join()
			factory := mustGet(s, s.Native.MACAddress)
			s.must(func() error { return s.Native.SetStaMACAddress(clientName, randomMAC) })
			s.connect(homeNetwork)
			await[wifinative.Disconnection](s)
			await[wifinative.Connection](s)
			assert.Equal(t, randomMAC, mustGet(s, s.Native.MACAddress))
			assert.Equal(t, factory, mustGet(s, s.Native.StaFactoryMACAddress))
			assert.Empty(t, s.heard())
		}},
	}
}

func lossCases() []testCase {
	cases := []testCase{
		{"a death with no interface is no news", func(t *testing.T, s *session) {
			s.join()
			s.tearDown(clientName)
			s.Kill(wifinative.VendorHAL)
			s.Kill(wifinative.Wificond)
			s.join()
			assert.Empty(t, s.heard())
		}},
		{"the firmware crashes", func(t *testing.T, s *session) {
			s.join()
			s.CrashFirmware()
			assert.Equal(t, []string{"chip restarted"}, s.heard())
		}},
		{"an interface that outlasts its HAL is destroyed by the next setup", func(t *testing.T, s *session) {
			s.scanMode()
			s.startHotspot(randomMAC)
			s.Kill(wifinative.VendorHAL)
			s.Scheduler.Settle()
			s.tearDown(clientName)
			s.scanMode()
			assert.Subset(t, s.heard(), []string{"wifi_hal died", "hotspot destroyed"})
		}},
	}
	for _, daemon := range []wifinative.Daemon{
		wifinative.Supplicant, wifinative.Hostapd, wifinative.Wificond, wifinative.VendorHAL,
	} {
		cases = append(cases, testCase{string(daemon) + " dies", func(t *testing.T, s *session) {
			s.join()
			s.startHotspot(randomMAC)
			for range 2 { // the second time, init is in no hurry to restart it
				s.Kill(daemon)
				before := s.Scheduler.Now()
				s.tearDown(clientName, hotspotName)
				assert.Less(t, s.Scheduler.Now()-before, time.Second)
				s.switchOn()
				s.startHotspot(randomMAC)
			}
			s.connect(homeNetwork)
			await[wifinative.Connection](s)
			assert.Equal(t, slices.Repeat([]string{string(daemon) + " died"}, 2), s.heard())
			assert.NotEmpty(t, s.scan())
		}})
	}
	return cases
}
