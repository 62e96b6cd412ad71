package capture

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"time"
)

// A block has its kind and its length before its body, and the length again after it.
const blockHeaderLen, blockTrailerLen = 8, 4

var errShortBlock = errors.New("a block is too short for its content")

// pcapngReader reads a file of one section or more. It passes over the blocks that hold no packets.
type pcapngReader struct {
	*input
	interfaces []described // those of the section
	// foreign is set in a section of an unknown version, which the format says to skip.
	foreign bool
}

// described is what an interface's block says.
type described struct {
	link           Link
	snapLen        uint32 // 0 is no limit
	ticksPerSecond uint64
	offset         int64 // in seconds
}

// sectionOrder reads the start of a section's block. Text can begin with the bytes of its kind, but has no magic.
func sectionOrder(head []byte) (binary.ByteOrder, bool) {
	if len(head) < HeadLen || binary.LittleEndian.Uint32(head) != blockSection { // the same in either order
		return nil, false
	}
	return orderOf(head[blockHeaderLen:], byteOrderMagic)
}

func (r *pcapngReader) readHeader() error {
	_, body, err := r.block()
	if err != nil {
		return err
	}
	return r.beginSection(body)
}

// block reads the next one. Its first HeadLen bytes are always there, and say in which order a section's length is.
func (r *pcapngReader) block() (kind uint32, body []byte, err error) {
	taken, err := r.take(HeadLen)
	if err != nil {
		return 0, nil, err
	}
	head := [HeadLen]byte(taken)
	if order, begins := sectionOrder(head[:]); begins {
		r.order = order
	}
	kind, length := r.order.Uint32(head[:]), r.order.Uint32(head[4:])
	if length < blockHeaderLen+blockTrailerLen {
		return 0, nil, errShortBlock
	}
	body, err = r.takeAfter(head[blockHeaderLen:], length-HeadLen)
	if err != nil {
		return 0, nil, noEOF(err)
	}
	return kind, body[:len(body)-blockTrailerLen], nil
}

func (r *pcapngReader) next() (Packet, error) {
	for {
		kind, body, err := r.block()
		switch {
		case err != nil:
		case kind == blockSection:
			err = r.beginSection(body)
		case r.foreign:
		case kind == blockInterface:
			err = r.addInterface(body)
		case kind == blockPacket || kind == blockObsoletePacket:
			return r.packet(kind, body)
		case kind == blockSimplePacket:
			return r.simplePacket(body)
		}
		if err != nil {
			return Packet{}, err
		}
	}
}

func (r *pcapngReader) beginSection(body []byte) error {
	const fixedLen, versionAt = 16, 4
	if len(body) < fixedLen || r.order.Uint32(body) != byteOrderMagic {
		return errors.New("a section's header is invalid")
	}
	r.interfaces, r.foreign = nil, r.order.Uint16(body[versionAt:]) != majorVersion
	return nil
}

func (r *pcapngReader) addInterface(body []byte) error {
	const fixedLen, optionHeaderLen = 8, 4
	if len(body) < fixedLen {
		return errShortBlock
	}
	d := described{link: Link(r.order.Uint16(body)), snapLen: r.order.Uint32(body[4:]), ticksPerSecond: 1e6}
	for options := body[fixedLen:]; len(options) >= optionHeaderLen && r.order.Uint16(options) != optionEnd; {
		code, length := r.order.Uint16(options), int(r.order.Uint16(options[2:]))
		value := options[optionHeaderLen:]
		switch {
		case length > len(value):
			return errShortBlock
		case code == optionResolution && length == 1:
			d.ticksPerSecond = ticksPerSecond(value[0])
		case code == optionOffset && length == 8:
			d.offset = int64(r.order.Uint64(value))
		}
		options = value[min(length+-length&3, len(value)):]
	}
	if d.ticksPerSecond == 0 {
		return errors.New("an interface's unit of time is too small")
	}
	r.interfaces = append(r.interfaces, d)
	return nil
}

// ticksPerSecond reads a power of ten or, with the top bit, of two. It returns 0 for one that is too large.
func ticksPerSecond(resolution byte) uint64 {
	const powerOfTwo, largestPowerOfTen = 0x80, 19
	switch {
	case resolution&powerOfTwo != 0:
		return 1 << (resolution &^ powerOfTwo)
	case resolution > largestPowerOfTen:
		return 0
	}
	return uint64(math.Pow10(int(resolution)))
}

func (d described) time(ticks uint64) time.Time {
	high, low := bits.Mul64(ticks%d.ticksPerSecond, uint64(time.Second))
	nanoseconds, _ := bits.Div64(high, low, d.ticksPerSecond)
	return time.Unix(int64(ticks/d.ticksPerSecond)+d.offset, int64(nanoseconds)).UTC()
}

func (r *pcapngReader) packet(kind uint32, body []byte) (Packet, error) {
	const fixedLen = 20
	if len(body) < fixedLen {
		return Packet{}, errShortBlock
	}
	index := r.order.Uint32(body)
	if kind == blockObsoletePacket { // it has a count of lost packets in the other two bytes
		index = uint32(r.order.Uint16(body))
	}
	ticks := uint64(r.order.Uint32(body[4:]))<<32 | uint64(r.order.Uint32(body[8:]))
	p, err := r.packetOf(index, body[fixedLen:], r.order.Uint32(body[12:]), r.order.Uint32(body[16:]))
	if err == nil {
		p.Time = r.interfaces[index].time(ticks)
	}
	return p, err
}

// simplePacket reads one that has no time, and is from the first interface.
func (r *pcapngReader) simplePacket(body []byte) (Packet, error) {
	const fixedLen = 4
	if len(body) < fixedLen {
		return Packet{}, errShortBlock
	}
	original := r.order.Uint32(body)
	captured := original
	if len(r.interfaces) > 0 && r.interfaces[0].snapLen != 0 {
		captured = min(original, r.interfaces[0].snapLen)
	}
	return r.packetOf(0, body[fixedLen:], captured, original)
}

func (r *pcapngReader) packetOf(index uint32, data []byte, captured, original uint32) (Packet, error) {
	switch {
	case index >= uint32(len(r.interfaces)):
		return Packet{}, fmt.Errorf("a packet is from interface %d, which is not described", index)
	case captured > uint32(len(data)):
		return Packet{}, errShortBlock
	}
	// More may be captured than the packet is said to have. Unlike in pcap, the block's own length vouches for it.
	link := r.interfaces[index].link
	return Packet{Interface: int(index), Link: link, Data: data[:captured], Cut: captured < original}, nil
}
