package factory

import (
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/printable"
)

// maxApprovals is NUM_OF_ACCESS_POINT_LIMIT_PER_APP.
const maxApprovals = 50

type accessPoint struct {
	ssid     dot11.SSID
	bssid    dot11.MAC
	security dot11.Security
}

func (a accessPoint) String() string { return fmt.Sprintf("\"%s\" %s %s", a.ssid, a.bssid, a.security) }

// approvals is what the user has let each app use.
type approvals struct {
	// byPackage has the least recently used first.
	byPackage map[string][]accessPoint
	// shellApp may use any network.
	shellApp string
}

// cover reports whether an app may have a network without the user being asked. It must name the network. Anybody can
// set up an open one of that name, so there it must name the very access point too.
func (a *approvals) cover(pkg string, s wifi.NetworkSpecifier) bool {
	if pkg != "" && pkg == a.shellApp {
		return s.NamesSSID() || s.NamesBSSID()
	}
	return s.NamesSSID() && slices.ContainsFunc(a.byPackage[pkg], func(approved accessPoint) bool {
		sameAccessPoint := s.NamesBSSID() && s.BSSID == approved.bssid
		return approved.ssid == s.SSID && approved.security == securityOf(s) &&
			(sameAccessPoint || approved.security.NeedsPassphrase())
	})
}

func (a *approvals) add(pkg string, approved accessPoint) {
	if a.byPackage == nil {
		a.byPackage = map[string][]accessPoint{}
	}
	list := slices.DeleteFunc(a.byPackage[pkg], func(other accessPoint) bool { return other == approved })
	list = append(list, approved)
	a.byPackage[pkg] = slices.Delete(list, 0, max(len(list)-maxApprovals, 0))
}

func (a *approvals) dump(out io.Writer) {
	fmt.Fprintln(out, "mUserApprovedAccessPointMap")
	for _, pkg := range slices.Sorted(maps.Keys(a.byPackage)) {
		fmt.Fprintf(out, "  %s: %v\n", printable.String(pkg), a.byPackage[pkg])
	}
}

// SetUserApprovedApp lets one app at a time have any network that it names, without the user being asked. It is what
// the shell can do.
func (f *Factory) SetUserApprovedApp(pkg string, approved bool) {
	if approved {
		f.approvals.shellApp = pkg
	} else if f.HasUserApprovedApp(pkg) {
		f.approvals.shellApp = ""
	}
}

// HasUserApprovedApp reports whether pkg is that app.
func (f *Factory) HasUserApprovedApp(pkg string) bool {
	return pkg != "" && pkg == f.approvals.shellApp
}

// RemoveApp forgets which access points the user has let an app use.
func (f *Factory) RemoveApp(pkg string) { delete(f.approvals.byPackage, pkg) }
