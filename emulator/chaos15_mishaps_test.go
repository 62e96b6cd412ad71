package emulator_test

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal/healthd"
	"github.com/wifistack/wifistack/manager"
)

// mishaps are those that only Android 15 has.
func (c *chaos15) mishaps() []func() {
	return []func(){
		c.hotspot, c.hotspot, c.editSaved, c.typeRemoval, c.freeze, c.ambush, c.ambush, c.ambush, c.ambush, c.ambush,
		c.reboot, c.fly, c.scanOnly, c.forget, c.changePolicy, c.shareLocally, c.suggest, c.requestNetwork,
		c.requestNetwork, c.lock, c.followHotspot, c.letGo, c.troubleApp, c.followNetwork, c.reportNetwork, c.scanInApp,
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
			Security:   oneOf(c.chaos, dot11.WPA2, dot11.WPA2WPA3, dot11.WPA3),
			Passphrase: guestNetwork.Passphrase,
			Channel:    oneOf[dot11.Channel](c.chaos, 0, 1, 6, 13, 36, 60),
		},
		ShutdownTimeout: oneOf(c.chaos, 0, 10*time.Second), ClientControlByUser: c.oneIn(5),
		MaxClients: oneOf[int32](c.chaos, 0, 1), NoAutoShutdown: c.oneIn(4),
		Bands: oneOf(c.chaos, 0, 0, wifi.Band5GHz, wifi.Band2GHz|wifi.Band5GHz, wifi.Band6GHz),
	}
	if c.guest != nil && c.oneIn(4) {
		config.Blocked = []dot11.MAC{{2, 0, 0, 2, 0, oneOf[byte](c.chaos, 1, 2)}} // one of them is the guest's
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

func (c *chaos15) fly() { c.apply(worldfile.Airplane{On: c.oneIn(3), Device: "phone"}) }

func (c *chaos15) changePolicy() {
	on, ssid := c.oneIn(2), oneOf(c.chaos, c.saved...).SSID
	switch c.random.IntN(3) {
	case 0:
		c.call(fmt.Sprint("AllowAutojoinGlobal ", on), func(m *manager.Manager) error {
			return m.AllowAutojoinGlobal(on)
		})
	case 1:
		c.call(fmt.Sprintf("AllowAutojoin %s %t", ssid, on), func(m *manager.Manager) error {
			return allowAutojoin(m, ssid, on)
		})
	default:
		c.call(fmt.Sprint("SetScanThrottleEnabled ", on), func(m *manager.Manager) error {
			return m.SetScanThrottleEnabled(on)
		})
	}
}

func allowAutojoin(m *manager.Manager, ssid dot11.SSID, allowed bool) error {
	id, err := idOf(m, ssid)
	if err != nil {
		return err
	}
	return m.AllowAutojoin(id, allowed)
}

func (c *chaos15) scanOnly() {
	location := !c.oneIn(4)
	c.note("location %t", location)
	c.phone.Permissions().SetLocationEnabled(location)
	c.call("SetScanAlwaysAvailable true", func(m *manager.Manager) error { return m.SetScanAlwaysAvailable(true) })
	c.toggle()
}
