package locks

import "github.com/wifistack/wifistack/sim/trace"

func point(name, doc string) *trace.Point {
	return &trace.Point{
		Layer: trace.Service, Dir: trace.Down, Name: name, Doc: doc,
		Source: "packages/modules/Wifi: service/java/com/android/server/wifi/WifiLockManager.java",
	}
}

var (
	traceAcquire = point("WifiLockManager.acquireWifiLock",
		"The lock is noted, and tied to the app's life. Since Android 14 one for high performance counts as one for "+
			"low latency.")
	traceRelease = point("WifiLockManager.releaseLock", "A lock is gone: the app released it, or died.")
	traceOpMode  = point("WifiLockManager.updateOpMode",
		"The radio's mode changes. A lock counts only while the phone is connected, the screen is on and its app is "+
			"in the foreground.")
)
