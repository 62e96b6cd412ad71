package shell

import (
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/servicemanager"
	"github.com/wifistack/wifistack/manager"
	"github.com/wifistack/wifistack/manager/app"
)

// dumpTimeout is dumpsys's, so that one hung service does not hide the others.
const dumpTimeout = 10 * time.Second

func (c *Command) context() *app.Context { return app.New(c.proc, c.phone.Binder()) }

func (c *Command) service(args []string) Status {
	ipc := c.context().Binder()
	ipc.SetCallTimeout(dumpTimeout)
	switch {
	case len(args) == 2 && args[0] == "check":
		if _, err := servicemanager.CheckService(ipc, args[1]); err != nil {
			c.printf("Service %s: not found\n", args[1])
			return OK
		}
		c.printf("Service %s: found\n", args[1])
	case len(args) == 1 && args[0] == "list":
		names, err := servicemanager.ListServices(ipc)
		if err != nil {
			return c.fail(Failed, "%v", err)
		}
		c.printf("Found %d services:\n", len(names))
		for i, name := range names {
			// A service that is dead or does not answer is listed without its interface.
			descriptor := ""
			if service, err := servicemanager.CheckService(ipc, name); err == nil {
				descriptor, _ = binder.Descriptor(service)
			}
			c.printf("%d\t%s: [%s]\n", i, name, descriptor)
		}
	default:
		return c.badUsage()
	}
	return OK
}

func (c *Command) dumpsys(args []string) Status {
	ipc := c.context().Binder()
	ipc.SetCallTimeout(dumpTimeout)
	if len(args) > 0 && args[0] != "-l" {
		return c.dump(ipc, args[0], args[1:])
	}
	names, err := servicemanager.ListServices(ipc)
	if err != nil {
		return c.fail(Failed, "%v", err)
	}
	slices.Sort(names)
	c.printf("Currently running services:\n  %s\n", strings.Join(names, "\n  "))
	status := OK
	for _, name := range names {
		if len(args) == 0 {
			c.printf("%s\nDUMP OF SERVICE %s:\n", strings.Repeat("-", 79), name)
			status = max(status, c.dump(ipc, name, nil))
		}
	}
	return status
}

func (c *Command) dump(ipc *binder.Process, name string, args []string) Status {
	service, err := servicemanager.CheckService(ipc, name)
	if err != nil {
		return c.fail(Failed, "Can't find service: %s", name)
	}
	text, err := binder.Dump(service, args...)
	if err != nil {
		return c.fail(Failed, "Error dumping service info: (%v) %s", err, name)
	}
	c.printf("%s", text)
	return OK
}

func (c *Command) cmd(args []string) Status {
	if len(args) == 0 {
		return c.badUsage()
	}
	switch args[0] {
	case "connectivity":
		return c.cmdSwitch(args[0], c.cmdConnectivity, args[1:])
	case "location":
		return c.cmdSwitch(args[0], c.cmdLocation, args[1:])
	}
	service, err := servicemanager.CheckService(c.context().Binder(), args[0])
	if err != nil {
		return c.fail(Failed, "Can't find service: %s", args[0])
	}
	if args[0] != wifi.ServiceName {
		return c.fail(Failed, "No shell command implementation.")
	}
	words, err := c.withCertificates(args[1:])
	if err != nil {
		return c.fail(Failed, "%v", err)
	}
	result, err := wifi.Proxy{Binder: service}.ShellCommand(words)
	if err != nil {
		return c.fail(Failed, "Failure calling service %s: %v", args[0], err)
	}
	c.write(c.stdout, result.Stdout)
	c.write(c.stderr, result.Stderr)
	return Status(result.Status)
}

func (c *Command) svc(args []string) Status {
	if len(args) != 2 || args[0] != "wifi" || args[1] != "enable" && args[1] != "disable" {
		return c.badUsage()
	}
	if err := manager.New(c.context()).SetWifiEnabled(args[1] == "enable"); err != nil {
		return c.fail(Failed, "Wi-Fi operation failed: %v", err)
	}
	return OK
}
