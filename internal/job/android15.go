package job

import (
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/sim/trace"
)

// firstScan is time for the scan with which Android 15 begins, and for a join after it, but not for the next scan.
const firstScan = 15 * time.Second

func isAndroid15(phone *emulator.Phone) bool { return phone.Status().Android == worldfile.Android15 }

// outwaitOwnScan returns once the scan that Android 15 starts by itself has ended. A request would only share it.
func outwaitOwnScan(_ *emulator.World, phone *emulator.Phone) error {
	if !isAndroid15(phone) {
		return nil
	}
	_, err := phone.Wifi().Scan(limit)
	return err
}

// joinAnyNetwork gives Android 15 a connection to keep beside its hotspot, if the world has one to give.
func joinAnyNetwork(w *emulator.World, world worldfile.World, phone *emulator.Phone) {
	if !isAndroid15(phone) || phone.Status().Connected() {
		return
	}
	heard, _ := phone.Wifi().Scan(limit) // the hotspot needs neither this nor the join to succeed
	for _, ap := range world.AccessPoints {
		inRange := slices.ContainsFunc(heard, func(r wifi.ScanResult) bool { return r.SSID == ap.SSID })
		if !inRange || ap.SSID.IsHidden() || !ap.Joinable() {
			continue
		}
		_, _ = join(w, phone, ap.Network())
		return
	}
}

// hideRoutine makes housekeeping of the steps that only echo others: the supplicant's state, broadcast after each
// of its own steps, and the moves of IpClient and DhcpClient, whose packets tell the same. The first broadcast
// stays, since the way of all broadcasts to the app is shown by its example.
func hideRoutine(events []trace.Event) {
	echoes := 0
	for i, e := range events {
		isEcho := e.Name == "broadcastIntentLocked" && strings.Contains(e.Detail, "supplicant.STATE_CHANGE")
		if isEcho {
			echoes++
		}
		isLeaseMove := e.State != nil && (e.State.Machine == "IpClient" || e.State.Machine == "DhcpClient")
		if isEcho && echoes > 1 || isLeaseMove {
			setMinor(&events[i], true)
		}
	}
}
