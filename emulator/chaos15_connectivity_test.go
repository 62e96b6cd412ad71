package emulator_test

import (
	"fmt"

	networks "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/manager"
	"github.com/wifistack/wifistack/manager/connectivity"
)

func (c *chaos15) followNetwork() {
	c.inApp("RegisterDefaultNetworkCallback", func(app *manager.Manager) error {
		callback, err := connectivity.New(app.Context()).RegisterDefaultNetworkCallback(connectivity.NetworkCallback{})
		if err == nil {
			c.hold(app, "a network callback", callback.Unregister)
		}
		return err
	})
}

// reportNetwork is an app's opinion, right or wrong.
func (c *chaos15) reportNetwork() {
	works := c.oneIn(2)
	c.inApp(fmt.Sprint("ReportNetworkConnectivity ", works), func(app *manager.Manager) error {
		return report(connectivity.New(app.Context()), works)
	})
}

func report(m *connectivity.Manager, works bool) error {
	active, err := m.ActiveNetwork()
	if err != nil {
		return err
	}
	return m.ReportNetworkConnectivity(active, works)
}

// unvalidated returns nil if the internet works, and apps are told so about the link that the kernel has.
func (c *chaos15) unvalidated() error {
	err := getPage(c.phone)
	if err != nil {
		return err
	}
	m := c.phone.Connectivity()
	if found := c.phone.Internet(); found != worldfile.InternetValidated {
		// Without an app's word, the next probe may be ten minutes away.
		return fmt.Errorf("the internet works, but the phone finds %s (%w)", found, report(m, true))
	}
	all, err := m.AllNetworks()
	if err != nil || len(all) != 1 {
		return fmt.Errorf("the networks are %v (%w)", all, err)
	}
	capabilities, err := m.NetworkCapabilities(all[0])
	if err != nil || capabilities.Has(networks.CaptivePortal) {
		return fmt.Errorf("the capabilities are %v (%w)", capabilities, err)
	}
	return nil
}
