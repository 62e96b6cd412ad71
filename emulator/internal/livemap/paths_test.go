package livemap_test

import (
	"flag"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/browsertest"
	"github.com/wifistack/wifistack/internal/testenv"
)

var update = flag.Bool("update", false, "write docs/images/map.png")

// roam joins HomeNet, gives it a second router, and drags the phone towards that.
func (v visit) roam() {
	v.scan()
	v.joinHome()
	v.Click("button", "Add a router to roam to")
	to := v.Centre(icon("home2"), "")
	v.Drag(v.Centre(icon("phone"), ""), to.Add(20, 130))
	v.Await("#actions", "to [47.")
	v.awaitRoam()
}

func (v visit) awaitRoam() {
	v.Await("#actions", "Move phone")
	v.pass(3 * time.Minute)
	v.Await("#news", "phone roamed from home to home2")
}

// searchTrace types into the viewer's search.
func (v visit) searchTrace(text string) {
	v.Await(".row.selected", "")
	v.Type("#search", text)
}

func TestADragCausesARoamWhoseTraceOpens(t *testing.T) {
	browsertest.Each(t, func(t *testing.T, browser *browsertest.Browser) {
		android := map[string]worldfile.Android{"Chromium": worldfile.Android15, "Firefox": "5.1"}[browser.Name]
		v := openOn(t, browser, browsertest.Laptop, newStage(t, world(android, homeRouter)))
		v.roam()
		assert.Equal(t, "home2", v.status().Phones[0].AccessPoint)
		assert.Len(t, v.scene().Actions, 4, "a drag is one action")

		v.Click("#news a", "See how")
		v.Await("#title", "phone roamed from home to home2")
		v.searchTrace("sme_send_authentication")
		v.Await("#step .reasons", "dBm")
		v.searchTrace("SNonce")
		v.Await(".field.lit", "SNonce")
		v.Click("#tab-map", "")
		v.Await(icon("phone"), "")
	})
}

func TestTheMapWorksByTouchAtAPhonesWidth(t *testing.T) {
	browsertest.Each(t, func(t *testing.T, browser *browsertest.Browser) {
		v := openOn(t, browser, browsertest.Phone, newStage(t, crowd(30)))
		v.Tap(".pile circle", "")
		v.Tap("#device-drawer button", "p3")
		v.Await("#device h3", "p3")
		v.AwaitGone("#device-drawer", "")

		from := v.Centre(icon("p3"), "")
		v.Swipe(from, browsertest.Point{X: 40, Y: from.Y})
		v.Await("#actions", "Move p3")
		assert.Negative(t, v.status().Phones[2].Position.X)
		apart := func() float64 { return v.Centre(icon("home"), "").X - v.Centre(icon("p3"), "").X }
		before := apart()
		v.Pinch(browsertest.Point{X: 195, Y: 130}, 200, 100)
		assert.InDelta(t, before/2, apart(), 5)

		v.Tap("#saved button", "Forget")
		v.Await("#saved", "None")
		v.Tap(joinButton("HomeNet"), "")
		v.Tap("#join-fill", "")
		v.Tap("#join-submit", "")
		v.awaitJoined("HomeNet")
		v.Await("#news", "p3 joined HomeNet")
		assert.True(t, browsertest.Eval[bool](v.Tab, `["world", "side"].every((id) =>
			document.getElementById(id).scrollWidth <= innerWidth)`), "nothing sticks out")
		v.Tap("#news a", "See how")
		v.Await("#title", "p3 joined HomeNet")
	})
}

func TestTheMapWorksByKeyboardAlone(t *testing.T) {
	browsertest.Each(t, func(t *testing.T, browser *browsertest.Browser) {
		v := openOn(t, browser, browsertest.Laptop, newStage(t, world("5.1", homeRouter)))
		press := func(selector, text string) {
			v.TabTo(selector, text)
			v.Press(browsertest.Enter)
		}
		press("#device button", "Switch Wi-Fi off")
		v.Await("#device button:focus", "Switch Wi-Fi on")
		v.Press(browsertest.Enter)
		press("#device button", "Scan")
		press(joinButton("HomeNet"), "")
		v.Press("correct-horse" + browsertest.Enter)
		v.Await("#networks button:focus", "Leave")
		press("#device button", "Add a router to roam to")
		v.Await(icon("home2"), "")

		press("#list-button", "")
		v.TabTo("#device-drawer button", "phone")
		v.Press(browsertest.ArrowUp + browsertest.Enter)
		v.Await("#device h3", "home2")
		v.TabTo(`.node[data-name="phone"]`, "")
		v.Press(strings.Repeat(browsertest.ArrowRight, 17))
		v.Await("#actions", "to [4")
		v.awaitRoam()
		press("#news a", "See how")
		v.Await("#diagram:focus .row.selected", "")
		press("#tab-map", "")
		press("#saved button", "Forget")
		v.Await("#device:focus #saved", "None")
	})
}

func TestScreenshot(t *testing.T) {
	if !*update {
		t.Skip("give -update to write docs/images/map.png")
	}
	v := open(t, world(worldfile.Android15, homeRouter+campusRouter+`
  - {name: cafe, ssid: CoffeeShop, channel: 1, uplink: portal, position: [20, -15]}`))
	v.roam()
	v.act(`{"verb": "scan"}`)
	v.Await("#networks", "2 access points")
	v.Screenshot(filepath.Join(testenv.Root(t), "docs", "images", "map.png"))
}
