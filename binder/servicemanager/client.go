// Package servicemanager is Binder's name service: the daemon behind handle 0,
// and the calls to it. It models cmds/servicemanager and IServiceManager.cpp in
// frameworks/native of Android 5.1.
//
// Departures: with no SELinux, the rule for who may add a service is that apps
// may not replace one that another user added. There are no isolated processes.
package servicemanager

import (
	"errors"
	"fmt"
	"time"

	"github.com/wifistack/wifistack/binder"
)

// The client waits this long for a service to appear.
const (
	getAttempts = 5
	getInterval = time.Second
)

// defaultServiceManager returns the proxy of handle 0, with an error if nobody is behind it yet.
func defaultServiceManager(p *binder.Process) (binder.Binder, error) {
	p.Owner().Trace(pointDefault, "")
	manager, err := p.ContextObject()
	if err != nil {
		err = fmt.Errorf("servicemanager is not running: %w", err)
	}
	return manager, err
}

func call(p *binder.Process, m *binder.Method[*daemon], write, read func(*binder.Parcel)) error {
	manager, err := defaultServiceManager(p)
	if err != nil {
		return err
	}
	return m.Call(manager, write, read)
}

// AddService publishes service under name, in place of any earlier one.
func AddService(p *binder.Process, name string, service binder.Binder) error {
	err := call(p, addService, func(data *binder.Parcel) {
		data.WriteString("name", name)
		data.WriteBinder("service", service)
		data.WriteBool("allowIsolated", false)
	}, nil)
	if err != nil {
		return fmt.Errorf("add service %q: %w", name, err)
	}
	return nil
}

// CheckService returns the service, which is the caller's to Release. It fails
// with binder.ErrNameNotFound if there is none or its process has died.
func CheckService(p *binder.Process, name string) (service binder.Binder, err error) {
	manager, err := defaultServiceManager(p)
	if err != nil {
		return nil, fmt.Errorf("find service %q: %w", name, err)
	}
	return check(manager, name)
}

func check(manager binder.Binder, name string) (service binder.Binder, err error) {
	write := func(data *binder.Parcel) { data.WriteString("name", name) }
	err = checkService.Call(manager, write, func(reply *binder.Parcel) {
		const missSize = 4
		if reply.Remaining() > missSize {
			service = reply.ReadBinder()
		}
	})
	if err == nil && service == nil {
		err = binder.ErrNameNotFound
	}
	if err != nil {
		return nil, fmt.Errorf("find service %q: %w", name, err)
	}
	return service, nil
}

// GetService is CheckService for a service that may still be starting. It tries
// five times, and sleeps a second after each miss.
func GetService(p *binder.Process, name string) (service binder.Binder, err error) {
	manager, _ := defaultServiceManager(p) // it may be starting too, and its handle will then reach it
	for attempt := 1; attempt <= getAttempts; attempt++ {
		p.Owner().Trace(pointGetService, "%s, try %d of %d", name, attempt, getAttempts)
		service, err = check(manager, name)
		if !errors.Is(err, binder.ErrNameNotFound) && !errors.Is(err, binder.ErrDeadObject) {
			break
		}
		p.Owner().Logger("ServiceManager").Info("Waiting for service " + name + "...")
		p.Owner().Sleep(getInterval)
	}
	return service, err
}

// ListServices returns every name ever added, newest first.
func ListServices(p *binder.Process) (names []string, err error) {
	for err == nil {
		err = call(p, listServices,
			func(data *binder.Parcel) { data.WriteInt32("index", int32(len(names))) },
			func(reply *binder.Parcel) { names = append(names, reply.ReadString()) })
	}
	if errors.Is(err, errRefused) {
		return names, nil
	}
	return nil, err
}
