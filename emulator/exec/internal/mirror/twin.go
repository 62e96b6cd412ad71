//go:build linux && !portable

package mirror

import (
	"errors"
	"fmt"

	"github.com/jsimonetti/rtnetlink/v2"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/kernel/netdev"
)

// twin is an emulated interface's veth pair.
type twin struct {
	space       *space
	dev         *netdev.Device
	unsubscribe func()

	index, farIndex netdev.Index
	cable           *cable
	carrier         bool

	// reported is the host's last word. Only differences from it are applied, so
	// a report that was under way cannot undo a newer change on our side.
	reported linkState
	// obeying is set while the device follows the host, which needs no echo.
	obeying bool
}

func (t *twin) create() (err error) {
	m, host := t.space.mirror, t.space.host
	m.lastIndex++
	t.farIndex, t.carrier = m.lastIndex, false
	t.reported = linkState{name: t.dev.Name(), addr: t.dev.Addr()}
	_ = t.dev.SetBridged(false) // leaving a bridge cannot fail
	t.index, err = host.addVeth(t.dev.Name(), t.index, t.dev.Addr(), m.backstage, t.farIndex)
	if err != nil {
		return err
	}
	err = errors.Join(host.disableOffload(t.dev.Name()), m.backstage.setSilent(t.farIndex, true), t.followLink())
	var frames *cable
	if err == nil {
		frames, err = m.newCable(t.dev, t.farIndex)
	}
	if err != nil {
		return errors.Join(err, m.backstage.rtnl.Link.Delete(uint32(t.farIndex)))
	}
	t.cable = frames
	return nil
}

// deliver passes a received frame to the host.
func (t *twin) deliver(frame []byte) {
	if t.carrier {
		t.cable.deliver(frame)
	}
}

func (t *twin) destroy() error {
	t.cable.close()
	return t.space.mirror.backstage.rtnl.Link.Delete(uint32(t.farIndex))
}

// follow makes the twin match the device.
func (t *twin) follow(change netdev.Change) error {
	host, addr := t.space.host, t.dev.Addr()
	var err error
	switch {
	case change == netdev.Unregistered:
		t.unsubscribe()
		delete(t.space.twins, t.index)
		t.space.noteDeparture(t)
		return t.destroy()
	case change == netdev.LinkChanged:
		err = t.followLink()
	case t.obeying:
	case change == netdev.Up, change == netdev.Down:
		err = host.setFlag(t.index, unix.IFF_UP, t.dev.IsUp())
	case change == netdev.AddrChanged:
		err = host.setAttributes(t.index, rtnetlink.LinkAttributes{Address: addr[:]})
	case change == netdev.Renamed:
		err = host.setAttributes(t.index, rtnetlink.LinkAttributes{Name: t.dev.Name()})
	}
	return errors.Join(err, t.followCarrier())
}

func (t *twin) followLink() error {
	monitor, mtu := t.dev.Link() == netdev.Radiotap, uint32(ethernetMTU)
	if monitor {
		mtu = rawMTU
	}
	host := t.space.host
	return errors.Join(host.setSilent(t.index, monitor), host.setAttributes(t.index, rtnetlink.LinkAttributes{MTU: mtu}))
}

func (t *twin) followCarrier() error {
	carrier := t.dev.HasCarrier() || t.dev.IsUp() && t.dev.Link() == netdev.Radiotap
	if t.dev.IsUp() && t.dev.Link() != netdev.Radiotap && !t.carrier {
		t.cable.expectTraffic()
	}
	if carrier == t.carrier {
		return nil
	}
	if err := t.cable.prepare(); err != nil {
		return err
	}
	t.carrier = carrier
	backstage := t.space.mirror.backstage
	if err := backstage.setFlag(t.farIndex, unix.IFF_UP, carrier); err != nil {
		return err
	}
	// Linux starts a link's queues a moment after its carrier, or when asked about the link.
	_, farErr := backstage.rtnl.Link.Get(uint32(t.farIndex))
	_, err := t.space.host.rtnl.Link.Get(uint32(t.index))
	return errors.Join(farErr, err)
}

// apply makes the device match what a program did to the twin. Most requests have
// been put to the driver beforehand. If one has not, and the driver refuses, it is undone afterwards.
func (t *twin) apply(r report) error {
	if t.space.twins[t.index] != t {
		return nil
	}
	t.obeying = true
	defer func() { t.obeying = false }()
	if r.gone {
		_ = t.destroy() // the far end is left only if the twin was moved
		return errors.Join(errors.New("use iw to delete an interface or to move its radio; it was put back"),
			t.dev.SetUp(false), t.create())
	}
	before := t.reported
	t.reported = r.linkState
	var err error
	if r.name != before.name && r.name != t.dev.Name() {
		err = t.dev.Rename(r.name)
	}
	if r.bridged != before.bridged {
		err = errors.Join(err, t.followBridge(r.bridged))
	}
	up := t.dev.IsUp()
	if r.up != before.up {
		up = r.up
	}
	if r.addr != before.addr && r.addr != t.dev.Addr() {
		err = errors.Join(err, t.followAddr(r.addr))
	}
	if refusal := t.dev.SetUp(up); refusal != nil {
		return errors.Join(err, refusal, t.space.host.setFlag(t.index, unix.IFF_UP, false))
	}
	return err
}

// followAddr takes the device down if it is too busy for a new address. The program was told that the change worked.
func (t *twin) followAddr(addr dot11.MAC) error {
	refusal := t.dev.SetAddr(addr)
	if refusal == nil {
		return nil
	}
	return errors.Join(t.dev.SetUp(false), t.dev.SetAddr(addr))
}

// followBridge takes the twin out of a bridge that the device cannot be a port of.
func (t *twin) followBridge(bridged bool) error {
	refusal := t.dev.SetBridged(bridged)
	if refusal == nil {
		return nil
	}
	return errors.Join(
		fmt.Errorf("a station can join a bridge only after `iw dev %s set 4addr on`: %w", t.dev.Name(), refusal),
		t.space.host.setAttributes(t.index, rtnetlink.LinkAttributes{Master: new(uint32(0))}),
	)
}
