package wifinative

import (
	"fmt"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifihal"
)

// clientIface is the station's interface.
type clientIface struct {
	netIface
	// connectivity says that it is the supplicant's.
	connectivity bool
	handle       func(Event) // may be nil
	// powerSave is a wish that waits for low latency to end, or nil.
	powerSave *bool
}

func (c *clientIface) hal() wifihal.StaIfaceProxy { return wifihal.StaIfaceProxy{Binder: c.object} }

func (c *clientIface) kind() string {
	if c.connectivity {
		return "STA_CONNECTIVITY"
	}
	return "STA_SCAN"
}

func (n *Native) clientNamed(name Iface) (*clientIface, error) {
	if n.client == nil || n.client.name != name {
		return nil, errNoIface("client interface", name)
	}
	return n.client, nil
}

// SetupInterfaceForClientInScanMode returns an interface that is up, and that wificond can scan on.
func (n *Native) SetupInterfaceForClientInScanMode(listen func(InterfaceEvent)) (Iface, error) {
	n.proc.Trace(traceSetupClient, "without the supplicant")
	n.dropOrphans()
	if n.client != nil {
		return "", errNoRoom
	}
	err := n.createClient(listen)
	if err != nil {
		n.stopIfUnused()
		return "", fmt.Errorf("set up the client interface: %w", err)
	}
	n.log.Info("Successfully setup " + string(n.client.name) + " for scanning")
	return n.client.name, nil
}

func (n *Native) createClient(listen func(InterfaceEvent)) error {
	err := n.prepare()
	if err != nil {
		return err
	}
	n.proc.Trace(traceCreateSta, "one station fits")
	proxy := func(object binder.Binder) wifihal.APIface { return wifihal.StaIfaceProxy{Binder: object} }
	iface, err := n.createIface(wifihal.ChipProxy.CreateStaIface, proxy)
	if err != nil {
		return err
	}
	iface.listen = listen
	n.client = &clientIface{netIface: iface}
	err = n.wificond.setUpClient(iface.name)
	if err != nil {
		n.tearDownClient()
	}
	return err
}

func (n *Native) tearDownClient() {
	c := n.client
	n.stopSupplicant(c)
	n.client = nil
	n.warn("tear the interface down in wificond", n.wificond.tearDownClient())
	n.removeIface(&c.netIface, wifihal.ChipProxy.RemoveStaIface)
}

// SwitchClientInterfaceToConnectivityMode gives the interface to the supplicant, or else tears it down.
func (n *Native) SwitchClientInterfaceToConnectivityMode(name Iface) error {
	c, err := n.clientNamed(name)
	if err != nil || c.connectivity && n.supplicantDaemon.inUse {
		return err
	}
	n.proc.Trace(traceToConnectivity, "%s", name)
	n.stopSupplicant(c) // in case that one has died
	c.connectivity = true
	err = n.startSupplicant(name)
	if err != nil {
		n.TeardownInterface(name)
		return fmt.Errorf("give %s to the supplicant: %w", name, err)
	}
	n.log.Info("Successfully switched to connectivity mode on " + string(name))
	return nil
}

func (n *Native) startSupplicant(name Iface) error {
	d := n.supplicantDaemon
	err := d.start()
	if err == nil {
		err = d.check(n.supplicant.connect())
	}
	if err == nil {
		err = d.check(n.supplicant.setupIface(name))
	}
	return err
}

// SwitchClientInterfaceToScanMode takes the interface from the supplicant, and stops that.
func (n *Native) SwitchClientInterfaceToScanMode(name Iface) error {
	c, err := n.clientNamed(name)
	if err != nil || !c.connectivity {
		return err
	}
	n.proc.Trace(traceToScan, "%s", name)
	n.stopSupplicant(c)
	n.log.Info("Successfully switched to scan mode on " + string(name))
	return nil
}

func (n *Native) stopSupplicant(c *clientIface) {
	if !c.connectivity {
		return
	}
	c.connectivity, c.handle, c.powerSave = false, nil, nil
	d := n.supplicantDaemon
	if d.inUse {
		n.warn("take the interface from the supplicant", d.check(n.supplicant.teardownIface(c.name)))
	}
	d.inUse = false
	n.supplicant.terminate()
	d.stop()
}
