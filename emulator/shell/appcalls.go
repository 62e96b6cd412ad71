package shell

import (
	"slices"
	"strconv"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/manager"
)

const appUsage = `run-as PACKAGE cmd wifi VERB, with one of
  start-scan
  list-scan-results
  status
  set-wifi-enabled enabled|disabled
  add-network SSID open|owe|wpa2|wpa3 [PASSPHRASE]
  add-suggestion SSID open|owe|wpa2|wpa3 [PASSPHRASE]`

// appCall returns what a verb of run-as has the app do, or nil if the words make no sense.
func (c *Command) appCall(verb string, args []string) func(*manager.Manager) error {
	network, isNetwork := parseNetwork(args)
	switch {
	case verb == "start-scan" && len(args) == 0:
		return (*manager.Manager).StartScan
	case verb == "list-scan-results" && len(args) == 0:
		return c.printScanResults
	case verb == "status" && len(args) == 0:
		return c.printStatus
	case verb == "set-wifi-enabled" && len(args) == 1 && (args[0] == "enabled" || args[0] == "disabled"):
		return func(m *manager.Manager) error { return m.SetWifiEnabled(args[0] == "enabled") }
	case verb == "add-network" && isNetwork:
		return func(m *manager.Manager) error { return c.addNetwork(m, network) }
	case verb == "add-suggestion" && isNetwork:
		suggestion := wifi.Suggestion{SSID: network.SSID, Security: network.Security, Passphrase: network.Passphrase}
		return func(m *manager.Manager) error { return m.AddNetworkSuggestions(suggestion) }
	}
	return nil
}

// parseNetwork checks only the number of words and the kind of security. The rest is for the service to judge.
func parseNetwork(args []string) (network wifi.Configuration, ok bool) {
	if len(args) < 2 {
		return network, false
	}
	network = wifi.Configuration{SSID: dot11.SSID(args[0]), Security: dot11.Security(args[1])}
	if len(args) == 3 {
		network.Passphrase = args[2]
		return network, slices.Contains([]dot11.Security{dot11.WPA2, dot11.WPA3}, network.Security)
	}
	return network, len(args) == 2 && slices.Contains([]dot11.Security{dot11.Open, dot11.OWE}, network.Security)
}

func (c *Command) addNetwork(m *manager.Manager, network wifi.Configuration) error {
	id, err := m.AddNetwork(network)
	if err == nil {
		c.printf("Added network %d\n", id)
	}
	return err
}

func (c *Command) printScanResults(m *manager.Manager) error {
	results, err := m.ScanResults()
	if err != nil {
		return err
	}
	if len(results) == 0 {
		c.printf("No scan results\n")
		return nil
	}
	rows := [][]string{{"BSSID", "Frequency", "RSSI", "SSID", "Flags"}}
	for _, r := range results {
		frequency, level := strconv.Itoa(int(r.Frequency)), strconv.Itoa(int(r.Level))
		rows = append(rows, []string{r.BSSID.String(), frequency, level, r.SSID.String(), r.Capabilities})
	}
	c.printf("%s", printable.Table(rows))
	return nil
}

func (c *Command) printStatus(m *manager.Manager) error {
	state, err := m.WifiState()
	if err != nil {
		return err
	}
	c.printf("Wifi is %s\n", enabledWord(state == wifi.StateEnabled))
	if state != wifi.StateEnabled {
		return nil
	}
	info, err := m.ConnectionInfo()
	switch {
	case err != nil:
		return err
	case info.SupplicantState != wifi.SupplicantCompleted:
		c.printf("Wifi is not connected\n")
	default:
		c.printf("Wifi is connected to %s\n", info.QuotedSSID())
		c.printf("WifiInfo: SSID: %s, BSSID: %s, MAC: %s, RSSI: %d, Frequency: %dMHz, Net ID: %d\n",
			info.QuotedSSID(), info.BSSID, info.MAC, info.RSSI, info.Frequency, info.NetworkID)
	}
	return nil
}
