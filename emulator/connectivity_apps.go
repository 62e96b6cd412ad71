package emulator

import (
	"errors"
	"fmt"
	"time"

	networks "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/manager/app"
	manager "github.com/wifistack/wifistack/manager/connectivity"
	"github.com/wifistack/wifistack/service/permission"
)

// signInTimeout is how long the sign-in app waits for the system, at each step.
const signInTimeout = 30 * time.Second

// asBrowser runs an app that lives for one errand. It has the shell's uid, and so takes none from the user's apps.
func (p *Phone) asBrowser(errand func(*app.Context)) {
	proc := p.host.Spawn("browser", permission.ShellUID)
	defer proc.Kill()
	errand(app.New(proc, &p.binder))
}

// TryInternet has an app fetch a page, which takes up to four seconds, and returns what it found and how. On
// Android 15 the app also tells ConnectivityService if the phone believes otherwise, so that [Phone.Internet] follows
// once the phone's own probes agree. Nothing else uses an emulated phone's network, so nothing else would notice.
//
// The error is only about that report.
func (p *Phone) TryInternet() (found worldfile.Internet, why string, err error) {
	p.asBrowser(func(ctx *app.Context) {
		found, why = p.checkInternet(ctx.Process())
		err = p.report(manager.New(ctx), found)
	})
	return found, why, err
}

// report asks for new probes if an app has found something other than the phone believes.
func (p *Phone) report(m *manager.Manager, found worldfile.Internet) error {
	believed := p.Internet()
	switch {
	case believed == "" || believed == found:
		return nil
	case believed == worldfile.InternetValidated || found == worldfile.InternetValidated:
		return m.ReportNetworkConnectivity(networks.NoNetwork, found == worldfile.InternetValidated)
	}
	// A report cannot tell a portal from nothing at all. The sign-in app's request can.
	active, err := m.ActiveNetwork()
	if err != nil {
		return err
	}
	return m.CaptivePortal(active).ReevaluateNetwork()
}

// SignIn does what the user would at a captive portal: it opens the page, and sends its form. If Android 15 has found
// the portal, that happens in the sign-in app, and SignIn returns once the network is validated. Otherwise it happens
// in a browser.
func (p *Phone) SignIn() (err error) {
	if p.Internet() == worldfile.InternetPortal {
		return p.signInWithApp()
	}
	p.asBrowser(func(ctx *app.Context) {
		err = p.signInAt(ctx.Process(), "")
		if err == nil {
			err = p.report(manager.New(ctx), worldfile.InternetValidated)
		}
	})
	return err
}

// signInWithApp is the tap on the notification, and then CaptivePortalLoginActivity.
func (p *Phone) signInWithApp() error {
	ctx := p.Install(networks.CaptivePortalApp,
		permission.AccessNetworkState, permission.Internet, permission.NetworkStack)
	defer ctx.Process().Kill()
	network, page, err := p.tapSignIn(ctx)
	if err != nil {
		return fmt.Errorf("%s cannot open the sign-in app: %w", p.Name(), err)
	}
	m := manager.New(ctx)
	watch, err := m.RegisterDefaultNetworkCallback(manager.NetworkCallback{})
	if err != nil {
		return err
	}
	portal := m.CaptivePortal(network)
	err = p.signInAt(ctx.Process(), page)
	err = errors.Join(err, portal.ReevaluateNetwork()) // whatever the page said
	if err != nil {
		return err
	}
	_, err = watch.Await(networks.Validated, signInTimeout)
	if err != nil {
		return fmt.Errorf("%s has signed in, but has no internet: %w; see dumpsys connectivity", p.Name(), err)
	}
	return portal.Respond(networks.AppDismissed)
}

// tapSignIn returns what the system then hands to the app.
func (p *Phone) tapSignIn(login *app.Context) (network networks.Network, page string, err error) {
	starts, err := login.Watch(networks.ActionCaptivePortalSignIn)
	if err != nil {
		return network, "", err
	}
	settings := p.Connectivity()
	network, err = settings.ActiveNetwork()
	if err == nil {
		err = settings.StartCaptivePortalApp(network)
	}
	if err != nil {
		return network, "", err
	}
	intent, err := starts.Next(signInTimeout)
	return network, intent.StringExtra(networks.ExtraCaptivePortalURL), err
}
