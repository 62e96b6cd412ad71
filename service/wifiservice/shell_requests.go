package wifiservice

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/service/internal/shellcmd"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/wifiservice/internal/factory"
)

func requestVerbs() []verb {
	return []verb{
		{Name: "add-request", Words: anyWords, RootOnly: true, Run: (*shell).addRequest,
			Usage: "[-g] [-n] <ssid> open|owe|wpa2|wpa3 [<passphrase>] [-b <bssid>]",
			Help: "Requests a network as the package android, for the user to pick. -g: the SSID ends in .* " +
				"for any rest. Without -b or -n, it names the access point of the latest scan."},
		{Name: "remove-request", Usage: "<ssid>", Words: 1, RootOnly: true, Run: (*shell).removeRequest,
			Help: "Releases one of the shell's requests."},
		{Name: "remove-all-requests", RootOnly: true, Help: "Releases them all.",
			Run: func(c *shell) error {
				return c.release(func(shellRequest) bool { return true }, "No active requests")
			}},
		{Name: "list-requests", RootOnly: true, Help: "Lists the shell's requests.", Run: (*shell).listRequests},
		{Name: "network-requests-set-user-approved", Usage: "<package name> yes|no", Words: 2, RootOnly: true,
			Help: "Lets one app have the networks that it names, without the user being asked.",
			Run: func(c *shell) error {
				return c.setApproved(func(pkg string, approved bool) error {
					c.factory.SetUserApprovedApp(pkg, approved)
					return nil
				})
			}},
		{Name: "network-requests-has-user-approved", Usage: "<package name>", Words: 1, RootOnly: true,
			Help: "Says whether an app is that one.",
			Run:  func(c *shell) error { return c.printApproved(c.factory.HasUserApprovedApp) }},
		{Name: "network-requests-remove-user-approved-access-points", Usage: "<package name>", Words: 1, RootOnly: true,
			Help: "Forgets which access points the user has let an app use.", Run: (*shell).forgetApprovals},
	}
}

// shellRequest is one of the shell's requests, under the SSID as it was typed.
type shellRequest struct {
	name dot11.SSID
	*factory.Request
}

// requestNews takes a request off the shell's list when it is over. Nobody is there to be told more.
type requestNews struct {
	list    *[]shellRequest
	request *factory.Request
}

func (requestNews) OnAvailable(wifi.Info)                       {}
func (n requestNews) OnUnavailable(wifi.RequestFailure, string) { n.OnLost() }

func (n requestNews) OnLost() {
	*n.list = slices.DeleteFunc(*n.list, func(r shellRequest) bool { return r.Request == n.request })
}

var errSecondStation = wifi.Errorf(wifi.Unsupported, "-i, -s and -d are for a phone with a second client interface")

func (c *shell) nextSpecifier() (name dot11.SSID, specifier wifi.NetworkSpecifier, err error) {
	anyBSSID := c.Skip("-n")
	specifier.Prefix = c.Skip("-g")
	anyBSSID = c.Skip("-n") || anyBSSID || specifier.Prefix
	if c.Skip("-i") || c.Skip("-s") {
		return "", specifier, errSecondStation
	}
	given, err := c.NextCredentials()
	if err != nil {
		return "", specifier, err
	}
	specifier.SSID, specifier.Security, specifier.Passphrase = given.SSID, given.Security, given.Passphrase
	specifier.Enterprise = given.Enterprise
	if specifier.Prefix {
		prefix, ok := strings.CutSuffix(string(given.SSID), ".*")
		if !ok || strings.Contains(prefix, "*") {
			return "", specifier, shellcmd.Invalid("with -g the SSID is a name's beginning and then .*")
		}
		specifier.SSID = dot11.SSID(prefix)
	}
	err = c.Options(func(option string) (err error) {
		switch option {
		case "-b":
			specifier.BSSID, err = c.NextBSSID()
		case "-n":
			anyBSSID = true
		case "-d":
			err = errSecondStation
		default:
			err = c.EnterpriseOption(option, specifier.Enterprise)
		}
		return err
	})
	if specifier.BSSID.IsZero() && !anyBSSID {
		specifier.BSSID = c.strongest(specifier.SSID)
	}
	if err != nil {
		return "", specifier, err
	}
	return given.SSID, specifier, specifier.Validate()
}

// strongest returns the loudest access point of a name in the latest scans, or none.
func (c *shell) strongest(ssid dot11.SSID) dot11.MAC {
	for _, result := range c.scanner.CachedResults() {
		if result.SSID == ssid {
			return result.BSSID
		}
	}
	return dot11.MAC{}
}

func (c *shell) addRequest() error {
	name, specifier, err := c.nextSpecifier()
	return c.runIf(err, func() error {
		c.Printf("Adding request: %s\n", specifier)
		request := &factory.Request{Specifier: specifier, UID: permission.SystemUID}
		request.Listener = requestNews{&c.shellRequests, request}
		c.shellRequests = append(c.shellRequests, shellRequest{name, request})
		c.factory.NeedNetworkFor(request)
		if !slices.Contains(c.shellRequests, shellRequest{name, request}) {
			return errors.New("the request was refused; logcat has the cause")
		}
		return nil
	})
}

func (c *shell) removeRequest() error {
	name, err := c.Next("an SSID")
	if err != nil {
		return err
	}
	return c.release(func(r shellRequest) bool { return string(r.name) == name }, "No matching request to remove")
}

func (c *shell) release(chosen func(shellRequest) bool, ifNone string) error {
	return c.run(func() error {
		if !slices.ContainsFunc(c.shellRequests, chosen) {
			return errors.New(ifNone)
		}
		for _, r := range slices.Clone(c.shellRequests) {
			if chosen(r) {
				c.Printf("Removing request: %s\n", r.Specifier)
				c.factory.ReleaseNetworkFor(r.Request, "the shell removed it")
			}
		}
		c.shellRequests = slices.DeleteFunc(c.shellRequests, chosen)
		return nil
	})
}

func (c *shell) listRequests() error {
	if len(c.shellRequests) == 0 {
		c.Printf("No active requests\n")
		return nil
	}
	c.Printf("%-29s%s\n", "SSID", "NetworkRequest")
	for _, r := range c.shellRequests {
		fmt.Fprintf(c, "%s %s\n", printable.Pad(r.name.String(), 32), r.Specifier)
	}
	return nil
}

func (c *shell) forgetApprovals() error {
	pkg, err := c.Next("a package name")
	return c.runIf(err, func() error { return c.factory.RemoveApp(pkg) })
}
