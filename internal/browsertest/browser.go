// Package browsertest drives pages in real browsers: Chromium through its DevTools protocol, and Firefox
// through WebDriver BiDi. Both are started so that they can reach loopback only.
//
// A package's tests share one process of each browser, so its TestMain must call [Main].
package browsertest

import (
	"context"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// patience is how long a page may take to do anything, on a busy machine.
const patience = time.Minute

// Browser is a kind of browser. The first test to open a tab starts it, or skips if it is not installed.
type Browser struct {
	Name string

	find  func(testing.TB) string
	start func(path string) (process, error)

	once    sync.Once
	process process
	err     error
}

// The browsers.
var (
	Chromium = &Browser{Name: "Chromium", find: findChromium, start: startChromium}
	Firefox  = &Browser{Name: "Firefox", find: findFirefox, start: startFirefox}
)

// process is a running browser.
type process interface {
	// newPage opens a blank page that shares no storage with another, and saves its downloads in a folder.
	newPage(w *witness, downloads string) (page, error)
	stop()
}

// page is what a protocol must do for a [Tab].
type page interface {
	navigate(ctx context.Context, url string) error
	reload(ctx context.Context) error
	// evaluate returns the string that an expression's promise yields.
	evaluate(ctx context.Context, expression string) (string, error)
	resize(ctx context.Context, screen Screen) error
	prefer(ctx context.Context, scheme Scheme) error
	screenshot(ctx context.Context) ([]byte, error)
	press(ctx context.Context, keys string, held []Modifier) error
	// mouse presses the button at a path's first point, and lets go at its last.
	mouse(ctx context.Context, path []Point, held []Modifier) error
	hover(ctx context.Context, at Point) error
	wheel(ctx context.Context, at, by Point, held []Modifier) error
	// touch moves one finger along each path. The paths are equally long.
	touch(ctx context.Context, paths ...[]Point) error
	close()
}

// Main runs a package's tests, and then stops the browsers that they started.
func Main(m *testing.M) {
	m.Run()
	for _, b := range []*Browser{Chromium, Firefox} {
		if b.process != nil {
			b.process.stop()
		}
	}
}

// Each runs a test once in each browser.
func Each(t *testing.T, test func(*testing.T, *Browser)) {
	t.Helper()
	for _, b := range []*Browser{Chromium, Firefox} {
		t.Run(b.Name, func(t *testing.T) { test(t, b) })
	}
}

func (b *Browser) running(tb testing.TB) process {
	tb.Helper()
	path := b.find(tb)
	b.once.Do(func() { b.process, b.err = b.start(path) })
	require.NoError(tb, b.err, "starting %s", b.Name)
	return b.process
}
