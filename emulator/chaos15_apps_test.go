package emulator_test

import (
	"errors"
	"fmt"
	"slices"
	"time"

	networks "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/manager"
	"github.com/wifistack/wifistack/manager/connectivity"
	"github.com/wifistack/wifistack/service/permission"
)

var appNames = []string{"com.example.camera", "com.example.game"}

// inApp makes a request from an app, which starts if it is not running.
func (c *chaos15) inApp(what string, request func(app *manager.Manager) error) (name string) {
	name = oneOf(c.chaos, appNames...)
	if c.apps[name] == nil {
		c.startApp(name)
	}
	c.callFrom(c.apps[name], name+": "+what, request)
	return name
}

func (c *chaos15) startApp(name string, privileges ...permission.Name) {
	c.apps[name] = manager.New(c.phone.Install(name, append(privileges,
		permission.AccessWifiState, permission.ChangeWifiState, permission.ChangeNetworkState, permission.WakeLock,
		permission.AccessFineLocation, permission.NearbyWifiDevices, permission.AccessNetworkState,
		permission.Internet)...))
}

func (c *chaos15) endApp(name string) {
	if app := c.apps[name]; app != nil {
		c.note("%s dies", name)
		app.Context().Process().Kill()
		delete(c.apps, name)
	}
}

func (c *chaos15) troubleApp() {
	name := oneOf(c.chaos, appNames...)
	if c.apps[name] == nil {
		return
	}
	switch p := c.apps[name].Context().Process(); c.random.IntN(5) {
	case 0:
		c.note("%s is frozen", name)
		p.Stop()
		p.AfterFunc(12*time.Second, p.Continue)
	case 1:
		background := c.oneIn(2)
		c.note("%s is in the background: %t", name, background)
		c.phone.Permissions().SetBackground(p.UID(), background)
	case 2:
		lost := oneOf(c.chaos, permission.AccessFineLocation, permission.NearbyWifiDevices)
		c.note("%s loses %s", name, lost)
		c.phone.Permissions().App(p.UID()).Revoke(lost)
	default:
		c.endApp(name)
	}
}

// hold keeps the way to give something up, which runs in the app that took it.
func (c *chaos15) hold(app *manager.Manager, what string, release func() error) {
	c.holds = append(c.holds, func() {
		if !app.Context().Process().Exited() {
			c.callFrom(app, "release "+what, func(*manager.Manager) error { return release() })
		}
	})
}

func (c *chaos15) letGo() {
	if len(c.holds) > 0 {
		at := c.random.IntN(len(c.holds))
		c.holds[at]()
		c.holds = slices.Delete(c.holds, at, at+1)
	}
}

// scanInApp soon meets the throttle.
func (c *chaos15) scanInApp() {
	c.inApp("Scan", func(app *manager.Manager) error {
		_, err := app.Scan(10 * time.Second)
		return errors.Join(err, app.StartScan(), app.StartScan(), app.SetWifiEnabled(true))
	})
}

func (c *chaos15) lock() {
	mode := oneOf(c.chaos, wifi.LockFullHighPerf, wifi.LockFullLowLatency)
	c.inApp("AcquireWifiLock", func(app *manager.Manager) error {
		lock, err := app.AcquireWifiLock(mode, "chaos")
		if err == nil {
			c.hold(app, "a lock", lock.Release)
		}
		return err
	})
}

func (c *chaos15) shareLocally() {
	patience := oneOf(c.chaos, time.Millisecond, 10*time.Second, 10*time.Second)
	c.inApp("StartLocalOnlyHotspot", func(app *manager.Manager) error {
		reservation, err := app.StartLocalOnlyHotspot(patience)
		if err == nil {
			c.hold(app, "a reservation", reservation.Close)
		}
		return err
	})
}

// followHotspot is for a system app, which then dies as any other does.
func (c *chaos15) followHotspot() {
	name := appNames[len(appNames)-1]
	c.endApp(name)
	c.startApp(name, permission.NetworkSettings)
	c.callFrom(c.apps[name], "RegisterSoftAPCallback", func(app *manager.Manager) error {
		unregister, err := app.RegisterSoftAPCallback(manager.SoftAPCallback{})
		if err == nil {
			c.hold(app, "a callback", func() error { unregister(); return nil })
		}
		return err
	})
}

// forApps draws a network that an app might name. Apps cannot name all kinds, and are refused those.
func (c *chaos15) forApps() worldfile.Network {
	n := oneOf(c.chaos, cafeNetwork, c.saved[0], c.saved[1])
	if n.Security == dot11.WPA2WPA3 {
		n.Security = dot11.WPA2
	}
	return n
}

// suggest leaves its suggestions in place, so the phone may end up on one.
func (c *chaos15) suggest() {
	if c.oneIn(4) {
		c.inApp("RemoveNetworkSuggestions", func(app *manager.Manager) error { return app.RemoveNetworkSuggestions() })
		return
	}
	n, approved := c.forApps(), !c.oneIn(4)
	suggestion := wifi.Suggestion{
		SSID:             n.SSID,
		Security:         n.Security,
		Passphrase:       n.Passphrase,
		Hidden:           n.Hidden,
		Enterprise:       c.configurationOf(n).Enterprise,
		NonPersistentMAC: c.oneIn(2),
	}
	name := c.inApp(
		fmt.Sprint("suggest ", n.SSID),
		func(app *manager.Manager) error { return app.AddNetworkSuggestions(suggestion) },
	)
	c.pause()
	c.answer(name, approved, "")
}

// answer is the user's, to an app's request or suggestions.
func (c *chaos15) answer(app string, yes bool, ssid dot11.SSID) {
	if yes {
		c.applyAside(worldfile.Approve{Package: app, Device: "phone", SSID: ssid})
	} else {
		c.applyAside(worldfile.Decline{Package: app, Device: "phone"})
	}
}

func (c *chaos15) requestNetwork() {
	n, answer := c.forApps(), oneOf(c.chaos, "pick", "pick", "pick", "reject", "ignore")
	specifier := wifi.NetworkSpecifier{SSID: n.SSID, Security: n.Security, Passphrase: n.Passphrase, Hidden: n.Hidden}
	name := c.inApp(fmt.Sprint("request ", n.SSID), func(app *manager.Manager) error {
		request, err := connectivity.New(app.Context()).RequestNetwork(
			networks.NetworkRequest{Transports: networks.TransportWifi, Specifier: &specifier},
			connectivity.NetworkCallback{}, 0)
		if err == nil {
			c.hold(app, "a request", request.Unregister)
		}
		return err
	})
	if answer != "ignore" {
		c.Sleep(oneOf(c.chaos, 0, 10*time.Millisecond, 10*time.Millisecond, 2*time.Second))
		c.answer(name, answer == "pick", oneOf(c.chaos, "", n.SSID))
	}
}
