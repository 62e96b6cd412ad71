package browsertest

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Screen is the size of a page in CSS pixels, and whether it is worked by touch.
type Screen struct {
	Width, Height int
	Touch         bool
}

// The usual screens.
var (
	Laptop = Screen{Width: 1280, Height: 720}
	Phone  = Screen{Width: 390, Height: 844, Touch: true}
)

// Scheme is the colour scheme that the system prefers.
type Scheme string

// The colour schemes.
const (
	Light Scheme = "light"
	Dark  Scheme = "dark"
)

// Tab is a page with storage of its own. Its test fails if the page or a worker of it writes to the console,
// throws, or asks for anything that is not under an address that the test has gone to.
type Tab struct {
	tb        testing.TB
	page      page
	witness   *witness
	downloads string
}

// Open opens an address on a [Laptop].
func (b *Browser) Open(tb testing.TB, url string) *Tab {
	tb.Helper()
	return b.OpenOn(tb, Laptop, url)
}

// OpenOn opens an address on a screen, in the light scheme.
func (b *Browser) OpenOn(tb testing.TB, screen Screen, url string) *Tab {
	tb.Helper()
	browser := b.running(tb)
	p := &Tab{tb: tb, witness: &witness{}, downloads: tb.TempDir()}
	var err error
	p.page, err = browser.newPage(p.witness, p.downloads)
	require.NoError(tb, err)
	tb.Cleanup(func() {
		complaints := p.witness.unexpected()
		p.page.close()
		assert.Empty(tb, complaints, "the page complained")
	})
	p.Resize(screen)
	p.Prefer(Light)
	p.Navigate(url)
	return p
}

// For returns the same tab for a subtest, where a page is slow to load.
func (p *Tab) For(tb testing.TB) *Tab {
	lent := *p
	lent.tb = tb
	return &lent
}

func (p *Tab) do(step func(context.Context) error) {
	p.tb.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	require.NoError(p.tb, step(ctx))
}

// Allow expects the complaints that hold one of the parts, whenever they are made.
// Chromium reports a server that has gone with "net::ERR_", and a refusal with "Failed to load resource".
func (p *Tab) Allow(parts ...string) { p.witness.allow(parts) }

// Requests returns the addresses that the page and its workers have asked for.
func (p *Tab) Requests() []string { return p.witness.requested() }

// Navigate goes to an address.
func (p *Tab) Navigate(url string) {
	p.tb.Helper()
	p.witness.addHome(url)
	p.do(func(ctx context.Context) error { return p.page.navigate(ctx, url) })
}

// Reload loads the page again.
func (p *Tab) Reload() {
	p.tb.Helper()
	p.do(p.page.reload)
}

// Back goes back in the history, and waits for the address to change.
func (p *Tab) Back() {
	p.tb.Helper()
	p.travel("history.back()")
}

// Forward undoes [Tab.Back].
func (p *Tab) Forward() {
	p.tb.Helper()
	p.travel("history.forward()")
}

func (p *Tab) travel(call string) {
	p.tb.Helper()
	from := p.URL()
	p.Run("setTimeout(() => " + call + ")")
	p.Until(Script("location.href !== %s", from))
}

// URL returns the page's address.
func (p *Tab) URL() string {
	p.tb.Helper()
	return Eval[string](p, "location.href")
}

// Resize changes the screen.
func (p *Tab) Resize(screen Screen) {
	p.tb.Helper()
	p.do(func(ctx context.Context) error { return p.page.resize(ctx, screen) })
}

// Prefer changes the system's colour scheme. Firefox has one for all its tabs.
func (p *Tab) Prefer(scheme Scheme) {
	p.tb.Helper()
	p.do(func(ctx context.Context) error { return p.page.prefer(ctx, scheme) })
	p.Until(Script("matchMedia(%s).matches", "(prefers-color-scheme: "+string(scheme)+")"))
}

// Script puts each value into format as a JavaScript string.
func Script(format string, values ...string) string {
	quoted := make([]any, len(values))
	for i, value := range values {
		quoted[i], _ = json.Marshal(value) // any string can be marshalled
	}
	return fmt.Sprintf(format, quoted...)
}

func (p *Tab) evaluate(ctx context.Context, expression string) (string, error) {
	return p.page.evaluate(ctx, "(async () => JSON.stringify((await ("+expression+"\n)) ?? null))()")
}

// Eval returns an expression's value, which crosses as JSON. It awaits a promise.
func Eval[T any](p *Tab, expression string) T {
	p.tb.Helper()
	var value T
	p.do(func(ctx context.Context) error {
		text, err := p.evaluate(ctx, expression)
		if err != nil {
			return fmt.Errorf("%s: %w", expression, err)
		}
		return json.Unmarshal([]byte(text), &value)
	})
	return value
}

// Run runs statements for their effect. They may await.
func (p *Tab) Run(statements string) {
	p.tb.Helper()
	Eval[struct{}](p, "(async () => {"+statements+"\n})()")
}

// poll reports whether something became true before patience ran out.
func poll(done func(context.Context) bool) bool {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	ticker := time.NewTicker(20 * time.Millisecond)
	defer ticker.Stop()
	for !done(ctx) {
		select {
		case <-ticker.C:
		case <-ctx.Done():
			return false
		}
	}
	return true
}

// Until waits for an expression to be true. One that throws is not yet true: the page may be loading.
func (p *Tab) Until(expression string) {
	p.tb.Helper()
	var thrown error
	met := poll(func(ctx context.Context) bool {
		text, err := p.evaluate(ctx, "!!(await ("+expression+"))")
		if ctx.Err() == nil {
			thrown = err
		}
		return text == "true"
	})
	if !met {
		p.tb.Fatalf("waiting for %s (last error: %v)\nThe page says:\n%.4000s",
			expression, thrown, Eval[string](p, "document.body.innerText"))
	}
}

const findElement = `[...document.querySelectorAll(%s)].find((e) => e.checkVisibility() && e.textContent.includes(%s))`

// Await waits for a visible element that matches a selector and holds a text.
func (p *Tab) Await(selector, text string) {
	p.tb.Helper()
	p.Until(Script(findElement, selector, text))
}

// AwaitGone waits until there is no such element.
func (p *Tab) AwaitGone(selector, text string) {
	p.tb.Helper()
	p.Until("!" + Script(findElement, selector, text))
}

// Texts returns the text of each element that matches.
func (p *Tab) Texts(selector string) []string {
	p.tb.Helper()
	return Eval[[]string](p, Script(`[...document.querySelectorAll(%s)].map((e) => e.textContent)`, selector))
}

// Text returns the text of all the elements that match.
func (p *Tab) Text(selector string) string {
	p.tb.Helper()
	return strings.Join(p.Texts(selector), "")
}

// Screenshot writes a PNG file.
func (p *Tab) Screenshot(path string) {
	p.tb.Helper()
	p.do(func(ctx context.Context) error {
		image, err := p.page.screenshot(ctx)
		if err != nil {
			return err
		}
		return os.WriteFile(path, image, 0o644)
	})
}

// Download waits for the page to have saved a file, and moves it to a folder of the test's. It returns the path.
func (p *Tab) Download() string {
	p.tb.Helper()
	var name string
	saved := poll(func(context.Context) bool {
		name = finishedDownload(p.downloads)
		return name != ""
	})
	require.True(p.tb, saved, "nothing was downloaded")
	path := filepath.Join(p.tb.TempDir(), name)
	require.NoError(p.tb, os.Rename(filepath.Join(p.downloads, name), path))
	return path
}

// finishedDownload returns the name of a folder's one file, once the browser has given up its working names.
func finishedDownload(folder string) string {
	files, err := os.ReadDir(folder)
	if err != nil || len(files) != 1 {
		return ""
	}
	name := files[0].Name()
	info, err := files[0].Info()
	if err != nil || info.Size() == 0 {
		return ""
	}
	if strings.HasPrefix(name, ".") || strings.HasSuffix(name, ".crdownload") || strings.HasSuffix(name, ".part") {
		return ""
	}
	return name
}
