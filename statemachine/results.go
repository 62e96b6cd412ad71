package statemachine

import (
	"cmp"
	"slices"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/native"
	"github.com/wifistack/wifistack/service/scanning"
)

// tableEntry is an entry of the supplicant's BSS table.
type tableEntry struct {
	wifi.ScanResult
	id  int
	tsf uint64
}

// readTable fetches the supplicant's table, and returns the entries that were
// heard since it was last fetched. The table outlives an access point by a scan
// or two, but the clock in a stale entry stands still.
func (m *WifiStateMachine) readTable() (heard []wifi.ScanResult, err error) {
	results, err := m.native.ScanResults()
	if err != nil {
		return nil, err
	}
	previous := make(map[int]*tableEntry, len(m.scan.table))
	for i := range m.scan.table {
		previous[m.scan.table[i].id] = &m.scan.table[i]
	}
	elements := m.readElements(results)
	table := make([]tableEntry, len(results))
	for i, r := range results {
		table[i] = tableEntry{id: r.ID, tsf: r.TSF, ScanResult: wifi.ScanResult{
			SSID: r.SSID, BSSID: r.BSSID, Capabilities: r.Flags, Frequency: r.Freq, Level: r.Level,
			Timestamp: m.proc.Now(),
		}}
		table[i].ReadChannel(elements[r.ID])
		if old := previous[r.ID]; old != nil && old.tsf == r.TSF {
			table[i].Timestamp = old.Timestamp
		} else {
			heard = append(heard, table[i].ScanResult)
		}
	}
	slices.SortStableFunc(table, func(a, b tableEntry) int { return cmp.Compare(b.Level, a.Level) })
	slices.SortStableFunc(heard, func(a, b wifi.ScanResult) int { return cmp.Compare(b.Level, a.Level) })
	m.scan.table = table
	return heard, nil
}

// readElements is needless beside a Scanner, whose results are the ones that apps see.
func (m *WifiStateMachine) readElements(results []native.ScanResult) map[int][]byte {
	reader, ok := m.native.(ElementReader)
	if !ok || len(results) == 0 || m.scanner != nil {
		return nil
	}
	ids := make([]int, len(results))
	for i, r := range results {
		ids[i] = r.ID
	}
	elements, err := reader.ScanElements(ids)
	m.warn("read the networks' widths", err)
	return elements
}

// ScanResults returns the latest results, strongest first.
func (m *WifiStateMachine) ScanResults() []wifi.ScanResult {
	if m.scanner != nil {
		return m.scanner.CachedResults()
	}
	results := make([]wifi.ScanResult, len(m.scan.table))
	for i, entry := range m.scan.table {
		results[i] = entry.ScanResult
	}
	return results
}

// CheckScanAvailable reports why the Scanner cannot scan now, if it cannot.
func (m *WifiStateMachine) CheckScanAvailable() error {
	if m.sm.In(driverStartedState) {
		return nil
	}
	return m.whyNot()
}

// AppScanner returns [Config.Scanner] for a [scanning.RequestProxy] to use, or
// nil without one. What apps find through it also serves for joining and roaming.
func (m *WifiStateMachine) AppScanner() scanning.Scanner {
	if m.scanner == nil {
		return nil
	}
	return appScanner{m}
}

type appScanner struct{ m *WifiStateMachine }

func (s appScanner) StartScan(settings scanning.Settings, done func([]wifi.ScanResult, error)) {
	s.m.scanner.StartScan(settings, func(results []wifi.ScanResult, err error) {
		done(results, err)
		if err == nil {
			s.m.scan.heard = results
			s.m.sm.Send(cmdAppScanResults)
		}
	})
}
