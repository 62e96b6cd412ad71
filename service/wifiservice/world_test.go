package wifiservice_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal/healthd"
	"github.com/wifistack/wifistack/manager"
	"github.com/wifistack/wifistack/service/permission"
)

const (
	limit = time.Minute
	// selection outlasts the longest gap between the framework's scans.
	selection = 3 * time.Minute
	appName   = "com.example.app"
)

var (
	home = wifi.Configuration{SSID: "HomeNet", Security: dot11.WPA2, Passphrase: "correct-horse"}
	// ordinary is all that a third-party app can be granted.
	ordinary = []permission.Name{
		permission.AccessWifiState, permission.ChangeWifiState, permission.ChangeNetworkState, permission.WakeLock,
		permission.AccessFineLocation, permission.NearbyWifiDevices,
	}
)

// world has whole Android 15 phones. The user holds the first.
type world struct {
	*wifitest.World
	t     *testing.T
	phone *emulator.Phone
	user  *manager.Manager
}

// boot starts the built-in world, with guests beside the first phone.
func boot(t *testing.T, guests ...string) world {
	desc := worldfile.Builtin()
	for _, name := range guests {
		desc.Devices = append(desc.Devices, worldfile.Device{Name: name, Position: worldfile.Position{X: 2}})
	}
	return bootWith(t, wifitest.Config{World: &desc})
}

func bootWith(t *testing.T, config wifitest.Config) world {
	t.Parallel()
	config.Android, config.Limit = worldfile.Android15, selection
	w := wifitest.Boot(t, config)
	return world{w, t, w.Phone(""), w.Wifi()}
}

func (w world) install(pkg string, granted ...permission.Name) *manager.Manager {
	return manager.New(w.phone.Install(pkg, granted...))
}

func (w world) app() *manager.Manager { return w.install(appName, ordinary...) }

func (w world) oldApp(sdk permission.SDK, granted ...permission.Name) *manager.Manager {
	m := w.install("com.example.old", granted...)
	w.phone.Permissions().Installed("com.example.old").TargetSDK = sdk
	return m
}

func (w world) setBackground(m *manager.Manager, background bool) {
	w.phone.Permissions().SetBackground(m.Context().Process().UID(), background)
}

func (w world) ok(err error) {
	w.t.Helper()
	require.NoError(w.t, err)
}

// must returns a result that cannot fail. The panic has the test's line.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func failure[T any](_ T, err error) error { return err }

// awaitOn waits until the kernel has the phone on a network, or for "" on none.
func (w world) awaitOn(ssid dot11.SSID) {
	w.t.Helper()
	w.Until("the phone to be on \""+string(ssid)+"\"", func() bool {
		status := w.phone.Status()
		return status.SSID == ssid && status.Connected() == (ssid != "")
	})
	w.Sleep(time.Second)
}

func (w world) staysOff() {
	w.t.Helper()
	w.awaitOn("")
	w.Play(worldfile.ExpectDisconnected{Watch: worldfile.Watch{For: selection}})
}

func (w world) reboot() {
	w.t.Helper()
	w.ok(w.phone.Reboot(healthd.Android))
	w.Until("Wi-Fi", func() bool { return w.phone.Status().WifiOn })
	w.Sleep(time.Second)
}

// onAir returns the name that the hotspot's radio beacons.
func (w world) onAir() dot11.SSID {
	w.Sleep(time.Second)
	for _, iface := range w.phone.Cfg80211().Interfaces() {
		if iface.Beaconing {
			return iface.SSID
		}
	}
	return ""
}

func (w world) dozes() bool {
	w.Sleep(time.Second)
	return w.phone.Cfg80211().Interfaces()[0].PowerSave
}
