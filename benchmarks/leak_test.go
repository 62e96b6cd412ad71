//go:build linux && !portable

package benchmarks

import (
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

// BenchmarkLeakAddRouter adds a WPA2 router to the built-in world and removes it.
func BenchmarkLeakAddRouter(b *testing.B) {
	ap := worldfile.AccessPoint{Name: "extra", SSID: "Extra", Security: dot11.WPA2, Passphrase: "correct-horse"}
	reportKept(b, func(w *emulator.World) {
		_, err := w.AddAccessPoint(ap)
		require.NoError(b, err)
		w.Sleep(time.Second)
		require.NoError(b, w.RemoveAccessPoint(ap.Name))
	})
}

// BenchmarkLeakSwitchRouter switches the built-in world's WPA2 router off and on.
func BenchmarkLeakSwitchRouter(b *testing.B) {
	reportKept(b, func(w *emulator.World) {
		router, err := w.Router("home")
		require.NoError(b, err)
		require.NoError(b, router.SetPower(false))
		w.Sleep(time.Second)
		require.NoError(b, router.SetPower(true))
	})
}

// reportKept reports what each cycle adds to the live heap. The cycles before those that count fill the
// logs, which have a limit.
func reportKept(b *testing.B, cycle func(*emulator.World)) {
	b.Helper()
	const warmUp, cycles = 2500, 2500
	for b.Loop() {
		desc := worldfile.Builtin()
		desc.Devices = []worldfile.Device{} // a phone's log fills only over days
		w, err := emulator.Boot(desc, emulator.Options{})
		require.NoError(b, err)
		after := func(n int) (bytes, goroutines float64) {
			for range n {
				cycle(w)
			}
			runtime.GC()
			runtime.GC() // the second empties the pools
			var stats runtime.MemStats
			runtime.ReadMemStats(&stats)
			return float64(stats.HeapAlloc), float64(runtime.NumGoroutine())
		}
		bytesBefore, goroutinesBefore := after(warmUp)
		bytes, goroutines := after(cycles)
		b.ReportMetric(0, "ns/op")
		b.ReportMetric((bytes-bytesBefore)/cycles, "kept-B/cycle")
		b.ReportMetric((goroutines-goroutinesBefore)/cycles, "goroutines/cycle")
		require.NoError(b, w.Close())
	}
}
