//go:build linux && !portable

package mirror

import (
	"encoding/binary"
	"fmt"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim"
)

// cable carries frames between a device and the host, through a packet socket on the far end of its twin.
type cable struct {
	dev    *netdev.Device
	socket *sim.Socket

	// fromHost is the socket's queue, until the device first comes up to carry the network stack's packets.
	fromHost source
	// upgrade takes that queue outside the world, and upgraded brings back what is to replace it.
	upgrade  chan queue
	upgraded chan source
	stage    stage

	toHost *backlog
	// burstOver fires once the world has delivered all that it can at this moment.
	burstOver *sim.Timer
}

// stage is how far a cable has come. A ring takes time and memory, so an idle interface or a monitor goes without.
type stage int

const (
	plain stage = iota
	upgrading
	fast
	closed
)

func (m *Mirror) newCable(dev *netdev.Device, far netdev.Index) (*cable, error) {
	everything := binary.NativeEndian.Uint16(binary.BigEndian.AppendUint16(nil, unix.ETH_P_ALL))
	fd, err := m.backstage.socket(unix.AF_PACKET, unix.SOCK_RAW,
		&unix.SockaddrLinklayer{Protocol: everything, Ifindex: int(far)})
	if err != nil {
		return nil, fmt.Errorf("packet socket: %w", err)
	}
	GrowBuffer(fd)
	_ = unix.SetsockoptInt(fd, unix.SOL_PACKET, unix.PACKET_QDISC_BYPASS, 1) // it only saves time
	socket, err := m.proc.Adopt(fd, "frames from "+dev.Name())
	if err != nil {
		return nil, err
	}
	outside, err := unix.FcntlInt(uintptr(fd), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		socket.Close()
		return nil, err
	}
	c := &cable{
		dev: dev, socket: socket, toHost: newBacklog(),
		fromHost: queue{outside, m.frameBuffer}, upgrade: make(chan queue, 1), upgraded: make(chan source, 1),
	}
	c.burstOver = m.proc.NewTimer(c.toHost.flush)
	m.proc.Go(dev.Name(), c.transmit)
	go c.workOutside(outside)
	return c, nil
}

// workOutside does all that would hold up the world: it makes the ring, writes, and is the last to close the socket.
func (c *cable) workOutside(socket int) {
	var frames source = queue{}
	for {
		select {
		case q := <-c.upgrade:
			frames = fastest(q)
			c.upgraded <- frames
		case _, open := <-c.toHost.due:
			c.toHost.writeTo(socket)
			if !open {
				frames.close()
				_ = unix.Close(socket)
				return
			}
		}
	}
}

// fastest returns a ring, or the queue if the host has no memory for one.
func fastest(q queue) source {
	r, err := newRing(q)
	if err != nil {
		return q
	}
	return r
}

// expectTraffic begins to make the ring. Call it only while there is no carrier.
func (c *cable) expectTraffic() {
	if q, ok := c.fromHost.(queue); ok && c.stage == plain {
		c.stage = upgrading
		c.upgrade <- q
	}
}

// prepare must come before each change of carrier. It waits for the ring, though joining a network mostly takes longer.
func (c *cable) prepare() error {
	if c.stage == closed {
		return nil
	}
	if c.stage == upgrading {
		c.fromHost, c.stage = <-c.upgraded, fast
	}
	c.toHost.flush()
	// Linux has noted on the socket that the far end was down, and would fail the next write with that.
	_, err := unix.GetsockoptInt(c.socket.Fd(), unix.SOL_SOCKET, unix.SO_ERROR)
	return err
}

// transmit hands the driver what the host sends, until the cable is closed.
func (c *cable) transmit() {
	for c.socket.AwaitInput() == nil {
		more := c.transmitBurst()
		if more {
			c.socket.Postpone()
		}
	}
}

// transmitBurst stops after a ration, so that a flood leaves the world room to settle and to move its clock.
func (c *cable) transmitBurst() (more bool) {
	const ration = 64
	// mac80211 copies what it keeps of a frame. An interface that has just gone down drops it.
	transmit := func(frame []byte) { _ = c.dev.Transmit(frame) }
	for range ration {
		found := c.fromHost.lend(transmit)
		if !found {
			return false
		}
	}
	return true
}

// deliver passes a received frame to the host.
func (c *cable) deliver(frame []byte) {
	if c.stage == closed {
		return
	}
	c.toHost.offer(frame)
	if !c.burstOver.Pending() {
		c.burstOver.Reset(0)
	}
}

// close ends the flow of frames both ways.
func (c *cable) close() {
	if c.stage == closed {
		return
	}
	c.stage = closed
	c.burstOver.Stop()
	c.socket.Close()
	c.toHost.close()
}
