package webpage_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/viewer"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/browsertest"
	"github.com/wifistack/wifistack/internal/job"
	"github.com/wifistack/wifistack/sim/trace"
)

func TestMain(m *testing.M) { browsertest.Main(m) }

const passphrase = "correct-horse"

// oneRouter is a world with a phone and a WPA2 router.
func oneRouter(ssid dot11.SSID, release worldfile.Android) worldfile.World {
	return worldfile.World{
		AccessPoints: []worldfile.AccessPoint{{
			Name: "home", SSID: ssid, Security: dot11.WPA2, Passphrase: passphrase, Channel: 6,
			Position: &worldfile.Position{X: 5},
		}},
		Devices: []worldfile.Device{{Name: "phone", Android: release}},
	}
}

// traceOf runs a job as `wifistack trace` does.
func traceOf(t *testing.T, j job.Job) viewer.Trace {
	t.Helper()
	outcome, err := j.Run(emulator.Options{Seed: 1, Trace: &trace.Recorder{}})
	require.NoError(t, err)
	return viewer.Trace{
		Title: j.Title, Device: outcome.Device, Android: outcome.Android,
		Events: outcome.Events, History: outcome.History,
	}
}

// joining traces the phone as it joins the first router.
func joining(t *testing.T, world worldfile.World) viewer.Trace {
	t.Helper()
	j, err := job.Connect(world, world.AccessPoints[0].SSID, job.Variation{})
	require.NoError(t, err)
	return traceOf(t, j)
}

func connect(t *testing.T) viewer.Trace {
	t.Helper()
	return joining(t, oneRouter("HomeNet", worldfile.Android5))
}

// named returns a trace's first step of that name.
func named(t *testing.T, in viewer.Trace, name string) trace.Event {
	t.Helper()
	i := slices.IndexFunc(in.Events, func(e trace.Event) bool { return e.Name == name })
	require.GreaterOrEqual(t, i, 0, "no step is called %s", name)
	return in.Events[i]
}

func link(e trace.Event) string { return fmt.Sprint("#step=", e.ID) }

// written writes a trace's page to a file, and returns its address.
func written(t *testing.T, shown viewer.Trace) string {
	t.Helper()
	file, err := os.Create(filepath.Join(t.TempDir(), "trace.html"))
	require.NoError(t, err)
	require.NoError(t, viewer.WriteHTML(file, shown))
	require.NoError(t, file.Close())
	return "file://" + file.Name()
}

// tracePage is a tab that shows a trace.
type tracePage struct{ *browsertest.Tab }

func openOn(t *testing.T, b *browsertest.Browser, screen browsertest.Screen, url string) tracePage {
	t.Helper()
	p := tracePage{b.Borrow(t, screen, url)}
	p.Await(".row.selected, #empty", "")
	return p
}

func openTrace(t *testing.T, shown viewer.Trace, fragment string) tracePage {
	t.Helper()
	return openOn(t, browsertest.Chromium, browsertest.Laptop, written(t, shown)+fragment)
}

// awaitStep waits until both the diagram and the explanation are at a step of that name.
func (p tracePage) awaitStep(name string) {
	p.Await(".row.selected", name)
	p.Await("#step h3", name)
}

// awaitAt waits until the diagram, the explanation and the address are all at a step, and its row is in sight.
func (p tracePage) awaitAt(e trace.Event) {
	p.Await(fmt.Sprintf(`.row.selected[data-step="%d"]:not(.folded)`, e.ID), e.Name)
	p.Await("#step h3", e.Name)
	p.Until(browsertest.Script("location.hash === %s", link(e)))
	p.awaitInSight(".row.selected .dot")
}

// awaitInSight waits until something matches a selector, and nothing that does is clipped, or covered by more than
// a menu.
func (p tracePage) awaitInSight(selector string) {
	p.Until(browsertest.Script(`((all) => all.length > 0 && all.every((e) => {
		const box = e.getClientRects()[0];
		const stack = box ? document.elementsFromPoint(box.x + box.width / 2, box.y + box.height / 2) : [];
		return e.contains(stack.find((other) => !other.closest("[popover]")) ?? null);
	}))([...document.querySelectorAll(%s)])`, selector))
}

func (p tracePage) selectedID() trace.ID {
	return browsertest.Eval[trace.ID](p.Tab, `Number(document.querySelector(".row.selected").dataset.step)`)
}

func (p tracePage) entries() int { return browsertest.Eval[int](p.Tab, "history.length") }

// search types over the query, and waits for the answer.
func (p tracePage) search(query string) {
	p.Type("#search", query)
	p.awaitAnswer()
}

func (p tracePage) awaitAnswer() { p.Await("#results:not([aria-busy])", "") }

// follow goes to a fragment, as a link or the address bar does.
func (p tracePage) follow(fragment string) { p.Run(browsertest.Script("location.hash = %s", fragment)) }
