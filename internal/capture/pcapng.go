package capture

import (
	"encoding/binary"
	"math"
	"time"
)

// Numbers of the pcapng format (draft-ietf-opsawg-pcapng) and of tcpdump's link types.
const (
	blockSection   = 0x0a0d0d0a
	blockInterface = 1
	blockPacket    = 6
	byteOrderMagic = 0x1a2b3c4d
	optionName     = 2

	linkTypeEthernet = 1
	linkTypeRadiotap = 127
	linkTypeNetlink  = 253
)

// Wireshark reads netlink messages in the byte order of the section, so that has to be the host's.
var order = binary.NativeEndian

func appendSection(b []byte) []byte {
	b, start := beginBlock(b, blockSection)
	b = order.AppendUint32(b, byteOrderMagic)
	b = order.AppendUint16(order.AppendUint16(b, 1), 0) // version 1.0
	b = order.AppendUint64(b, math.MaxUint64)           // of unknown length
	return endBlock(b, start)
}

func appendInterface(b []byte, linkType uint16, name string) []byte {
	b, start := beginBlock(b, blockInterface)
	b = order.AppendUint16(order.AppendUint16(b, linkType), 0)
	b = order.AppendUint32(b, 0) // packets are never cut short
	b = order.AppendUint16(order.AppendUint16(b, optionName), uint16(len(name)))
	b = pad(append(b, name...))
	b = order.AppendUint32(b, 0) // no more options
	return endBlock(b, start)
}

func appendPacket(b []byte, iface uint32, at time.Time, header, payload []byte) []byte {
	b, start := beginBlock(b, blockPacket)
	micros, length := uint64(at.UnixMicro()), uint32(len(header)+len(payload))
	for _, word := range [...]uint32{iface, uint32(micros >> 32), uint32(micros), length, length} {
		b = order.AppendUint32(b, word)
	}
	return endBlock(append(append(b, header...), payload...), start)
}

func beginBlock(b []byte, kind uint32) (_ []byte, start int) {
	return order.AppendUint32(order.AppendUint32(b, kind), 0), len(b)
}

// endBlock writes a block's length at both of its ends.
func endBlock(b []byte, start int) []byte {
	b = pad(b)
	length := uint32(len(b) + 4 - start)
	order.PutUint32(b[start+4:], length)
	return order.AppendUint32(b, length)
}

func pad(b []byte) []byte { return append(b, make([]byte, -len(b)&3)...) }

// wholeBlocks returns how many of b's first bytes are complete blocks.
func wholeBlocks(b []byte) int {
	end := 0
	for end+8 <= len(b) {
		next := end + int(order.Uint32(b[end+4:]))
		if next > len(b) {
			break
		}
		end = next
	}
	return end
}
