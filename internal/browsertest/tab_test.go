package browsertest

import (
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestMain(m *testing.M) { Main(m) }

const testPage = `<!doctype html><meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">
<input id="field"><button onclick="note('click ' + event.shiftKey)">Press</button>
<a download="note.txt" href="data:text/plain,saved">Save</a> <a href="#next">Next</a>
<div id="pad" style="height: 300px; touch-action: none"></div><p id="notes"></p>
<script>
const note = (text) => notes.append(text + ";");
pad.onpointerup = (e) => note(e.pointerType + " up at " + Math.round(e.clientX));
pad.onwheel = (e) => note("wheel " + Math.sign(e.deltaY));
</script>`

// serve serves the page under /home/, and a worker that runs its query.
func serve(t *testing.T, b *Browser) string {
	t.Helper()
	b.find(t)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/home/worker.js" {
			w.Header().Set("Content-Type", "text/javascript")
			_, _ = io.WriteString(w, r.FormValue("run"))
			return
		}
		_, _ = io.WriteString(w, testPage)
	}))
	t.Cleanup(server.Close)
	return server.URL + "/home/"
}

func TestAClickFollowsAButtonThatMovesAway(t *testing.T) {
	Each(t, func(t *testing.T, b *Browser) {
		p := b.Open(t, serve(t, b))
		presses := 0
		p.aim("button", "Press", func(at Point) {
			Eval[string](p, `field.style.width = "400px"`) // the field now lies where the button was
			p.ClickAt(at)
			presses++
		})
		assert.Equal(t, 2, presses)
		assert.Equal(t, "click false;", p.Text("#notes"))
	})
}

func TestInputReachesThePage(t *testing.T) {
	Each(t, func(t *testing.T, b *Browser) {
		p := b.Open(t, serve(t, b))
		p.Type("#field", "old")
		p.Type("#field", "Né w!x"+ArrowLeft+Delete)
		assert.Equal(t, "Né w!", Eval[string](p, "field.value"))
		p.Press("a", Ctrl)
		p.Press("z")
		assert.Equal(t, "z", Eval[string](p, "field.value"))
		p.Paste("#field", "pasted")
		assert.Equal(t, "pasted", Eval[string](p, "field.value"))
		p.Click("button", "Press", Shift)
		p.TabTo("#field", "")
		p.TabTo("button", "Press")
		p.Press(Enter + " ")
		p.Drag(Point{50, 100}, Point{90, 100})
		p.Wheel(Point{50, 100}, Point{0, 40})
		p.Await("#notes", "click true;click false;click false;mouse up at 90;wheel 1;")

		p.Click("a", "Save")
		saved := p.Download()
		text, err := os.ReadFile(saved)
		require.NoError(t, err)
		assert.Equal(t, "note.txt saved", filepath.Base(saved)+" "+string(text))

		p.Click("a", "Next")
		p.Until(`location.hash === "#next"`)
		p.Back()
		assert.NotContains(t, p.URL(), "#next")
		p.Prefer(Dark)
		p.Reload()
		assert.Empty(t, p.Text("#notes"))
		p.Screenshot(filepath.Join(t.TempDir(), "page.png"))
	})
}

func TestTouchReachesThePage(t *testing.T) {
	Each(t, func(t *testing.T, b *Browser) {
		p := b.OpenOn(t, Phone, serve(t, b))
		assert.Equal(t, Phone.Width, Eval[int](p, "innerWidth"))
		p.Tap("button", "Press")
		p.Await("#notes", "click false;")
		p.Swipe(Point{50, 100}, Point{150, 100})
		p.Await("#notes", "touch up at 150;")
		p.Pinch(Point{200, 150}, 40, 200)
		p.Await("#notes", "touch up at 100;")
		p.Await("#notes", "touch up at 300;")
	})
}

func TestMisdeedsAreWitnessed(t *testing.T) {
	const inWorker = `new Worker("worker.js?run=" + encodeURIComponent(%s))`
	misdeeds := map[string]string{
		"page logs":       `console.log("page logs")`,
		"page throws":     `setTimeout(() => { throw new Error("page throws") })`,
		"/page-fetches":   `fetch("/page-fetches")`,
		"worker logs":     Script(inWorker, `console.log("worker logs")`),
		"worker throws":   Script(inWorker, `throw new Error("worker throws")`),
		"/worker-fetches": Script(inWorker, `fetch("/worker-fetches")`),
	}
	Each(t, func(t *testing.T, b *Browser) {
		p := b.Open(t, serve(t, b))
		for _, script := range misdeeds {
			p.Run(script)
		}
		for complaint := range misdeeds {
			seen := poll(func(context.Context) bool {
				return strings.Contains(strings.Join(p.witness.unexpected(), "\n"), complaint)
			})
			assert.True(t, seen, complaint)
		}
		for complaint := range misdeeds {
			p.Allow(complaint)
		}
	})
}
