package wifi

import "github.com/wifistack/wifistack/binder"

// LockMode is what a Wi-Fi lock asks for. The values are those of WifiManager.WIFI_MODE_*.
type LockMode int32

// The modes. The two between them, FULL and SCAN_ONLY, have done nothing since Android 10, and are refused.
const (
	// NoLocksHeld is the mode in force when no lock counts. It cannot be asked for.
	NoLocksHeld LockMode = 0
	// LockFullHighPerf switches power saving off. Since Android 14 it is taken as LockFullLowLatency.
	LockFullHighPerf LockMode = 3
	// LockFullLowLatency counts while the phone is connected, its screen is on and the app is in the foreground.
	LockFullLowLatency LockMode = 4
)

func (m LockMode) String() string {
	return enumName(m, 0, "NO_LOCKS_HELD FULL SCAN_ONLY FULL_HIGH_PERF FULL_LOW_LATENCY")
}

// LockManager is the part of IWifiManager for Wi-Fi locks. It needs WAKE_LOCK.
type LockManager interface {
	// AcquireWifiLock holds a lock until token, any object of the app's, is released or dies. tag is for dumpsys.
	AcquireWifiLock(token binder.Binder, mode LockMode, tag string) error
	// ReleaseWifiLock does nothing if token holds no lock.
	ReleaseWifiLock(token binder.Binder) error
}

var (
	lockToken = required("lock")

	acquireWifiLock = newOrder2(contract.Method(45, "acquireWifiLock"),
		func(server LockManager, token binder.Binder, lock pair[LockMode, string]) error {
			return server.AcquireWifiLock(token, lock.a, lock.b)
		}, lockToken, both(binder.Int[LockMode]("lockType"), binder.String[string]("tag")))
	releaseWifiLock = newOrder(contract.Method(46, "releaseWifiLock"), LockManager.ReleaseWifiLock, lockToken)
)

var _ LockManager = Proxy{}

// AcquireWifiLock implements [LockManager].
func (p Proxy) AcquireWifiLock(token binder.Binder, mode LockMode, tag string) error {
	return acquireWifiLock(p.Binder, token, pair[LockMode, string]{mode, tag})
}

// ReleaseWifiLock implements [LockManager].
func (p Proxy) ReleaseWifiLock(token binder.Binder) error { return releaseWifiLock(p.Binder, token) }
