package webpage_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/browsertest"
	"github.com/wifistack/wifistack/internal/tracefmt"
	"github.com/wifistack/wifistack/sim/trace"
)

func TestSelectionAndLinkSurviveEveryChangeOfView(t *testing.T) {
	shown := connect(t)
	rows := tracefmt.Summarise(shown.Events, shown.Device)
	fold := rows[slices.IndexFunc(rows, func(row tracefmt.Row) bool { return len(row.Folded) > 2 })]
	repeat := shown.Events[slices.IndexFunc(shown.Events, func(e trace.Event) bool { return e.ID == fold.Folded[1] })]
	hidden := named(t, shown, "binder_transaction")
	require.True(t, hidden.Minor)

	p := openTrace(t, shown, "")
	for _, step := range []trace.Event{hidden, repeat, named(t, shown, "wpa_receive")} {
		p.follow(link(step))
		p.awaitAt(step)
		entries := p.entries()
		toggle := func(selector, text string) {
			for range 2 {
				p.Click(selector, text)
				p.awaitAt(step)
			}
		}
		toggle("#minor", "")
		toggle("#fold", "")
		toggle("#lanes button", "home")
		p.Click("#filter-button", "")
		toggle("#layer-filter label", string(step.Layer))
		toggle("#device-filter label", step.Device)
		p.Press(browsertest.Escape)
		assert.Equal(t, entries, p.entries())
	}
}

func TestAHiddenStepIsShownAloneAndSaysSo(t *testing.T) {
	shown := connect(t)
	hidden := named(t, shown, "binder_transaction")
	p := openTrace(t, shown, link(hidden))
	p.awaitAt(hidden)
	p.Await("#step .badge", "housekeeping")
	assert.Len(t, p.Texts(".row.minor"), 1)

	const top = `document.querySelector(".row.selected").getBoundingClientRect().top`
	p.follow(link(named(t, shown, "EAPOL-Key 2/4")))
	p.awaitStep("EAPOL-Key 2/4")
	before := browsertest.Eval[float64](p.Tab, top)
	p.Click("#minor", "")
	assert.InDelta(t, before, browsertest.Eval[float64](p.Tab, top), 1, "the row stays where it is on the screen")
}

func TestBackUndoesJumpsButNotSteps(t *testing.T) {
	shown := connect(t)
	url, start := written(t, shown), named(t, shown, "Association Request")
	browsertest.Each(t, func(t *testing.T, b *browsertest.Browser) {
		p := openOn(t, b, browsertest.Laptop, url+link(start))
		here := func() trace.Event {
			id := p.selectedID()
			return shown.Events[slices.IndexFunc(shown.Events, func(e trace.Event) bool { return e.ID == id })]
		}
		entries := p.entries()
		p.Press(strings.Repeat("j", 8) + strings.Repeat("k", 7))
		p.Click(".row:has(+ .row.selected)", "")
		p.awaitAt(start)
		require.Equal(t, entries, p.entries())

		visited := []trace.Event{start}
		for _, jump := range []func(){
			func() { p.Press("c") },
			func() { p.Press("e") },
			func() { p.Click("#step .link", "") },
			func() { p.search("SNonce") },
			func() { p.Press(browsertest.Enter) },
			func() { p.Click(".row.selected + * + * + * + * + .row", "") },
			func() { p.follow(link(start)) },
			func() { p.Press(browsertest.Home) },
		} {
			last := visited[len(visited)-1]
			jump()
			p.Await(fmt.Sprintf(`.row.selected:not([data-step="%d"])`, last.ID), "")
			visited = append(visited, here())
			p.awaitAt(here())
		}
		assert.Equal(t, entries+len(visited)-1, p.entries())
		for _, step := range slices.Backward(visited[:len(visited)-1]) {
			p.Back()
			p.awaitAt(step)
		}
		for _, step := range visited[1:] {
			p.Forward()
			p.awaitAt(step)
		}
	})
}

func TestBackReturnsToWhereTheSteppingEnded(t *testing.T) {
	shown := connect(t)
	p := openTrace(t, shown, "")
	p.Press("jj" + browsertest.End)
	p.Back()
	p.awaitAt(named(t, shown, "WifiServiceImpl.addOrUpdateNetwork"))
}

func TestABadLinkSaysSo(t *testing.T) {
	shown := connect(t)
	p := openTrace(t, shown, "#step=99999")
	p.Await("#notice", "The link names step 99999, but this trace has no such step.")
	p.awaitStep(shown.Events[0].Name)

	good := named(t, shown, "EAPOL-Key 1/4")
	for bad, spelled := range map[string]string{
		"": `""`, "-1": `"-1"`, "1.5": `"1.5"`, "0x200": `"0x200"`, "1": "step 1,", "<b>\u202e": `"%3Cb%3E%E2%80%AE"`,
		strings.Repeat("x", 5000): strings.Repeat("x", 24) + `…"`,
	} {
		p.follow(link(good))
		p.AwaitGone("#notice", "")
		p.follow("#step=" + bad)
		p.Await("#notice", spelled)
		p.awaitStep(good.Name)
	}
}
