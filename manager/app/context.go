// Package app is an app's view of the phone: the [Context] through which it
// finds system services and hears their broadcasts. The managers are built on it.
//
// It models ContextImpl and LoadedApk in frameworks/base of Android 5.1. When
// system_server dies, Android restarts every app. Here an app lives on: its
// Context finds the new services and registers its receivers again.
package app

import (
	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/binder/servicemanager"
	"github.com/wifistack/wifistack/sim"
)

// Context is one process of an app.
type Context struct {
	ipc       *binder.Process
	services  map[string]binder.Binder // each kept by a death link
	receivers []*Receiver
	main      *sim.Loop  // nil until needed
	retry     *sim.Timer // likewise
}

// New opens the Binder driver for p, whose uid says which app it is.
func New(p *sim.Process, driver *binder.Driver) *Context {
	return &Context{ipc: binder.Open(p, driver), services: map[string]binder.Binder{}}
}

// Process returns the app's process.
func (c *Context) Process() *sim.Process { return c.ipc.Owner() }

// Binder returns the process's connection to the driver.
func (c *Context) Binder() *binder.Process { return c.ipc }

// Service returns a system service, and waits up to five seconds for one that
// is starting. The Context keeps the reference: ask again for each call, and
// get the new service after a restart.
func (c *Context) Service(name string) (binder.Binder, error) {
	service, err := c.lookUp(name, servicemanager.GetService)
	if err == nil {
		c.registerAgain() // before the caller asks for something that a broadcast answers
	}
	return service, err
}

func (c *Context) lookUp(
	name string, find func(*binder.Process, string) (binder.Binder, error),
) (binder.Binder, error) {
	if service := c.services[name]; service != nil && service.Alive() {
		return service, nil
	}
	c.Process().Trace(pointSystemService, "%s", name)
	service, err := find(c.ipc, name)
	if err != nil {
		return nil, err
	}
	defer service.Release()
	if c.services[name] != service {
		if _, err := service.LinkToDeath(c.retryLater); err != nil {
			return nil, err
		}
		c.services[name] = service
	}
	return service, nil
}

func (c *Context) activityManager() (activity.ManagerProxy, error) {
	service, err := c.Service(activity.ServiceName)
	return activity.ManagerProxy{Binder: service}, err
}

// SendBroadcast sends intent to the receivers that hold required, or to all if that is "".
func (c *Context) SendBroadcast(intent activity.Intent, required activity.Permission) error {
	manager, err := c.activityManager()
	if err != nil {
		return err
	}
	return manager.BroadcastIntent(intent, required, false)
}

// Sticky returns the last sticky broadcast with that action, or nil.
func (c *Context) Sticky(action string) (*activity.Intent, error) {
	manager, err := c.activityManager()
	if err != nil {
		return nil, err
	}
	return manager.RegisterReceiver(nil, []string{action})
}

// Post has fn called on the app's main thread, after what is already queued there. fn may wait.
func (c *Context) Post(fn func()) { c.mainLoop().Post(fn) }

func (c *Context) mainLoop() *sim.Loop {
	if c.main == nil {
		c.main = c.Process().NewLoop()
		c.Process().Go("main", c.main.Serve)
	}
	return c.main
}
