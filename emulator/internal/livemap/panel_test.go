package livemap_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/browsertest"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

func TestAPassphraseIsAskedForRefusedCorrectedAndForgotten(t *testing.T) {
	eachRelease(t, func(t *testing.T, android worldfile.Android) {
		v := open(t, world(android, homeRouter))
		v.Allow(refused)
		v.Await("#networks-note", "has not scanned")
		v.scan()
		v.Click(joinButton("HomeNet"), "")
		v.Press("wrong" + browsertest.Enter)
		v.Await("#join-error", "8 to 63")

		// The form stays as it is while the page follows the world.
		v.ctl("move phone 2,0")
		v.ctl("disable home")
		v.Await(".node", "HomeNet (off)")
		v.ctl("enable home")
		v.Press("-horse" + browsertest.Enter)
		v.Await("#news", "Join HomeNet on phone: wrong password")
		v.Await("#networks li", "Wrong password")
		v.AwaitGone("#join", "")

		v.joinHome()
		v.Await("#news", "phone joined HomeNet")
		v.Await("#saved li", "Joined")
		v.Click("#networks button", "Leave")
		v.Await("#networks li", "Saved")
		v.Click("#saved button", "Join")
		v.Await("#connection", "10.1.0.2")
		v.Click("#saved button", "Forget")
		v.Await("#saved", "None")
		assert.False(t, v.status().Phones[0].Connected())

		v.Click("#device button", "Switch Wi-Fi off")
		v.Await("#networks-note", "Wi-Fi is off")
		assert.Empty(t, v.Texts("#networks li"))
	})
}

func TestAPhoneHasNotJoinedBeforeItHasALease(t *testing.T) {
	eachRelease(t, func(t *testing.T, android worldfile.Android) {
		v := open(t, world(android, "\n  - {name: cafe, ssid: Cafe}"))
		v.ctl("fault dhcp")
		v.scan()
		v.site.holdsTime.Store(true)
		v.Click(joinButton("Cafe"), "")
		v.Await("#actions", "under way")
		v.pass(5 * time.Second)
		v.Await("#connection", "Obtaining an address on Cafe")
		v.Await("#networks li", "Obtaining an address")
		v.Await(".node", "obtaining an address")
		assert.NotRegexp(t, "(?i)joined", v.Text("#world"))
		v.finish()
		v.Await("#news", "no lease")
	})
}

func TestTheListHasEveryResultAndAddsAHiddenNetwork(t *testing.T) {
	routers := campusRouter + `
  - {name: attic, ssid: Attic, security: wpa2, passphrase: hidden-treasure, hidden: true}
  - {name: odd, ssid_hex: 41ff, security: wpa3, passphrase: not-utf-8}`
	for _, n := range "abcdef" {
		routers += "\n  - {ssid: Flat-" + string(n) + "}"
	}
	v := open(t, world(worldfile.Android15, routers)+"  - {name: friend}")
	v.do(func() {
		assert.NoError(t, v.world.Phones()[1].Wifi().StartHotspot(wifi.APConfiguration{SSID: "Shared"}, time.Minute))
	})
	v.pass(firstScanEnds)
	v.scan()
	assert.Len(t, v.Texts("#networks li"), 9)
	v.Await("#networks li", "Shared")
	v.Await(".node", "Campus (80 MHz)")
	v.Await("#networks li", "CampusWPA2-Enterprise · 5 GHz · 80 MHz")
	v.Await("#networks-note", "1 hidden access point")
	assert.NotContains(t, v.Text("#device"), "Attic")

	v.Click("#device button", "Add network")
	v.Press("Attic")
	v.Type("#join-secret", "hidden-treasure"+browsertest.Enter)
	v.awaitJoined("Attic")

	v.Click(`#networks [data-key^="41ff"] button`, "")
	v.Click("#join-fill", "")
	v.Click("#join-submit", "")
	v.awaitJoined(`A\xff`)

	v.Click(joinButton("Campus"), "")
	v.Choose("#join-eap", "ttls")
	v.Type("#join-identity", "ana@uni.example"+browsertest.TabKey+"tr0ub4dor"+browsertest.Enter)
	v.awaitJoined("Campus")
	v.Await("#connection", "5 GHz, 80 MHz wide")
}

func TestAScanThatFailsIsTold(t *testing.T) {
	v := open(t, world("5.1", homeRouter))
	v.ctl("fault nl80211 command=trigger_scan errno=EINVAL")
	v.site.holdsTime.Store(true)
	v.Click("#device button", "Scan")
	v.Await("#device button", "Scanning…")
	v.finish()
	v.Await("#news .bad", "Scan on phone: ")
}

func TestAnUplinkChangesAndAPortalIsSignedInTo(t *testing.T) {
	eachRelease(t, func(t *testing.T, android worldfile.Android) {
		v := open(t, world(android, homeRouter))
		v.Click(icon("home"), "")
		v.Await("#about-router", "2.4 GHz · channel 6 (2437 MHz) · 20 MHz wide")
		v.Click("#uplink button", "Portal")
		v.Await(`#uplink [aria-pressed="true"]`, "Portal")
		v.Await(".node", "HomeNet (portal)")
		v.act(`{"verb": "join", "target": "home"}`)
		v.pass(5 * time.Second)

		v.Click(icon("phone"), "")
		if android == worldfile.Android15 {
			v.Await("#internet", "sign in first")
			v.Await("#saved li", "Joined")
		} else {
			v.Await("#internet", "does not check")
		}
		v.Click("#internet button", "Try it")
		v.Await("#news", "a portal is in the way")
		v.Click("#internet button", "Sign in")
		v.Await("#news", "signed in")
		v.Click("#internet button", "Try it")
		v.Await("#news", "the internet works")
		if android == worldfile.Android15 {
			v.Await("#internet", "validated")
		}
	})
}

// markup would end the page's data, and add an element that runs a script.
const markup = "</script><img src onerror=x()>"

func TestNamesStayTextAndKeepToThemselves(t *testing.T) {
	const hebrew = "רשת 5"
	v := open(t, world("5.1", `
  - {name: a, ssid: "`+markup+`", position: [-20, 0]}
  - {name: b, ssid: "`+hebrew+`", position: [20, 0]}`))
	v.scan()
	v.Click(joinButton(markup), "")
	for _, where := range []string{".node", "#connection", "#saved", "#news", "#actions"} {
		v.Await(where, markup)
	}
	assert.Empty(t, v.Texts("img"))

	v.act(`{"verb": "join", "target": "b"}`)
	for _, where := range []string{"#connection", "#networks", "#saved", "#news", "#actions"} {
		v.Await(where+" bdi", "רשת")
	}
	for _, where := range []string{"#connection", "#networks", "#saved"} {
		assert.Equal(t, []string{hebrew}, v.Texts(where+" bdi"), "the digit belongs to the name")
	}
	assert.Regexp(t, "on [\u2066-\u2068]+"+hebrew+"\u2069", v.Text(`.node[data-name="phone"] text`))
}

func TestADaemonIsKilledAndARouterSwitchedOff(t *testing.T) {
	v := open(t, world("5.1", homeRouter))
	supplicant := func() (alive bool) {
		v.do(func() { alive = v.world.Phones()[0].Host().Process("wpa_supplicant") != nil })
		return alive
	}
	require.True(t, supplicant())
	v.site.holdsTime.Store(true)
	v.Click("#daemons button", "wpa_supplicant")
	v.Await("#actions", "Kill wpa_supplicant on phone")
	v.pass(0)
	assert.False(t, supplicant())

	v.site.holdsTime.Store(false)
	v.Click(icon("home"), "")
	v.Click("#device button", "Switch off")
	v.Await("#device h3", "off")
	assert.False(t, v.status().AccessPoints[0].On)
}

func TestANewcomerIsLedToAJoinAndToldOfARouterThatIsRemoved(t *testing.T) {
	v := open(t, world("5.1", homeRouter))
	v.Await("#map-hint", "Start with Scan")
	v.scan()
	v.Await("#map-hint", "Now press Join")
	v.joinHome()

	v.Click(icon("home"), "")
	v.Await("#device h3", "home")
	v.ctl("remove home")
	v.Await("#news", "home has been taken out of the world")
	v.Await("#connection", "Its access point has gone")
	assert.NotContains(t, v.Text("#connection"), "dBm")
}

func TestANetworkThatAnAppSuggestedIsShownAsJoined(t *testing.T) {
	v := open(t, world(worldfile.Android15, homeRouter))
	v.shell("cmd wifi add-suggestion HomeNet wpa2 correct-horse")
	v.shell("cmd wifi network-suggestions-set-user-approved com.android.shell yes")
	v.scan()
	v.pass(time.Minute)
	v.Await("#networks li", "JoinedLeave")
	v.Await("#saved", "None")
}

func TestAHotspotShowsBesideAConnection(t *testing.T) {
	v := open(t, world(worldfile.Android15, homeRouter))
	v.act(`{"verb": "join", "target": "home"}`)
	v.do(func() {
		assert.NoError(t, v.world.Phones()[0].Wifi().StartHotspot(wifi.APConfiguration{SSID: "Shared"}, time.Minute))
	})
	v.Await(".node", "on HomeNet, hotspot Shared")
	v.Await("#device h3", "Android 15 · L3ConnectedState")
	v.Await("#connection", "10.1.0.2 · hotspot Shared")
	v.Click("#device button", "Switch Wi-Fi off")
	v.AwaitGone("#device h3", "State")
	assert.Equal(t, "hotspot Shared", v.Text("#connection"))
}

// joinWithRadios gives a machine two radios, of which the first joins Cafe.
func joinWithRadios(w *emulator.World) error {
	m, err := w.AddMachine("exec")
	for i := 0; i < 2 && err == nil; i++ {
		_, err = m.AddRadio()
	}
	if err != nil {
		return err
	}
	if err := m.Interfaces().ByName("wlan0").SetUp(true); err != nil {
		return err
	}
	station, err := m.Cfg80211().Control(m.Cfg80211().Interfaces()[0].ID)
	if err != nil {
		return err
	}
	return station.Connect(cfg80211.Target{SSID: "Cafe", Freq: 2412}, cfg80211.AssocRequest{}, cfg80211.Port{})
}

func TestARadioJoinsIsDraggedAndLeaves(t *testing.T) {
	s := newStage(t, world("5.1", "\n  - {name: cafe, ssid: Cafe, channel: 1, position: [20, 10]}"))
	s.do(func() { assert.NoError(t, joinWithRadios(s.world)) })
	s.pass(time.Second)
	v := openOn(t, browsertest.Chromium, browsertest.Laptop, s)
	v.Await("#device h3", "exec.phy0")
	v.Await("#connection", "Cafe through cafe")
	v.Await("#latest", "wlan0 joined Cafe")
	v.Await("#networks li", "CafeOpen · 2.4 GHz · 20 MHz")
	v.Await(`.node[data-name="wlan1"]`, "down")

	// Both stand where the phone does, and yet each can be picked up.
	v.Drag(v.Centre(icon("wlan0"), ""), browsertest.Point{X: 60, Y: 200})
	v.Await("#actions", "Move wlan0")
	assert.InDelta(t, 60, v.Centre(icon("wlan0"), "").X, 2)
	now := v.status()
	assert.Negative(t, now.Radios[0].Position.X)
	assert.Zero(t, now.Radios[1].Position)
	assert.Zero(t, now.Phones[0].Position)

	v.ctl("move wlan0 -900,0")
	v.pass(10 * time.Second)
	v.Await("#news", "wlan0 left Cafe")
	v.Click("#news a", "See how")
	v.Await("#lanes .owner", "exec")
	v.Await(".row", "ieee80211_beacon_connection_loss_work")
}
