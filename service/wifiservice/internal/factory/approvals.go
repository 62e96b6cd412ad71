package factory

import (
	"fmt"
	"io"
	"slices"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configstore"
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
	// list has each app's least recently used first.
	list []configstore.Approval
	// shellApp may use any network. It is not stored.
	shellApp string
}

// cover reports whether an app may have a network without the user being asked. It must name the network. Anybody can
// set up an open one of that name, so there it must name the very access point too.
func (a *approvals) cover(pkg string, s wifi.NetworkSpecifier) bool {
	if pkg != "" && pkg == a.shellApp {
		return s.NamesSSID() || s.NamesBSSID()
	}
	return s.NamesSSID() && slices.ContainsFunc(a.list, func(approved configstore.Approval) bool {
		sameAccessPoint := s.NamesBSSID() && s.BSSID == approved.BSSID
		return approved.Package == pkg && approved.SSID == s.SSID && approved.Security == securityOf(s) &&
			(sameAccessPoint || approved.Security.NeedsPassphrase() || approved.Security.IsEnterprise())
	})
}

// split returns an app's approvals, and those of the others.
func (a *approvals) split(pkg string) (own, others []configstore.Approval) {
	for _, approved := range a.list {
		if approved.Package == pkg {
			own = append(own, approved)
		} else {
			others = append(others, approved)
		}
	}
	return own, others
}

func (a *approvals) add(approved configstore.Approval) {
	own, others := a.split(approved.Package)
	own = slices.DeleteFunc(own, func(other configstore.Approval) bool { return other == approved })
	own = append(own, approved)
	a.list = slices.Concat(others, own[max(len(own)-maxApprovals, 0):])
}

func (a *approvals) dump(out io.Writer) {
	fmt.Fprintln(out, "mUserApprovedAccessPointMap")
	for _, p := range a.list {
		fmt.Fprintf(out, "  %s: %s\n", printable.String(p.Package), accessPoint{p.SSID, p.BSSID, p.Security})
	}
}

// approve follows addNetworkToUserApprovedAccessPointMap. It is for all of that name that are in sight. If it cannot
// be stored the request goes on, and the user is asked again after a reboot.
func (f *Factory) approve(s *search, ssid dot11.SSID) {
	for _, r := range s.matches {
		if r.SSID == ssid {
			f.approvals.add(configstore.Approval{
				Package: f.packageOf(s.Request), SSID: ssid, BSSID: r.BSSID, Security: securityOf(s.Specifier),
			})
		}
	}
	err := f.config.Networks.SetRequestApprovals(f.approvals.list)
	if err != nil {
		f.log.Note("Failed to save to store: %v", err)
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
func (f *Factory) RemoveApp(pkg string) error {
	_, others := f.approvals.split(pkg)
	return f.replaceApprovals(approvals{others, f.approvals.shellApp})
}

// Clear forgets every approval.
func (f *Factory) Clear() error { return f.replaceApprovals(approvals{}) }

func (f *Factory) replaceApprovals(next approvals) error {
	err := f.config.Networks.SetRequestApprovals(next.list)
	if err == nil {
		f.approvals = next
	}
	return err
}
