package service

import (
	"cmp"
	"errors"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/internal/shellcmd"
)

// shellCommand is one run of "cmd wifi": WifiShellCommand in Android 13. Its
// verbs call the service's own Binder methods, with the shell's identity.
type shellCommand struct {
	*Service
	*shellcmd.Command
}

const (
	networkUsage = "<ssid> open|owe|wep|wpa|wpa2|wpa3|wpa3_transition [<passphrase>] " +
		"[-x] [-m] [-d] [-h] [-p] [-b <bssid>] [-r auto|none]"
	connectHelp = "Saves a network and joins it. " +
		"-x: the SSID is hex. -m: metered. -d: no auto-join. -h: hidden. -p: private. " + shellcmd.EnterpriseHelp
	softAPUsage = "<ssid> open|wpa2|wpa3|wpa3_transition|owe [<passphrase>] [-b 2|5|6|any] [-x]"
	softAPHelp  = "Starts the hotspot. -b: the band; 6 needs wpa3 or owe. -x: the SSID is hex."
)

func verb(
	name, usage, help string, rootOnly bool, words int, run func(*shellCommand) error,
) shellcmd.Verb[*shellCommand] {
	return shellcmd.Verb[*shellCommand]{
		Name: name, Usage: usage, Help: help, RootOnly: rootOnly, Words: words, Run: run,
	}
}

func verbs() []shellcmd.Verb[*shellCommand] {
	type c = shellCommand
	const onOff, anyCount = "enabled|disabled", shellcmd.AnyWords
	return []shellcmd.Verb[*c]{
		verb("status", "", "Shows whether Wi-Fi is on, and the current connection.", false, 0, (*c).status),
		verb("set-wifi-enabled", onOff, "Switches Wi-Fi on or off.", false, 1, (*c).setWifiEnabled),
		verb("set-scan-always-available", onOff, "Lets apps scan with Wi-Fi off, or not.",
			false, 1, (*c).setScanAlways),
		verb("start-scan", "", "Starts a scan.", false, 0, (*c).startScan),
		verb("list-scan-results", "", "Lists what the latest scans found.", false, 0, (*c).listScanResults),
		verb("list-networks", "", "Lists the saved networks.", false, 0, (*c).listNetworks),
		verb("connect-network", networkUsage, connectHelp, true, anyCount, (*c).connectNetwork),
		verb("add-network", networkUsage, "Saves a network.", true, anyCount, (*c).addNetwork),
		verb("forget-network", "<networkId>", "Removes a saved network.", false, 1, (*c).forgetNetwork),
		verb("start-softap", softAPUsage, softAPHelp, false, anyCount, (*c).startSoftAP),
		verb("stop-softap", "", "Stops the hotspot.", false, 0, (*c).stopSoftAP),
		verb("get-country-code", "", "Shows the country whose radio rules apply.", false, 0, (*c).countryCode),
	}
}

// ShellCommand implements [wifi.Manager].
func (s *Service) ShellCommand(args []string) (wifi.ShellResult, error) {
	return shellcmd.Run(s.ipc.Caller().UID, args, verbs(), func(c *shellcmd.Command) *shellCommand {
		return &shellCommand{s, c}
	})
}

func (c *shellCommand) setWifiEnabled() error { return c.Switch(c.SetWifiEnabled) }

func (c *shellCommand) setScanAlways() error { return c.Switch(c.SetScanAlwaysAvailable) }

func (c *shellCommand) startScan() error { return c.StartScan() }

func (c *shellCommand) countryCode() error {
	country, err := c.CountryCode()
	c.Printf("Wifi Country Code = %s\n", cmp.Or(country, "null"))
	return err
}

func (c *shellCommand) status() error {
	state, stateErr := c.WifiState()
	always, alwaysErr := c.IsScanAlwaysAvailable()
	info, infoErr := c.ConnectionInfo()
	if err := errors.Join(stateErr, alwaysErr, infoErr); err != nil {
		return err
	}
	c.PrintSwitches(state, always)
	if state != wifi.StateEnabled {
		return nil
	}
	c.PrintManager(c.clientSince)
	if info.SupplicantState != wifi.SupplicantCompleted {
		c.Printf("Wifi is not connected\n")
		return nil
	}
	c.Printf("Wifi is connected to %s\nWifiInfo: %s\n", info.QuotedSSID(), info)
	counts, err := c.PacketCounts()
	if err == nil {
		c.Printf("successfulTxPackets: %d\nlostTxPackets: %d\nsuccessfulRxPackets: %d\n",
			counts.TxGood, counts.TxBad, counts.RxGood)
	}
	return nil
}

func (c *shellCommand) listScanResults() error {
	results, err := c.ScanResults()
	shellcmd.PrintScanResults(c, results, c.proc.Now())
	return err
}

var securityTypes = map[dot11.Security]string{
	dot11.Open: "open", dot11.OWE: "owe", dot11.WPA2: "wpa2-psk", dot11.WPA3: "wpa3-sae",
	dot11.WPA2WPA3: "wpa2-psk/wpa3-sae", dot11.WEP: "wep", dot11.WPA: "wpa-psk", dot11.Enterprise: "wpa2-enterprise",
	dot11.WPA3Enterprise: "wpa3-enterprise", dot11.WPA2WPA3Enterprise: "wpa2-enterprise/wpa3-enterprise",
}

func (c *shellCommand) listNetworks() error {
	networks, err := c.ConfiguredNetworks()
	if err != nil {
		return err
	}
	var rows []shellcmd.NetworkRow
	for _, n := range networks {
		rows = append(rows, shellcmd.NetworkRow{ID: n.ID, SSID: n.SSID, Security: securityTypes[n.Security]})
	}
	c.PrintNetworks(rows)
	return nil
}
