package viewer_test

import (
	"flag"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/testenv"
)

var update = flag.Bool("update", false, "write the screenshots in docs/images")

const phoneIcon = `.node[data-name="phone"] circle`

// roam joins HomeNet in the built-in world, gives it a second router, and drags the phone towards that.
func roam(t *testing.T) (*tab, *emulator.World) {
	t.Helper()
	server, w := serve(t, worldfile.Builtin())
	p := open(t, server.URL())
	p.click(`#networks [data-request*='"home"']`, "Join")
	p.await("#actions", "got the address")
	p.click("button", "Add a router to roam to")
	to, from := p.centre(`.node[data-name="home2"] circle`, ""), p.centre(phoneIcon, "")
	p.do(chromedp.DragAndDropXY(from.X, from.Y, to.X+20, to.Y+130))
	p.await("#news", "phone roamed from home to home2")
	p.await("#device h3", "ConnectedState")
	return p, w
}

func TestADragCausesARoamWhoseTraceOpens(t *testing.T) {
	p, w := roam(t)
	phone := status(t, w).Phones[0]
	assert.Equal(t, "home2", phone.AccessPoint)
	assert.InDelta(t, 47, phone.Position.X, 3)
	p.await("#connection", phone.IP.String())
	assert.Len(t, p.texts("#actions li"), 4, "a drag is one action")

	p.click("#news a", "See how")
	p.await("#title", "Move phone")
	p.await(".row", "dBm, down from")
	p.search("RoamingState")
	p.await(".state.current", "Roaming")
	p.press(kb.Escape)
	p.until(`document.activeElement.id === "diagram"`)
	p.press(kb.ArrowDown)
	p.await("#hex", "0000")
	p.click("#tab-map", "")
	p.await(phoneIcon, "")
}

func TestTheLinkToAStepDoesNotUndoALaterClick(t *testing.T) {
	server, _ := serve(t, worldfile.Builtin())
	p := open(t, server.URL())
	p.click("#tab-trace", "")
	p.await(".row.selected", "")
	// A step's timers fire between the click and the hashchange event, as on a busy machine.
	assert.Empty(t, run(p, chromedp.Evaluate[string](`(() => {
		const timers = [], real = setTimeout;
		window.setTimeout = (fire) => { timers.push(fire); };
		document.getElementById("forward").click();
		window.setTimeout = real;
		document.getElementById("tab-map").click();
		timers.forEach((fire) => fire());
		return location.hash;
	})()`)), "the map's address has no fragment")
	p.await(phoneIcon, "")
}

func TestThePanelScansKillsAndSwitches(t *testing.T) {
	server, w := serve(t, oneRouter(markup))
	p := open(t, server.URL())
	p.await(".node", markup)
	p.click("#networks button", "Join")
	p.await("#connection", markup)
	p.await("#actions", "got the address")

	p.click("#device button", "Scan")
	p.await("#actions", "found 1: "+markup)
	p.click("#actions a", "Open trace")
	p.awaitStep("WifiManager.startScan")
	p.search("Probe Response")
	p.await(".field", markup)
	assert.Empty(t, p.texts("img"))
	p.click("#tab-map", "")

	supplicant := func() (pid int) {
		assert.NoError(t, w.Do(func() {
			if process := w.Phones()[0].Host().Process("wpa_supplicant"); process != nil {
				pid = int(process.PID())
			}
		}))
		return pid
	}
	before := supplicant()
	p.click("#device button", "wpa_supplicant")
	p.await("#actions", "Kill wpa_supplicant on phone")
	assert.NotEqual(t, before, supplicant())

	p.click(`.node[data-name="home"] circle`, "")
	p.await("#device h3", "home")
	p.click("#device button", "Switch off")
	p.await("#device h3", "off")
	assert.False(t, status(t, w).AccessPoints[0].On)

	p.click(phoneIcon, "")
	p.click("#device button:enabled", "Switch Wi-Fi off")
	p.await("#connection", "Wi-Fi off")
	assert.False(t, status(t, w).Phones[0].WifiOn)
}

func TestScreenshots(t *testing.T) {
	if !*update {
		t.Skip("give -update to write docs/images")
	}
	images := filepath.Join(testenv.Root(t), "docs", "images")
	p, _ := roam(t)
	p.screenshot(filepath.Join(images, "map.png"))
}
