package healthd

import (
	"slices"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/battery"
	"github.com/wifistack/wifistack/binder/servicemanager"
)

// registrar is BatteryPropertiesRegistrar. Its calls run in the daemon's loop.
type registrar struct {
	*daemon
	listeners []listener
}

type listener struct {
	object binder.Binder
	link   *binder.DeathLink // holds the reference to object
}

func (r *registrar) publish(ipc *binder.Process) error {
	r.proc.Trace(tracePublish, "%s", battery.RegistrarName)
	return servicemanager.AddService(ipc, battery.RegistrarName, battery.NewRegistrarStub(ipc, r))
}

func (r *registrar) index(object binder.Binder) int {
	return slices.IndexFunc(r.listeners, func(l listener) bool { return l.object == object })
}

func (r *registrar) RegisterListener(object binder.Binder) error {
	if object == nil || r.index(object) >= 0 {
		return nil
	}
	r.proc.Trace(traceRegister, "%s", object)
	link, err := object.LinkToDeath(func() { _ = r.UnregisterListener(object) })
	if err != nil {
		return err
	}
	r.listeners = append(r.listeners, listener{object, link})
	r.batteryUpdate()
	return nil
}

func (r *registrar) UnregisterListener(object binder.Binder) error {
	if at := r.index(object); at >= 0 {
		r.listeners[at].link.Unlink()
		r.listeners = slices.Delete(r.listeners, at, at+1)
	}
	return nil
}

func (r *registrar) GetProperty(id battery.Property) (int64, error) {
	r.proc.Trace(traceRegistrarProperty, "id %d", id)
	return r.getProperty(id)
}

func (r *registrar) notifyListeners(props battery.Properties) {
	r.proc.Trace(traceNotify, "listeners: %d", len(r.listeners))
	for _, l := range r.listeners {
		err := battery.ListenerProxy{Binder: l.object}.BatteryPropertiesChanged(props)
		if err != nil && l.object.Alive() {
			r.klog.Warn("A listener missed an update", zap.Error(err))
		}
	}
}
