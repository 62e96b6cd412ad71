// Package netdev is the kernel's list of network interfaces: the meeting point
// of a driver below and the network protocols above.
//
// It models struct net_device and net/core/dev.c in Linux. Unlike Linux it has
// no queueing disciplines and no rtnetlink: emulated processes call it directly,
// as they would the SIOCSIFFLAGS family of ioctls.
package netdev

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
)

// Index is an interface's number within its namespace, from 1.
type Index uint32

// Ops is what a driver does for an interface, after struct net_device_ops.
type Ops interface {
	// Open is called when the interface goes up, and may refuse.
	Open() error
	// Stop is called when the interface goes down.
	Stop()
	// Transmit sends an Ethernet frame, which it may keep. It must not wait.
	Transmit(frame []byte)
}

// BridgeOps is for a driver whose interface cannot always be a bridge's port, as IFF_DONT_BRIDGE says in Linux.
type BridgeOps interface {
	// MayBridge reports whether the interface can now send frames in other hosts' names.
	MayBridge() bool
}

// AddrOps is for a driver whose interface can take another address while it is up, as IFF_LIVE_ADDR_CHANGE says.
type AddrOps interface {
	// ChangeAddr is called before an interface that is up gets the address, and may refuse.
	ChangeAddr(addr dot11.MAC) error
}

// Link is the kind of frame that an interface delivers.
type Link uint16

// The kinds of link, as ARPHRD values.
const (
	Ethernet Link = linux.ARPHRD_ETHER
	Radiotap Link = linux.ARPHRD_IEEE80211_RADIOTAP // a monitor interface
)

// Device is a network interface.
type Device struct {
	ns       *Namespace
	ops      Ops
	name     string
	index    Index
	addr     dot11.MAC
	permAddr dot11.MAC
	link     Link
	up       bool
	carrier  bool
	bridged  bool

	receivers []*receiver
	borrowers []*func(frame []byte)
}

// Name returns the interface's name, such as wlan0.
func (d *Device) Name() string { return d.name }

// Index returns the interface's number.
func (d *Device) Index() Index { return d.index }

// Addr returns the hardware address.
func (d *Device) Addr() dot11.MAC { return d.addr }

// PermAddr returns the hardware address that the interface was made with.
func (d *Device) PermAddr() dot11.MAC { return d.permAddr }

// Link returns the kind of frame that the interface delivers.
func (d *Device) Link() Link { return d.link }

// Namespace returns the namespace that the interface is in, or nil once it is unregistered.
func (d *Device) Namespace() *Namespace { return d.ns }

// IsUp reports whether the interface is administratively up.
func (d *Device) IsUp() bool { return d.up }

// HasCarrier reports whether the interface has a link: it is associated, or runs an access point.
func (d *Device) HasCarrier() bool { return d.carrier }

// SetUp brings the interface up or down.
func (d *Device) SetUp(up bool) error {
	switch {
	case d.ns == nil:
		return linux.ENODEV
	case up == d.up:
		return nil
	case up:
		if err := d.ops.Open(); err != nil {
			return err
		}
		d.up = true
		d.ns.notify(d, Up)
	default:
		d.ops.Stop()
		d.up, d.carrier = false, false
		d.ns.notify(d, Down)
	}
	return nil
}

// SetAddr changes the hardware address. An interface that is up needs [AddrOps].
func (d *Device) SetAddr(addr dot11.MAC) error {
	ops, live := d.ops.(AddrOps)
	switch {
	case d.up && !live:
		return linux.EBUSY
	case addr.IsGroup() || addr.IsZero():
		return linux.EADDRNOTAVAIL
	case d.up:
		if err := ops.ChangeAddr(addr); err != nil {
			return err
		}
	}
	d.addr = addr
	d.ns.notify(d, AddrChanged)
	return nil
}

// IsBridged reports whether the interface is a bridge's port.
func (d *Device) IsBridged() bool { return d.bridged }

// SetBridged is a bridge's taking the interface as a port, or letting it go.
func (d *Device) SetBridged(bridged bool) error {
	if ops, ok := d.ops.(BridgeOps); ok && bridged && !ops.MayBridge() {
		return linux.EOPNOTSUPP
	}
	d.bridged = bridged
	return nil
}

// SetCarrier is the driver's report of the link coming or going.
func (d *Device) SetCarrier(carrier bool) {
	if carrier != d.carrier {
		d.carrier = carrier
		d.ns.notify(d, CarrierChanged)
	}
}

// SetLink is the driver's report that the interface became, or ceased to be, a monitor.
func (d *Device) SetLink(link Link) {
	if link != d.link {
		d.link = link
		d.ns.notify(d, LinkChanged)
	}
}

// Transmit hands the driver an Ethernet frame, which it may keep.
func (d *Device) Transmit(frame []byte) error {
	if !d.up {
		return linux.ENETDOWN
	}
	d.ops.Transmit(frame)
	return nil
}

// receiver is a subscriber that may keep frames.
type receiver struct {
	wants func(frame []byte) bool
	take  func(frame []byte)
}

// Receive is the driver's delivery of a frame, like netif_rx.
func (d *Device) Receive(frame []byte) { d.deliver(frame, false) }

// Lend is Receive for a frame in a buffer that the driver goes on to reuse. It is copied only if someone may keep it.
func (d *Device) Lend(frame []byte) { d.deliver(frame, true) }

func (d *Device) deliver(frame []byte, lent bool) {
	for _, fn := range d.borrowers {
		(*fn)(frame)
	}
	for _, r := range d.receivers {
		if !r.wants(frame) {
			continue
		}
		if lent {
			frame, lent = slices.Clone(frame), false
		}
		r.take(frame)
	}
}

// OnReceive has fn see every received frame, like a packet socket, until cancel
// is called. fn must neither wait nor change the frame.
func (d *Device) OnReceive(fn func(frame []byte)) (cancel func()) {
	return d.OnReceiveIf(func([]byte) bool { return true }, fn)
}

// OnReceiveIf is OnReceive behind a socket filter, which may only look at a frame.
func (d *Device) OnReceiveIf(wants func(frame []byte) bool, fn func(frame []byte)) (cancel func()) {
	return subscribe(&d.receivers, receiver{wants, fn})
}

// Borrow is OnReceive for an fn that is done with the frame when it returns, and that sends nothing meanwhile.
func (d *Device) Borrow(fn func(frame []byte)) (cancel func()) {
	return subscribe(&d.borrowers, fn)
}

// subscribe replaces the list on each change, so that it can change while it is being walked.
func subscribe[F any](list *[]*F, fn F) (cancel func()) {
	*list = append(slices.Clip(*list), &fn)
	return func() {
		*list = slices.DeleteFunc(slices.Clone(*list), func(other *F) bool { return other == &fn })
	}
}
