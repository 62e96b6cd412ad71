package supplicant

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlclient"
)

// Scan follows driver_nl80211_scan2, the entry for scans in the driver's table of operations.
func (d *nlDevice) Scan(scan Scan) error {
	iface := d.iface
	if d.proc.Tracing() {
		d.proc.Trace(pointDriverEntry, "%s is the kernel's interface %d", iface.Name, iface.Index)
	}
	return d.triggerScan(iface, scan)
}

// triggerScan follows wpa_driver_nl80211_scan. It returns the kernel's answer, long before the scan ends.
func (d *nlDevice) triggerScan(iface nlclient.Interface, scan Scan) error {
	if d.proc.Tracing() {
		d.proc.Trace(pointDriverScan, "%s", scan)
	}
	request := d.scanRequest(scan)
	return iface.TriggerScan(request)
}

// scanRequest follows nl80211_scan_common, which single and scheduled scans share. Where it may
// choose the channels, the kernel visits on 6 GHz only those that a neighbour report has named.
func (d *nlDevice) scanRequest(scan Scan) nlclient.Scan {
	request := nlclient.Scan{SSIDs: scan.SSIDs, Freqs: scan.Freqs, BSSID: scan.BSSID}
	if scan.Flush {
		request.Flags |= linux.NL80211_SCAN_FLAG_FLUSH
	}
	if len(scan.Freqs) == 0 {
		request.Flags |= linux.NL80211_SCAN_FLAG_COLOCATED_6GHZ
	}
	if d.proc.Tracing() {
		const detail = "SSIDs: %d, frequencies: %d, flags: %#x"
		d.proc.Trace(pointScanRequest, detail, len(request.SSIDs), len(request.Freqs), request.Flags)
	}
	return request
}

func (d *nlDevice) AbortScan() error { return d.iface.AbortScan() }

// ScanResults follows nl80211_get_scan_results.
func (d *nlDevice) ScanResults() ([]ScanResult, error) {
	d.proc.Trace(pointDriverResults, "%s", d.iface.Name)
	table, err := d.iface.ScanResults()
	results := make([]ScanResult, len(table))
	for i, b := range table {
		results[i] = ScanResult{
			BSSID: b.BSSID, Freq: b.Freq, Signal: b.Signal, Capability: b.Capability, BeaconInterval: b.BeaconInterval,
			TSF: max(b.TSF, b.BeaconTSF), IEs: b.IEs, BeaconIEs: b.BeaconIEs, Age: b.Age,
		}
	}
	return results, err
}

func (d *nlDevice) StartSchedScan(scan Scan, interval time.Duration, ssids []dot11.SSID) error {
	matches := make([]nlclient.Match, len(ssids))
	for i, ssid := range ssids {
		matches[i].SSID = ssid
	}
	return d.iface.StartSchedScan(d.scanRequest(scan), []nlclient.Plan{{Interval: interval}}, matches)
}

func (d *nlDevice) StopSchedScan() error {
	return d.iface.StopSchedScan()
}
