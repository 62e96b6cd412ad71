package wifiservice

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/internal/shellcmd"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

// shell is one run of "cmd wifi": WifiShellCommand. Most verbs call the service's own Binder methods, with the
// shell's identity.
type shell struct {
	*Service
	*shellcmd.Command
}

type verb = shellcmd.Verb[*shell]

const (
	onOff    = "enabled|disabled"
	anyWords = shellcmd.AnyWords
)

// ShellCommand implements [wifi.Manager].
func (s *Service) ShellCommand(args []string) (wifi.ShellResult, error) {
	verbs := slices.Concat(
		radioVerbs(), networkVerbs(), softAPVerbs(), suggestionVerbs(), requestVerbs(), settingsVerbs(),
	)
	return shellcmd.Run(s.ipc.Caller().UID, args, verbs, func(c *shellcmd.Command) *shell { return &shell{s, c} })
}

func radioVerbs() []verb {
	return []verb{
		{Name: "status", Help: "Shows whether Wi-Fi is on, and the current connection.", Run: (*shell).status},
		{Name: "set-wifi-enabled", Usage: onOff, Words: 1, Help: "Switches Wi-Fi on or off.",
			Run: func(c *shell) error { return c.Switch(c.SetWifiEnabled) }},
		{Name: "set-scan-always-available", Usage: onOff, Words: 1, Help: "Lets apps scan with Wi-Fi off, or not.",
			Run: func(c *shell) error { return c.Switch(c.SetScanAlwaysAvailable) }},
		{Name: "start-scan", Help: "Starts a scan.", Run: (*shell).StartScan},
		{Name: "list-scan-results", Help: "Lists what the latest scans found.", Run: (*shell).listScanResults},
		{Name: "get-country-code", Help: "Shows the country whose radio rules apply.", Run: (*shell).countryCode},
		{Name: "force-country-code", Usage: "enabled <two-letter code> | disabled", Words: 2, RootOnly: true,
			Help: "Takes another country's radio rules, or the phone's own again.", Run: (*shell).forceCountryCode},
		{Name: "force-hi-perf-mode", Usage: onOff, Words: 1, RootOnly: true,
			Help: "Keeps power saving off while connected, as a high-performance lock did.",
			Run:  func(c *shell) error { return c.forceLockMode(wifi.LockFullHighPerf) }},
		{Name: "force-low-latency-mode", Usage: onOff, Words: 1, RootOnly: true,
			Help: "Keeps the chip awake while connected, as a low-latency lock does.",
			Run:  func(c *shell) error { return c.forceLockMode(wifi.LockFullLowLatency) }},
		{Name: "trigger-recovery", RootOnly: true, Help: "Has SelfRecovery restart Wi-Fi.",
			Run: (*shell).triggerRecovery},
	}
}

func (c *shell) status() error {
	c.PrintSwitches(c.client.state, c.settings.ScanAlwaysAvailable)
	if c.client.state != wifi.StateEnabled {
		return nil
	}
	c.PrintManager(c.client.since)
	status := c.warden.Status()
	if status.SupplicantState != wifi.SupplicantCompleted {
		c.Printf("Wifi is not connected\n")
		return nil
	}
	c.Printf("Wifi is connected to %s\nWifiInfo: %s\n", status.QuotedSSID(), c.describe(status))
	t := status.Traffic
	c.printCounter("successfulTx", t.TxSuccess, t.TxSuccessRate)
	c.printCounter("retriedTx", t.TxRetries, t.TxRetriesRate)
	c.printCounter("lostTx", t.TxLost, t.TxLostRate)
	c.printCounter("successfulRx", t.RxSuccess, t.RxSuccessRate)
	if c.Root && c.agent != nil {
		c.Printf("NetworkCapabilities: %s\n", c.agent.Capabilities())
	}
	return nil
}

func (c *shell) printCounter(name string, count uint64, rate float64) {
	text := strconv.FormatFloat(rate, 'f', -1, 32)
	if !strings.Contains(text, ".") {
		text += ".0" // as Java prints it
	}
	c.Printf("%sPackets: %d\n%[1]sPacketsPerSecond: %[3]s\n", name, count, text)
}

// describe has the form of Android 15's WifiInfo.toString, without the fields that nothing here would fill.
func (c *shell) describe(status clientmode.Status) string {
	ip, requester := "null", "<none>"
	if status.IP.IsValid() {
		ip = "/" + status.IP.String()
	}
	config := cmp.Or(c.networks.ConfiguredNetwork(status.NetworkID), &network.Config{Trusted: true})
	if config.Origin != network.Saved {
		requester = config.CreatorName
	}
	return fmt.Sprintf("SSID: %s, BSSID: %s, MAC: %s, IP: %s, Security type: %d, Supplicant state: %s, "+
		"Wi-Fi standard: %s, RSSI: %d, Link speed: %dMbps, Tx Link speed: %[9]dMbps, Rx Link speed: %dMbps, "+
		"Frequency: %dMHz, Net ID: %d, Metered hint: %t, Trusted: %t, Ephemeral: %t, Requesting package name: %s",
		status.QuotedSSID(), status.BSSID, status.MAC, ip, network.SecurityParams{Type: status.Security}.TypeNumber(),
		status.SupplicantState, status.Standard, status.RSSI, status.LinkSpeed, status.RxLinkSpeed, status.Frequency,
		status.NetworkID, status.Metered, config.Trusted, config.Origin != network.Saved, requester)
}

func (c *shell) listScanResults() error {
	shellcmd.PrintScanResults(c, c.scanner.CachedResults(), c.proc.Now())
	return nil
}

func (c *shell) countryCode() error {
	c.Printf("Wifi Country Code = %s\n", cmp.Or(c.settings.Country, "null"))
	return nil
}

func (c *shell) forceCountryCode() error {
	forced, err := c.NextEither("enabled", "disabled")
	if err != nil {
		return err
	}
	own := cmp.Or(c.settings.ownCountry, c.settings.Country)
	code := string(own)
	if forced {
		code, err = c.Next("a country")
	}
	if c.More() {
		err = errors.Join(err, shellcmd.Invalid("disabled takes no country"))
	}
	return c.runIf(err, func() error {
		c.settings.ownCountry = ""
		if forced {
			c.settings.ownCountry = own
		}
		return c.setCountry(dot11.Country(code))
	})
}

func (c *shell) forceLockMode(mode wifi.LockMode) error {
	return c.Switch(func(enabled bool) error {
		if !enabled {
			mode = wifi.NoLocksHeld
		}
		return c.run(func() error { return c.locks.Force(mode) })
	})
}

func (c *shell) triggerRecovery() error {
	return c.run(func() error {
		c.warden.Restart("API call (e.g. user)")
		return nil
	})
}
