package service

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/service/permission"
)

// shellCommand is one run of "cmd wifi": WifiShellCommand in Android 13. Its
// verbs call the service's own Binder methods, with the shell's identity.
type shellCommand struct {
	*Service
	root      bool
	out, errs strings.Builder
	args      []string
}

type verb struct {
	name, usage, help string
	rootOnly          bool
	// words is the most arguments that it takes, or anyWords if it checks them itself.
	words int
	run   func(*shellCommand) error
}

const anyWords = math.MaxInt

const (
	networkUsage = "<ssid> open|owe|wep|wpa|wpa2|wpa3|wpa3_transition [<passphrase>] " +
		"[-x] [-m] [-d] [-h] [-p] [-b <bssid>] [-r auto|none]"
	connectHelp = "Saves a network and joins it. " +
		"-x: the SSID is hex. -m: metered. -d: no auto-join. -h: hidden. -p: private."
	softAPUsage = "<ssid> open|wpa2|wpa3|wpa3_transition|owe [<passphrase>] [-b 2|5|6|any] [-x]"
	softAPHelp  = "Starts the hotspot. -b: the band; 6 needs wpa3 or owe. -x: the SSID is hex."
)

func verbs() []verb {
	type c = shellCommand
	const onOff = "enabled|disabled"
	return []verb{
		{"status", "", "Shows whether Wi-Fi is on, and the current connection.", false, 0, (*c).status},
		{"set-wifi-enabled", onOff, "Switches Wi-Fi on or off.", false, 1, (*c).setWifiEnabled},
		{"set-scan-always-available", onOff, "Lets apps scan with Wi-Fi off, or not.", false, 1, (*c).setScanAlways},
		{"start-scan", "", "Starts a scan.", false, 0, (*c).startScan},
		{"list-scan-results", "", "Lists what the latest scans found.", false, 0, (*c).listScanResults},
		{"list-networks", "", "Lists the saved networks.", false, 0, (*c).listNetworks},
		{"connect-network", networkUsage, connectHelp, true, anyWords, (*c).connectNetwork},
		{"add-network", networkUsage, "Saves a network.", true, anyWords, (*c).addNetwork},
		{"forget-network", "<networkId>", "Removes a saved network.", false, 1, (*c).forgetNetwork},
		{"start-softap", softAPUsage, softAPHelp, false, anyWords, (*c).startSoftAP},
		{"stop-softap", "", "Stops the hotspot.", false, 0, (*c).stopSoftAP},
		{"get-country-code", "", "Shows the country whose radio rules apply.", false, 0, (*c).countryCode},
		{"help", "", "Prints this text, as does -h.", false, anyWords, (*c).help},
	}
}

// ShellCommand implements [wifi.Manager].
func (s *Service) ShellCommand(args []string) (wifi.ShellResult, error) {
	uid := s.ipc.Caller().UID
	if uid != permission.RootUID && uid != permission.ShellUID {
		return wifi.ShellResult{}, binder.SecurityException.Errorf("Shell commands are only callable by ADB")
	}
	if len(args) == 0 || args[0] == "-h" {
		args = []string{"help"}
	}
	c, name := &shellCommand{Service: s, root: uid == permission.RootUID, args: args[1:]}, printable.String(args[0])
	for _, v := range c.allowedVerbs() {
		if v.name == args[0] {
			return c.execute(v), nil
		}
	}
	if !c.root {
		return wifi.ShellResult{}, binder.SecurityException.Errorf(
			"Uid %d does not have access to %s wifi command (or such command doesn't exist)", uid, name)
	}
	return wifi.ShellResult{Status: -1, Stderr: "Unknown command: " + name + "\n"}, nil
}

func (c *shellCommand) allowedVerbs() []verb {
	return slices.DeleteFunc(verbs(), func(v verb) bool { return v.rootOnly && !c.root })
}

func (c *shellCommand) execute(v verb) wifi.ShellResult {
	var err error
	if len(c.args) > v.words {
		err = invalid("Unexpected argument %s", printable.String(c.args[v.words]))
	} else {
		err = v.run(c)
	}
	result := wifi.ShellResult{Stdout: c.out.String(), Stderr: c.errs.String()}
	switch {
	case errors.Is(err, wifi.InvalidArguments):
		result.Status = -1
		result.Stderr += fmt.Sprintf("Invalid args for %s: %v\nusage: cmd wifi %[1]s %[3]s\n", v.name, err, v.usage)
	case err != nil:
		result.Status = -1
		result.Stderr += err.Error() + "\n"
	}
	return result
}

func (c *shellCommand) warn(format string, args ...any) {
	fmt.Fprintf(&c.errs, "Warning: "+format+"\n", args...)
}

func (c *shellCommand) printf(format string, args ...any) { fmt.Fprintf(&c.out, format, args...) }

func invalid(format string, args ...any) error {
	return wifi.Errorf(wifi.InvalidArguments, format, args...)
}

// next is getNextArgRequired.
func (c *shellCommand) next(what string) (string, error) {
	if len(c.args) == 0 {
		return "", invalid("%s expected", what)
	}
	arg := c.args[0]
	c.args = c.args[1:]
	return arg, nil
}

func (c *shellCommand) nextSwitch() (bool, error) {
	word, err := c.next("enabled or disabled")
	if err == nil && word != "enabled" && word != "disabled" {
		err = invalid("Expected 'enabled' or 'disabled' as next arg but got '%s'", printable.String(word))
	}
	return word == "enabled", err
}

func (c *shellCommand) help() error {
	c.printf("Wi-Fi (wifi) commands:\n")
	for _, v := range c.allowedVerbs() {
		c.printf("  %s\n    %s\n", strings.TrimSpace(v.name+" "+v.usage), v.help)
	}
	return nil
}

func (c *shellCommand) setWifiEnabled() error {
	enabled, err := c.nextSwitch()
	if err != nil {
		return err
	}
	return c.SetWifiEnabled(enabled)
}

func (c *shellCommand) setScanAlways() error {
	enabled, err := c.nextSwitch()
	if err != nil {
		return err
	}
	return c.SetScanAlwaysAvailable(enabled)
}

func (c *shellCommand) startScan() error { return c.StartScan() }

func (c *shellCommand) countryCode() error {
	country, err := c.CountryCode()
	c.printf("Wifi Country Code = %s\n", cmp.Or(country, "null"))
	return err
}

func (c *shellCommand) status() error {
	state, stateErr := c.WifiState()
	always, alwaysErr := c.IsScanAlwaysAvailable()
	info, infoErr := c.ConnectionInfo()
	if err := errors.Join(stateErr, alwaysErr, infoErr); err != nil {
		return err
	}
	c.printf("Wifi is %s\nWifi scanning is %s\n", choose(state == wifi.StateEnabled, "enabled", "disabled"),
		choose(always, "always available", "only available when wifi is enabled"))
	if state != wifi.StateEnabled {
		return nil
	}
	if c.root {
		c.printf("==== ClientModeManager instance: ConcreteClientModeManager{id=%d iface=wlan0 role=%s} ====\n",
			c.clientSince.Milliseconds(), "ROLE_CLIENT_PRIMARY")
	} else {
		c.printf("==== Primary ClientModeManager instance ====\n")
	}
	if info.SupplicantState != wifi.SupplicantCompleted {
		c.printf("Wifi is not connected\n")
		return nil
	}
	c.printf("Wifi is connected to %s\nWifiInfo: %s\n", info.QuotedSSID(), info)
	counts, err := c.PacketCounts()
	if err == nil {
		c.printf("successfulTxPackets: %d\nlostTxPackets: %d\nsuccessfulRxPackets: %d\n", counts.TxGood, counts.TxBad, counts.RxGood)
	}
	return nil
}

func choose(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

func (c *shellCommand) listScanResults() error {
	results, err := c.ScanResults()
	if err != nil || len(results) == 0 {
		c.printf("No scan results\n")
		return err
	}
	c.printf("%4s%-19s%-15s%-15s%-13s%-37s%s\n", "", "BSSID", "Frequency", "RSSI", "Age(sec)", "SSID", "Flags")
	for _, r := range results {
		age := c.proc.Now() - r.Timestamp
		ageText := choose(age > 1000*time.Second, ">1000.0", fmt.Sprintf("%.3f", age.Seconds()))
		c.printf("  %17s  %9d  %9d%9s   %7s    %s  %s\n", r.BSSID, r.Frequency, r.Level, "", ageText, printable.Pad(r.SSID.String(), 32), r.Capabilities)
	}
	return nil
}

var securityTypes = map[dot11.Security]string{
	dot11.Open: "open", dot11.OWE: "owe", dot11.WPA2: "wpa2-psk", dot11.WPA3: "wpa3-sae", dot11.WPA2WPA3: "wpa2-psk/wpa3-sae",
	dot11.WEP: "wep", dot11.WPA: "wpa-psk", wifi.SecurityEAP: "wpa2-enterprise",
}

func (c *shellCommand) listNetworks() error {
	networks, err := c.ConfiguredNetworks()
	if err != nil {
		return err
	}
	if len(networks) == 0 {
		c.printf("No networks\n")
		return nil
	}
	c.printf("%-16s%-29s%s\n", "Network Id", "SSID", "Security type")
	for _, n := range networks {
		c.printf("%-12d %s %-4s\n", n.ID, printable.Pad(n.SSID.String(), 32), securityTypes[n.Security])
	}
	return nil
}
