package emulator

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/manager"
	"github.com/wifistack/wifistack/manager/app"
	"github.com/wifistack/wifistack/service/permission"
)

// userPatience is how long the user looks at a request's dialog for a network to appear in it.
const userPatience = 30 * time.Second

// approve says yes, in the Settings app, to what an app waits for.
func (p *Phone) approve(pkg string, ssid dot11.SSID) error {
	request, err := p.pendingRequest()
	switch {
	case err != nil:
		return err
	case request != nil && request.Package == pkg:
		return p.pickNetwork(ssid)
	case ssid != "":
		return fmt.Errorf("%s has no network request waiting on %s, and only that takes an ssid", pkg, p.Name())
	}
	// A no can be taken back, in the app's settings.
	if approval := p.suggestionApproval(pkg); approval != wifi.ApprovalPending && approval != wifi.RejectedByUser {
		return p.nothingWaits(pkg, request)
	}
	return p.Wifi().SetSuggestionApproval(pkg, true)
}

// decline says no.
func (p *Phone) decline(pkg string) error {
	request, err := p.pendingRequest()
	switch {
	case err != nil:
		return err
	case request != nil && request.Package == pkg:
		return p.Wifi().RejectNetworkRequest(request.ID)
	}
	if p.suggestionApproval(pkg) != wifi.ApprovalPending {
		return p.nothingWaits(pkg, request)
	}
	return p.Wifi().SetSuggestionApproval(pkg, false)
}

func (p *Phone) pendingRequest() (*wifi.PendingRequest, error) {
	if p.desc.Android != worldfile.Android15 {
		return nil, fmt.Errorf("%s has no network requests or suggestions on Android %s; use android 15",
			p.Name(), p.desc.Android)
	}
	return p.Wifi().PendingNetworkRequest()
}

func (p *Phone) pickNetwork(ssid dot11.SSID) error {
	request, err := p.Wifi().AwaitNetworkRequest(userPatience)
	if err != nil {
		return fmt.Errorf("%w; check that a network in range fits the request", err)
	}
	var names []string
	for _, match := range request.Matches {
		names = append(names, `"`+match.SSID.String()+`"`)
	}
	ssid = cmp.Or(ssid, request.Matches[0].SSID)
	if !slices.ContainsFunc(request.Matches, func(match wifi.ScanResult) bool { return match.SSID == ssid }) {
		slices.Sort(names)
		return fmt.Errorf("\"%s\" is not among the request's matches; pick %s",
			ssid, printable.Alternatives(slices.Compact(names)))
	}
	return p.Wifi().SelectRequestedNetwork(request.ID, ssid)
}

// suggestionApproval asks as the app, since WifiManager tells nobody else. An app that cannot ask has none.
func (p *Phone) suggestionApproval(pkg string) (approval wifi.Approval) {
	uid := permission.ShellUID
	if installed := p.permissions.Installed(pkg); installed != nil {
		uid = installed.UID()
	}
	if p.permissions.Package(uid) != pkg {
		return wifi.ApprovalUnknown
	}
	proc := p.host.Spawn(pkg, uid)
	causal.Detached(proc, func() {
		defer proc.Kill()
		approval, _ = manager.New(app.New(proc, &p.binder)).SuggestionApproval()
	})
	return approval
}

func (p *Phone) nothingWaits(pkg string, request *wifi.PendingRequest) error {
	remedy := "have it request or suggest a network first"
	if request != nil {
		remedy = "the request that waits is from " + request.Package
	}
	return fmt.Errorf("%s waits for no answer on %s; %s", pkg, p.Name(), remedy)
}
