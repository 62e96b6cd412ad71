package emulator_test

import (
	"reflect"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/aidl/wificond"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/hal/haltest"
	"github.com/wifistack/wifistack/native"
	"github.com/wifistack/wifistack/native/nativetest"
	"github.com/wifistack/wifistack/service/scanning"
	"github.com/wifistack/wifistack/service/scanning/scanningtest"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine"
)

func TestEveryLayerCanBeReplacedByItself(t *testing.T) {
	stock := reflect.ValueOf(emulator.StockLayers())
	for field, original := range stock.Fields() {
		if field.Name == "Android15" {
			continue // that release has a test of its own
		}
		t.Run(field.Name, func(t *testing.T) {
			var layers emulator.Layers
			made := 0
			reflect.ValueOf(&layers).Elem().FieldByIndex(field.Index).Set(reflect.MakeFunc(field.Type, func(args []reflect.Value) []reflect.Value {
				made++
				return original.Call(args)
			}))
			w := wifitest.Boot(t, wifitest.Config{Android: worldfile.Android13, Layers: layers})
			require.NoError(t, w.Wifi().StartHotspot(wifi.APConfiguration{SSID: "Shared"}, time.Minute))
			assert.Equal(t, 1, made, "once for the phone, and for no router")
		})
	}
}

func TestAPhoneRunsOnAHALWithNothingBelowIt(t *testing.T) {
	w := wifitest.Boot(t, wifitest.Config{Layers: emulator.Layers{HAL: func(p *sim.Process, _ hal.Config) native.HAL {
		return nativetest.NewHAL(p, haltest.AccessPoint{SSID: "Imagined", BSSID: [6]byte{2, 1}, Freq: 2412, Level: -50})
	}}})
	info, err := w.Wifi().Join(wifi.Configuration{SSID: "Imagined"}, time.Minute)
	require.NoError(t, err)
	assert.Equal(t, "192.168.1.100", info.IP.String())
}

func TestAPhoneScansThroughAScanningServiceOfOurOwn(t *testing.T) {
	imagined := func(p *sim.Process, _ scanning.Wificond) statemachine.Scanner {
		return scanning.New(p, scanningtest.NewWificond(p, wificond.NativeScanResult{SSID: "Imagined", Freq: 2412}))
	}
	w := wifitest.Boot(t, wifitest.Config{Android: worldfile.Android13, Layers: emulator.Layers{Scanning: imagined}})
	found := w.Scan()
	require.Len(t, found, 1)
	assert.EqualValues(t, "Imagined", found[0].SSID)
}
