package wifihal

import (
	"errors"
	"fmt"

	"go.uber.org/zap"

	aidl "github.com/wifistack/wifistack/binder/aidl/wifihal"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/internal/nlclient"
	"github.com/wifistack/wifistack/kernel/netdev"
)

// radio is one of the chip's two, with its driver and its one interface.
type radio struct {
	server *server
	module hal.Module
	name   string

	// These are good while the driver is loaded.
	device  *netdev.Device
	wdev    nlclient.Interface
	factory dot11.MAC
	iface   *iface // nil until the framework asks for it
}

func (r *radio) load(client *nlclient.Client) error {
	if !r.module.Loaded() {
		r.server.proc.Trace(traceLoad, "insmod wlan.ko for %s", r.name)
		err := r.module.Load()
		if err != nil {
			return fmt.Errorf("load the driver of %s: %w", r.name, err)
		}
	}
	wdev, err := client.Interface(r.name)
	device := r.server.config.Interfaces.ByName(r.name)
	if err == nil && device == nil {
		err = fmt.Errorf("the driver made no interface %s", r.name)
	}
	if err != nil {
		return errors.Join(err, r.unload())
	}
	r.device, r.wdev, r.factory = device, wdev, wdev.Addr
	return nil
}

func (r *radio) unload() error {
	r.iface = nil
	if !r.module.Loaded() {
		return nil
	}
	r.server.proc.Trace(traceUnload, "rmmod wlan for %s", r.name)
	err := r.module.Unload()
	if err != nil {
		return fmt.Errorf("unload the driver of %s: %w", r.name, err)
	}
	return nil
}

// setAddr leaves the interface down, as Linux changes no address of one that is up.
func (r *radio) setAddr(addr dot11.MAC) error {
	err := r.device.SetUp(false)
	if err != nil {
		return err
	}
	return r.device.SetAddr(addr)
}

// restarted hears from the driver that its watchdog has restarted the chip.
func (r *radio) restarted() {
	s := r.server
	s.proc.Trace(traceRestart, "%s", r.name)
	s.log.Error("The chip was restarted", zap.String("iface", r.name))
	s.tell(func(callback aidl.EventCallbackProxy) error { return callback.OnSubsystemRestart(aidl.ErrorUnknown) })
}
