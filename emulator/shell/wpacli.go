package shell

import (
	"path"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/sim/trace"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// wpaCLI is the wpa_cli of a userdebug build, for one command. It has no interactive mode. Unlike the real one, it
// leaves it to the supplicant to know the commands, and fails when that does.
func (c *Command) wpaCLI(args []string) Status {
	flags := newFlags()
	flags.SetInterspersed(false)
	ifname := flags.StringP("interface", "i", "wlan0", "")
	err := flags.Parse(args)
	if err != nil || flags.NArg() == 0 || strings.Contains(*ifname, "/") {
		return c.badUsage()
	}
	socket := path.Join(hal.SocketDir, *ifname)
	client, err := ctrl.Open(c.proc, socket, func(string) *trace.Point { return &traceCommand })
	if err != nil {
		return c.fail(Failed, "Failed to connect to non-global ctrl_ifname: %s; is Wi-Fi on?", *ifname)
	}
	defer client.Close()
	reply, err := client.Request(controlCommand(flags.Args()))
	if err != nil {
		return c.outcome(err)
	}
	if reply != "" {
		c.printf("%s\n", strings.TrimSuffix(reply, "\n"))
	}
	if strings.HasPrefix(reply, "FAIL") || strings.HasPrefix(reply, "UNKNOWN COMMAND") {
		return Failed
	}
	return OK
}

// controlCommand spells wpa_cli's words as the control socket takes them.
func controlCommand(words []string) string {
	verb, args := strings.ToUpper(words[0]), words[1:]
	answers := []string{"IDENTITY", "PASSWORD", "NEW_PASSWORD", "PIN", "OTP", "PASSPHRASE"}
	if slices.Contains(answers, verb) && len(args) > 0 {
		return "CTRL-RSP-" + verb + "-" + args[0] + ":" + strings.Join(args[1:], " ")
	}
	return strings.Join(append([]string{verb}, args...), " ")
}
