package emulator_test

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/stretchr/testify/require"

	networks "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal/healthd"
	"github.com/wifistack/wifistack/manager"
	"github.com/wifistack/wifistack/manager/connectivity"
	"github.com/wifistack/wifistack/service/permission"
)

func (c *chaos15) mishaps() []func() {
	return []func(){
		c.query, c.join, c.join, c.leave, c.toggle, c.hotspot, c.hotspot, c.changeSetting, c.editSpare, c.editSaved,
		c.typeCommand, c.typeCommand, c.typeSelection, c.typeNetwork, c.typeRemoval, c.handle, c.move, c.switchRouter,
		c.kick, c.radar, c.kill, c.kill, c.freeze, c.freeze, c.breakDriver, c.hangCommand, c.silenceDHCP, c.spoilFrames,
		c.spoilFrames, c.refuse, c.refuse, c.ambush, c.ambush, c.ambush, c.ambush, c.reboot, c.fly, c.scanOnly,
		c.forget, c.roam, c.roam, c.shareLocally, c.suggest, c.requestNetwork, c.requestNetwork, c.lock,
		c.followHotspot, c.letGo, c.troubleApp, c.followNetwork, c.reportNetwork,
	}
}

// ambush strikes in the midst of a request. Computing takes no time, so no pause would end there.
func (c *chaos15) ambush() {
	restart := func() {
		c.switchedOff = true // if the second call fails
		c.call(
			"restart",
			func(m *manager.Manager) error { return errors.Join(m.SetWifiEnabled(false), m.SetWifiEnabled(true)) },
		)
	}
	oneOf(
		c.chaos, restart, restart, c.toggle, c.hotspot, c.hotspot, c.shareLocally, c.join, c.join, c.leave, c.query,
		c.fly, c.lock, c.letGo, c.forget, c.reboot, c.handle, c.kick,
	)()
	turns := c.random.IntN(oneOf(c.chaos, 10, 40, 160))
	for range turns {
		c.Scheduler().Yield()
	}
	c.note("after %d turns", turns)
	oneOf(
		c.chaos, c.kill, c.kill, c.kill, c.freeze, c.freeze, c.breakDriver, c.troubleApp, c.toggle, c.hotspot, c.join,
		c.fly, c.reboot,
	)()
}

// hotspot leaves Wi-Fi's switch alone, as the two run side by side.
func (c *chaos15) hotspot() {
	if c.oneIn(3) {
		c.call("stop the hotspot", func(m *manager.Manager) error { return m.SetWifiApEnabled(nil, false) })
		return
	}
	config := wifi.SoftAPConfiguration{
		APConfiguration: wifi.APConfiguration{
			SSID:       guestNetwork.SSID,
			Security:   oneOf(c.chaos, dot11.WPA2, dot11.WPA2WPA3),
			Passphrase: guestNetwork.Passphrase,
			Channel:    oneOf[dot11.Channel](c.chaos, 0, 1, 6, 13, 36, 60),
		},
		ShutdownTimeout: oneOf(c.chaos, 0, 10*time.Second), ClientControlByUser: c.oneIn(5),
	}
	if c.oneIn(4) {
		c.call("change the hotspot", func(m *manager.Manager) error { return m.SetSoftAPConfiguration(config) })
		return
	}
	c.call(
		fmt.Sprint("start the hotspot on ", config.Channel),
		func(m *manager.Manager) error { return m.StartTetheredHotspot(&config) },
	)
}

// idOf looks a network up, as its id changes when it is saved again.
func idOf(m *manager.Manager, ssid dot11.SSID) (wifi.NetworkID, error) {
	list, err := m.ConfiguredNetworks()
	at := slices.IndexFunc(list, func(n wifi.Configuration) bool { return n.SSID == ssid })
	if at < 0 {
		return wifi.NoNetwork, errors.Join(err, fmt.Errorf("%s is not listed", ssid))
	}
	return list[at].ID, nil
}

// editSaved changes a network in a way that leaves it fit to join.
func (c *chaos15) editSaved() {
	config := c.configurationOf(oneOf(c.chaos, c.saved...))
	config.Metered = c.oneIn(2)
	config.MACRandomization = wifi.MACRandomization(c.random.IntN(4))
	c.call(fmt.Sprint("UpdateNetwork ", config.SSID), func(m *manager.Manager) (err error) {
		config.ID, err = idOf(m, config.SSID)
		if err != nil {
			return err
		}
		return m.UpdateNetwork(config)
	})
}

// forget saves a network again if it was forgotten. From then on it must not be lost.
func (c *chaos15) forget() {
	if c.editing {
		return
	}
	c.editing = true
	n := oneOf(c.chaos, c.saved...)
	again := c.forgotten[n.SSID]
	c.call(fmt.Sprintf("forget %s, or save it again: %t", n.SSID, again), func(m *manager.Manager) error {
		defer func() { c.editing = false }()
		if again {
			_, err := m.Save(c.configurationOf(n))
			c.forgotten[n.SSID] = err != nil
			return err
		}
		id, err := idOf(m, n.SSID)
		if err != nil {
			return err
		}
		c.forgotten[n.SSID] = true
		return m.Forget(id)
	})
}

func (c *chaos15) typeRemoval() {
	c.typeIn(oneOf(c.chaos, "REMOVE_NETWORK all", "DISABLE_NETWORK all", "FLUSH"))
}

func (c *chaos15) reboot() {
	c.note("reboot")
	c.phone.Host().Kernel().Go("reboot", func() { c.note("  rebooted: %v", c.phone.Reboot(healthd.Android)) })
}

func (c *chaos15) fly() {
	on := c.oneIn(3)
	c.note("airplane mode %t", on)
	require.NoError(c.t, c.phone.SetAirplaneMode(on))
}

func (c *chaos15) scanOnly() {
	location := !c.oneIn(4)
	c.note("location %t", location)
	c.phone.Permissions().SetLocationEnabled(location)
	c.call("SetScanAlwaysAvailable true", func(m *manager.Manager) error { return m.SetScanAlwaysAvailable(true) })
	c.toggle()
}

// roam makes one of HomeNet's two routers much the better, and has the phone notice.
func (c *chaos15) roam() {
	better, worse := "home", "far"
	if c.oneIn(2) {
		better, worse = worse, better
	}
	c.note("%s is the best", better)
	for name, signal := range map[string]dot11.DBm{better: -45, worse: -80, "office": -85} {
		require.NoError(c.t, c.SetLinkSignal("phone", name, signal))
	}
	c.Sleep(4 * time.Second) // for a poll of the signal
	c.call("StartScan", (*manager.Manager).StartScan)
}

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
	switch p := c.apps[name].Context().Process(); c.random.IntN(4) {
	case 0:
		c.note("%s is frozen", name)
		p.Stop()
		p.AfterFunc(12*time.Second, p.Continue)
	case 1:
		background := c.oneIn(2)
		c.note("%s is in the background: %t", name, background)
		c.phone.Permissions().SetBackground(p.UID(), background)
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
	c.call(
		fmt.Sprint("SetSuggestionApproval ", approved),
		func(m *manager.Manager) error { return m.SetSuggestionApproval(name, approved) },
	)
}

func (c *chaos15) requestNetwork() {
	n, answer := c.forApps(), oneOf(c.chaos, "pick", "pick", "pick", "reject", "ignore")
	specifier := wifi.NetworkSpecifier{SSID: n.SSID, Security: n.Security, Passphrase: n.Passphrase, Hidden: n.Hidden}
	c.inApp(fmt.Sprint("request ", n.SSID), func(app *manager.Manager) error {
		request, err := connectivity.New(app.Context()).RequestNetwork(
			networks.NetworkRequest{Transports: networks.TransportWifi, Specifier: &specifier},
			connectivity.NetworkCallback{}, 0)
		if err == nil {
			c.hold(app, "a request", request.Unregister)
		}
		return err
	})
	c.call(answer+" the request", func(m *manager.Manager) error {
		pending, err := m.AwaitNetworkRequest(10 * time.Second)
		switch {
		case err != nil || answer == "ignore":
			return err
		case answer == "reject":
			return m.RejectNetworkRequest(pending.ID)
		default:
			return m.SelectRequestedNetwork(pending.ID, n.SSID)
		}
	})
}
