package shell

import (
	"strings"

	"github.com/wifistack/wifistack/hal/healthd"
)

// bootModes are the forms of reboot. A phone that is switched off is in charger mode.
var bootModes = map[string]healthd.Mode{"": healthd.Android, "-p": healthd.Charger, "recovery": healthd.Recovery}

func (c *Command) reboot(args []string) Status {
	mode, known := bootModes[strings.Join(args, " ")]
	if !known {
		return c.badUsage()
	}
	return c.outcome(c.phone.Reboot(mode))
}
