package shellcmd

import (
	"fmt"
	"io"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/printable"
)

// PrintScanResults is ScanResultUtil.dumpScanResults.
func PrintScanResults(out io.Writer, results []wifi.ScanResult, now time.Duration) {
	if len(results) == 0 {
		fmt.Fprintln(out, "No scan results")
		return
	}
	fmt.Fprintf(out, "%4s%-19s%-15s%-15s%-13s%-37s%s\n", "", "BSSID", "Frequency", "RSSI", "Age(sec)", "SSID", "Flags")
	for _, r := range results {
		age := now - r.Timestamp
		ageText := Choose(age > 1000*time.Second, ">1000.0", fmt.Sprintf("%.3f", age.Seconds()))
		fmt.Fprintf(out, "  %17s  %9d  %9d%9s   %7s    %s  %s\n",
			r.BSSID, r.Frequency, r.Level, "", ageText, printable.Pad(r.SSID.String(), 32), r.Capabilities)
	}
}

// NetworkRow is a line of list-networks.
type NetworkRow struct {
	ID       wifi.NetworkID
	SSID     dot11.SSID
	Security string
}

// PrintNetworks prints the table of list-networks.
func (c *Command) PrintNetworks(rows []NetworkRow) {
	if len(rows) == 0 {
		c.Printf("No networks\n")
		return
	}
	c.Printf("%-16s%-29s%s\n", "Network Id", "SSID", "Security type")
	for _, n := range rows {
		c.Printf("%-12d %s %-4s\n", n.ID, printable.Pad(n.SSID.String(), 32), n.Security)
	}
}

// PrintSwitches prints the first two lines of status.
func (c *Command) PrintSwitches(state wifi.State, scanAlways bool) {
	c.Printf("Wifi is %s\nWifi scanning is %s\n", Choose(state == wifi.StateEnabled, "enabled", "disabled"),
		Choose(scanAlways, "always available", "only available when wifi is enabled"))
}

// PrintManager prints the line of status that names the client mode manager, whose id is when it was made.
func (c *Command) PrintManager(id time.Duration) {
	if c.Root {
		c.Printf("==== ClientModeManager instance: ConcreteClientModeManager{id=%d iface=wlan0 role=%s} ====\n",
			id.Milliseconds(), "ROLE_CLIENT_PRIMARY")
	} else {
		c.Printf("==== Primary ClientModeManager instance ====\n")
	}
}
