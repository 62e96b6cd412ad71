package webpage_test

import (
	"flag"
	"fmt"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/browsertest"
	"github.com/wifistack/wifistack/internal/testenv"
)

var update = flag.Bool("update", false, "write the screenshot in docs/images")

func TestTheLitBytesAndTheStateAreInSightOnEveryScreen(t *testing.T) {
	for release, state := range map[worldfile.Android]string{
		worldfile.Android5: "Disconnected", worldfile.Android15: "L2Connecting",
	} {
		url := written(t, joining(t, oneRouter("HomeNet", release)))
		for _, screen := range []browsertest.Screen{
			{Width: 1280, Height: 800}, {Width: 800, Height: 600}, {Width: 390, Height: 664, Touch: true},
		} {
			t.Run(fmt.Sprint(release, screen), func(t *testing.T) {
				p := openOn(t, browsertest.Chromium, screen, url)
				p.search("SNonce")
				p.Await(".field.lit", "SNonce")
				p.awaitInSight(".field.lit, #hex > div > .lit, .row.selected .label b, #step mark")
				current := "#state-now b"
				if screen.Width > 1050 {
					current = ".state.current > span"
				}
				p.awaitInSight(current)
				assert.Equal(t, state, p.Text(current))
				assert.Equal(t, screen.Width, browsertest.Eval[int](p.Tab, "document.body.scrollWidth"))
			})
		}
	}
}

func TestReadingByTouchOnAPhone(t *testing.T) {
	shown := connect(t)
	url := written(t, shown)
	browsertest.Each(t, func(t *testing.T, b *browsertest.Browser) {
		p := openOn(t, b, browsertest.Phone, url)
		p.awaitInSight("#bar button:not(#tabs *), #bar input, #lanes button")
		p.Tap(".row", "WifiServiceImpl.addOrUpdateNetwork")
		tapped := named(t, shown, "WifiServiceImpl.addOrUpdateNetwork")
		p.awaitAt(tapped)
		from := p.Centre(".row.selected + * + .row", "")
		p.Swipe(from, from.Add(0, -100))
		assert.Equal(t, tapped.ID, p.selectedID(), "a swipe scrolls, and selects nothing")

		p.Tap("#search", "")
		p.search("SNonce")
		p.awaitAt(named(t, shown, "EAPOL-Key 2/4"))
		p.Tap(".field", "MIC: ")
		p.Await(".field.lit", "MIC: ")
		p.awaitInSight("#hex > div > .lit")
		p.Tap("#chart-button", "")
		p.awaitInSight(".state.current > span")
		p.Tap("#chart-button", "")
		p.Tap("#step .link", "")
		p.awaitStep("ieee80211_tx_control_port")
		p.Back()
		p.awaitStep("EAPOL-Key 2/4")
	})
}

func TestReadingByKeyboardAlone(t *testing.T) {
	shown := connect(t)
	url := written(t, shown)
	browsertest.Each(t, func(t *testing.T, b *browsertest.Browser) {
		p := openOn(t, b, browsertest.Laptop, url)
		const hasRing = `getComputedStyle(%s).outlineStyle !== "none"`
		tabTo := func(selector, text string) {
			p.TabTo(selector, text)
			p.Until(fmt.Sprintf(hasRing, "document.activeElement"))
		}
		p.Press("/SNonce")
		p.awaitAnswer()
		p.Press(browsertest.Escape)
		step := named(t, shown, "EAPOL-Key 2/4")
		p.awaitAt(step)
		p.Until(fmt.Sprintf(hasRing, `document.querySelector(".row.selected")`))
		p.Until(`document.activeElement.getAttribute("aria-activedescendant") ===
			document.querySelector("[role=option][aria-selected=true]").id`)

		tabTo("[role=tree]", "")
		p.Press(browsertest.ArrowUp)
		p.Await(".field.lit", "Replay counter")
		assert.Equal(t, step.ID, p.selectedID())

		// A control that Tab has reached takes Space and Enter, and keeps the focus.
		tabTo(".machine-tabs button", "WifiController")
		p.Press(" ")
		p.Await(".machine-tabs [aria-pressed=true]:focus", "WifiController")
		tabTo("#lanes button", "home")
		p.Press(browsertest.Enter)
		p.Await("#lanes [aria-expanded=true]:focus", "home")
		tabTo("#minor", "")
		p.Press(" ")
		p.Await("#minor:checked", "")
		p.Press(" ")
		tabTo("#step .link", "")
		p.Press(browsertest.Enter)
		p.awaitStep("ieee80211_tx_control_port")
		p.Await("#diagram:focus", "")
		assert.Equal(t, "Play", p.Text("#play"))

		// Once the reader steps on, Space is no longer that button's.
		tabTo("#theme", "")
		p.Press("j ")
		p.Await("#play", "Pause")
		p.Until(isLight)
	})
}

func TestScreenshot(t *testing.T) {
	if !*update {
		t.Skip("give -update to write docs/images/viewer.png")
	}
	shown := connect(t)
	shown.Title += " on Android 5.1"
	p := openTrace(t, shown, "")
	p.search("SNonce")
	p.Await(".field.lit", "SNonce")
	p.Screenshot(filepath.Join(testenv.Root(t), "docs", "images", "viewer.png"))
}
