package viewer_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator/viewer"
	"github.com/wifistack/wifistack/sim/trace"
)

func link(e trace.Event) string { return fmt.Sprint("#step=", e.ID) }

// awaitStep waits until both the diagram and the explanation are at a step of that name.
func (p *tab) awaitStep(name string) {
	p.t.Helper()
	p.await(".row.selected", name)
	p.await("#step h3", name)
}

func (p *tab) search(words string) {
	p.t.Helper()
	p.click("#search", "")
	p.press(words)
}

func TestSteppingByKeysButtonsAndPlay(t *testing.T) {
	shown := connect(t, "HomeNet")
	p := openTrace(t, shown, "")
	first := shown.Events[0]
	p.awaitStep(first.Name)
	assert.Equal(t, first.Doc, p.text("#step .doc"))
	assert.Contains(t, p.text("#step dl"), first.Source)
	assert.Regexp(t, `Our sourcemanager/\w+\.go:\d+`, p.text("#step dl"))
	assert.Subset(t, p.texts("#lanes .process"), []string{"app", "system_server", "wpa_supplicant", "Linux kernel", "▸ home"})
	assert.Equal(t, []string{"Binder", "socket", "netlink"}, p.texts("#lanes .crossing"))

	p.press(kb.ArrowDown)
	p.awaitStep("IWifiManager.addOrUpdateNetwork")
	p.await("#bytes-title", "Binder Parcel")
	p.click("#forward", "")
	p.awaitStep("WifiServiceImpl.addOrUpdateNetwork")
	p.press(kb.ArrowUp + kb.ArrowUp + kb.ArrowUp)
	p.awaitStep(first.Name)

	p.click("#play", "Play")
	p.until(`document.querySelector(".row.selected").dataset.row > 0`)
	p.click("#play", "Pause")
	p.await("#play", "Play")
}

func TestSelectionLightsCausesEffectsAndState(t *testing.T) {
	shown := connect(t, "HomeNet")
	p := openTrace(t, shown, "")
	p.await(".state.current", "Disconnected") // only the history tells that
	p.await("#state-note", "No link yet")
	p.click(".row", "wifi_command")
	p.awaitStep("wifi_command")
	assert.Contains(t, p.text(".row.cause"), "WifiNative.enableNetwork")
	assert.Contains(t, p.text(".row.effect"), "wpa_supplicant_select_network")
	assert.NotContains(t, p.text(".row.cause, .row.effect"), "CONFIGURED_NETWORKS_CHANGE")
	p.until(`/^#step=\d+$/.test(location.hash)`)

	p.press("c")
	p.awaitStep("WifiNative.enableNetwork")
	p.press(kb.End)
	p.await(".state.current", "Connected")
	assert.Equal(t, []string{"Default", "SupplicantStarted", "DriverStarted", "ConnectMode", "L2Connected", "Connected"}, p.texts(".state.active > span"))
}

func TestLinkOpensAStepWhoseFieldsAndBytesLightEachOther(t *testing.T) {
	shown := connect(t, "HomeNet")
	p := openTrace(t, shown, link(named(t, shown, "Association Request")))
	p.awaitStep("Association Request")
	p.click(".field", "Receiver")
	p.until(`[...document.querySelectorAll("#hex .lit")].filter((e) => e.textContent.length > 1).map((e) => e.textContent).join("") === "02 00 00 01 00 01 "`)
	p.click(`#hex [data-at="10"]`, "")
	p.await(".field.lit", "Transmitter")

	// A link reaches a step that is hidden, too.
	hidden := named(t, shown, "binder_transaction")
	require.True(t, hidden.Minor)
	run(p, chromedp.Evaluate[string](script("location.hash = %s", link(hidden))))
	p.awaitStep(hidden.Name)

	run(p, chromedp.Evaluate[string](script("location.hash = %s", link(named(t, shown, "nl80211_associate")))))
	p.await("#step dl", "Our sourcekernel/nl80211/")
}

func TestSearchFilterAndFold(t *testing.T) {
	p := openTrace(t, connect(t, "HomeNet"), "")
	p.search("air eapol-key")
	p.awaitStep("EAPOL-Key 1/4")
	p.await("#found", "1 of ")
	p.press(kb.Enter + kb.Enter)
	p.awaitStep("EAPOL-Key 3/4")
	p.press(" nonesuch")
	p.await("#found", "No step matches")

	height := func() int { return run(p, chromedp.Evaluate[int](`document.getElementById("sheet").offsetHeight`)) }
	folded := height()
	p.click("#fold", "")
	assert.Greater(t, height(), folded)
	assert.Empty(t, p.texts(".row.folded"))

	p.click("#lanes button", "home")
	p.await("#lanes .layer", "hostapd")
	p.click("#filter-button", "")
	p.click("#device-filter label", "home")
	p.click("#layer-filter label", "binder")
	assert.Equal(t, []string{"manager", "service", "statemachine", "native", "hal", "supplicant", "nl80211", "cfg80211", "driver", "air"}, p.texts("#lanes .layer"))
}

func TestMarkupInAnSSIDStaysTextInTheFile(t *testing.T) {
	shown := connect(t, markup)
	p := openTrace(t, shown, link(named(t, shown, "Association Request")))
	p.await("#title", markup)
	p.await(".field", markup)
	p.search("pick_network")
	p.await(".row.selected", markup)
	p.await("#step .detail", markup)
	assert.Empty(t, p.texts("img"))
}

func TestThemeFollowsTheSystemAndTheButton(t *testing.T) {
	p := openTrace(t, viewer.Trace{Title: "Nothing"}, "")
	p.await("#empty", "No steps")
	const isLight = `getComputedStyle(document.body).backgroundColor === "rgb(255, 255, 255)"`
	p.until(isLight)
	p.prefer("dark")
	p.until("!(" + isLight + ")")
	p.click("#theme", "")
	p.until(isLight)
}

// repeated returns a trace with the steps of one, over and over, until it has at least n.
func repeated(one viewer.Trace, n int) viewer.Trace {
	long := viewer.Trace{Title: one.Title, Device: one.Device}
	span := one.Events[len(one.Events)-1].ID
	for round := 0; len(long.Events) < n; round++ {
		for _, e := range one.Events {
			e.ID, e.Time, e.Detail = e.ID+trace.ID(round)*span, e.Time+time.Duration(round)*time.Second, e.Detail+" round"+strconv.Itoa(round)+";"
			if e.Parent != 0 {
				e.Parent += trace.ID(round) * span
			}
			long.Events = append(long.Events, e)
		}
	}
	return long
}

func TestALongTraceDrawsOnlyWhatIsInView(t *testing.T) {
	if testing.Short() {
		t.Skip("100,000 steps are slow to pack under the race detector")
	}
	one := connect(t, "HomeNet")
	long := repeated(one, 100_000)
	middle := fmt.Sprintf("round%d;", len(long.Events)/len(one.Events)/2)
	p := openTrace(t, long, "")
	p.click("#fold", "")
	p.click("#minor", "")
	p.press(kb.End)
	last := long.Events[len(long.Events)-1]
	p.await(fmt.Sprintf(`.row.selected[data-step="%d"][data-row="%d"]`, last.ID, len(long.Events)-1), "")
	p.search(middle + " wpa_sm_rx_eapol")
	p.await("#found", "1 of ")
	p.await("#bytes-title", "EAPOL")
	assert.True(t, strings.HasSuffix(p.text("#step .detail"), middle))
	assert.Less(t, len(p.texts(".row")), 50)
}
