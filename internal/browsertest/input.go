package browsertest

import (
	"context"

	"github.com/chromedp/chromedp/kb"
)

// Keys for [Tab.Press], which may be joined with each other and with text.
const (
	Enter      = kb.Enter
	Escape     = kb.Escape
	TabKey     = kb.Tab
	Backspace  = kb.Backspace
	Delete     = kb.Delete
	Home       = kb.Home
	End        = kb.End
	PageUp     = kb.PageUp
	PageDown   = kb.PageDown
	ArrowUp    = kb.ArrowUp
	ArrowDown  = kb.ArrowDown
	ArrowLeft  = kb.ArrowLeft
	ArrowRight = kb.ArrowRight
)

// Modifier is a key that is held during something else.
type Modifier = kb.Modifier

// The modifiers.
const (
	Alt   = kb.ModifierAlt
	Ctrl  = kb.ModifierCtrl
	Meta  = kb.ModifierMeta
	Shift = kb.ModifierShift
)

// Point is a place in the viewport, or a distance, in CSS pixels.
type Point struct{ X, Y float64 }

// Add returns the point moved by a distance.
func (p Point) Add(x, y float64) Point { return Point{p.X + x, p.Y + y} }

// line returns the points at which a hand is seen on its way.
func line(from, to Point) []Point {
	const steps = 8
	var path []Point
	for i := range steps + 1 {
		part := float64(i) / steps
		path = append(path, from.Add((to.X-from.X)*part, (to.Y-from.Y)*part))
	}
	return path
}

// Centre waits for an element as [Tab.Await] does, scrolls to it, and returns where it then is.
func (p *Tab) Centre(selector, text string) Point {
	p.tb.Helper()
	for {
		p.Await(selector, text)
		centre := Eval[*Point](p, Script(`((e) => {
			if (!e) return null;
			e.scrollIntoView({ block: "nearest", inline: "nearest", behavior: "instant" });
			const box = e.getBoundingClientRect();
			return { X: box.x + box.width / 2, Y: box.y + box.height / 2 };
		})(`+findElement+`)`, selector, text))
		if centre != nil {
			return *centre
		}
	}
}

// Click clicks the centre of an element, or whatever covers it.
func (p *Tab) Click(selector, text string, held ...Modifier) {
	p.tb.Helper()
	p.aim(selector, text, func(at Point) { p.ClickAt(at, held...) })
}

// ClickAt clicks a point.
func (p *Tab) ClickAt(at Point, held ...Modifier) {
	p.tb.Helper()
	p.do(func(ctx context.Context) error { return p.page.mouse(ctx, []Point{at}, held) })
}

// Hover moves the mouse to a point.
func (p *Tab) Hover(at Point) {
	p.tb.Helper()
	p.do(func(ctx context.Context) error { return p.page.hover(ctx, at) })
}

// Drag drags with the mouse. Firefox refuses a point outside the viewport.
func (p *Tab) Drag(from, to Point) {
	p.tb.Helper()
	p.do(func(ctx context.Context) error { return p.page.mouse(ctx, line(from, to), nil) })
}

// Wheel scrolls by a distance, with the mouse at a point.
func (p *Tab) Wheel(at, by Point, held ...Modifier) {
	p.tb.Helper()
	p.do(func(ctx context.Context) error { return p.page.wheel(ctx, at, by, held) })
}

// Tap touches the centre of an element, or whatever covers it.
func (p *Tab) Tap(selector, text string) {
	p.tb.Helper()
	p.aim(selector, text, p.TapAt)
}

// TapAt touches a point.
func (p *Tab) TapAt(at Point) {
	p.tb.Helper()
	p.do(func(ctx context.Context) error { return p.page.touch(ctx, []Point{at}) })
}

// Swipe drags with a finger.
func (p *Tab) Swipe(from, to Point) {
	p.tb.Helper()
	p.do(func(ctx context.Context) error { return p.page.touch(ctx, line(from, to)) })
}

// Pinch puts two fingers either side of a point, and changes the gap between them.
func (p *Tab) Pinch(at Point, fromGap, toGap float64) {
	p.tb.Helper()
	left := line(at.Add(-fromGap/2, 0), at.Add(-toGap/2, 0))
	right := line(at.Add(fromGap/2, 0), at.Add(toGap/2, 0))
	p.do(func(ctx context.Context) error { return p.page.touch(ctx, left, right) })
}

// Press presses one key after another, wherever the focus is.
func (p *Tab) Press(keys string, held ...Modifier) {
	p.tb.Helper()
	p.do(func(ctx context.Context) error { return p.page.press(ctx, keys, held) })
}

// Type focuses a field, and types over what it holds.
func (p *Tab) Type(selector, keys string) {
	p.tb.Helper()
	p.selectAll(selector)
	if keys == "" {
		keys = Backspace
	}
	p.Press(keys)
}

// Paste replaces what a field holds in one edit, which is quicker for a long text.
func (p *Tab) Paste(selector, text string) {
	p.tb.Helper()
	p.selectAll(selector)
	p.Run(Script(`document.activeElement.value = %s;
		document.activeElement.dispatchEvent(new InputEvent("input", { bubbles: true, inputType: "insertFromPaste" }))`,
		text))
}

func (p *Tab) selectAll(selector string) {
	p.tb.Helper()
	p.Await(selector, "")
	p.Run(Script("const field = "+findElement+"; field.focus(); field.select();", selector, ""))
}

// Choose picks the option of a list that has a value. No protocol reaches the list that a browser pops up.
func (p *Tab) Choose(selector, value string) {
	p.tb.Helper()
	p.Until(Script("[...("+findElement+").options].some((option) => option.value === %s)", selector, "", value))
	p.Run(Script("const list = "+findElement+`;
		list.value = %s;
		list.dispatchEvent(new Event("input", { bubbles: true }));
		list.dispatchEvent(new Event("change", { bubbles: true }));`, selector, "", value))
}

// TabTo presses Tab until the focus is on an element that matches a selector and holds a text.
func (p *Tab) TabTo(selector, text string) {
	p.tb.Helper()
	p.Await(selector, text)
	// Firefox lets the focus leave the page after its last element, so the way to an earlier one is Shift+Tab.
	const most = 200
	for range most {
		position := Eval[string](p, Script(`((e, focus) => {
			if (focus.matches(%s) && focus.textContent.includes(%s)) return "there";
			return focus.compareDocumentPosition(e) & Node.DOCUMENT_POSITION_FOLLOWING ? "ahead" : "behind";
		})(`+findElement+`, document.activeElement)`, selector, text, selector, text))
		switch position {
		case "there":
			return
		case "ahead":
			p.Press(TabKey)
		case "behind":
			p.Press(TabKey, Shift)
		}
	}
	p.tb.Fatalf("the Tab key does not reach %s %q", selector, text)
}
