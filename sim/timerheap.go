package sim

import "time"

// alarm is a timer's place in the queue. It repeats the timer's time, so that
// ordering thousands of timers touches none of them.
type alarm struct {
	when  time.Duration
	seq   uint64
	timer *Timer
}

func (a alarm) before(b alarm) bool { return a.when < b.when || a.when == b.when && a.seq < b.seq }

// timerHeap has the earliest alarm first. It is the scheduler's innermost loop,
// which is why it does without container/heap and its interface calls.
type timerHeap []alarm

// fanOut is the number of children of an alarm. Four halve the depth.
const fanOut = 4

// set adds an alarm, in place of its timer's earlier one.
func (h *timerHeap) set(a alarm) {
	if a.timer.slot == 0 {
		*h = append(*h, a)
		a.timer.slot = len(*h)
		a.timer.enlist()
	}
	h.settle(a, a.timer.slot-1)
}

func (h *timerHeap) remove(t *Timer) {
	hole, end := t.slot-1, len(*h)-1
	last := (*h)[end]
	(*h)[end], t.slot = alarm{}, 0
	*h = (*h)[:end]
	t.delist()
	if hole < end {
		h.settle(last, hole)
	}
}

// settle moves a hole up or down to where a belongs, and puts a there.
func (h timerHeap) settle(a alarm, hole int) {
	for hole > 0 && a.before(h[(hole-1)/fanOut]) {
		parent := (hole - 1) / fanOut
		h.put(h[parent], hole)
		hole = parent
	}
	for first := hole*fanOut + 1; first < len(h); first = hole*fanOut + 1 {
		earliest := first
		for child := first + 1; child < min(first+fanOut, len(h)); child++ {
			if h[child].before(h[earliest]) {
				earliest = child
			}
		}
		if !h[earliest].before(a) {
			break
		}
		h.put(h[earliest], hole)
		hole = earliest
	}
	h.put(a, hole)
}

func (h timerHeap) put(a alarm, i int) { h[i], a.timer.slot = a, i+1 }
