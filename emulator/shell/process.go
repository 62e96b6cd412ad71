package shell

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/sim"
)

// processes leaves out the kernel, which no signal reaches.
func (c *Command) processes() []*sim.Process {
	host := c.phone.Host()
	return slices.DeleteFunc(host.Processes(), func(p *sim.Process) bool { return p == host.Kernel() })
}

func (c *Command) named(name string) []*sim.Process {
	return slices.DeleteFunc(c.processes(), func(p *sim.Process) bool { return p.Name() != name })
}

func (c *Command) ps(args []string) Status {
	args = slices.DeleteFunc(slices.Clone(args), func(arg string) bool { return arg == "-A" || arg == "-e" })
	if len(args) > 1 || len(args) == 1 && strings.HasPrefix(args[0], "-") {
		return c.badUsage()
	}
	c.printf("%-9s %5s S NAME\n", "USER", "PID")
	for _, p := range c.processes() {
		state := "S"
		if p == c.proc {
			state = "R"
		} else if p.Stopped() {
			state = "T"
		}
		if len(args) == 0 || strings.Contains(p.Name(), args[0]) {
			c.printf("%-9s %5d %s %s\n", userName(p.UID()), p.PID(), state, p.Name())
		}
	}
	return OK
}

var userNames = map[sim.UID]string{
	permission.RootUID: "root", permission.SystemUID: "system", permission.ShellUID: "shell", 1010: "wifi", 1014: "dhcp", 9999: "nobody",
}

func userName(uid sim.UID) string {
	if name, ok := userNames[uid]; ok {
		return name
	}
	if uid >= permission.FirstAppUID {
		return fmt.Sprintf("u0_a%d", uid-permission.FirstAppUID)
	}
	return fmt.Sprint(uid)
}

func (c *Command) pidof(names []string) Status {
	var pids []string
	for _, name := range names {
		for _, p := range c.named(name) {
			pids = append(pids, fmt.Sprint(p.PID()))
		}
	}
	if len(pids) == 0 {
		return Failed
	}
	c.printf("%s\n", strings.Join(pids, " "))
	return OK
}

var signals = map[string]func(*sim.Process){
	"9": (*sim.Process).Kill, "KILL": (*sim.Process).Kill,
	"15": (*sim.Process).Terminate, "TERM": (*sim.Process).Terminate,
	"19": (*sim.Process).Stop, "STOP": (*sim.Process).Stop,
	"18": (*sim.Process).Continue, "CONT": (*sim.Process).Continue,
}

func (c *Command) kill(args []string) Status {
	return c.signal(args, func(arg string) []*sim.Process {
		pid, err := strconv.Atoi(arg)
		return slices.DeleteFunc(c.processes(), func(p *sim.Process) bool { return err != nil || int(p.PID()) != pid })
	})
}

func (c *Command) killall(args []string) Status { return c.signal(args, c.named) }

func (c *Command) signal(args []string, find func(string) []*sim.Process) Status {
	send := signals["TERM"]
	if len(args) > 0 && strings.HasPrefix(args[0], "-") {
		send = signals[strings.TrimPrefix(strings.ToUpper(args[0][1:]), "SIG")]
		if send == nil {
			return c.fail(Usage, "unknown signal %s; use -KILL, -TERM, -STOP or -CONT", args[0])
		}
		args = args[1:]
	}
	if len(args) == 0 {
		return c.badUsage()
	}
	status := OK
	for _, arg := range args {
		targets := find(arg)
		if len(targets) == 0 {
			status = c.fail(Failed, "%s: No such process", arg)
		}
		for _, target := range targets {
			// Linux drops the signals that init has no handler for.
			if target.Name() != "init" {
				send(target)
			}
		}
	}
	return status
}

func (c *Command) getprop(args []string) Status {
	switch len(args) {
	case 0:
		for _, property := range c.phone.Init().List() {
			c.printf("[%s]: [%s]\n", property.Name, property.Value)
		}
	case 1, 2:
		value := c.phone.Init().Get(args[0])
		if value == "" && len(args) == 2 {
			value = args[1]
		}
		c.printf("%s\n", value)
	default:
		return c.badUsage()
	}
	return OK
}

func (c *Command) setprop(args []string) Status {
	if len(args) != 2 {
		return c.badUsage()
	}
	return c.outcome(c.phone.Init().Set(args[0], args[1]))
}
