package rsn

import "time"

// CountermeasureTime is both how close two Michael failures must be to count
// as an attack, and how long TKIP then stays out of use (12.5.2.4).
const CountermeasureTime = time.Minute

// MichaelGuard decides on TKIP's countermeasures. Michael is weak enough to
// guess, so its safety lies in allowing only two guesses a minute. The zero
// value has seen no failure. Times are on any clock of the caller's.
type MichaelGuard struct {
	watchUntil time.Duration
	pauseUntil time.Duration
}

// Fail counts a failure, and reports whether countermeasures start.
func (g *MichaelGuard) Fail(now time.Duration) bool {
	second := now < g.watchUntil
	g.watchUntil = now + CountermeasureTime
	if second {
		g.pauseUntil = now + CountermeasureTime
	}
	return second
}

// Active reports whether countermeasures are in force.
func (g *MichaelGuard) Active(now time.Duration) bool { return now < g.pauseUntil }
