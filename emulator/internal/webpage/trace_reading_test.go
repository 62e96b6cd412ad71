package webpage_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/viewer"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/browsertest"
	"github.com/wifistack/wifistack/sim/trace"
)

func TestSteppingByKeysAndButtons(t *testing.T) {
	shown := connect(t)
	p := openTrace(t, shown, "")
	first := shown.Events[0]
	p.awaitStep(first.Name)
	assert.Equal(t, first.Doc, p.Text("#step .doc"))
	assert.Contains(t, p.Text("#step dl"), first.Source)
	assert.Regexp(t, `Our sourcemanager/\w+\.go:\d+`, p.Text("#step dl"))
	assert.Subset(t, p.Texts("#lanes .process"),
		[]string{"app", "system_server", "wpa_supplicant", "Linux kernel", "▸ home"})
	assert.Equal(t, []string{"Binder", "socket", "netlink"}, p.Texts("#lanes .crossing"))

	p.Press(browsertest.ArrowDown)
	p.awaitStep("IWifiManager.addOrUpdateNetwork")
	p.Await("#bytes-title", "Binder Parcel")
	p.Click("#forward", "")
	p.awaitStep("WifiServiceImpl.addOrUpdateNetwork")
	p.Press(browsertest.ArrowUp + browsertest.ArrowUp + browsertest.ArrowUp)
	p.awaitAt(first)
}

func TestSelectionLightsCausesEffectsAndState(t *testing.T) {
	p := openTrace(t, connect(t), "")
	p.Await(".state.current", "Disconnected") // only the history tells that
	p.Await("#state-note", "No link yet")
	p.Click(".row", "wifi_command")
	p.awaitStep("wifi_command")
	assert.Contains(t, p.Text(".row.cause"), "WifiNative.enableNetwork")
	assert.Contains(t, p.Text(".row.effect"), "wpa_supplicant_select_network")
	assert.NotContains(t, p.Text(".row.cause, .row.effect"), "CONFIGURED_NETWORKS_CHANGE")

	p.Press("c")
	p.awaitStep("WifiNative.enableNetwork")
	p.Press(browsertest.End)
	p.Await(".state.current", "Connected")
	assert.Equal(t,
		[]string{"Default", "SupplicantStarted", "DriverStarted", "ConnectMode", "L2Connected", "Connected"},
		p.Texts(".state.active > span"))
}

func TestFieldsAndBytesLightEachOther(t *testing.T) {
	shown := connect(t)
	url := written(t, shown) + link(named(t, shown, "Association Request"))
	p := openOn(t, browsertest.Chromium, browsertest.Screen{Width: 1280, Height: 400}, url)
	p.Click(".field", "Receiver")
	assert.Equal(t, "02 00 00 01 00 01 ", p.Text("#hex > div > .lit"))
	p.Click(`#hex [data-at="10"]`, "")
	p.Await(".field.lit", "Transmitter")

	// The bytes of a field that is only pointed at come into sight too.
	p.Hover(p.Centre(".field", "RSN: "))
	p.Await(".field.lit", "RSN: ")
	p.awaitInSight("#hex > div > .lit")
}

func TestFilterFoldAndDevices(t *testing.T) {
	shown := connect(t)
	p := openTrace(t, shown, link(named(t, shown, "EAPOL-Key 2/4")))
	height := func() int { return browsertest.Eval[int](p.Tab, `document.getElementById("sheet").offsetHeight`) }
	folded := height()
	p.Run(`window.row = document.querySelector(".row.selected");
		document.getElementById("diagram").dispatchEvent(new Event("scroll"))`)
	assert.True(t, browsertest.Eval[bool](p.Tab, "row.isConnected"), "a new row would lose a click")
	p.Click(".row.folded:has(+ .row.selected)", "")
	oneOpen := height()
	assert.Greater(t, oneOpen, folded)
	p.Press(browsertest.Home)
	p.Click("#fold", "")
	assert.Greater(t, height(), oneOpen)
	assert.Empty(t, p.Texts(".row.folded"))

	p.Click("#lanes button", "home")
	p.Await("#lanes .layer", "hostapd")
	p.Click("#filter-button", "")
	p.Click("#device-filter label", "home")
	p.Click("#layer-filter label", "binder")
	assert.Equal(t, []string{
		"manager", "service", "statemachine", "native", "hal", "supplicant", "nl80211", "cfg80211", "driver", "air",
	}, p.Texts("#lanes .layer"))
}

func TestEachPhoneHasTheChartsOfItsRelease(t *testing.T) {
	desc, recorder := oneRouter("HomeNet", ""), &trace.Recorder{}
	desc.Devices = []worldfile.Device{{Name: "new", Android: worldfile.Android15}, {Name: "old"}}
	w, err := emulator.Boot(desc, emulator.Options{Seed: 1, Trace: recorder})
	require.NoError(t, err)
	defer func() { require.NoError(t, w.Close()) }()
	m := w.Phones()[0].Wifi()
	require.NoError(t, m.Enable(time.Minute))
	_, err = m.Join(wifi.Configuration{SSID: "HomeNet", Security: "wpa2", Passphrase: passphrase}, time.Minute)
	require.NoError(t, err)
	require.NoError(t, m.Disable(time.Minute))
	w.Sleep(time.Second)
	_, err = w.Phones()[1].Wifi().Scan(time.Minute)
	require.NoError(t, err)
	shown := viewer.Trace{Device: "new", Events: recorder.Events()}

	p := openTrace(t, shown, link(named(t, shown, "ClientModeImpl.sendConnectedState")))
	p.Await(".state.current", "L3Connected")
	assert.Equal(t, []string{
		"ClientModeImpl", "ActiveModeWarden", "ConcreteClientModeManager", "SoftApManager", "IpClient", "DhcpClient",
		"NetworkMonitor",
	}, p.Texts(".machine-tabs button"))
	assert.NotContains(t, p.Texts(".crossing"), "socket")
	assert.Contains(t, p.Texts(".process"), "wifi_hal")
	p.Click(".machine-tabs button", "DhcpClient")
	p.Await("#state-note", "half of the lease")

	p.follow(link(named(t, shown, "StateMachine.quitNow")))
	p.Await("#state-note", "not running")
	p.follow(link(named(t, shown, "WifiStateMachine.handleScanRequest")))
	p.Await("#states-title", "State of old")
	assert.Equal(t, []string{"WifiStateMachine", "WifiController"}, p.Texts(".machine-tabs button"))
}

func TestEFollowsTheStoryToItsEnd(t *testing.T) {
	for _, release := range []worldfile.Android{worldfile.Android5, worldfile.Android15} {
		shown := joining(t, oneRouter("HomeNet", release))
		p := openTrace(t, shown, "")
		p.Run(`window.path = [];
			while (document.getElementById("notice").hidden) {
				document.body.dispatchEvent(new KeyboardEvent("keydown", { key: "e", repeat: true, bubbles: true }));
				path.push(document.querySelector(".row.selected .label").textContent);
			}`)
		path := browsertest.Eval[[]string](p.Tab, "path")
		const story = `(?s)Authentication.*Association Response.*Key 2/4.*DHCPACK.*(: CONNECTED|has internet)`
		assert.Regexp(t, story, fmt.Sprint(path))
		assert.Equal(t, "Nothing followed from this step.", p.Text("#notice-text"))
		end := p.selectedID()
		assert.False(t, slices.ContainsFunc(shown.Events, func(e trace.Event) bool { return e.Parent == end }))
	}
}

func TestEAtTheEndOfASideBranchPointsBackToTheStory(t *testing.T) {
	step := func(id, parent trace.ID, name string, minor bool) trace.Event {
		point := &trace.Point{Layer: trace.Service, Name: name, Minor: minor}
		return trace.Event{Point: point, ID: id, Parent: parent, Device: "phone"}
	}
	shown := viewer.Trace{Device: "phone", Events: []trace.Event{
		step(2, 1, "request", false), step(3, 2, "aside", false), step(4, 3, "hidden end", true),
		step(5, 2, "main", false), step(6, 5, "result", false),
	}}
	p := openTrace(t, shown, "")
	p.Press("c")
	p.Await("#notice", "a step that is not in this trace")
	p.Press("e")
	p.awaitStep("main")
	p.Press(browsertest.ArrowUp + "e")
	p.awaitStep("hidden end")
	p.Press("e")
	p.Await("#notice", "Nothing followed from this step. The story goes on at main.")
	p.Click("#notice .link", "main")
	p.awaitAt(shown.Events[3])
	p.AwaitGone("#notice", "")
}

func TestSpacePlaysWhateverWasClickedLast(t *testing.T) {
	url := written(t, connect(t))
	browsertest.Each(t, func(t *testing.T, b *browsertest.Browser) {
		p := openOn(t, b, browsertest.Laptop, url)
		const settings = `[document.documentElement.dataset.theme, ...[...document.querySelectorAll("input")].map(
			(box) => box.checked), document.querySelectorAll("#lanes .layer").length, clicks].join()`
		p.Run(`window.clicks = 0; addEventListener("click", () => clicks++, true)`)
		for _, control := range []string{"#forward", "#theme", "#minor", "#switches label", "#lanes button", ".link"} {
			p.Click(control, "")
			before := browsertest.Eval[string](p.Tab, settings)
			p.Press(" ")
			p.Await("#play", "Pause")
			p.Press(" ")
			p.Await("#play", "Play")
			assert.Equal(t, before, browsertest.Eval[string](p.Tab, settings), control)
		}
		start := p.selectedID()
		p.Click("#play", "Play")
		p.AwaitGone(fmt.Sprintf(`.row.selected[data-step="%d"]`, start), "")
		p.Press(" ")
		p.Await("#play", "Play")
	})
}

const isLight = `(getComputedStyle(document.body).backgroundColor === "rgb(255, 255, 255)")`

func TestThemeFollowsTheSystemUntilOneIsChosen(t *testing.T) {
	url := written(t, viewer.Trace{Title: "Nothing"})
	browsertest.Each(t, func(t *testing.T, b *browsertest.Browser) {
		p := openOn(t, b, browsertest.Laptop, url)
		p.Await("#empty", "No steps")
		p.Until(isLight)
		p.Prefer(browsertest.Dark)
		p.Until("!" + isLight)
		p.Click("#theme", "")
		p.Until(isLight)
		p.Run(`history.replaceState(null, "")`) // so that only storage has it
		p.Reload()
		p.Await("#empty", "No steps")
		p.Until(isLight)
	})
}

func TestThemeSurvivesAReloadWhereStorageIsRefused(t *testing.T) {
	shown := connect(t)
	p := openTrace(t, shown, "")
	p.Run(`Object.defineProperty(window, "localStorage", { get() { throw new DOMException("", "SecurityError"); } })`)
	p.Click("#theme", "")
	p.Press("e")
	p.follow(link(named(t, shown, "EAPOL-Key 1/4")))
	p.awaitStep("EAPOL-Key 1/4")
	p.Reload()
	p.awaitStep("EAPOL-Key 1/4")
	assert.Zero(t, browsertest.Eval[int](p.Tab, "localStorage.length"))
	assert.False(t, browsertest.Eval[bool](p.Tab, isLight))
}
