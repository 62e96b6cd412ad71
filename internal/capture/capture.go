// Package capture writes what crosses the air, the netlink sockets and the routers' wire as one pcapng file for
// Wireshark, and reads any sniffer's pcap or pcapng. What it writes depends on nothing but the packets: the file names
// no host, system or program version.
//
// It does not use gopacket's pcapgo, which imports gopacket/layers. Linking that costs every run of the program 0.8 ms
// of initialisers, and every garbage collection 5 MB of tables to scan, whether or not anything is captured. The tests
// use pcapgo and tshark as the independent readers and writers.
package capture

import (
	"encoding/binary"
	"fmt"
	"io"
	"time"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/radiotap"
)

// The interfaces of a file, in the order of their description blocks.
const (
	interfaceAir = iota
	interfaceNetlink
	interfaceWire // described only once it has a frame
)

// flushThreshold is how much a Writer holds before it writes unasked.
const flushThreshold = 64 << 10

// Direction says which way a netlink datagram went.
type Direction uint16

// The directions, as packet types of the cooked header.
const (
	ToKernel Direction = linux.PACKET_KERNEL
	ToUser   Direction = linux.PACKET_USER
)

// Writer writes a capture. It passes on whole blocks only, so the file can be
// read while it grows, and after the program was killed.
//
// After a write fails it drops every packet, and Flush reports why. A nil
// Writer drops them silently. A Writer is not safe for concurrent use.
type Writer struct {
	// OnError, if set, is called when a write fails.
	OnError func(error)

	out     io.Writer
	epoch   time.Time
	pending []byte
	err     error
	hasWire bool
}

// NewWriter starts a capture on out. Times given to the Writer count from epoch.
func NewWriter(out io.Writer, epoch time.Time) *Writer {
	pending := appendSection(nil)
	pending = appendInterface(pending, LinkRadiotap, "air")
	pending = appendInterface(pending, LinkNetlink, "netlink")
	return &Writer{out: out, epoch: epoch, pending: pending}
}

// Frame records an 802.11 frame, without FCS.
func (w *Writer) Frame(at time.Duration, radio radiotap.Header, frame []byte) {
	var header [32]byte
	w.packet(interfaceAir, at, radio.Append(header[:0]), frame)
}

// Ethernet records a frame on the wire behind the routers, without FCS.
func (w *Writer) Ethernet(at time.Duration, frame []byte) {
	if w != nil && !w.hasWire {
		w.pending = appendInterface(w.pending, LinkEthernet, "wire")
		w.hasWire = true
	}
	w.packet(interfaceWire, at, nil, frame)
}

// Netlink records a datagram of generic netlink messages.
func (w *Writer) Netlink(at time.Duration, direction Direction, datagram []byte) {
	var cooked [16]byte // the link-layer address in the middle stays empty
	binary.BigEndian.PutUint16(cooked[0:], uint16(direction))
	binary.BigEndian.PutUint16(cooked[2:], linux.ARPHRD_NETLINK)
	binary.BigEndian.PutUint16(cooked[14:], linux.NETLINK_GENERIC)
	w.packet(interfaceNetlink, at, cooked[:], datagram)
}

// Family records the controller's announcement of a generic netlink family.
// Wireshark can name a family's commands only once it has seen one, and a
// capture that starts late has missed those that the clients asked for.
func (w *Writer) Family(at time.Duration, name string, id uint16) {
	const controllerVersion = 2
	message := make([]byte, linux.NLMSG_HDRLEN)
	message = append(message, linux.CTRL_CMD_NEWFAMILY, controllerVersion, 0, 0)
	message = appendAttribute(message, linux.CTRL_ATTR_FAMILY_NAME, append([]byte(name), 0))
	message = appendAttribute(message, linux.CTRL_ATTR_FAMILY_ID, binary.NativeEndian.AppendUint16(nil, id))
	binary.NativeEndian.PutUint32(message, uint32(len(message)))
	binary.NativeEndian.PutUint16(message[4:], linux.GENL_ID_CTRL)
	w.Netlink(at, ToUser, message)
}

func appendAttribute(b []byte, kind uint16, value []byte) []byte {
	b = binary.NativeEndian.AppendUint16(b, uint16(linux.NLA_HDRLEN+len(value)))
	b = binary.NativeEndian.AppendUint16(b, kind)
	return pad(append(b, value...))
}

func (w *Writer) packet(iface uint32, at time.Duration, header, payload []byte) {
	if w == nil || w.err != nil {
		return
	}
	w.pending = appendPacket(w.pending, iface, w.epoch.Add(at), header, payload)
	if len(w.pending) >= flushThreshold {
		w.write()
	}
}

// Flush writes what is held back, and returns the first error of any write so far.
func (w *Writer) Flush() error {
	if w == nil {
		return nil
	}
	if len(w.pending) > 0 {
		w.write()
	}
	return w.err
}

func (w *Writer) write() {
	n, err := w.out.Write(w.pending)
	if err != nil {
		w.err = fmt.Errorf("cannot write the capture: %w", err)
		w.dropPartialBlock(n)
	}
	w.pending = w.pending[:0]
	if err != nil && w.OnError != nil {
		w.OnError(w.err)
	}
}

// dropPartialBlock cuts a file back to its last whole block after only the
// first n pending bytes were written, as happens when the disk is full.
func (w *Writer) dropPartialBlock(n int) {
	file, ok := w.out.(interface {
		io.Seeker
		Truncate(size int64) error
	})
	if !ok {
		return
	}
	if end, err := file.Seek(int64(wholeBlocks(w.pending[:n])-n), io.SeekCurrent); err == nil {
		_ = file.Truncate(end) // the failed write is the error to report
	}
}
