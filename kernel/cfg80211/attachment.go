package cfg80211

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/netdev"
)

// attachment is how an interface appears to the rest of the kernel: as a [netdev.Device], or as a [bareDevice].
type attachment interface {
	Name() string
	Index() netdev.Index
	Addr() dot11.MAC
	Namespace() *netdev.Namespace
	IsUp() bool
	IsBridged() bool

	SetUp(up bool) error
	SetCarrier(carrier bool)
	SetLink(link netdev.Link)
	MoveTo(target *netdev.Namespace) error
	Unregister()
}

// bareDevice is a wireless device without a netdev. It carries no packets, and only nl80211 can see it.
type bareDevice struct {
	ops  netdev.Ops
	name string
	addr dot11.MAC
	ns   *netdev.Namespace
	up   bool
}

func (d *bareDevice) Name() string                 { return d.name }
func (d *bareDevice) Addr() dot11.MAC              { return d.addr }
func (d *bareDevice) Namespace() *netdev.Namespace { return d.ns }
func (d *bareDevice) IsUp() bool                   { return d.up }
func (d *bareDevice) Unregister()                  { d.ns = nil }
func (*bareDevice) Index() netdev.Index            { return 0 }
func (*bareDevice) IsBridged() bool                { return false }
func (*bareDevice) SetCarrier(bool)                {}
func (*bareDevice) SetLink(netdev.Link)            {}

func (d *bareDevice) SetUp(up bool) error {
	switch {
	case up == d.up:
	case up:
		if err := d.ops.Open(); err != nil {
			return err
		}
	default:
		d.ops.Stop()
	}
	d.up = up
	return nil
}

func (d *bareDevice) MoveTo(target *netdev.Namespace) error {
	d.ns = target
	return d.SetUp(false)
}

// attach gives the interface the attachment that its type has.
func (i *Interface) attach(name string, addr dot11.MAC) (attachment, error) {
	if i.kind == P2PDevice {
		return &bareDevice{ops: netdevOps{i}, name: name, addr: addr, ns: i.wiphy.ns}, nil
	}
	return i.wiphy.ns.Register(name, addr, netdevOps{i})
}

// SetRunning starts or stops an interface that has no netdev to bring up.
func (c control) SetRunning(running bool) error {
	if c.i.kind != P2PDevice {
		return linux.EOPNOTSUPP
	}
	return c.i.dev.SetUp(running)
}

// Netdev returns the network interface, or nil for a [P2PDevice].
func (i *Interface) Netdev() *netdev.Device {
	dev, _ := i.dev.(*netdev.Device)
	return dev
}

// Name returns the interface's name, for logs.
func (i *Interface) Name() string { return i.dev.Name() }

// Addr returns the interface's address.
func (i *Interface) Addr() dot11.MAC { return i.dev.Addr() }

// SetCarrier reports that the link has come or gone.
func (i *Interface) SetCarrier(carrier bool) { i.dev.SetCarrier(carrier) }

// netdevOps stands between the netdev and the driver, as Linux's netdevice notifier does.
type netdevOps struct{ i *Interface }

func (n netdevOps) Open() error {
	switch {
	case n.i.wiphy.rfkill.Blocked():
		return linux.ERFKILL
	case n.i.addrTaken(n.i.dev.Addr()):
		return linux.ENOTUNIQ
	case !n.i.fitsAs(n.i.declared):
		return linux.EBUSY
	case n.i.kind == APVLAN && n.i.Parent() == nil:
		return linux.ENOLINK
	}
	err := n.i.ops.Open()
	if err == nil {
		n.i.joinNamedMesh()
	}
	return err
}

// Parent returns the access point that a VLAN belongs to: the one that is up with the same address. It may be nil.
func (i *Interface) Parent() *Interface {
	for _, other := range i.wiphy.interfaces {
		if other.kind == AP && other.dev.IsUp() && other.dev.Addr() == i.dev.Addr() {
			return other
		}
	}
	return nil
}

// closeVLANs takes an access point's VLANs down before it goes.
func (i *Interface) closeVLANs() {
	for _, other := range i.wiphy.interfaces {
		if other.kind == APVLAN && other.Parent() == i {
			_ = other.dev.SetUp(false) // going down cannot fail
		}
	}
}

func (n netdevOps) Stop() {
	n.i.idle()
	n.i.ops.Stop()
	if s := n.i.wiphy.scan; s != nil && s.iface == n.i {
		s.finish(true)
	}
}

func (n netdevOps) Transmit(frame []byte) { n.i.ops.Transmit(frame) }

// AddrOps is for a driver whose stations can take another address without going down.
type AddrOps interface {
	// ChangeAddr is EBUSY while the station is scanning, joining or staying on a channel.
	ChangeAddr(iface *Interface, addr dot11.MAC) error
}

func (n netdevOps) ChangeAddr(addr dot11.MAC) error {
	switch i := n.i; {
	case !i.wiphy.desc.Features.Has(FeatureLiveAddr), i.Netdev().HasCarrier():
		return linux.EBUSY
	case i.kind != Station:
		return linux.EOPNOTSUPP
	case i.addrTaken(addr):
		return linux.ENOTUNIQ
	default:
		return i.wiphy.ops.(AddrOps).ChangeAddr(i, addr)
	}
}

func (n netdevOps) MayBridge() bool { return mayBridge(n.i.kind, n.i.tx.FourAddress) }

// mayBridge keeps out those that, with three addresses, can send only in their own name.
func mayBridge(kind IfType, fourAddress bool) bool {
	return kind.Role() != Station && kind != AdHoc && kind != OCB || fourAddress
}
