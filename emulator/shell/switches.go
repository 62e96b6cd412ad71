package shell

import (
	"strings"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/servicemanager"
)

// cmdSwitch stands in for the shell command of a service that the phone lacks, and moves that service's switch.
// The service would run in system_server, so it is missing whenever Wi-Fi's is.
func (c *Command) cmdSwitch(service string, run func(line string) Status, args []string) Status {
	_, err := servicemanager.CheckService(c.context().Binder(), wifi.ServiceName)
	if err != nil {
		return c.fail(Failed, "Can't find service: %s", service)
	}
	return run(strings.Join(args, " "))
}

func (c *Command) cmdConnectivity(line string) Status {
	switch line {
	case "airplane-mode":
		c.printf("%s\n", enabledWord(c.phone.AirplaneMode()))
		return OK
	case "airplane-mode enable", "airplane-mode disable":
		return c.outcome(c.phone.SetAirplaneMode(line == "airplane-mode enable"))
	}
	c.usage = "cmd connectivity airplane-mode [enable | disable]"
	return c.badUsage()
}

func (c *Command) cmdLocation(line string) Status {
	switch line {
	case "is-location-enabled":
		c.printf("%t\n", c.phone.Permissions().LocationEnabled())
		return OK
	case "set-location-enabled true", "set-location-enabled false":
		c.phone.Permissions().SetLocationEnabled(line == "set-location-enabled true")
		return OK
	}
	c.usage = "cmd location is-location-enabled | set-location-enabled true|false"
	return c.badUsage()
}

func enabledWord(on bool) string {
	if on {
		return "enabled"
	}
	return "disabled"
}
