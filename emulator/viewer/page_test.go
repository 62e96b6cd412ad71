package viewer_test

import (
	"fmt"

	"github.com/wifistack/wifistack/sim/trace"
)

func link(e trace.Event) string { return fmt.Sprint("#step=", e.ID) }

// awaitStep waits until both the diagram and the explanation are at a step of that name.
func (p *tab) awaitStep(name string) {
	p.t.Helper()
	p.await(".row.selected", name)
	p.await("#step h3", name)
}

func (p *tab) search(words string) {
	p.t.Helper()
	p.click("#search", "")
	p.press(words)
}
