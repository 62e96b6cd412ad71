package livemap_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/internal/browsertest"
)

func TestSeeHowOpensTheJoinAndNotTheLastAction(t *testing.T) {
	v := open(t, world("5.1", homeRouter))
	v.Navigate(v.site.url + "#host=kept")
	v.scan()
	v.shell(joinFromShell)
	v.pass(5 * time.Second)
	v.Click("#news a", "See how")
	v.Await("#title", "phone joined HomeNet")
	v.Await(".row.selected", "ConnectedState")
	assert.Contains(t, v.URL(), "host=kept")
	v.Back()
	v.Click("#actions a", "Open trace")
	v.Await("#title", "Scan on phone")
	v.Await(".row", "WifiManager.startScan")
}

func TestAnOpenTraceGrows(t *testing.T) {
	v := open(t, world("5.1", homeRouter))
	v.site.holdsTime.Store(true)
	v.Click("#device button", "Scan")
	v.Await("#actions", "under way")
	v.Click("#tab-trace", "")
	v.Await("#trace-note", "No layer has taken a step for this yet")
	v.pass(time.Millisecond)
	v.searchTrace("WifiManager.getScanResults")
	v.Await("#found", "No step")
	v.finish()
	v.Await("#found", "found")
}

func TestATraceThatIsGoneSaysWhy(t *testing.T) {
	v := open(t, world("5.1", homeRouter))
	v.Allow(refused)
	v.scan()
	v.crowdOut(40)
	v.Click("#actions a", "Open trace")
	v.Await("#trace-age", "The beginning of this trace has aged out")
	v.crowdOut(0)
	v.Reload()
	v.Await("#trace-note", "This trace has aged out: the world keeps only its newest 50,000 steps")
	v.Navigate(v.site.url + "#trace=<b>7")
	v.Await("#trace-note", `No action has the number "<b>7"`)
	v.Click("#to-map", "")
	v.Await(icon("phone"), "")
}

func TestAfterARestartNothingOldShowsTheNewWorld(t *testing.T) {
	next := newStage(t, world("5.1", "\n  - {name: other, ssid: Other}"))
	next.act(`{"verb": "scan"}`)
	v := open(t, world("5.1", homeRouter))
	v.Allow(refused, "net::ERR_")
	v.act(`{"verb": "join", "target": "home"}`)
	v.Await("#chart", "")
	v.scan()
	v.Click("#actions a", "Open trace")
	v.Await(".row", "WifiManager.startScan")

	v.site.isGone.Store(true)
	v.Await("#offline", "has ended, or does not answer")
	v.site.stage.Store(next)
	v.site.isGone.Store(false)
	v.Await("#notice", "from a world that has ended")
	v.AwaitGone("#offline", "")
	v.searchTrace("Probe Response")
	v.Await("#bytes", "a world which has ended")
	assert.NotContains(t, v.Text("#trace"), "Other")

	old := v.URL()
	v.Click("#tab-map", "")
	v.Await("#news", "A new world is running")
	v.Await(icon("other"), "")
	assert.Empty(t, v.Texts("#chart"), "it shows the old phone's signal")
	v.Navigate(old)
	v.Await("#trace-note", "from a world that has ended")
}

func TestAWorldThatHangsIsGivenUpOnAndFoundAgain(t *testing.T) {
	v := open(t, world("5.1", homeRouter))
	v.Allow("net::ERR_")
	// The time limit of a request passes when the test says so.
	v.Run(`const real = setTimeout;
		window.limits = [];
		window.setTimeout = (fire, ms) => {
			const timer = real(fire, ms === 5000 ? 1e9 : ms);
			if (ms === 5000) limits.push(fire);
			return timer;
		};`)
	v.Until(`limits.length > 0`)
	v.site.isHung.Store(true)
	v.Click("#device button", "Scan")
	v.Until(`limits.splice(0).forEach((fire) => fire()) ?? !document.getElementById("offline").hidden`)
	v.Await("#news", "may or may not have been done")
	v.Click("#device button", "Switch Wi-Fi off")
	v.Await("#news", "cannot be reached, so that was not done")

	v.site.isHung.Store(false)
	v.Run(`limits.splice(0).forEach((fire) => fire())`)
	v.AwaitGone("#offline", "")
	v.scan()
	assert.Len(t, v.scene().Actions, 1)
	assert.False(t, browsertest.Eval[bool](v.Tab, `document.getElementById("world").classList.contains("stale")`))
}
