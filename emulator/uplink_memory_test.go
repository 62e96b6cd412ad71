package emulator_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	networks "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

// heldBy returns how many bytes of the live heap were allocated by code whose function has one of the names.
// It reads the heap's profile, so what other tests have left does not blur it.
func heldBy(names ...string) (bytes int64) {
	runtime.GC()
	runtime.GC() // the profile lags a cycle
	n, _ := runtime.MemProfile(nil, false)
	records := make([]runtime.MemProfileRecord, 2*n+100)
	n, _ = runtime.MemProfile(records, false)
	for _, record := range records[:n] {
		if allocatedIn(record.Stack(), names) {
			bytes += record.InUseBytes()
		}
	}
	return bytes
}

func allocatedIn(stack []uintptr, names []string) bool {
	frames := runtime.CallersFrames(stack)
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		for _, name := range names {
			if strings.Contains(frame.Function, name) {
				return true
			}
		}
	}
	return false
}

// heldByConnections counts TCP's tables and buffers, and TLS's state.
func heldByConnections() int64 {
	return heldBy("inet.(*Interface).newConn", "inet.(*Interface).sockets", "lneto", "tls.Client", "tls.Server",
		"(*halfConn)", "(*clientHandshakeStateTLS13).establishHandshakeKeys")
}

func TestAPhonePaysForTCPOnlyWhileItUsesIt(t *testing.T) {
	w := crowd(t, worldfile.Android15)
	phone := w.Phones()[0]
	use := func() {
		for _, each := range w.Phones() {
			_, err := each.Wifi().AwaitConnection(time.Minute)
			require.NoError(t, err)
		}
		w.Sleep(5 * time.Second)
		require.Equal(t, worldfile.InternetValidated, phone.Internet())
	}
	use() // starts the internet, and fills the caches of crypto/tls
	tasks, goroutines := w.Scheduler().Waiting(), runtime.NumGoroutine()
	assert.NotRegexp(t, `Probe|NetworkMonitor|httpd|TCP data|DNS`, tasks)

	defer func(rate int) { runtime.MemProfileRate = rate }(runtime.MemProfileRate)
	runtime.MemProfileRate = 1
	before := heldByConnections()
	for _, each := range w.Phones() {
		require.NoError(t, each.Connectivity().ReportNetworkConnectivity(networks.NoNetwork, false))
	}
	w.Sleep(25 * time.Millisecond)
	assert.Greater(t, heldByConnections(), before+100<<10, "the probes are under way, and can be seen")
	use()
	assert.LessOrEqual(t, heldByConnections(), before)
	assert.LessOrEqual(t, runtime.NumGoroutine(), goroutines)
}

func TestAPhoneThatUsesNoTCPAllocatesNothingForIt(t *testing.T) {
	defer func(rate int) { runtime.MemProfileRate = rate }(runtime.MemProfileRate)
	runtime.MemProfileRate = 1
	held := func() int64 {
		return heldByConnections() + heldBy("internal/netclient.", "internal/internet.", "internal/pki.", "crypto/tls.")
	}
	before := held()
	w := crowd(t, worldfile.Android5)
	for _, phone := range w.Phones() {
		info, err := phone.Wifi().AwaitConnection(time.Minute)
		require.NoError(t, err)
		require.True(t, info.IP.IsValid())
		_, err = phone.IP().Ping(w.Routers()[0].Gateway(), 1, time.Second)
		require.NoError(t, err)
	}
	assert.LessOrEqual(t, held(), before)
}

// crowd boots a few phones and their router. It records no trace, which would keep their packets.
func crowd(t *testing.T, android worldfile.Android) *emulator.World {
	desc := worldfile.World{AccessPoints: []worldfile.AccessPoint{{SSID: "x"}}}
	for i := range 3 {
		desc.Devices = append(desc.Devices, worldfile.Device{
			Name: fmt.Sprint("phone", i), Android: android, Networks: []worldfile.Network{{SSID: "x"}},
		})
	}
	w, err := emulator.Boot(desc, emulator.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, w.Close()) })
	return w
}

func TestTheInternetAndItsSignInsGoWithTheLastRouter(t *testing.T) {
	w := wifitest.Boot(t, wifitest.Config{
		YAML: "access_points: [{name: a, ssid: x, uplink: portal}, {name: b, ssid: x, enabled: false}]",
	})
	w.Join("x")
	require.NoError(t, w.Phone("").SignIn())
	w.Ctl("remove a")
	assert.Contains(t, w.Scheduler().Waiting(), "internet")
	w.Ctl("remove b")
	assert.NotContains(t, w.Scheduler().Waiting(), "internet")

	w.Until("the link is lost", func() bool { return !w.Phone("").Status().Connected() })
	w.Ctl("add x uplink=portal")
	w.Until("the phone is back", func() bool { return w.Phone("").Status().Connected() })
	found, why, err := w.Phone("").TryInternet()
	require.NoError(t, err)
	assert.Equal(t, worldfile.InternetPortal, found, why)
}
