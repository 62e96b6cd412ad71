package browsertest

import "context"

// A live page may move an element between the moment that a test finds it and the press. A person would see that
// and aim again. The guard keeps such a press from the page, and notes the miss.
const guard = `((find) => {
	window.aim?.end.abort();
	const aim = (window.aim = { missed: false, end: new AbortController() });
	const isUnder = ({ clientX: x, clientY: y }) => {
		const box = find()?.getBoundingClientRect();
		return box && box.left - 1 <= x && x <= box.right + 1 && box.top - 1 <= y && y <= box.bottom + 1;
	};
	const watch = (event) => {
		// A button acts on release, so it must still be there then.
		const decides = event.type === "pointerdown" || (event.type === "pointerup" && find()?.matches("button, a"));
		if (decides && !isUnder(event)) aim.missed = true;
		if (!aim.missed) return;
		event.stopImmediatePropagation();
		event.preventDefault();
	};
	for (const type of ["pointerdown", "mousedown", "pointerup", "mouseup", "touchend", "click"]) {
		addEventListener(type, watch, { capture: true, passive: false, signal: aim.end.signal });
	}
	return true;
})(() => ` + findElement + `)`

// missed ends the guard, and gives its verdict.
func (p *Tab) missed() bool {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	text, _ := p.evaluate(ctx, `(window.aim?.end.abort(), window.aim?.missed)`) // a press that hit may load a new page
	return text == "true"
}

// aim presses the centre of an element, again if that has moved away meanwhile.
func (p *Tab) aim(selector, text string, press func(Point)) {
	p.tb.Helper()
	const tries = 10
	for range tries {
		at := p.Centre(selector, text)
		Eval[bool](p, Script(guard, selector, text))
		press(at)
		missed := p.missed()
		if !missed {
			return
		}
	}
	p.tb.Fatalf("%s %q moved away from each of %d presses", selector, text, tries)
}
