package worldfile

import (
	"cmp"
	"math"
	"sort"
	"time"
)

// Speeds, in metres a second.
const (
	walkingSpeed     = 1.4 // a person's
	slowest, fastest = 0.01, 1000
)

// Walk moves a phone or an access point in straight lines, from where it is through each point of Path.
type Walk struct {
	Name string
	Path []Position
	// Speed is in metres a second. The default is 1.4.
	Speed float64
	// Over, in place of Speed, is how long the whole walk takes.
	Over time.Duration
	// Background lets the next step begin at once, and not on arrival.
	Background bool
}

// At returns where a walk that began at start has got to after some time, and whether it is over.
func (w Walk) At(start Position, elapsed time.Duration) (at Position, arrived bool) {
	return w.From(start)(elapsed)
}

// From returns [Walk.At] for one start. It measures the path only once, so it suits a caller that asks at each stride.
func (w Walk) From(start Position) func(elapsed time.Duration) (at Position, arrived bool) {
	points := append([]Position{start}, w.Path...)
	// reached is the way that has been covered at each point.
	reached := make([]float64, len(points))
	for i, to := range w.Path {
		reached[i+1] = reached[i] + points[i].distanceTo(to)
	}
	length := reached[len(w.Path)]
	return func(elapsed time.Duration) (Position, bool) {
		covered := cmp.Or(w.Speed, walkingSpeed) * elapsed.Seconds()
		if w.Over > 0 {
			covered = length * (elapsed.Seconds() / w.Over.Seconds())
		}
		leg := sort.Search(len(w.Path), func(i int) bool { return covered < reached[i+1] })
		if leg == len(w.Path) {
			return points[leg], elapsed >= w.Over
		}
		from, to := points[leg], points[leg+1]
		along, whole := covered-reached[leg], from.distanceTo(to)
		return Position{from.X + (to.X-from.X)*along/whole, from.Y + (to.Y-from.Y)*along/whole}, false
	}
}

func (p Position) distanceTo(q Position) float64 { return math.Hypot(q.X-p.X, q.Y-p.Y) }

func walkKind() stepKind {
	return kindOf("Moves a phone or an access point along a path, over time.", []string{"walk", "path"},
		need("walk", text[string](), func(w *Walk) *string { return &w.Name }, "A phone or an access point."),
		need("path", points(), func(w *Walk) *[]Position { return &w.Path }, "The points to pass, after where it is now."),
		field("speed", speed(), func(w *Walk) *float64 { return &w.Speed }, "Default: 1.4."),
		field("over", nonZero(duration()), func(w *Walk) *time.Duration { return &w.Over }, "In place of speed: how long the whole walk takes."),
		field("background", boolean(), func(w *Walk) *bool { return &w.Background },
			"With true, the next step begins at once, and not on arrival."),
	)
}

func speed() value[float64] {
	v := number("m/s", "metres a second, like 1.4")
	v.schema = v.schema.within(slowest, fastest)
	return nonZero(v)
}

func (w Walk) check(c *checker, path string) {
	c.refer(path, "walk", w.Name, eitherOne)
	if len(w.Path) == 0 {
		c.fail(path, "path", "expected at least one point, like [[30, 0]]")
	}
	for i, point := range w.Path {
		c.position(path, indexPath("path", i), point)
	}
	if inRange := w.Speed >= slowest && w.Speed <= fastest; w.Speed != 0 && !inRange {
		c.fail(path, "speed", "expected %v to %v metres a second, found %v", slowest, fastest, w.Speed)
	}
	if w.Speed != 0 && w.Over != 0 {
		c.fail(path, "over", "give either speed or over, not both")
	}
	c.span(path, "over", w.Over)
}
