package wifiservice

import (
	"errors"
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/service/internal/shellcmd"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

// The shell suggests as this app, also when it is root.
const (
	shellUID     = permission.ShellUID
	shellPackage = "com.android.shell"
)

func suggestionVerbs() []verb {
	return []verb{
		{Name: "add-suggestion", Words: anyWords, Run: (*shell).addSuggestion,
			Usage: "<ssid> open|owe|wpa2|wpa3 [<passphrase>] [-u] [-m] [-s] [-d] [-b <bssid>] [-r] [-h]",
			Help: "Suggests a network as " + shellPackage + ", which starts out approved. -u: untrusted. " +
				"-m: metered. -d: no auto-join. -r: a non-persistent address. -h: hidden. " + shellcmd.EnterpriseHelp},
		{Name: "remove-suggestion", Usage: "<ssid>", Words: 1, Run: (*shell).removeSuggestion,
			Help: "Takes one of the shell's suggestions back."},
		{Name: "remove-all-suggestions", Help: "Takes them all back.",
			Run: func(c *shell) error { return c.takeBack(nil) }},
		{Name: "list-suggestions", Help: "Lists the shell's suggestions.",
			Run: func(c *shell) error { return c.printSuggestions(shellPackage) }},
		{Name: "list-all-suggestions", RootOnly: true, Help: "Lists every app's suggestions.",
			Run: func(c *shell) error { return c.printSuggestions(c.suggestions.Packages()...) }},
		{Name: "list-suggestions-from-app", Usage: "<package name>", Words: 1, RootOnly: true,
			Help: "Lists one app's suggestions.", Run: (*shell).listSuggestionsFromApp},
		{Name: "network-suggestions-set-user-approved", Usage: "<package name> yes|no", Words: 2, RootOnly: true,
			Help: "Approves of an app's suggestions, as the user would, or takes that back.",
			Run:  func(c *shell) error { return c.setApproved(c.suggestions.SetHasUserApproved) }},
		{Name: "network-suggestions-has-user-approved", Usage: "<package name>", Words: 1, RootOnly: true,
			Help: "Says whether the user has approved of an app's suggestions.",
			Run: func(c *shell) error {
				return c.printApproved(func(pkg string) bool {
					return c.suggestions.Approval(pkg) == wifi.ApprovedByUser
				})
			}},
	}
}

func (c *shell) nextSuggestion() (wifi.Suggestion, error) {
	given, err := c.NextCredentials()
	suggestion := wifi.Suggestion{
		SSID: given.SSID, Security: given.Security, Passphrase: given.Passphrase, Enterprise: given.Enterprise,
	}
	if err != nil {
		return suggestion, err
	}
	err = c.Options(func(option string) (err error) {
		switch option {
		case "-u":
			suggestion.Untrusted = true
		case "-m":
			suggestion.Metered = true
		case "-s": // sharing with the user is the default
		case "-d":
			suggestion.NoAutoJoin = true
		case "-b":
			suggestion.BSSID, err = c.NextBSSID()
		case "-r":
			suggestion.NonPersistentMAC = true
		case "-h":
			suggestion.Hidden = true
		case "-o", "-p", "-a", "-i", "-c":
			err = wifi.Errorf(wifi.Unsupported,
				"%s is for a maker's or a carrier's network; this phone has neither", option)
		default:
			err = c.EnterpriseOption(option, suggestion.Enterprise)
		}
		return err
	})
	if err != nil {
		return suggestion, err
	}
	return suggestion, suggestion.Validate()
}

func (c *shell) addSuggestion() error {
	suggestion, err := c.nextSuggestion()
	err = c.runIf(err, func() error {
		defer c.requestUntrusted()
		return c.suggestions.Add([]wifi.Suggestion{suggestion}, shellUID)
	})
	if status, refused := errors.AsType[wifi.SuggestionStatus](err); refused {
		//nolint:staticcheck // Android's words
		return fmt.Errorf("Add network suggestion failed with error code: %d\n%s", int32(status), err.Error())
	}
	return err
}

// requestUntrusted asks for an untrusted network while the shell suggests one, or that would never be joined.
func (c *shell) requestUntrusted() {
	isUntrusted := func(s wifi.Suggestion) bool { return s.Untrusted }
	c.suggestions.SetUntrustedConnectionAllowed(slices.ContainsFunc(c.suggestions.Get(shellPackage), isUntrusted))
}

func (c *shell) removeSuggestion() error {
	ssid, err := c.Next("an SSID")
	if err != nil {
		return err
	}
	for _, suggestion := range c.suggestions.Get(shellPackage) {
		if string(suggestion.SSID) == ssid {
			return c.takeBack([]wifi.Suggestion{suggestion})
		}
	}
	return errors.New("No matching suggestion to remove") //nolint:staticcheck // Android's words
}

func (c *shell) takeBack(list []wifi.Suggestion) error {
	return c.run(func() error {
		if len(c.suggestions.Get(shellPackage)) == 0 {
			return nil
		}
		defer c.requestUntrusted()
		return c.suggestions.Remove(list, shellUID)
	})
}

func (c *shell) listSuggestionsFromApp() error {
	pkg, err := c.Next("a package name")
	if err != nil {
		return err
	}
	return c.printSuggestions(pkg)
}

func (c *shell) printSuggestions(packages ...string) error {
	var all []wifi.Suggestion
	for _, pkg := range packages {
		all = append(all, c.suggestions.Get(pkg)...)
	}
	if len(all) == 0 {
		c.Printf("No suggestions on this device\n")
		return nil
	}
	c.Printf("%-29s%s\n", "SSID", "Security type(s)")
	for _, suggestion := range all {
		config := network.FromConfiguration(wifi.Configuration{SSID: suggestion.SSID, Security: suggestion.Security})
		config.AddUpgrades()
		c.Printf("%s %-4s\n", printable.Pad(suggestion.SSID.String(), 32), config.SecurityWords())
	}
	return nil
}

func (c *shell) setApproved(set func(pkg string, approved bool) error) error {
	pkg, err := c.Next("a package name")
	if err != nil {
		return err
	}
	approved, err := c.NextEither("yes", "no")
	return c.runIf(err, func() error { return set(pkg, approved) })
}

func (c *shell) printApproved(isApproved func(pkg string) bool) error {
	pkg, err := c.Next("a package name")
	if err == nil {
		c.Printf("%s\n", shellcmd.Choose(isApproved(pkg), "yes", "no"))
	}
	return err
}
