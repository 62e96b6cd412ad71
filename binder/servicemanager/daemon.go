package servicemanager

import (
	"fmt"
	"slices"
	"unicode/utf16"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/sim"
)

const (
	bufferSize    = 128 << 10
	maxNameLength = 127 // UTF-16 units
	firstAppUID   = 10000

	// errRefused is the daemon's one way to fail: status -1.
	errRefused = binder.ErrPermissionDenied
)

var (
	contract = &binder.Interface[*daemon]{
		Descriptor: "android.os.IServiceManager", Native: true, Bare: true,
		Source: clientSource,
		Doc: "A call to handle 0, which is always servicemanager: the directory in which services are published " +
			"and found by name.",
	}
	_            = contract.Method(1, "getService").Handle((*daemon).find)
	checkService = contract.Method(2, "checkService").Handle((*daemon).find).
			Doc("Asks servicemanager, always at handle 0, for a service by name. " +
			"The driver turns the object in the reply into a handle of the caller's own.")
	addService   = contract.Method(3, "addService").Handle((*daemon).add)
	listServices = contract.Method(4, "listServices").Handle((*daemon).list).Minor()
)

type daemon struct {
	ipc      *binder.Process
	services []*entry // oldest first
}

type entry struct {
	name    string
	addedBy sim.UID
	service binder.Binder     // nil once dead
	link    *binder.DeathLink // holds the reference to service
}

// Start makes p the host's servicemanager. It does not wait.
func Start(p *sim.Process, driver *binder.Driver) error {
	d := &daemon{ipc: binder.Config{BufferSize: bufferSize, MaxThreads: 1}.Open(p, driver)}
	if err := d.ipc.BecomeContextManager(contract.NewStub(d.ipc, d)); err != nil {
		return fmt.Errorf("start servicemanager: %w", err)
	}
	return nil
}

func (d *daemon) lookup(name string) *entry {
	if i := slices.IndexFunc(d.services, func(e *entry) bool { return e.name == name }); i >= 0 {
		return d.services[i]
	}
	return nil
}

func (d *daemon) find(data, reply *binder.Parcel) error {
	name := data.ReadString()
	if data.Err() != nil {
		return errRefused
	}
	service := d.findService(name)
	if service == nil {
		reply.WriteInt32("service", 0)
	} else {
		reply.WriteBinder("service", service)
	}
	return nil
}

// findService is do_find_service. It returns nil for a service that is unknown or dead.
func (d *daemon) findService(name string) binder.Binder {
	e := d.lookup(name)
	if e == nil || e.service == nil {
		d.ipc.Owner().Trace(pointFind, "%s: not found", name)
		return nil
	}
	d.ipc.Owner().Trace(pointFind, "%s is %s", name, e.service)
	return e.service
}

func (d *daemon) add(data, reply *binder.Parcel) error {
	name := data.ReadString()
	service := data.ReadBinder()
	data.ReadBool() // allowIsolated
	if data.Err() != nil || service == nil {
		return errRefused
	}
	if err := d.addService(name, service); err != nil {
		return err
	}
	reply.WriteInt32("status", 0)
	return nil
}

// addService is do_add_service.
func (d *daemon) addService(name string, service binder.Binder) error {
	uid, e := d.ipc.Caller().UID, d.lookup(name)
	d.ipc.Owner().Trace(pointAdd, "%s from uid %d", name, uid)
	if name == "" || len(utf16.Encode([]rune(name))) > maxNameLength {
		return errRefused
	}
	if e != nil && uid >= firstAppUID && uid != e.addedBy {
		return errRefused
	}
	link, err := service.LinkToDeath(func() {
		e.service = nil
		d.ipc.Owner().Logger("ServiceManager").Info("service '" + name + "' died")
	})
	if err != nil {
		return errRefused
	}
	if e == nil {
		e = &entry{name: name}
		d.services = append(d.services, e)
	}
	e.link.Unlink()
	e.addedBy, e.service, e.link = uid, service, link
	return nil
}

func (d *daemon) list(data, reply *binder.Parcel) error {
	index := int(data.ReadInt32())
	if data.Err() != nil || index < 0 || index >= len(d.services) {
		return errRefused
	}
	reply.WriteString("name", d.services[len(d.services)-1-index].name)
	return nil
}
