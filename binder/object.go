package binder

import (
	"fmt"

	kernel "github.com/wifistack/wifistack/kernel/binder"
)

// Flags qualify a transaction.
type Flags = kernel.Flags

// OneWay sends a transaction without waiting, and without a reply.
const OneWay = kernel.OneWay

// Binder is IBinder: a reference to an object, valid in one process. It is a
// [*Local] if the object lives there and a [*Proxy] if not. Two references to
// one object are equal.
type Binder interface {
	fmt.Stringer
	// Transact sends data as it is. Recycle the reply, which is nil for a one-way call.
	Transact(code Code, data *Parcel, flags Flags) (*Parcel, error)
	// LinkToDeath has died called once, on a Binder thread, when the object's
	// process ends. It fails with ErrDeadObject if that is already known.
	LinkToDeath(died func()) (*DeathLink, error)
	// Alive reports false once a call or a notice has shown the process to be dead.
	Alive() bool
	// Acquire takes one more reference, and Release gives one up.
	Acquire()
	Release()

	process() *Process
	flatten() kernel.Object
	transact(s *signature, data *Parcel) (*Parcel, error)
}

// Local is an object in its own process: BBinder. Calls to it from there skip
// the driver and run on the calling thread.
type Local struct {
	// OnUnreferenced, if set, is called each time that the last other process
	// lets go of the object. It must not wait.
	OnUnreferenced func()

	proc       *Process
	pointer    kernel.Pointer
	descriptor string
	dumper     Dumper
	dispatch   func(Code, *Parcel) (*Parcel, *signature, error)
}

func (l *Local) String() string { return fmt.Sprintf("object %d", l.pointer) }

// Transact implements [Binder].
func (l *Local) Transact(code Code, data *Parcel, flags Flags) (*Parcel, error) {
	return l.transact(rawSignature(code, flags), data)
}

// LinkToDeath returns a link that never fires: the object dies with the listener.
func (l *Local) LinkToDeath(func()) (*DeathLink, error) { return &DeathLink{}, nil }

// Alive implements [Binder].
func (l *Local) Alive() bool { return !l.proc.owner.Exited() }

// Acquire does nothing: a Go pointer keeps a local object.
func (*Local) Acquire() {}

// Release does nothing.
func (*Local) Release() {}

func (l *Local) process() *Process { return l.proc }

func (l *Local) flatten() kernel.Object {
	return kernel.Object{Type: kernel.TypeBinder, Value: uint64(l.pointer)}
}

func (l *Local) transact(s *signature, data *Parcel) (*Parcel, error) {
	if !l.Alive() {
		return nil, ErrDeadObject
	}
	l.proc.owner.Trace(pointLocalCall, "%s", s.call.Name)
	data.unflattenAll()
	reply, _, err := l.onTransact(s.code, &Parcel{data: data.data, objects: data.objects})
	switch {
	case s.flags&OneWay != 0:
		return nil, nil
	case err != nil:
		return nil, err
	}
	reply.isReply = true
	return reply, nil
}

// Proxy stands for an object in another process: BpBinder.
type Proxy struct {
	proc   *Process
	handle kernel.Handle
	refs   int
	links  []*DeathLink
	dead   bool
}

var errReleased = fmt.Errorf("%w: the proxy was released: Acquire a Binder to keep it beyond the call that brought it",
	ErrFailedTransaction)

func (x *Proxy) String() string { return fmt.Sprintf("handle %d", x.handle) }

// Transact implements [Binder].
func (x *Proxy) Transact(code Code, data *Parcel, flags Flags) (*Parcel, error) {
	return x.transact(rawSignature(code, flags), data)
}

// Alive implements [Binder].
func (x *Proxy) Alive() bool { return !x.dead }

// Acquire implements [Binder]. It cannot revive a proxy that was fully released.
func (x *Proxy) Acquire() {
	if x.refs > 0 {
		x.refs++
	}
}

// Release implements [Binder]. The last one gives the handle back to the driver.
func (x *Proxy) Release() {
	if x.refs == 0 || x.handle == kernel.ContextManager {
		return
	}
	x.refs--
	if x.refs == 0 {
		delete(x.proc.proxies, x.handle)
		x.proc.driver.Release(x.handle)
	}
}

func (x *Proxy) process() *Process { return x.proc }

func (x *Proxy) flatten() kernel.Object {
	return kernel.Object{Type: kernel.TypeHandle, Value: uint64(x.handle)}
}

func (x *Proxy) usable() error {
	switch {
	case x.dead:
		return statusOf(kernel.ErrDead)
	case x.refs == 0:
		return errReleased
	}
	return nil
}
