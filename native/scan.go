package native

import (
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/wifistack/wifistack/dot11"
)

// ScanType says whether a scan may lead to a connection.
type ScanType uint8

// The scan types.
const (
	// ScanOnly is SCAN_WITHOUT_CONNECTION_SETUP: the framework picks the network.
	ScanOnly ScanType = iota
	// ScanAndConnect is SCAN_WITH_CONNECTION_SETUP: the supplicant may join what it finds.
	ScanAndConnect
)

// ScanResult is one entry of the supplicant's BSS table.
type ScanResult struct {
	ID    int // the entry's number in the table
	BSSID dot11.MAC
	Freq  dot11.Freq
	Level dot11.DBm
	TSF   uint64 // the access point's clock, in microseconds
	Flags string // such as [WPA2-PSK-CCMP][ESS]
	SSID  dot11.SSID
}

// Scan starts a scan of the given frequencies, or of all if there are none. The
// supplicant probes for its enabled hidden networks by itself. [ScanResultsEvent]
// follows. During another scan the error is [ErrBusy].
func (n *WifiNative) Scan(kind ScanType, freqs []dot11.Freq) error {
	return n.ScanFor(kind, freqs, nil)
}

// ScanFor is Scan that probes for the given names.
func (n *WifiNative) ScanFor(kind ScanType, freqs []dot11.Freq, ssids []dot11.SSID) error {
	command := []byte("SCAN")
	if kind == ScanOnly {
		command = append(command, " TYPE=ONLY"...)
	}
	separator := " freq="
	for _, freq := range freqs {
		command = strconv.AppendUint(append(command, separator...), uint64(freq), 10)
		separator = ","
	}
	for _, ssid := range ssids {
		command = hex.AppendEncode(append(command, " ssid "...), []byte(ssid))
	}
	n.proc.Trace(traceScan, "%s", command)
	return n.BooleanCommand(string(command))
}

// AbortScan ends the scan under way.
func (n *WifiNative) AbortScan() error { return n.BooleanCommand("ABORT_SCAN") }

// ScanResults reads the whole BSS table. One reply holds about 40 entries, so it
// asks again from the next id until it sees the mark of the table's last entry.
func (n *WifiNative) ScanResults() ([]ScanResult, error) {
	n.proc.Trace(traceScanResults, "read the supplicant's BSS table")
	var results []ScanResult
	for next := 0; ; {
		// The mask selects id, bssid, freq, level, tsf, flags, ssid and the delimiter.
		command := fmt.Sprintf("BSS RANGE=%d- MASK=0x21987", next)
		reply, err := n.StringCommand(command)
		if err != nil {
			return nil, err
		}
		page, last := parseScanResults(reply)
		if reply != "" && (len(page) == 0 || page[len(page)-1].ID < next) {
			return nil, badReply(command, reply)
		}
		results = append(results, page...)
		if last || reply == "" {
			return results, nil
		}
		next = page[len(page)-1].ID + 1
	}
}

// parseScanResults returns the complete entries, and whether the table ends with them.
func parseScanResults(reply string) (page []ScanResult, last bool) {
	var entry ScanResult
	for line := range strings.SplitSeq(reply, "\n") {
		if line == "====" || line == "####" {
			page, last, entry = append(page, entry), line == "####", ScanResult{}
			continue
		}
		key, value, _ := strings.Cut(line, "=")
		switch key {
		case "id":
			entry.ID, _ = strconv.Atoi(value)
		case "bssid":
			entry.BSSID = macOrZero(value)
		case "freq":
			freq, _ := strconv.ParseUint(value, 10, 32)
			entry.Freq = dot11.Freq(freq)
		case "level":
			level, _ := strconv.Atoi(value)
			entry.Level = signedLevel(level)
		case "tsf":
			entry.TSF, _ = strconv.ParseUint(value, 10, 64)
		case "flags":
			entry.Flags = value
		case "ssid":
			entry.SSID = unescape(value)
		}
	}
	return page, last
}

// signedLevel allows for drivers that report dBm as an unsigned byte.
func signedLevel(level int) dot11.DBm {
	if level > 0 {
		level -= 256
	}
	return dot11.DBm(level)
}

// FlushBSS empties the supplicant's BSS table.
func (n *WifiNative) FlushBSS() error { return n.BooleanCommand("BSS_FLUSH 0") }

// SetScanInterval sets how often the supplicant scans while it looks for a network.
func (n *WifiNative) SetScanInterval(interval time.Duration) error {
	return n.do("SCAN_INTERVAL %d", int(interval.Seconds()))
}

// SetPNO turns preferred network offload on or off: the driver scans for saved
// networks by itself and reports only a match.
func (n *WifiNative) SetPNO(on bool) error { return n.do("SET pno %d", bit(on)) }
