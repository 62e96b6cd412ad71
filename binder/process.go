package binder

import (
	"fmt"
	"time"

	kernel "github.com/wifistack/wifistack/kernel/binder"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

// Driver is a host's /dev/binder. The zero value is ready to use.
type Driver = kernel.Driver

// Stats is what the driver holds for a process.
type Stats = kernel.Stats

// Android's limits for an ordinary process.
const (
	// BufferSize is the room for all calls and replies in flight to one
	// process. One-way calls may fill half.
	BufferSize = 1<<20 - 8<<10
	// MaxThreads is the main Binder thread and the 15 that the driver may ask for.
	MaxThreads = 16
)

// Config changes a process's limits. A zero field keeps Android's.
type Config struct {
	BufferSize int
	MaxThreads int
}

// Process is a process's connection to Binder: ProcessState and, for each of
// its threads, IPCThreadState.
type Process struct {
	owner   *sim.Process
	driver  *kernel.Proc
	library *library

	lastPointer uint64
	exported    map[kernel.Pointer]*Local
	proxies     map[kernel.Handle]*Proxy
	frames      map[*sim.Task]frame // the threads that are serving a call
	callTimeout time.Duration

	loop *sim.Loop // if set, there is no pool
	pool pool
}

type pool struct {
	limit, started int
	ready          int // threads that will look for work without being woken
	idle           int
	wake           sim.Cond
}

// Open connects p to the driver. Threads start as calls arrive.
func Open(p *sim.Process, driver *Driver) *Process { return Config{}.Open(p, driver) }

// Open is [Open] with other limits.
func (c Config) Open(p *sim.Process, driver *Driver) *Process {
	proc := &Process{
		owner: p, library: &libbinderSteps, callTimeout: sim.Forever, pool: pool{limit: MaxThreads},
		exported: map[kernel.Pointer]*Local{}, proxies: map[kernel.Handle]*Proxy{}, frames: map[*sim.Task]frame{},
	}
	if c.MaxThreads > 0 {
		proc.pool.limit = c.MaxThreads
	}
	if c.BufferSize <= 0 {
		c.BufferSize = BufferSize
	}
	proc.driver = driver.Open(p, c.BufferSize, kernel.Hooks{Work: proc.wake, Release: proc.unexport})
	return proc
}

// Owner returns the process that opened the driver.
func (p *Process) Owner() *sim.Process { return p.owner }

// Stats returns what the driver holds for the process.
func (p *Process) Stats() Stats { return p.driver.Stats() }

// SetCallTimeout makes the process's calls fail with ErrTimedOut if no reply
// comes in time. The default, as in Android, is sim.Forever.
func (p *Process) SetCallTimeout(timeout time.Duration) { p.callTimeout = timeout }

// ServeOn makes loop handle calls and death notices, in place of a thread pool:
// setupPolling and handlePolledCommands. Call it before handing out any object.
func (p *Process) ServeOn(loop *sim.Loop) { p.loop = loop }

// NewParcel returns an empty parcel that keeps its field names if tracing is on.
func (p *Process) NewParcel() *Parcel {
	const typicalSize = 128
	parcel := &Parcel{data: make([]byte, 0, typicalSize), sender: p}
	if p.owner.Tracing() {
		parcel.layout = &layout{open: make([]trace.Field, 1)}
	}
	return parcel
}

// BecomeContextManager makes object the host's handle 0. The process's steps then
// carry the names of servicemanager's own small Binder library.
func (p *Process) BecomeContextManager(object *Local) error {
	if err := p.driver.BecomeContextManager(object.pointer); err != nil {
		return err
	}
	p.exported[object.pointer] = object
	p.library = &contextManagerSteps
	return nil
}

// ContextObject returns handle 0, servicemanager. The first use pings it.
func (p *Process) ContextObject() (Binder, error) {
	if x := p.proxies[kernel.ContextManager]; x != nil {
		return x, nil
	}
	p.owner.Trace(pointContextObject, "handle 0")
	x := p.proxyFor(kernel.ContextManager)
	return x, Ping(x)
}

// proxyFor is getStrongProxyForHandle. It returns the handle's one proxy, with a reference for the caller.
func (p *Process) proxyFor(handle kernel.Handle) *Proxy {
	p.owner.Trace(pointProxyForHandle, "handle %d", handle)
	x := p.lookupHandle(handle)
	if x == nil {
		x = &Proxy{proc: p, handle: handle}
		p.proxies[handle] = x
		_ = p.driver.Acquire(handle) // fails only for the dead, which the first call reports
	}
	x.refs++
	return x
}

// lookupHandle returns nil if the handle has no proxy yet.
func (p *Process) lookupHandle(handle kernel.Handle) *Proxy {
	x := p.proxies[handle]
	if x == nil {
		p.owner.Trace(pointLookupHandle, "no proxy yet")
	} else {
		p.owner.Trace(pointLookupHandle, "a proxy exists")
	}
	return x
}

func (p *Process) unexport(pointer kernel.Pointer) {
	object := p.exported[pointer]
	delete(p.exported, pointer)
	if object != nil && object.OnUnreferenced != nil {
		object.OnUnreferenced()
	}
}

// wake finds a thread for the work that the driver has just queued.
func (p *Process) wake() {
	switch pool := &p.pool; {
	case p.loop != nil:
		p.loop.Post(p.handlePolled)
	case p.driver.Pending() <= pool.ready:
	case pool.idle > 0:
		pool.idle--
		pool.ready++
		pool.wake.Signal()
	case pool.started < pool.limit:
		pool.started++
		pool.ready++
		p.owner.Go(fmt.Sprintf("Binder_%X", pool.started), p.joinThreadPool)
	}
}

func (p *Process) handlePolled() {
	p.owner.Trace(pointPolled, "work waiting: %d", p.driver.Pending())
	work, ok := p.driver.Next()
	if ok {
		p.execute(work)
		free(work)
	}
}

func (p *Process) joinThreadPool() {
	for pool := &p.pool; ; {
		pool.ready--
		work, ok := p.driver.Next()
		if !ok {
			pool.idle++
			p.owner.Scheduler().WaitThen(&pool.wake, "Binder work", p.joinThreadPool)
			return
		}
		p.execute(work)
		pool.ready++ // first, because freeing a one-way call queues the next
		free(work)
	}
}

func (p *Process) execute(work kernel.Work) {
	if work.Transaction != nil {
		p.serve(work.Transaction)
	} else if x := p.proxies[work.Died]; x != nil {
		x.sendObituary()
	}
}

func free(work kernel.Work) {
	if work.Transaction != nil {
		work.Transaction.Free()
	}
}
