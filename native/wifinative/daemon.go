package wifinative

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/servicemanager"
	"github.com/wifistack/wifistack/sim"
)

const (
	// startTimeout is Android's 50 tries, 100 ms apart.
	startTimeout = 5 * time.Second
	// restartTimeout adds the longest that init waits before it starts a service again.
	restartTimeout = startTimeout + 5*time.Second
)

// The values of init.svc.NAME.
const (
	serviceRunning    = "running"
	serviceStopped    = "stopped"
	serviceRestarting = "restarting"
)

// daemon is one of init's services, as WifiNative depends on it. Only start waits, so the other methods are good
// on any thread.
type daemon struct {
	native *Native
	name   Daemon
	// onDemand marks one that runs only while it is needed.
	onDemand bool
	// inUse is true from start until it is lost or let go. Only then is its loss news.
	inUse bool

	losses   int
	lastLoss string
}

func (d *daemon) property() string { return "init.svc." + string(d.name) }

func (d *daemon) state() string {
	return cmp.Or(d.native.config.Properties.Get(d.property()), serviceStopped)
}

func (d *daemon) running() bool { return d.state() == serviceRunning }

func (d *daemon) control(verb string) error {
	return d.native.config.Properties.Set(verb, string(d.name))
}

// start returns once the daemon has published its service.
func (d *daemon) start() error {
	if d.running() {
		d.inUse = true
		return nil
	}
	var changed sim.Cond
	ended := false
	cancel := d.native.config.Properties.Watch(d.property(), func(state string) {
		ended = state == serviceStopped
		changed.Broadcast()
	})
	defer cancel()
	timeout := restartTimeout
	if d.state() != serviceRestarting {
		timeout = startTimeout
		err := d.control("ctl.start")
		if err != nil {
			return fmt.Errorf("start %s: %w", d.name, err)
		}
	}
	settled := func() bool { return ended || d.running() }
	d.native.proc.Scheduler().WaitUntil(&changed, "start of "+string(d.name), timeout, settled)
	d.inUse = true
	switch {
	case d.running():
		return nil
	case ended:
		d.died()
	default:
		d.hung()
	}
	return fmt.Errorf("%s did not start: logcat says why", d.name)
}

// stop lets a daemon on demand go, and kills it if it is still there.
func (d *daemon) stop() {
	d.inUse = false
	if d.state() != serviceStopped {
		d.native.warn("stop "+string(d.name), d.control("ctl.stop"))
	}
}

// check looks at the outcome of a call to the daemon, and returns it.
func (d *daemon) check(err error) error {
	switch {
	case errors.Is(err, binder.ErrTimedOut):
		d.hung()
	case errors.Is(err, binder.ErrDeadObject):
		d.died()
	default:
		return err
	}
	return fmt.Errorf("%s: %w", d.name, err)
}

func (d *daemon) died() { d.lose("died") }

// hung has init kill the daemon, which also ends the calls that other threads wait in.
func (d *daemon) hung() {
	if !d.inUse {
		return
	}
	d.lose("did not answer, and is killed")
	verb := "ctl.restart"
	if d.onDemand {
		verb = "ctl.stop"
	}
	d.native.warn("kill "+string(d.name), d.control(verb))
}

func (d *daemon) lose(how string) {
	if !d.inUse {
		return
	}
	n := d.native
	d.inUse, d.losses, d.lastLoss = false, d.losses+1, fmt.Sprintf("at %v it %s", n.proc.Now(), how)
	n.proc.Trace(traceDaemonDeath, "%s %s", d.name, how)
	n.log.Error(fmt.Sprintf("%s %s. Cleaning up internal state.", d.name, how))
	n.tell(func(listener StatusListener) { listener.OnDaemonDied(d.name) })
}

func (d *daemon) dump(out io.Writer) {
	fmt.Fprintf(out, "%s: %s, in use: %t, times lost: %d", d.name, d.state(), d.inUse, d.losses)
	if d.losses > 0 {
		fmt.Fprint(out, "; "+d.lastLoss)
	}
	fmt.Fprintln(out)
}

// frontDoor is the service of one life of a daemon, watched for its death.
type frontDoor struct {
	binder.Binder
	death *binder.DeathLink
}

// open starts the daemon if need be, and finds its service.
func (d *daemon) open(ipc *binder.Process, service string) (frontDoor, error) {
	err := d.start()
	if err != nil {
		return frontDoor{}, err
	}
	object, err := servicemanager.CheckService(ipc, service)
	if errors.Is(err, binder.ErrNameNotFound) { // it had published that when it counted as running
		d.died()
	}
	if err != nil {
		d.inUse = false
		return frontDoor{}, fmt.Errorf("find %s: %w", service, err)
	}
	death, err := object.LinkToDeath(d.died)
	if err != nil {
		object.Release()
		d.died()
		return frontDoor{}, fmt.Errorf("watch %s: %w", service, err)
	}
	return frontDoor{object, death}, nil
}

// close does nothing to the zero value.
func (f *frontDoor) close() {
	if f.Binder != nil {
		f.death.Unlink()
		f.Release()
	}
	*f = frontDoor{}
}
