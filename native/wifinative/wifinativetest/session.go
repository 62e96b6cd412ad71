package wifinativetest

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/aidl/wificond"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/service/scanning/scanningtest"
	"github.com/wifistack/wifistack/sim"
)

const (
	// patience outlasts several attempts to join.
	patience = 30 * time.Second
	// while outlasts a scan or a join, but not a guest's wait for an address.
	while = 10 * time.Second
)

var (
	home = AccessPoint{
		SSID: "HomeNet", BSSID: dot11.MAC{2, 0, 0, 1, 0, 1}, Frequency: 2437, Signal: -50,
		Security: dot11.WPA2, Passphrase: "correct horse",
	}
	homeNetwork = wifinative.Network{ID: 7, SSID: home.SSID, Security: home.Security, Passphrase: home.Passphrase}
	hotspot     = wifinative.SoftAP{
		SSID: "Pocket", Security: dot11.WPA2, Passphrase: "battery staple", Frequency: 5180,
	}
)

// session is one case of the suite. It stands where the state machines do, and notes what it hears.
type session struct {
	Subject
	t      *testing.T
	events []wifinative.Event
	// news has all else, as text.
	news  []string
	info  wifi.SoftAPInfo
	scans scanningtest.Recorder
}

// do makes calls on the Wi-Fi thread.
func (s *session) do(calls func() error) (err error) {
	var done sim.Cond
	s.Loop.Post(func() {
		err = calls()
		done.Broadcast()
	})
	require.True(s.t, s.Scheduler.Wait(&done, "the Wi-Fi thread", time.Minute))
	return err
}

func (s *session) must(calls func() error) {
	s.t.Helper()
	require.NoError(s.t, s.do(calls))
}

// get is [session.do] for a call about the client interface that has a result.
func get[T any](s *session, call func(wifinative.Iface) (T, error)) (value T, err error) {
	err = s.do(func() (err error) {
		value, err = call(clientName)
		return err
	})
	return value, err
}

func mustGet[T any](s *session, call func(wifinative.Iface) (T, error)) T {
	s.t.Helper()
	value, err := get(s, call)
	require.NoError(s.t, err)
	return value
}

// await returns the next event of a type, and drops those before it.
func await[E wifinative.Event](s *session) (event E) {
	s.t.Helper()
	for deadline := s.Scheduler.Now() + patience; s.Scheduler.Now() < deadline; s.Scheduler.Sleep(stepTime) {
		if at := slices.IndexFunc(s.events, is[E]); at >= 0 {
			event, _ = s.events[at].(E)
			s.events = s.events[at+1:]
			return event
		}
	}
	require.FailNow(s.t, "no "+event.What(), "only %+v", s.events)
	return event
}

func is[E wifinative.Event](event wifinative.Event) bool {
	_, ok := event.(E)
	return ok
}

// heard lets time pass, and returns the news since it was last called.
func (s *session) heard() []string {
	s.Scheduler.Sleep(while)
	news := s.news
	s.news = nil
	return news
}

func (s *session) note(news string) { s.news = append(s.news, news) }

func (s *session) OnDaemonDied(daemon wifinative.Daemon) { s.note(string(daemon) + " died") }
func (s *session) OnSubsystemRestart()                   { s.note("chip restarted") }
func (s *session) OnFailure()                            { s.note("hotspot failed") }
func (s *session) OnInfoChanged(info wifi.SoftAPInfo)    { s.info = info }

func (s *session) OnConnectedClientsChanged(client dot11.MAC, connected bool) {
	s.note(client.String() + map[bool]string{true: " joined", false: " left"}[connected])
}

func (s *session) listen(who string) func(wifinative.InterfaceEvent) {
	return func(event wifinative.InterfaceEvent) { s.note(who + [...]string{" up", " down", " destroyed"}[event]) }
}

func (s *session) scanMode() {
	s.t.Helper()
	var iface wifinative.Iface
	s.must(func() (err error) {
		iface, err = s.Native.SetupInterfaceForClientInScanMode(s.listen("client"))
		return err
	})
	require.Equal(s.t, clientName, iface)
}

func (s *session) connectivityMode() {
	s.t.Helper()
	s.must(func() error {
		err := s.Native.SwitchClientInterfaceToConnectivityMode(clientName)
		s.Native.RegisterHandler(clientName, func(event wifinative.Event) { s.events = append(s.events, event) })
		return err
	})
}

func (s *session) switchOn() {
	s.t.Helper()
	s.scanMode()
	s.connectivityMode()
}

func (s *session) connect(network wifinative.Network) {
	s.t.Helper()
	s.must(func() error { return s.Native.ConnectToNetwork(clientName, network) })
}

// join switches on and joins the home network.
func (s *session) join() {
	s.t.Helper()
	s.switchOn()
	s.connect(homeNetwork)
	await[wifinative.Connection](s)
}

func (s *session) startHotspot(bssid dot11.MAC) {
	s.t.Helper()
	s.must(func() error {
		_, err := s.Native.SetupInterfaceForSoftAPMode(s.listen("hotspot"))
		return err
	})
	s.must(func() error { return s.Native.SetAPMACAddress(hotspotName, bssid) })
	s.must(func() error { return s.Native.StartSoftAP(hotspotName, hotspot, s) })
}

func (s *session) tearDown(ifaces ...wifinative.Iface) {
	s.must(func() error {
		for _, iface := range ifaces {
			s.Native.TeardownInterface(iface)
		}
		return nil
	})
}

// scan returns the names that a scan finds.
func (s *session) scan() (ssids []dot11.SSID) {
	s.t.Helper()
	scanner := s.Native.Scanner()
	require.NoError(s.t, scanner.SetUp(&s.scans))
	require.NoError(s.t, scanner.StartScan(wificond.SingleScanSettings{}))
	s.Scheduler.Sleep(while)
	require.Contains(s.t, s.scans.Take(), "OnScanResultReady")
	results, err := scanner.ScanResults()
	require.NoError(s.t, err)
	for _, result := range results {
		ssids = append(ssids, result.SSID)
	}
	return ssids
}
