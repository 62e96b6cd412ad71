package browsertest

import (
	"context"
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// lent has the tab of each browser that tests take turns with. Its tb is nil while nobody has it.
var lent = map[*Browser]*Tab{}

// Borrow is [Browser.OpenOn] for a test that needs one tab at a time, is not parallel, and saves no download. A new tab
// costs a browser about a second of CPU time, so it lends the same one each time, with its web storage emptied. Its
// history may have older entries. A tab that was borrowed before is not to be used again.
func (b *Browser) Borrow(tb testing.TB, screen Screen, url string) *Tab {
	tb.Helper()
	browser := b.running(tb)
	b.takeBack()
	p := &Tab{tb: tb, witness: &witness{}, downloads: tb.TempDir()}
	if spare := lent[b]; spare != nil {
		p.page = spare.page
		p.witness = spare.witness
	} else {
		var err error
		p.page, err = browser.newPage(p.witness, p.downloads)
		require.NoError(tb, err)
	}
	lent[b] = p
	tb.Cleanup(func() {
		if lent[b] == p {
			b.takeBack()
		}
	})
	p.Resize(screen)
	p.Prefer(Light)
	p.Navigate(url)
	return p
}

// takeBack ends a test's turn with the tab. It closes one that cannot be made as good as new.
func (b *Browser) takeBack() {
	p := lent[b]
	if p == nil || p.tb == nil {
		return
	}
	assert.Empty(p.tb, p.witness.unexpected(), "the page complained")
	if p.tb.Failed() || p.wipe() != nil {
		p.page.close()
		delete(lent, b)
		return
	}
	lent[b] = &Tab{page: p.page, witness: p.witness}
}

func (p *Tab) wipe() error {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	if _, err := p.evaluate(ctx, "[localStorage.clear(), sessionStorage.clear()]"); err != nil {
		return err
	}
	if err := p.page.navigate(ctx, "about:blank"); err != nil {
		return err
	}
	// The next page must not find the mouse over anything.
	if err := p.page.hover(ctx, Point{}); err != nil {
		return err
	}
	p.witness.forget()
	return p.makeRoomInHistory(ctx)
}

// forgetful is a page whose protocol can empty its history.
type forgetful interface {
	forgetHistory(ctx context.Context) error
}

// makeRoomInHistory is for the tests that count entries, of which a browser keeps only 50.
func (p *Tab) makeRoomInHistory(ctx context.Context) error {
	if page, ok := p.page.(forgetful); ok {
		return page.forgetHistory(ctx)
	}
	isShort, err := p.evaluate(ctx, "history.length < 25")
	if err == nil && isShort != "true" {
		return errors.New("the history is too long")
	}
	return err
}

func (w *witness) forget() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.homes, w.allowed, w.complaints, w.requests = nil, nil, nil, nil
}
