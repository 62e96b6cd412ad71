package statemachine_test

import (
	"fmt"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/hal/haltest"
	"github.com/wifistack/wifistack/native"
	"github.com/wifistack/wifistack/native/nativetest"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine"
)

// The machines run over a fake HAL. A saved network is joined as soon as a scan finds it.
func Example() {
	world, err := sim.New(sim.Config{})
	if err != nil {
		panic(err)
	}
	defer world.Close()
	p := world.NewHost("phone", "").Spawn("system_server", 1000)
	hal := nativetest.NewHAL(p, haltest.AccessPoint{SSID: "Cafe", Freq: 2412, Level: -60})

	machine := statemachine.New(p, statemachine.Config{Native: native.New(p, hal, "wlan0")})
	statemachine.NewController(machine, statemachine.Settings{WifiEnabled: true})
	if _, err := machine.Save(wifi.Configuration{ID: wifi.NoNetwork, SSID: "Cafe"}); err != nil {
		panic(err)
	}
	fmt.Println(machine.State())
	world.Sleep(time.Second)
	fmt.Println(machine.State(), machine.ConnectionInfo().IP)
	// Output:
	// DisconnectedState
	// ConnectedState 192.168.1.100
}
