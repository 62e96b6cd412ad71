//go:build linux && !portable

package mirror

import (
	"errors"
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/unix"
)

// source has the frames that the host has sent.
type source interface {
	// lend shows use the oldest frame, which is gone when that returns.
	lend(use func(frame []byte)) (found bool)
	close()
}

// queue is a packet socket's own, from which each frame is read with a system call.
type queue struct {
	socket int
	buffer []byte
}

func (q queue) lend(use func(frame []byte)) (found bool) {
	n, err := unix.Read(q.socket, q.buffer)
	if errors.Is(err, unix.ENETDOWN) { // a loss of carrier is reported once, ahead of the frames
		n, err = unix.Read(q.socket, q.buffer)
	}
	if err != nil {
		return false
	}
	use(q.buffer[:n])
	return true
}

func (queue) close() {}

// ring is memory shared with Linux, which puts there each frame that reaches a packet socket (PACKET_RX_RING in
// packet(7)). Taking one costs no system call. While the ring is full Linux drops frames, as a driver's queue would.
type ring struct {
	queue  queue
	memory []byte
	next   int // the slot that Linux fills first
}

// A slot holds a header and a frame of the usual MTU. No slot straddles two blocks.
const (
	slotSize      = 1632
	blockSize     = 16 << 10
	slotsPerBlock = blockSize / slotSize
	ringBlocks    = 100
	ringSlots     = ringBlocks * slotsPerBlock
)

// newRing takes some milliseconds, as Linux waits for every processor to have left the socket alone.
// Frames that arrive meanwhile are lost.
func newRing(q queue) (*ring, error) {
	socket := q.socket
	layout := unix.TpacketReq{Block_size: blockSize, Block_nr: ringBlocks, Frame_size: slotSize, Frame_nr: ringSlots}
	err := errors.Join(
		unix.SetsockoptInt(socket, unix.SOL_PACKET, unix.PACKET_VERSION, unix.TPACKET_V2),
		unix.SetsockoptInt(socket, unix.SOL_PACKET, unix.PACKET_COPY_THRESH, 1),
		unix.SetsockoptTpacketReq(socket, unix.SOL_PACKET, unix.PACKET_RX_RING, &layout),
	)
	if err != nil {
		return nil, err
	}
	memory, err := unix.Mmap(socket, 0, ringBlocks*blockSize, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
	if err != nil {
		_ = unix.SetsockoptTpacketReq(socket, unix.SOL_PACKET, unix.PACKET_RX_RING, &unix.TpacketReq{}) // no ring
		return nil, err
	}
	return &ring{queue: q, memory: memory}, nil
}

func (r *ring) lend(use func(frame []byte)) (found bool) {
	slot := r.memory[r.next/slotsPerBlock*blockSize+r.next%slotsPerBlock*slotSize:]
	header := (*unix.Tpacket2Hdr)(unsafe.Pointer(&slot[0]))
	status := atomic.LoadUint32(&header.Status)
	switch {
	case status&unix.TP_STATUS_USER == 0:
		return false
	case status&unix.TP_STATUS_COPY != 0: // it did not fit, so Linux has queued the whole of it
		r.queue.lend(use)
	case header.Snaplen == header.Len: // or else the queue had no room for it either
		use(slot[header.Mac:][:header.Len])
	}
	atomic.StoreUint32(&header.Status, unix.TP_STATUS_KERNEL)
	r.next = (r.next + 1) % ringSlots
	return true
}

func (r *ring) close() { _ = unix.Munmap(r.memory) } // it fails only for what is not mapped
