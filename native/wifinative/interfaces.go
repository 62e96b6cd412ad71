package wifinative

import (
	"errors"
	"fmt"
	"io"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifihal"
	"github.com/wifistack/wifistack/kernel/netdev"
)

var errNoRoom = errors.New("there is room for one such interface: tear the other down first")

func errNoIface(kind string, name Iface) error {
	return fmt.Errorf("%q is no %s: set one up first", name, kind)
}

// netIface is what the two kinds of interface share: WifiNative.Iface.
type netIface struct {
	name   Iface
	object binder.Binder // in the vendor HAL
	device *netdev.Device
	up     bool // as the listener knows it
	listen func(InterfaceEvent)
}

func (i *netIface) dump(out io.Writer, kind string) {
	fmt.Fprintf(out, "Iface:{Name=%s,Type=%s,Up=%t,Address=%s}\n", i.name, kind, i.device.IsUp(), i.device.Addr())
}

// prepare starts the daemons that every interface needs. After a failure, call stopIfUnused.
func (n *Native) prepare() error {
	n.initialize()
	err := n.hal.startChip()
	if err != nil {
		return err
	}
	return n.wificond.connect()
}

// dropOrphans ends the interfaces of a vendor HAL that has died, which its successor will not know.
func (n *Native) dropOrphans() {
	if n.hal.inUse {
		return
	}
	for _, i := range n.ifaces() {
		n.TeardownInterface(i.name)
		n.loop.Post(func() { i.listen(InterfaceDestroyed) })
	}
}

func (n *Native) ifaces() (all []*netIface) {
	if n.client != nil {
		all = append(all, &n.client.netIface)
	}
	if n.hotspot != nil {
		all = append(all, &n.hotspot.netIface)
	}
	return all
}

// createIface has the vendor HAL make an interface, and name it.
func (n *Native) createIface(
	create func(wifihal.ChipProxy) (binder.Binder, error), proxy func(binder.Binder) wifihal.APIface,
) (i netIface, err error) {
	var name string
	err = n.hal.call(func(chip wifihal.ChipProxy) (err error) {
		i.object, err = create(chip)
		if err == nil {
			name, err = proxy(i.object).GetName()
		}
		return err
	})
	i.name, i.device = Iface(name), n.config.Interfaces.ByName(name)
	if err == nil && i.device == nil {
		err = fmt.Errorf("the vendor HAL made an interface %q that the kernel does not have", name)
	}
	if err != nil && i.object != nil {
		i.object.Release()
	}
	i.up = err == nil && i.device.IsUp()
	return i, err
}

// removeIface leaves it to a lost HAL's successor to unload the driver.
func (n *Native) removeIface(i *netIface, remove func(wifihal.ChipProxy, string) error) {
	defer i.object.Release()
	if n.hal.inUse {
		n.proc.Trace(traceRemoveIface, "%s", i.name)
		n.warn("remove "+string(i.name), n.hal.check(remove(n.hal.chip, string(i.name))))
	}
}

// TeardownInterface ends an interface, and the daemons that only it needed.
func (n *Native) TeardownInterface(name Iface) {
	switch {
	case n.client != nil && n.client.name == name:
		n.proc.Trace(traceTeardown, "%s, the client's", name)
		n.tearDownClient()
	case n.hotspot != nil && n.hotspot.name == name:
		n.proc.Trace(traceTeardown, "%s, the hotspot's", name)
		n.tearDownHotspot()
	default:
		return
	}
	n.log.Info("Successfully torn down " + string(name))
	n.stopIfUnused()
}

// stopIfUnused is stopHalAndWificondIfNecessary.
func (n *Native) stopIfUnused() {
	if n.client == nil && n.hotspot == nil {
		n.wificond.release()
		n.warn("stop the vendor HAL", n.hal.stopChip())
	}
}

// deviceChanged runs in whoever made the change. By the time that the Wi-Fi thread looks, its own calls have
// returned, so it does not see an interface that went down and up again for a new address.
func (n *Native) deviceChanged(device *netdev.Device, change netdev.Change) {
	if change != netdev.Up && change != netdev.Down && change != netdev.Unregistered {
		return
	}
	for _, i := range n.ifaces() {
		if i.device == device {
			n.loop.Post(func() { n.reportState(i) })
		}
	}
}

// reportState says nothing after the vendor HAL's death, which has been reported and explains it.
func (n *Native) reportState(i *netIface) {
	switch {
	case n.find(i.name) != i || !n.hal.inUse:
	case i.device.Namespace() == nil:
		n.proc.Trace(traceDestroyed, "%s", i.name)
		n.log.Error("The interface " + string(i.name) + " is gone")
		n.TeardownInterface(i.name)
		i.listen(InterfaceDestroyed)
	case i.device.IsUp() != i.up:
		i.up = !i.up
		n.proc.Trace(traceIfaceState, "%s, up: %t", i.name, i.up)
		n.log.Info(fmt.Sprintf("Interface state changed on %s, isUp=%t", i.name, i.up))
		event := InterfaceDown
		if i.up {
			event = InterfaceUp
		}
		i.listen(event)
	}
}

// find returns nil if neither interface has the name.
func (n *Native) find(name Iface) *netIface {
	for _, i := range n.ifaces() {
		if i.name == name {
			return i
		}
	}
	return nil
}
