package shell

import (
	"slices"
	"strings"

	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/manager"
	"github.com/wifistack/wifistack/manager/app"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/sim"
)

func isSystemPackage(pkg string) bool {
	return pkg == "android" || strings.HasPrefix(pkg, "com.android.")
}

// ordinaryApp returns an app, which it installs if need be. The shell has no packages to install from.
func (c *Command) ordinaryApp(pkg string) *permission.App {
	apps := c.phone.Permissions()
	if installed := apps.Installed(pkg); installed != nil {
		return installed
	}
	return apps.Install(pkg, permission.AccessWifiState, permission.ChangeWifiState, permission.AccessFineLocation,
		permission.AccessNetworkState, permission.ChangeNetworkState, permission.Internet)
}

// startApp starts a process of an ordinary app.
func (c *Command) startApp(pkg string) *sim.Process {
	return c.phone.Host().Spawn(pkg, c.ordinaryApp(pkg).UID())
}

// pm changes a runtime permission: one that the user is asked for.
func (c *Command) pm(args []string) Status {
	if len(args) != 3 || args[0] != "grant" && args[0] != "revoke" || args[1] == "" {
		return c.badUsage()
	}
	pkg, name := args[1], permission.Name(args[2])
	changeable := []permission.Name{
		permission.AccessFineLocation, permission.AccessCoarseLocation, permission.NearbyWifiDevices,
	}
	switch {
	case isSystemPackage(pkg):
		return c.fail(Failed, "the permissions of %s are fixed by the system; name an ordinary app", pkg)
	case !slices.Contains(changeable, name):
		return c.fail(Failed, "%s is not a changeable permission type; expected %s",
			name, printable.Alternatives(changeable))
	case args[0] == "grant":
		c.ordinaryApp(pkg).Grant(name)
	default:
		c.ordinaryApp(pkg).Revoke(name)
	}
	return OK
}

// runAs calls a manager as an ordinary app. The system and the shell may do anything and are never throttled, so
// this is how to see an app's limits. Android has no such thing: its `cmd wifi` refuses an app's uid.
func (c *Command) runAs(args []string) Status {
	switch {
	case len(args) < 4 || args[0] == "" || args[1] != "cmd" || args[2] != "wifi" && args[2] != "connectivity":
		return c.badUsage()
	case isSystemPackage(args[0]) && args[3] != "help":
		return c.fail(Failed, "package not debuggable: %s", args[0])
	case args[2] == "connectivity":
		return c.runAsNetworks(args[0], args[3], args[4:])
	case args[3] == "help":
		c.printf("%s\n", appUsage)
		return OK
	}
	call := c.appCall(args[3], args[4:])
	if call == nil {
		c.usage = appUsage
		return c.badUsage()
	}
	child := c.startApp(args[0])
	defer child.Kill()
	return c.outcome(call(manager.New(app.New(child, c.phone.Binder()))))
}
