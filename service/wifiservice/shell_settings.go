package wifiservice

import (
	"errors"
	"strconv"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/service/internal/shellcmd"
	"github.com/wifistack/wifistack/service/wifiservice/internal/selector"
	"github.com/wifistack/wifistack/sim"
)

// pollRSSIMillis is config_wifiPollRssiIntervalMilliseconds, which the client's state machine keeps to.
const pollRSSIMillis = 3000

func settingsVerbs() []verb {
	return []verb{
		{Name: "set-network-selection-config", Usage: "<enabled|disabled> <enabled|disabled> [-a 0|1|2]", Words: 4,
			Help: "Says whether a good enough network ends selection, with the screen off and with it on. " +
				"-a 2: no selection at all while connected; 0 and 1 allow it.",
			Run: (*shell).setSelectionConfig},
		{Name: "set-pno-scan", Usage: onOff, Words: 1, RootOnly: true,
			Help: "Allows scans with the screen off, or forbids them until Wi-Fi is switched off.",
			Run:  func(c *shell) error { return c.switchTo(c.connectivity.SetPNOScanEnabled) }},
		{Name: "set-wifi-watchdog", Usage: onOff, Words: 1, RootOnly: true,
			Help: "Lets the last-resort watchdog restart Wi-Fi, or not.",
			Run:  func(c *shell) error { return c.switchTo(c.connectivity.Blocklist.Watchdog.SetEnabled) }},
		{Name: "get-wifi-watchdog", RootOnly: true, Help: "Says whether it may.", Run: (*shell).watchdogState},
		{Name: "clear-user-disabled-networks", RootOnly: true, Run: (*shell).clearUserDisabled,
			Help: "Lets the phone join the networks that the user has disconnected from."},
		{Name: "pmksa-flush", Usage: "<networkId>", Words: 1, RootOnly: true, Run: (*shell).flushPMKSA,
			Help: "Forgets the master keys kept for a network, so that the next join authenticates in full."},
		{Name: "get-poll-rssi-interval-msecs", RootOnly: true, Run: (*shell).pollInterval,
			Help: "Shows how often the signal is read while the screen is on."},
		{Name: "settings-reset", RootOnly: true, Run: (*shell).settingsReset,
			Help: "Stops the hotspot, and forgets its settings and all networks, suggestions and approvals."},
	}
}

func (c *shell) setSelectionConfig() error {
	checkOff, err := c.NextEither("enabled", "disabled")
	if err != nil {
		return err
	}
	checkOn, err := c.NextEither("enabled", "disabled")
	if err != nil {
		return err
	}
	overrides := selector.Overrides{NoSufficiencyScreenOff: !checkOff, NoSufficiencyScreenOn: !checkOn}
	err = c.Options(func(option string) (err error) {
		if option != "-a" {
			return shellcmd.UnknownOption(option)
		}
		overrides.NotWhileConnected, err = c.nextAssociatedOverride()
		return err
	})
	return c.runIf(err, func() error {
		c.connectivity.SetNetworkSelectionConfig(overrides)
		return nil
	})
}

func (c *shell) nextAssociatedOverride() (disabled bool, err error) {
	const overrideDisabled = 2 // ASSOCIATED_NETWORK_SELECTION_OVERRIDE_DISABLED
	text, _ := c.Next("an override")
	override, err := strconv.Atoi(text)
	if err != nil || override < 0 || override > overrideDisabled {
		return false, shellcmd.Invalid("-a takes 0, 1 or 2, not '%s'", printable.String(text))
	}
	return override == overrideDisabled, nil
}

// switchTo calls set on the Wi-Fi thread, with the command's enabled or disabled.
func (c *shell) switchTo(set func(enabled bool)) error {
	return c.Switch(func(enabled bool) error {
		return c.run(func() error {
			set(enabled)
			return nil
		})
	})
}

func (c *shell) watchdogState() error {
	c.Printf("wifi watchdog state is %t\n", c.connectivity.Blocklist.Watchdog.Enabled())
	return nil
}

func (c *shell) clearUserDisabled() error {
	return c.run(func() error {
		c.networks.ClearUserTemporarilyDisabledList()
		return nil
	})
}

func (c *shell) flushPMKSA() error {
	id, err := c.NextNetworkID()
	return c.runIf(err, func() error {
		if c.networks.ConfiguredNetwork(id) == nil {
			return wifi.Errorf(wifi.NoSuchNetwork, "No Wifi config corresponding to networkId: %d", id)
		}
		c.warden.RemoveNetworkCachedData(id)
		return nil
	})
}

func (c *shell) pollInterval() error {
	c.Printf("Current interval between RSSI polls (milliseconds) = %d\n", pollRSSIMillis)
	return nil
}

// settingsReset follows WifiServiceImpl.factoryReset. A store that refuses does not spare the others.
func (c *shell) settingsReset() error {
	uid := c.caller().uid
	return c.run(func() error {
		c.log.Info("factoryReset")
		c.warden.StopSoftAP()
		err := c.forgetSavedNetworks(uid)
		c.networks.ClearUserTemporarilyDisabledList()
		c.networks.RemoveAllEphemeralNetworks()
		c.connectivity.Card.Clear()
		return errors.Join(err, c.tethering.store.Reset(), c.factory.Clear(), c.suggestions.Clear())
	})
}

func (c *shell) forgetSavedNetworks(uid sim.UID) error {
	for _, saved := range c.networks.SavedNetworks() {
		err := c.networks.RemoveNetwork(saved.ID, uid)
		if err != nil {
			return err
		}
	}
	return nil
}
