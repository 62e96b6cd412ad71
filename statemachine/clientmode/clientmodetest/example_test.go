package clientmodetest_test

import (
	"fmt"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/clientmode"
	"github.com/wifistack/wifistack/statemachine/clientmode/clientmodetest"
)

// printer is a listener that cares only how attempts end.
type printer struct{}

func (printer) OnAttemptEnded(attempt clientmode.Attempt) { fmt.Println(attempt.SSID, attempt.Outcome) }

func (printer) OnPhaseChanged(clientmode.Phase)                     {}
func (printer) OnL2Connected(clientmode.Status)                     {}
func (printer) OnLease(clientmode.Status)                           {}
func (printer) OnDisconnected(clientmode.Loss)                      {}
func (printer) OnNetworkStateChanged(wifi.DetailedState)            {}
func (printer) OnSupplicantStateChanged(wifi.SupplicantState, bool) {}
func (printer) OnSteered(clientmode.Steering)                       {}
func (printer) OnRSSIChanged(dot11.DBm)                             {}

func Example() {
	world, err := sim.New(sim.Config{})
	if err != nil {
		panic(err)
	}
	defer world.Close()
	p := world.NewHost("phone", "").Spawn("system_server", 1000)
	loop := p.NewLoop()
	p.Go("WifiHandlerThread", loop.Run)

	fake := clientmodetest.NewFake(loop, printer{},
		clientmodetest.AccessPoint{SSID: "Cafe", BSSID: dot11.MAC{2}, Frequency: 2412, Signal: -60})
	for _, dhcp := range []bool{false, true} {
		fake.SetDHCP(dhcp)
		fake.StartConnectToNetwork(clientmode.Target{Network: clientmode.Network{SSID: "Cafe"}})
		world.Sleep(time.Minute)
	}
	fmt.Println(fake.Status().IP)
	// Output:
	// Cafe DHCP failure
	// Cafe success
	// 10.1.0.2
}
