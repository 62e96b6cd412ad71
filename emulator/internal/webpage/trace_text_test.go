package webpage_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/browsertest"
)

func TestMarkupInAnSSIDStaysText(t *testing.T) {
	// This would end the page's data, and add an element that runs a script.
	const markup = "</script><img src onerror=x()>"
	shown := joining(t, oneRouter(markup, worldfile.Android5))
	p := openTrace(t, shown, link(named(t, shown, "Association Request")))
	p.Await("#title", markup)
	p.Await(".field", markup)
	p.search("pick_network <img")
	p.Await(".row.selected", markup)
	p.Await("#step .detail", markup)
	assert.Empty(t, p.Texts("img"))
}

// glyphOrder measures each line that holds a right-to-left name, and each tooltip as a line. It counts them, and lists
// those in which the rest of the text does not run from left to right around the name, or the name the other way.
const glyphOrder = `((name) => {
	const tips = [document.title, ...[...document.querySelectorAll("[title]")].map((e) => e.title)];
	const stage = document.body.appendChild(document.createElement("div"));
	for (const tip of tips) stage.appendChild(document.createElement("p")).textContent = tip;
	const lines = [...document.querySelectorAll("#title, .label, #step h2, #step p, #step dd, .field, #lanes > *"),
		...stage.children].filter((line) => line.textContent.includes(name));
	const isReordered = (line) => {
		line.style.whiteSpace = "pre";
		const glyphs = [];
		const walker = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
		while (walker.nextNode()) {
			for (let i = 0; i < walker.currentNode.length; i++) {
				const range = new Range();
				range.setStart(walker.currentNode, i);
				range.setEnd(walker.currentNode, i + 1);
				glyphs.push(range.getBoundingClientRect());
			}
		}
		const text = line.textContent;
		const inName = (i) => text.lastIndexOf(name, i) >= 0 && i < text.lastIndexOf(name, i) + name.length;
		const drawn = [...glyphs.keys()].filter((i) => glyphs[i].width > 0);
		return drawn.some((i) => drawn.some((j) => {
			const backwards = inName(i) && inName(j) && j - i < name.length;
			return i < j && glyphs[i].x > glyphs[j].x !== backwards;
		}));
	};
	const reordered = lines.filter(isReordered).map((line) => line.textContent);
	stage.remove();
	return { Lines: lines.length, Reordered: reordered };
})(%s)`

func TestARightToLeftNameLeavesTheTextAroundItInOrder(t *testing.T) {
	type measured struct {
		Lines     int
		Reordered []string
	}
	for _, name := range []string{"רשת ביתית", "شبكة"} {
		shown := joining(t, oneRouter(dot11.SSID(name), worldfile.Android5))
		shown.Title += " 5.1"
		url := written(t, shown)
		browsertest.Each(t, func(t *testing.T, b *browsertest.Browser) {
			p := openOn(t, b, browsertest.Laptop, url)
			for _, step := range []string{"wpa_supplicant_pick_network", "Association Request"} {
				p.follow(link(named(t, shown, step)))
				p.awaitStep(step)
				p.Await(".field", "")
				got := browsertest.Eval[measured](p.Tab, browsertest.Script(glyphOrder, name))
				assert.GreaterOrEqual(t, got.Lines, 3)
				assert.Empty(t, got.Reordered)
			}
		})
	}
}

func TestJoinedEmojiStayWholeAndDisguisesAreSpelledOut(t *testing.T) {
	const family = "👨\u200d👩\u200d👧"
	for _, release := range []worldfile.Android{worldfile.Android5, worldfile.Android15} {
		shown := joining(t, oneRouter(family+"a\u200db\u202e", release))
		const want = family + `a\xe2\x80\x8db\xe2\x80\xae`
		p := openTrace(t, shown, link(named(t, shown, "Association Request")))
		p.Await("#title", want)
		p.Await(".field", want)
		p.follow(link(named(t, shown, "wpa_supplicant_pick_network")))
		p.Await(".row.selected", want)
		p.Await("#step .detail", want)
		for _, e := range shown.Events {
			assert.NotContains(t, e.Detail, `\u200d`, e.Name)
			assert.NotContains(t, e.Detail, "\u202e", e.Name)
		}
	}
}
