package pack

import (
	"bytes"
	"cmp"
	"encoding/binary"
)

// stream holds one kind of thing that is taken out of a module.
type stream int

const (
	rareBytes stream = iota
	// memory is the module's data, in one piece.
	memory
	functions
	offsets
	smallConstants
	addresses
	// The numbers in these three are close to the one before, and are kept as the difference from it.
	returnAddresses
	branches
	branchTables
	streamCount
)

// symbol is an element of the skeleton, which is what remains: a byte, or a mark where something was taken out.
type symbol uint16

const firstMark = 256

func (s stream) mark() symbol { return firstMark + symbol(s) }

// The instructions that have operands. A range is named by its ends.
const (
	opBlock        = 0x02
	opIf           = 0x04
	opEnd          = 0x0b
	opBr           = 0x0c
	opBrIf         = 0x0d
	opBrTable      = 0x0e
	opCall         = 0x10
	opCallIndirect = 0x11
	opLocalGet     = 0x20
	opGlobalSet    = 0x24
	opFirstLoad    = 0x28
	opLastStore    = 0x3e
	opMemorySize   = 0x3f
	opI32Const     = 0x41
	opI64Const     = 0x42
	opF32Const     = 0x43
	opF64Const     = 0x44
	opPrefix       = 0xfc
)

// splitter sorts bytes into streams. Whichever way it sorts them they can be put together again, so an instruction
// that it misreads only costs some room.
type splitter struct {
	skeleton []symbol
	streams  [streamCount][]byte
	last     [streamCount]int64
}

func split(m Module) (*splitter, error) {
	s := &splitter{}
	s.keep([]byte(header)...)
	for _, section := range m {
		s.keep(binary.AppendUvarint([]byte{section.id}, uint64(len(section.content)))...)
		r := &reader{rest: section.content}
		switch section.id {
		case codeSection:
			s.code(r)
		case dataSection:
			s.keep(r.take(len(oneSegment))...)
			s.keep(r.leb()...)
			s.move(memory, r.rest)
		default:
			s.keep(r.rest...)
		}
		if r.err != nil {
			return nil, r.err
		}
	}
	return s, nil
}

// keep leaves bytes in the skeleton.
func (s *splitter) keep(content ...byte) {
	for _, b := range content {
		s.skeleton = append(s.skeleton, symbol(b))
	}
}

// move puts something in a stream, and a mark in its place.
func (s *splitter) move(to stream, content []byte) {
	s.skeleton = append(s.skeleton, to.mark())
	s.streams[to] = append(s.streams[to], content...)
}

// moveDifference is like move, for a number that the page will write again just as it is.
func (s *splitter) moveDifference(to stream, leb []byte) {
	value, _ := binary.Uvarint(leb)
	var shortest [binary.MaxVarintLen64]byte
	if !bytes.Equal(leb, binary.AppendUvarint(shortest[:0], value)) {
		s.keep(leb...)
		return
	}
	s.move(to, binary.AppendVarint(shortest[:0], int64(value)-s.last[to]))
	s.last[to] = int64(value)
}

func (s *splitter) code(r *reader) {
	s.keep(r.leb()...) // how many functions there are
	for r.more() {
		size := r.leb()
		s.move(addresses, size)
		length, _ := binary.Uvarint(size)
		body := &reader{rest: r.take(int(length))}
		s.locals(body)
		for body.more() {
			s.instruction(body)
		}
		r.err = cmp.Or(r.err, body.err)
	}
}

func (s *splitter) locals(r *reader) {
	count := r.leb()
	s.keep(count...)
	groups, _ := binary.Uvarint(count)
	for n := uint64(0); n < groups && r.err == nil; n++ {
		s.keep(r.leb()...)
		s.keep(r.byte())
	}
}

func (s *splitter) instruction(r *reader) {
	op := r.byte()
	s.keep(op)
	switch {
	case op >= opBlock && op <= opIf, op >= opLocalGet && op <= opGlobalSet, op >= opMemorySize && op <= opI32Const,
		op == opPrefix: // whose own operands are zeros, which read as instructions too
		s.keep(r.leb()...)
	case op == opBr, op == opBrIf:
		s.branch(r.leb())
	case op == opBrTable:
		s.branchTable(r)
	case op == opCall:
		s.move(functions, r.leb())
	case op == opCallIndirect:
		s.keep(r.leb()...)
		s.keep(r.leb()...)
	case op >= opFirstLoad && op <= opLastStore:
		s.keep(r.leb()...) // the alignment
		s.move(offsets, r.leb())
	case op == opI64Const:
		s.constant(r.leb())
	case op == opF32Const:
		s.keep(r.take(4)...)
	case op == opF64Const:
		s.keep(r.take(8)...)
	}
}

func (s *splitter) branch(depth []byte) {
	if depth[0] <= 1 {
		s.keep(depth...)
		return
	}
	s.moveDifference(branches, depth)
}

func (s *splitter) branchTable(r *reader) {
	count := r.leb()
	s.keep(count...)
	targets, _ := binary.Uvarint(count)
	for n := uint64(0); n <= targets && r.err == nil; n++ {
		s.moveDifference(branchTables, r.leb())
	}
}

// constant tells what a number is by its length. Before each call, Go saves the number of the function and the block.
func (s *splitter) constant(leb []byte) {
	switch len(leb) {
	case 1, 2:
		s.move(smallConstants, leb)
	case 5:
		s.moveDifference(returnAddresses, leb)
	default:
		s.move(addresses, leb)
	}
}
