package sim

import (
	"iter"
	"runtime"
)

// worker is a coroutine, which lends its stack to one task after another. A switch between coroutines never
// involves Go's own scheduler.
type worker struct {
	task  *Task // nil once the task has no more use for the stack
	next  func() (struct{}, bool)
	stop  func()
	yield func(struct{}) bool
}

// maxSpareWorkers is more than one request keeps busy on its way through the layers.
const maxSpareWorkers = 32

func newWorker() *worker {
	w := new(worker)
	w.next, w.stop = iter.Pull(func(yield func(struct{}) bool) {
		w.yield = yield
		growStack()
		for wanted := true; wanted; {
			w.task.run()
			w.task = nil
			wanted = yield(struct{}{})
		}
	})
	return w
}

// growStack gives a new worker the stack that most come to need. Go would get
// there in steps, each of which walks and copies every frame so far.
//
//go:noinline
func growStack() {
	var frame [5 << 10]byte
	runtime.KeepAlive(&frame)
}

// workerPool holds the workers that have no task.
type workerPool []*worker

// take returns the worker that was last in use, whose stack is still in the processor's cache.
func (p *workerPool) take(t *Task) *worker {
	if len(*p) == 0 {
		*p = append(*p, newWorker())
	}
	last := len(*p) - 1
	w := (*p)[last]
	*p = (*p)[:last]
	w.task = t
	return w
}

func (p *workerPool) put(w *worker) {
	if len(*p) == maxSpareWorkers {
		w.stop()
		return
	}
	*p = append(*p, w)
}

func (p *workerPool) close() {
	for _, w := range *p {
		w.stop()
	}
	*p = nil
}
