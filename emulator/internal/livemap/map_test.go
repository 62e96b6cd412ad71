package livemap_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/internal/browsertest"
)

func TestThirtyPhonesAreListedFoundAndPickedFromTheirPile(t *testing.T) {
	v := open(t, crowd(30))
	v.Await(".pile", "29 phones")
	assert.Len(t, v.Texts("#device-drawer li"), 31)

	v.Type("#device-search", "P17")
	v.Await("#device-drawer p", "1 phone")
	v.Press(browsertest.Enter)
	v.Await("#device h3", "p17")
	v.Drag(v.Centre(icon("p17"), ""), v.Centre(icon("home"), "").Add(150, -150))
	v.Await("#actions", "Move p17")
	assert.Positive(t, v.status().Phones[16].Position.Y)

	v.Click(".pile circle", "")
	v.Await("#device-drawer p", "In this pile: 29 phones")
	assert.NotContains(t, v.Text("#device-drawer"), "p17")
	v.Click("#device-drawer button", "p23")
	v.Await("#device h3", "p23")
	v.Await(".pile", "28 phones")

	v.Type("#device-search", "nobody")
	v.Await("#device-drawer", "No device matches")
}

// pixelsApart returns how far the phone is drawn from its router.
func (v visit) pixelsApart() float64 {
	return v.Centre(icon("home"), "").X - v.Centre(icon("phone"), "").X
}

const farRouter = "\n  - {name: home, ssid: HomeNet, position: [20, 0]}"

func TestTheMapZoomsAndFits(t *testing.T) {
	v := open(t, world("5.1", farRouter))
	fitted := v.pixelsApart()
	v.Click("#zoom-in", "")
	assert.InDelta(t, fitted*1.6, v.pixelsApart(), 1)
	v.Click("#zoom-out", "")
	v.Click("#zoom-out", "")
	assert.InDelta(t, fitted/1.6, v.pixelsApart(), 1)

	v.Wheel(v.Centre(icon("phone"), ""), browsertest.Point{Y: -2000})
	v.Await("#out-of-sight", "1 device out of sight")
	assert.True(t, v.onMap("phone"), "it is under the mouse")
	v.Click("#zoom-fit", "")
	assert.InDelta(t, fitted, v.pixelsApart(), 1)
	v.AwaitGone("#out-of-sight", "")

	before := v.Centre(icon("home"), "")
	v.TabTo("#map", "")
	v.Press(browsertest.ArrowRight)
	assert.InDelta(t, before.X-20, v.Centre(icon("home"), "").X, 1)
}

func TestNoDeviceGetsLost(t *testing.T) {
	v := open(t, world("5.1", farRouter))
	for _, beyond := range []browsertest.Point{{X: 1270, Y: 300}, {X: 1, Y: 1}, {X: 400, Y: 719}} {
		v.Drag(v.Centre(icon("phone"), ""), beyond)
		assert.True(t, v.onMap("phone"), beyond)
	}
	v.Press(strings.Repeat(browsertest.ArrowDown, 30))
	v.Await("#out-of-sight", "1 device")
	assert.True(t, v.onMap("phone"), "the view goes along")
	v.Click("#out-of-sight", "")
	assert.True(t, v.onMap("home"))

	v.ctl("move home 5000,5000")
	v.Await("#out-of-sight", "1 device")
	v.Type("#device-search", "homenet"+browsertest.Enter)
	v.Await("#device h3", "home")
	assert.True(t, v.onMap("home"))
}

func TestAThousandPhonesAreAFewPiles(t *testing.T) {
	var text strings.Builder
	text.WriteString("access_points:" + homeRouter + "\ndevices:\n")
	for n := range 1000 {
		fmt.Fprintf(&text, "  - {name: p%d, wifi: false, position: [%d, %d]}\n", n, n%40*2, n/40*2)
	}
	v := open(t, text.String())
	v.Await("#list-button", "1,001")
	assert.Less(t, len(v.Texts(".node")), 100)
	v.Click("#device-drawer button", "Show more (901 left)")
	v.Await("#device-drawer button", "801 left")
	v.Type("#device-search", "p777"+browsertest.Enter)
	v.Await("#device h3", "p777")
	v.Press("++++++")
	v.Await(".node", "p778")
}

func TestNoLabelCoversAnotherOrADevice(t *testing.T) {
	v := open(t, `
access_points:
  - {name: home, ssid: HomeNet, position: [5, 0]}
  - {name: north, ssid: A-name-that-takes-a-lot-of-room, position: [0, 9]}
  - {name: west, ssid: West, position: [-8, 0]}
devices: [{name: phone}, {name: above, position: [2, 5]}, {name: below, position: [-3, -4]}]`)
	v.Await(".node .name", "phone")
	assert.Empty(t, browsertest.Eval[[]string](v.Tab, `[...document.querySelectorAll(".node text")].filter((label) => {
		const box = label.getBoundingClientRect();
		const touches = (other) => Math.min(box.right, other.right) - Math.max(box.left, other.left) > 4 &&
			Math.min(box.bottom, other.bottom) - Math.max(box.top, other.top) > 4;
		const others = [...document.querySelectorAll(".node text, .node circle")].filter((other) => other !== label);
		return others.some((other) => touches(other.getBoundingClientRect()));
	}).map((label) => label.textContent)`))
}
