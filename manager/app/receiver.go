package app

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/binder/servicemanager"
	"github.com/wifistack/wifistack/sim"
)

// retryInterval is how often an app with receivers looks for a new system_server.
const retryInterval = time.Second

// Receiver is a registered BroadcastReceiver.
type Receiver struct {
	ctx     *Context
	actions []string
	stub    *binder.Local
	manager binder.Binder // the service that knows of it; nil once unregistered
}

// dispatcher is LoadedApk.ReceiverDispatcher.
type dispatcher func(activity.Intent)

func (d dispatcher) PerformReceive(intent activity.Intent, initialSticky bool) error {
	intent.InitialSticky = initialSticky
	d(intent)
	return nil
}

// RegisterReceiver has onReceive called on the app's main thread for each
// broadcast with one of the actions, starting with the sticky ones. It may wait.
func (c *Context) RegisterReceiver(onReceive func(activity.Intent), actions ...string) (*Receiver, error) {
	r := &Receiver{ctx: c}
	err := r.register(actions, func(intent activity.Intent) {
		c.mainLoop().Post(func() {
			wanted := r.accept(intent)
			if wanted {
				onReceive(intent)
			}
		})
	})
	if err != nil {
		return nil, err
	}
	return r, nil
}

func (r *Receiver) register(actions []string, dispatch dispatcher) error {
	if len(actions) == 0 {
		return errors.New("register a receiver: name at least one action")
	}
	manager, err := r.ctx.activityManager()
	if err == nil {
		r.actions = slices.Clone(actions)
		r.stub = activity.NewReceiverStub(r.ctx.ipc, dispatch)
		r.manager = manager.Binder
		_, err = manager.RegisterReceiver(r.stub, actions)
	}
	if err != nil {
		r.manager = nil
		return fmt.Errorf("register a receiver: %w", err)
	}
	r.ctx.receivers = append(r.ctx.receivers, r)
	return nil
}

// accept drops a broadcast that was on its way when the receiver was unregistered.
func (r *Receiver) accept(intent activity.Intent) bool {
	if p := r.ctx.Process(); r.manager != nil && p.Tracing() {
		p.Trace(pointReceive, "%s", intent.Brief())
	}
	return r.manager != nil
}

// Unregister stops the receiver, even for broadcasts that are on their way.
func (r *Receiver) Unregister() {
	manager := activity.ManagerProxy{Binder: r.manager}
	if r.manager == nil {
		return
	}
	r.manager = nil
	r.ctx.receivers = slices.DeleteFunc(r.ctx.receivers, func(other *Receiver) bool { return other == r })
	_ = manager.UnregisterReceiver(r.stub) // a dead service has already forgotten it
}

func (r *Receiver) orphaned() bool { return r.manager != nil && !r.manager.Alive() }

// registerAgain introduces the receivers to a new system_server, if there is one.
func (c *Context) registerAgain() {
	if !slices.ContainsFunc(c.receivers, (*Receiver).orphaned) {
		return
	}
	defer c.retryLater()
	service, err := c.lookUp(activity.ServiceName, servicemanager.CheckService)
	if err != nil {
		return
	}
	for _, r := range slices.Clone(c.receivers) {
		if dead := r.manager; r.orphaned() {
			r.manager = service
			_, err := activity.ManagerProxy{Binder: service}.RegisterReceiver(r.stub, r.actions)
			if err != nil && r.manager == service {
				r.manager = dead
			}
		}
	}
}

func (c *Context) retryLater() {
	if !slices.ContainsFunc(c.receivers, (*Receiver).orphaned) {
		return
	}
	if c.retry == nil {
		c.retry = c.mainLoop().NewTimer(c.registerAgain)
	}
	c.retry.Reset(retryInterval)
}

// Watcher is a receiver that keeps its broadcasts until they are asked for.
type Watcher struct {
	receiver Receiver
	queue    *sim.Queue[activity.Intent]
}

// Watch starts to collect the broadcasts with these actions, the sticky ones
// first. Call it before the request that they answer.
func (c *Context) Watch(actions ...string) (*Watcher, error) {
	w := &Watcher{receiver: Receiver{ctx: c}, queue: sim.NewQueue[activity.Intent](c.Process(), "a broadcast")}
	err := w.receiver.register(actions, func(intent activity.Intent) {
		wanted := w.receiver.accept(intent)
		if wanted {
			w.queue.Put(intent)
		}
	})
	if err != nil {
		return nil, err
	}
	return w, nil
}

// Next returns the oldest broadcast not yet returned. If none comes in time the
// error is a sim.ErrTimeout.
func (w *Watcher) Next(timeout time.Duration) (activity.Intent, error) {
	return w.Until(timeout, func(activity.Intent) bool { return true })
}

// Until is Next that passes over broadcasts until one matches.
func (w *Watcher) Until(timeout time.Duration, match func(activity.Intent) bool) (activity.Intent, error) {
	p := w.receiver.ctx.Process()
	for start, left := p.Now(), timeout; ; {
		intent, ok := w.queue.Get(left)
		switch {
		case ok && match(intent):
			return intent, nil
		case !ok && w.receiver.manager == nil:
			return activity.Intent{}, fmt.Errorf("wait for %v: the watcher is closed", w.receiver.actions)
		case !ok:
			return activity.Intent{}, fmt.Errorf("wait %v for %v: %w", timeout, w.receiver.actions, sim.ErrTimeout)
		case timeout != sim.Forever:
			left = max(timeout-(p.Now()-start), sim.NoWait)
		}
	}
}

// Close unregisters the watcher and ends any wait on it.
func (w *Watcher) Close() {
	w.receiver.Unregister()
	w.queue.Close()
}
