package webpage_test

import (
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/emulator/viewer"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/browsertest"
	"github.com/wifistack/wifistack/sim/trace"
)

func TestSearchLandsOnWhatTeachesAWord(t *testing.T) {
	p := openTrace(t, connect(t), "")
	for _, want := range []struct{ query, step, where, field string }{
		{"SNonce", "EAPOL-Key 2/4", "the field SNonce and the explanation", "SNonce: "},
		{`"SNonce"`, "EAPOL-Key 2/4", "the field SNonce and the explanation", "SNonce: "},
		{"“replay counter”", "", "the field Replay counter", "Replay counter: "},
		{"anonce", "EAPOL-Key 1/4", "the field ANonce and the explanation", "ANonce: "},
		{"MIC", "EAPOL-Key 2/4", "the field MIC and the explanation", "MIC: "},
		{"RSN", "Association Request", "the field RSN and the explanation", "RSN: "},
		{"GTK", "wpa_supplicant_install_gtk", "the name", ""},
		{"PMF", "Association Request", "the explanation", ""},
		{"xid", "", "the field Transaction ID (xid)", "Transaction ID (xid): "},
		{"PMKID", "EAPOL-Key 1/4", "the explanation", ""},
		{"four-way handshake", "EAPOL-Key 1/4", "the explanation", ""},
		{"nonce", "", "the field ANonce", "ANonce: "},
		{"replay counter", "", "the field Replay counter", "Replay counter: "},
		{"255.255.0.0", "", "the field", "255.255.0.0"},
		{"12.7.6.5", "EAPOL-Key 4/4", "the real source", ""},
		{"kernel/nl80211/", "", "our source", ""},
		{"binder_transaction", "binder_transaction", "the name", ""},
		{"air 3/4", "EAPOL-Key 3/4", "the layer and the name", ""},
	} {
		p.follow("")
		p.Paste("#search", want.query)
		p.awaitAnswer()
		assert.Contains(t, p.Text("#step h3"), want.step, want.query)
		assert.Contains(t, p.Text("#found"), ", in "+want.where, want.query)
		p.awaitInSight(".row.selected .dot")
		if want.field != "" {
			p.Await(".field.lit", want.field)
			p.awaitInSight(".field.lit, #hex > div > .lit")
		} else {
			p.awaitInSight("#step mark")
		}
	}
}

func TestEnterGoesThroughTheMatchesBestFirst(t *testing.T) {
	p := openTrace(t, connect(t), "")
	p.search("air eapol-key")
	p.awaitStep("EAPOL-Key 1/4")
	p.Await("#found", "1 of ")
	p.Press(browsertest.Enter + browsertest.Enter)
	p.awaitStep("EAPOL-Key 3/4")
	p.Press(browsertest.Enter, browsertest.Shift)
	p.awaitStep("EAPOL-Key 2/4")
	p.Press(browsertest.Escape + "nn")
	p.awaitStep("EAPOL-Key 4/4")
	p.Click("#previous-match", "")
	p.Await("#found", "3 of ")
	p.Click("#end-search", "")
	p.AwaitGone("#results, .row.match, mark", "")
	p.awaitStep("EAPOL-Key 3/4")
}

func TestASearchWithNoMatchMovesNothing(t *testing.T) {
	shown := connect(t)
	before, start := named(t, shown, "Association Request"), named(t, shown, "EAPOL-Key 3/4")
	p := openTrace(t, shown, link(before))
	p.follow(link(start))
	p.awaitAt(start)
	const view = `document.getElementById("diagram").scrollTop + "/" + document.getElementById("sheet").offsetHeight`
	was := browsertest.Eval[string](p.Tab, view)

	// The first letters do match, and a slow typist sees that.
	p.search("binder_tr")
	p.awaitStep("binder_transaction")
	p.Press("ouble" + browsertest.Enter)
	p.Await("#results:not([aria-busy])", "No step matches")
	p.awaitAt(start)
	assert.Equal(t, was, browsertest.Eval[string](p.Tab, view))
	p.search(`(.*\`)
	p.Await("#found", "No step matches")
	p.awaitAt(start)
	p.Back()
	p.awaitAt(before)
}

func TestSearchDoesNotFindWhatIsMasked(t *testing.T) {
	for _, release := range []worldfile.Android{worldfile.Android5, worldfile.Android15} {
		p := openTrace(t, joining(t, oneRouter("HomeNet", release)), "")
		for _, secret := range []string{passphrase, "horse", hex.EncodeToString([]byte(passphrase))[:12]} {
			p.Paste("#search", secret)
			p.awaitAnswer()
			assert.Equal(t, "No step matches.", p.Text("#found"))
		}
		p.search("***")
		assert.Contains(t, p.Text("#found"), " of ")
	}
}

// repeated returns a trace with the steps of one, over and over, until it has at least n.
func repeated(one viewer.Trace, n int) viewer.Trace {
	long := viewer.Trace{Title: one.Title, Device: one.Device}
	span := one.Events[len(one.Events)-1].ID
	for round := 0; len(long.Events) < n; round++ {
		for _, e := range one.Events {
			e.ID += trace.ID(round) * span
			e.Time += time.Duration(round) * time.Second
			e.Detail += " round" + strconv.Itoa(round) + ";"
			if e.Parent != 0 {
				e.Parent += trace.ID(round) * span
			}
			long.Events = append(long.Events, e)
		}
	}
	return long
}

func TestTheLongestTraceIsSearchedWholeAndDrawnInPart(t *testing.T) {
	if testing.Short() {
		t.Skip("200,000 steps are slow to pack under the race detector")
	}
	one := connect(t)
	long := repeated(one, 200_000)
	middle := fmt.Sprintf("round%d;", len(long.Events)/len(one.Events)/2)
	p := openTrace(t, long, "")
	p.Click("#fold", "")
	p.Click("#minor", "")
	p.Press(browsertest.End)
	last := long.Events[len(long.Events)-1]
	p.Await(fmt.Sprintf(`.row.selected[data-step="%d"][data-row="%d"]`, last.ID, len(long.Events)-1), "")
	p.search(middle + " SNonce")
	p.awaitStep("EAPOL-Key 2/4")
	p.Await(".field.lit", "SNonce")
	assert.True(t, strings.HasSuffix(p.Text("#step .detail"), middle))
	assert.Less(t, len(p.Texts(".row")), 50)
}
