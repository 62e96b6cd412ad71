package wardentest_test

import (
	"fmt"
	"log"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/service/wifiservice"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/warden"
	"github.com/wifistack/wifistack/statemachine/warden/wardentest"
)

// An app runs on the real service, with the fake in place of all that is below.
func Example() {
	home := wardentest.AccessPoint{
		SSID: "Home", BSSID: dot11.MAC{2}, Frequency: 2412, Signal: -60,
		Security: dot11.WPA2, Passphrase: "correct horse",
	}
	var options emulator.Options
	options.Layers.Android15.Warden = func(p *sim.Process, loop *sim.Loop, config warden.Config) wifiservice.Warden {
		return wardentest.NewFake(p, loop, config.Listener, home)
	}
	world, err := emulator.Boot(worldfile.World{Devices: []worldfile.Device{{Android: worldfile.Android15}}}, options)
	if err != nil {
		log.Fatal(err)
	}
	defer world.Close()

	app := world.Phones()[0].Wifi()
	for _, passphrase := range []string{"wrong horse", "correct horse"} {
		network := wifi.Configuration{SSID: "Home", Security: dot11.WPA2, Passphrase: passphrase}
		info, err := app.Join(network, time.Minute)
		fmt.Println(err == nil, info.IP)
	}
	// Output:
	// false invalid IP
	// true 10.1.0.2
}
