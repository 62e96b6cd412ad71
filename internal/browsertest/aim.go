package browsertest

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

// verdict ends the guard. A page that the press has replaced has none.
const verdict = `(window.aim?.end.abort(), window.aim?.missed ?? false)`

// aim presses the centre of an element, again if that has moved away meanwhile.
func (p *Tab) aim(selector, text string, press func(Point)) {
	p.tb.Helper()
	const tries = 10
	for range tries {
		at := p.Centre(selector, text)
		Eval[bool](p, Script(guard, selector, text))
		press(at)
		if !Eval[bool](p, verdict) {
			return
		}
	}
	p.tb.Fatalf("%s %q moved away from each of %d presses", selector, text, tries)
}
