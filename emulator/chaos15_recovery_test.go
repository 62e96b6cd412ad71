package emulator_test

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/sim"
)

// What Android's schedules allow a phone that nothing keeps from a router.
const (
	// awakeLimit is the longest wait for a scan, 160 s, and the longest that a doomed attempt lasts before that.
	awakeLimit = 160*time.Second + 70*time.Second
	// asleepLimit is the four minutes of the limit on attempts, and PNO's longest pause.
	asleepLimit = 4*time.Minute + 80*time.Second + 20*time.Second
	// shortBlock is the first length of a block. The user sits that out.
	shortBlock = 5 * time.Minute
	// tapLimit is for a join that the user has asked for.
	tapLimit = 20 * time.Second
	forever  = 1000 * time.Hour
)

// recovers waits until check passes. Android 15 rightly gives up in some cases. Only if the phone itself says so does
// the user step in, and with each remedy once. Otherwise it has just as long as its schedules allow.
func (c *chaos15) recovers(what string, routers []*emulator.Router, check func() error) {
	c.t.Helper()
	start, used := c.Now(), map[string]bool{}
	free := start // since when nothing has been in the way
	remedy := func(name, why string, apply func() error) {
		c.note("the user %s, as %s", name, why)
		require.False(c.t, used[name], "%s: the user %s again, as %s", what, name, why)
		require.NoError(c.t, apply())
		used[name], free = true, c.Now()
	}
	for pause := time.Second; ; pause = min(2*pause, 15*time.Second) {
		err := check()
		if err == nil {
			return
		}
		dump, screenOn := c.dump(), c.phone.Status().ScreenOn
		off, blind, blocked := c.whyOff(dump), c.whyBlind(dump, routers), c.blockedFor(dump, routers)
		switch {
		case off != "":
			remedy("switches Wi-Fi on", off, func() error { return c.SetWifiEnabled(true) })
		case blind != "" && !screenOn:
			remedy("wakes the screen", blind, func() error { c.phone.SetScreen(true); return nil })
		case !screenOn && c.supplicantHangsUnseen(dump):
			remedy(
				"wakes the screen",
				"the supplicant hangs unseen",
				func() error { c.phone.SetScreen(true); return nil },
			)
		case blocked > shortBlock && used["taps the network"] && c.Now()-free < tapLimit:
			// A block that an address has earned under another SSID outlasts the tap, but does not stop its join.
		case blocked > shortBlock:
			remedy(
				"taps the network",
				fmt.Sprint("every router is barred for ", blocked),
				func() error { return c.tap(routers[0]) },
			)
		case blocked > 0:
			free = c.Now() + blocked
		}
		limit := asleepLimit
		if screenOn {
			limit = awakeLimit
		}
		if c.Now()-free > limit || c.Now()-start > 2*shortBlock+asleepLimit {
			c.t.Fatalf(
				"%s: %v (at %s; it began at %s, with nothing in the way since %s)",
				what, err,
				c.Now(),
				start, free,
			)
		}
		c.Sleep(pause)
	}
}

func (c *chaos15) tap(router *emulator.Router) error {
	id, err := idOf(c.Manager, router.AccessPoint().SSID)
	if err != nil {
		return err
	}
	return c.Connect(id)
}

// whyOff returns the phone's reason for leaving Wi-Fi off, unless it has been told to start since.
func (c *chaos15) whyOff(dump string) string {
	if !strings.HasPrefix(dump, "Wi-Fi is disabled") && !strings.HasPrefix(dump, "Wi-Fi is unknown") {
		return ""
	}
	has := func(e sim.LogEntry, texts ...string) bool {
		return slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(e.Message, text) })
	}
	for _, e := range slices.Backward(c.phone.Host().Logs(0, sim.NoWait)) {
		switch {
		case has(e, "Sta Interface Down") && !c.rootTookItDown():
			return ""
		case has(e, "Disabling wifi: ", "switch Wi-Fi on again"):
			return e.Message
		case has(e, "not allowed for uid"):
		case has(e, "Restarting wifi for reason", "Successfully switched to connectivity mode", "setWifiEnabled"):
			return ""
		}
	}
	return ""
}

// rootTookItDown includes an interface of root's that has wlan0's next address. As in Linux, both cannot be up.
func (c *chaos15) rootTookItDown() bool {
	clashed := c.befell("of phone is a") && c.logged("name not unique on network")
	return clashed || c.befell("DRIVER STOP") || c.befell("rfkill on phone")
}

// supplicantHangsUnseen reports a hung command from wpa_cli. Android 15 has no watchdog for its supplicant, and
// asks it nothing while it is connected in the dark.
func (c *chaos15) supplicantHangsUnseen(dump string) bool {
	return strings.Contains(dump, "mScreenOn=false mWifiState=connected") && c.befell("fault: hang") &&
		c.wpaCLI("PING") != nil
}

// whyBlind returns the phone's reason for finding none of the routers with the screen off.
func (c *chaos15) whyBlind(dump string, routers []*emulator.Router) string {
	if !strings.Contains(dump, "mWifiState=disconnected") {
		return ""
	}
	if strings.Contains(dump, "\nPNO looks for ") {
		if slices.ContainsFunc(routers, func(r *emulator.Router) bool { return c.pnoFinds(dump, r) }) {
			return ""
		}
		return "PNO looks for no router that it may join, or on other channels"
	}
	log := between(dump, "WifiConnectivityManager - Log Begin", "WifiConnectivityManager - Log End")
	for _, line := range slices.Backward(strings.Split(log, "\n")) {
		if strings.Contains(line, "no PNO: ") || strings.Contains(line, "PNO given up") {
			return line
		}
		if strings.Contains(line, "PNO") {
			break
		}
	}
	return ""
}

func (c *chaos15) pnoFinds(dump string, router *emulator.Router) bool {
	where, freq := between(
		dump,
		fmt.Sprintf(`PNO looks for "%s" on `, router.AccessPoint().SSID),
		"\n",
	), router.Channel().Primary
	isDefault := (freq < 5260 || freq > 5720) && freq.Band() != dot11.Band6GHz
	// As in Android, a change of country does not start PNO again, so it may have only those that were open abroad.
	isDefault = isDefault && (!c.travelled || isUniversal(freq))
	scanned := strings.Contains(where, fmt.Sprintf("%d", freq)) ||
		strings.Contains(where, "default channels") && isDefault
	return scanned && c.blockedFor(dump, []*emulator.Router{router}) <= shortBlock
}

// blockedFor returns how long the dump says that it is until the phone may join one of the routers.
func (c *chaos15) blockedFor(dump string, routers []*emulator.Router) time.Duration {
	least := forever
	for _, router := range routers {
		ap := router.AccessPoint()
		least = min(least, max(disabledFor(dump, string(ap.SSID)), c.bssidBlockedFor(dump, ap.BSSID.String())))
	}
	return least
}

// disabledFor accepts two lasting reasons: a wrong password, which a lost handshake looks like, and a network that
// has never had internet.
func disabledFor(dump, ssid string) time.Duration {
	networks := between(dump, "Configured networks Begin", "Configured networks End")
	for network := range strings.SplitSeq(networks, "\n\n") {
		if !strings.Contains(network, ` SSID: "`+ssid+`"`) || strings.Contains(network, "fromWifiNetwork") {
			continue
		}
		reason := between(network, "mNetworkSelectionDisableReason", "\n")
		if strings.Contains(reason, "WRONG_PASSWORD") || strings.Contains(reason, "NO_INTERNET_PERMANENT") {
			return forever
		}
		left, _ := time.ParseDuration(between(network, "blocklist end in: ", "ec")) // zero if there is no such line
		return left
	}
	return 0
}

func (c *chaos15) bssidBlockedFor(dump, bssid string) time.Duration {
	const layout = "01-02 15:04:05.000"
	line := between(between(dump, "Bssid blocklist begin", "Bssid blocklist end"), "BSSID="+bssid, "\n")
	_, text, blocked := strings.Cut(line, "blocklistEndTime=")
	if !blocked {
		return 0
	}
	end, err := time.Parse(layout, text)
	require.NoError(c.t, err)
	now, err := time.Parse(layout, c.Scheduler().Wall().Format(layout))
	require.NoError(c.t, err)
	return max(end.Sub(now), 0)
}
