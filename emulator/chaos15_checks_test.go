package emulator_test

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

func (c *chaos15) dump() string {
	dump, err := shell.Run(c.phone, "dumpsys wifi")
	c.lastDump = dump
	if err != nil {
		c.lastDump = err.Error()
	}
	return dump
}

// between returns the text from the first start up to the next end, or nothing if there is no start.
func between(text, start, end string) string {
	_, text, _ = strings.Cut(text, start)
	text, _, _ = strings.Cut(text, end)
	return text
}

// disagreement returns nil if the phone is connected, and every layer tells of the same connection.
func (c *chaos15) disagreement() error {
	return c.disagreementWith(func(wifi.Info) ([]string, error) {
		if !strings.Contains(between(c.dump(), "Dump of ClientModeImpl", "mWifiInfo"), "curState=L3ConnectedState") {
			return nil, errors.New("the state machine is not in L3ConnectedState")
		}
		return nil, c.hotspotDisagreement()
	})
}

// hotspotDisagreement returns nil if the hotspot is on in every layer, or in none.
func (c *chaos15) hotspotDisagreement() error {
	state, err := c.WifiApState()
	onAir, daemon := c.phone.Status().Hotspot != "", c.phone.Host().Process("hostapd") != nil
	device := c.phone.Interfaces().ByName("wlan1") != nil
	on, off := state == wifi.APEnabled, state == wifi.APDisabled || state == wifi.APFailed
	if on == off || onAir != on || daemon != on || device != on {
		return fmt.Errorf(
			"the hotspot is %s (%w), but on the air: %t, hostapd: %t, wlan1: %t",
			state, err, onAir, daemon, device,
		)
	}
	return nil
}

func (c *chaos15) guestIsServed() error {
	lease, err := c.guest.Wifi().DhcpInfo()
	err = errors.Join(err, ping(c.guest, lease.Gateway))
	if err != nil {
		return err
	}
	clients, err := c.SoftAPClients()
	if !slices.Equal(clients, []dot11.MAC{c.guest.Interfaces().ByName("wlan0").Addr()}) {
		return fmt.Errorf("the hotspot's clients are %v (%w)", clients, err)
	}
	return nil
}

// stillHeld returns nil if nothing of the dead apps' is left.
func (c *chaos15) stillHeld() error {
	dump := c.dump()
	for _, held := range []string{"WifiLock{\"chaos\"", "mConnectedSpecificNetworkRequest", "Low latency: true"} {
		if strings.Contains(dump, "\n"+held) || strings.Contains(between(dump, "Locks held:\n", "\n"), held) {
			return fmt.Errorf("dumpsys still has %s", held)
		}
	}
	if !strings.Contains(dump, "mActiveSpecificNetworkRequest null") {
		return errors.New("a request is still active")
	}
	return nil
}

// lostNetworks returns nil if apps and the file both have the networks that they should, and no app's.
func (c *chaos15) lostNetworks() error {
	const store = "/data/misc/apexdata/com.android.wifi/WifiConfigStore.xml"
	if listed, _ := c.ConfiguredNetworks(); len(listed) > len(c.saved)+1 {
		return fmt.Errorf("an app's network has been saved: %v", listed)
	}
	return c.lostFrom(store, func(path string, want worldfile.Network, _ wifi.Configuration) error {
		file, err := os.ReadFile(path)
		entry := between(string(file), `<string name="SSID">&quot;`+string(want.SSID)+"&quot;</string>", "</Network>")
		switch {
		case err != nil:
			return err
		case entry == "":
			return errNotStored
		case strings.Contains(entry, "DISABLED_BY_WIFI_MANAGER"):
			return errors.New("it is disabled, which nobody asked for")
		case !strings.Contains(entry, want.Passphrase+want.EAP.Password):
			return errors.New("it has changed")
		}
		return nil
	})
}
