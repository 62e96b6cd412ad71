//go:build linux && !portable

package benchmarks

import (
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

// limit is virtual time, so a generous one costs nothing.
const limit = time.Minute

// scanned boots the built-in world, switches Wi-Fi on and scans.
func scanned(b *testing.B) (*emulator.World, *emulator.Phone) {
	b.Helper()
	w, err := emulator.Boot(worldfile.Builtin(), emulator.Options{})
	require.NoError(b, err)
	phone := w.Phones()[0]
	require.NoError(b, phone.Wifi().Enable(limit))
	networks, err := phone.Wifi().Scan(limit)
	require.NoError(b, err)
	require.GreaterOrEqual(b, len(networks), 3)
	return w, phone
}

func join(b *testing.B, phone *emulator.Phone) {
	b.Helper()
	info, err := phone.Wifi().Join(wifi.Configuration{SSID: "HomeNet", Security: dot11.WPA2, Passphrase: "correct-horse"}, limit)
	require.NoError(b, err)
	require.True(b, info.IP.IsValid())
}

// BenchmarkScan boots the built-in world, enables Wi-Fi, scans and closes.
func BenchmarkScan(b *testing.B) {
	defer reportHashes(b)
	defer reportCPU(b)()
	for b.Loop() {
		w, _ := scanned(b)
		require.NoError(b, w.Close())
	}
}

// BenchmarkJoin is BenchmarkScan with a WPA2 join and a lease before the end.
func BenchmarkJoin(b *testing.B) {
	defer reportHashes(b)
	defer reportCPU(b)()
	for b.Loop() {
		w, phone := scanned(b)
		join(b, phone)
		require.NoError(b, w.Close())
	}
}

// BenchmarkDay keeps one phone connected for a day of virtual time, and reports
// the memory in use after the first hour and after the last.
func BenchmarkDay(b *testing.B) {
	defer reportCPU(b)()
	for b.Loop() {
		w, phone := scanned(b)
		join(b, phone)
		// A flat battery would end the day early.
		phone.SetCharger(true)
		w.Sleep(time.Hour)
		b.ReportMetric(liveMiB(), "MiB@1h")
		w.Sleep(23 * time.Hour)
		b.ReportMetric(liveMiB(), "MiB@24h")
		require.True(b, phone.Status().Connected())
		require.NoError(b, w.Close())
	}
}

// liveMiB returns the size of the reachable heap and of the stacks.
func liveMiB() float64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc+stats.StackInuse) / (1 << 20)
}
