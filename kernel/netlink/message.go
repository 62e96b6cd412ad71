package netlink

import (
	"encoding/binary"
	"iter"
	"slices"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
)

// attrsOffset is where a generic netlink message's attributes begin.
const attrsOffset = linux.NLMSG_HDRLEN + linux.GENL_HDRLEN

// header is struct nlmsghdr without its length.
type header struct {
	kind, flags uint16
	sequence    uint32
	port        PortID
}

// messages walks a datagram's messages, headers included. Like Linux, it stops
// without a word at the first whose length is impossible.
func messages(datagram []byte) iter.Seq2[header, []byte] {
	return func(yield func(header, []byte) bool) {
		order := binary.NativeEndian
		for len(datagram) >= linux.NLMSG_HDRLEN {
			size := int(order.Uint32(datagram))
			if size < linux.NLMSG_HDRLEN || size > len(datagram) {
				return
			}
			h := header{
				order.Uint16(datagram[4:]), order.Uint16(datagram[6:]), order.Uint32(datagram[8:]),
				PortID(order.Uint32(datagram[12:])),
			}
			if !yield(h, datagram[:size:size]) {
				return
			}
			datagram = datagram[min(nlattr.Align(size), len(datagram)):]
		}
	}
}

// appendMessage adds a message whose payload is the parts, each padded.
func appendMessage(datagram []byte, h header, parts ...[]byte) []byte {
	size := linux.NLMSG_HDRLEN
	for _, part := range parts {
		size += nlattr.Align(len(part))
	}
	order := binary.NativeEndian
	datagram = order.AppendUint32(slices.Grow(datagram, size), uint32(size))
	datagram = order.AppendUint16(order.AppendUint16(datagram, h.kind), h.flags)
	datagram = order.AppendUint32(order.AppendUint32(datagram, h.sequence), uint32(h.port))
	for _, part := range parts {
		datagram = append(append(datagram, part...), make([]byte, nlattr.Align(len(part))-len(part))...)
	}
	return datagram
}

func appendGeneric(datagram []byte, h header, command, version uint8, attrs []byte) []byte {
	return appendMessage(datagram, h, []byte{command, version, 0, 0}, attrs)
}

func errnoBytes(errno linux.Errno) []byte {
	return binary.NativeEndian.AppendUint32(nil, -uint32(errno))
}
