package aidl_test

import (
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/binder/aidl/battery"
	"github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/aidl/wificond"
	"github.com/wifistack/wifistack/dot11"
)

// stable checks that whatever can be read from data is written and read again unchanged.
func stable[T any, P binder.ParcelablePointer[T]](t *testing.T, data []byte) {
	var first, again T
	in := binder.ParcelOf(data)
	P(&first).ReadFromParcel(in)
	if in.Err() != nil {
		return
	}
	var out, outAgain binder.Parcel
	P(&first).WriteToParcel(&out)
	in = binder.ParcelOf(out.Bytes())
	P(&again).ReadFromParcel(in)
	require.NoError(t, in.Err(), "%T", first)
	P(&again).WriteToParcel(&outAgain)
	assert.Equal(t, out.Bytes(), outAgain.Bytes(), "%T", first)
}

// FuzzParcelables covers the contracts' exported parcelables. Those that a contract keeps to itself are fuzzed there.
func FuzzParcelables(f *testing.F) {
	address := dot11.MAC{2, 1, 2, 3, 4, 5}
	link := &connectivity.LinkProperties{
		Address: netip.MustParsePrefix("10.1.0.2/16"), DNS: []netip.Addr{netip.MustParseAddr("10.1.0.1")},
		CaptivePortalData: &connectivity.CaptivePortalData{Captive: true},
	}
	for _, seed := range []binder.Parcelable{
		&wifi.Configuration{SSID: "Campus", Enterprise: &wifi.EnterpriseConfig{Identity: "ana"}},
		&wifi.APConfiguration{SSID: "Hotspot"}, &wifi.Info{}, &wifi.NetworkInfo{}, &wifi.DhcpInfo{},
		&wifi.Suggestion{SSID: "Cafe", BSSID: address, Passphrase: "espresso"},
		&wifi.NetworkSpecifier{SSID: "Cam", BSSIDMask: address},
		&wifi.PendingRequest{ID: 1, Package: "app", Matches: []wifi.ScanResult{{SSID: "Cam1"}}},
		&wifi.SoftAPConfiguration{Blocked: []dot11.MAC{address}, ShutdownTimeout: time.Minute},
		&connectivity.Filing{}, &connectivity.Message{Link: link, Capabilities: &connectivity.NetworkCapabilities{}},
		&activity.Intent{Action: "a"}, &battery.Properties{}, &wificond.DeviceWiphyCapabilities{},
	} {
		var p binder.Parcel
		seed.WriteToParcel(&p)
		f.Add(p.Bytes())
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, check := range []func(*testing.T, []byte){
			stable[wifi.Configuration], stable[wifi.EnterpriseConfig], stable[wifi.APConfiguration],
			stable[wifi.ScanResult], stable[wifi.Info], stable[wifi.NetworkInfo], stable[wifi.DhcpInfo],
			stable[wifi.PacketCounts], stable[wifi.ShellResult], stable[wifi.Suggestion], stable[wifi.NetworkSpecifier],
			stable[wifi.SoftAPConfiguration], stable[wifi.SoftAPInfo], stable[wifi.PendingRequest],
			stable[connectivity.Filing], stable[connectivity.Message], stable[connectivity.NetworkCapabilities],
			stable[connectivity.LinkProperties], stable[connectivity.CaptivePortalData],
			stable[activity.Intent], stable[battery.Properties], stable[wificond.DeviceWiphyCapabilities],
		} {
			check(t, data)
		}
	})
}
