package job

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	batteryaidl "github.com/wifistack/wifistack/binder/aidl/battery"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/sim/trace"
)

// Result is what came of a job.
type Result interface {
	// Report returns the lines that close the trace of events. They are safe for a terminal.
	Report(events []trace.Event) string
}

type enabled struct{ device string }

func (r enabled) Report([]trace.Event) string {
	return fmt.Sprintf("The app was told: Wi-Fi is on in %s\n", r.device)
}

type scanned []wifi.ScanResult

func (r scanned) Report([]trace.Event) string {
	if len(r) == 0 {
		return "No networks found\n"
	}
	rows := [][]string{{"SSID", "BSSID", "MHZ", "DBM", "FLAGS"}}
	for _, n := range r {
		name := n.SSID.String()
		if n.SSID.IsHidden() {
			name = "(hidden)"
		}
		frequency, level := strconv.Itoa(int(n.Frequency)), strconv.Itoa(int(n.Level))
		rows = append(rows, []string{name, n.BSSID.String(), frequency, level, printable.String(n.Capabilities)})
	}
	if slices.ContainsFunc(r, func(n wifi.ScanResult) bool { return n.ChannelWidth != dot11.Width20 }) {
		rows[0] = append(rows[0], "WIDTH")
		for i, n := range r {
			rows[i+1] = append(rows[i+1], n.ChannelWidth.String())
		}
	}
	return printable.Table(rows)
}

type joined struct {
	device string
	info   wifi.Info
}

func (r joined) Report([]trace.Event) string {
	return fmt.Sprintf("%s joined %s (%s, %s, %d MHz, %d dBm) as %s\n",
		r.device, r.info.SSID, r.info.Security, r.info.BSSID, r.info.Frequency, r.info.RSSI, r.info.IP)
}

// shared is a hotspot's guest, and its host before and after.
type shared struct {
	guest         Result
	before, after emulator.PhoneStatus
}

func (r shared) Report(events []trace.Event) string {
	report := r.guest.Report(events)
	if r.after.Connected() && r.after.BSSID == r.before.BSSID {
		report += fmt.Sprintf("%s stayed on %s as %s, beside its hotspot\n", r.after.Name, r.after.SSID, r.after.IP)
	}
	return report
}

type charging struct {
	told    batteryaidl.Properties
	current int64 // µA
}

func (r charging) Report([]trace.Event) string {
	return fmt.Sprintf("Asked for the current, healthd said %d mA\nThe app was told: battery at %d%%, %s\n",
		r.current/1000, r.told.Level, r.told.Status)
}

// kernelLog is what healthd wrote there.
type kernelLog []string

func (r kernelLog) Report([]trace.Event) string {
	return "healthd wrote to the kernel's log:\n  " + printable.Lines(strings.Join(r, "\n  ")) + "\n"
}
