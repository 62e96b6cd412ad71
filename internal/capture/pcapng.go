package capture

import (
	"encoding/binary"
	"math"
	"time"
)

// Numbers of the pcapng format (draft-ietf-opsawg-pcapng).
const (
	blockSection        = 0x0a0d0d0a
	blockInterface      = 1
	blockObsoletePacket = 2
	blockSimplePacket   = 3
	blockPacket         = 6

	byteOrderMagic = 0x1a2b3c4d
	majorVersion   = 1

	// The options of an interface.
	optionEnd        = 0
	optionName       = 2
	optionResolution = 9
	optionOffset     = 14
)

// Link says what an interface's packets begin with.
type Link uint16

// Link types, from https://www.tcpdump.org/linktypes.html.
const (
	LinkEthernet    Link = 1
	LinkRawIP       Link = 101
	Link80211       Link = 105
	LinkSLL         Link = 113
	LinkPrism       Link = 119
	LinkRadiotap    Link = 127
	LinkDarwinPKTAP Link = 149
	LinkAVS         Link = 163
	LinkPPI         Link = 192
	LinkNetlink     Link = 253
	LinkPKTAP       Link = 258
	LinkSLL2        Link = 276
)

// Wireshark reads netlink messages in the byte order of the section, so that has to be the host's.
var order = binary.NativeEndian

func appendSection(b []byte) []byte {
	b, start := beginBlock(b, blockSection)
	b = order.AppendUint32(b, byteOrderMagic)
	b = order.AppendUint16(order.AppendUint16(b, majorVersion), 0)
	b = order.AppendUint64(b, math.MaxUint64) // of unknown length
	return endBlock(b, start)
}

func appendInterface(b []byte, link Link, name string) []byte {
	b, start := beginBlock(b, blockInterface)
	b = order.AppendUint16(order.AppendUint16(b, uint16(link)), 0)
	b = order.AppendUint32(b, 0) // packets are never cut short
	b = order.AppendUint16(order.AppendUint16(b, optionName), uint16(len(name)))
	b = pad(append(b, name...))
	b = order.AppendUint32(b, optionEnd)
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
