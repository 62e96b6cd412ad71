package sim

import "time"

// The real clock keeps two rules, so that a busy machine or a pause makes a
// world late but never changes what happens in it:
//
//   - Time moves timer by timer, and only once every task waits. An answer that
//     is on its way inside the world always beats the timeout that waits for it.
//   - A world that is late catches up at a bounded speed. Programs outside still
//     get a good part of each wait in which to answer.

const (
	// shortWait is too little time for an outside program to answer in.
	shortWait = time.Millisecond
	// hiccup is the most that the clock counts of a long computation or a pause.
	hiccup = 5 * time.Millisecond
)

// looks is when the world last looked outside, by its own clock and by the wall clock.
type looks struct{ lastLook, lastLookWall time.Duration }

// catchUpSpeed is how much faster than the wall clock a late world may run.
// It grows with the lag, so that a pause of an hour is made up in seconds.
func catchUpSpeed(lag time.Duration) time.Duration { return 2 + lag/time.Second }

// waitOutside runs when every task waits. It sleeps until the next timer or
// outside input, and takes one step.
func (s *Scheduler) waitOutside() {
	next, wall := s.nextTimer(), time.Since(s.epoch)
	if next <= wall && next-s.poller.lastLook < shortWait {
		s.fireNext()
		return
	}
	speed := catchUpSpeed(wall - s.now)
	timeout := max(next-wall, 0)
	if next-s.now >= shortWait {
		timeout = max(timeout, (next-s.now)/speed)
	}
	timeout = min(timeout, time.Hour)
	woken := s.poller.wait(timeout)

	wall = time.Since(s.epoch)
	reached := min(wall, next)
	if woken {
		elapsed := wall - s.poller.lastLookWall
		if elapsed > timeout+hiccup {
			elapsed = hiccup
		}
		reached = min(reached, s.now+speed*elapsed)
	}
	s.now = max(s.now, reached)
	s.streak, s.poller.lastLook, s.poller.lastLookWall = 0, s.now, wall
	if woken {
		s.lookOutside()
	}
	if s.runnable.Len() == 0 && next <= s.now {
		s.fireNext()
	}
}

func (s *Scheduler) nextTimer() time.Duration {
	if len(s.timers) == 0 {
		return Forever
	}
	return s.timers[0].when
}

// lookOutside takes in what programs and other goroutines have sent.
func (s *Scheduler) lookOutside() {
	s.cause, s.poller.lastLook = 0, s.now
	s.poller.poll(&s.sockets.drained)
	s.admit()
}

const (
	// endlessSteps, for each task, is more than any instant's work that is going to end.
	endlessSteps = 1000
	// rescueEvery is how many steps such a world takes between rescues.
	rescueEvery = 256
)

// rescue keeps the timers and the outside served in a world that never settles.
// The virtual clock reports that as stuck, but here a user may be waiting to interrupt it.
func (s *Scheduler) rescue() {
	if s.streak%rescueEvery != 0 || s.streak < endlessSteps*(100+s.tasks) {
		return
	}
	s.lookOutside()
	if s.nextTimer() <= time.Since(s.epoch) {
		streak := s.streak
		s.fireNext()
		s.streak = streak
	}
}
