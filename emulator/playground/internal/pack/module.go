package pack

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
)

// The binary format is that of https://webassembly.github.io/spec/core/binary/.
const (
	header   = "\x00asm\x01\x00\x00\x00"
	pageSize = 64 << 10
	// oneSegment begins a data section that has one, at address 0.
	oneSegment = "\x01\x00\x41\x00\x0b"

	// maxAddress keeps a damaged segment from asking for gigabytes.
	maxAddress = 1 << 26

	memorySection = 5
	codeSection   = 10
	dataSection   = 11
)

type section struct {
	id      byte
	content []byte
}

// Module is a WebAssembly module, as Go's linker writes them.
type Module []section

// Parse reads a module, and joins its data into one segment. The linker writes 100,000, to leave out runs of zeros,
// and their addresses cost more than the zeros do.
func Parse(file []byte) (Module, error) {
	rest, ok := bytes.CutPrefix(file, []byte(header))
	if !ok {
		return nil, errors.New("this is not a WebAssembly module")
	}
	var m Module
	r := &reader{rest: rest}
	for r.more() {
		s := section{id: r.byte()}
		s.content = r.vector()
		if s.id == dataSection {
			var err error
			s.content, err = joinSegments(s.content)
			if err != nil {
				return nil, err
			}
		}
		m = append(m, s)
	}
	return m, r.err
}

func joinSegments(content []byte) ([]byte, error) {
	var memory []byte
	r := &reader{rest: content}
	for n := r.number(); n > 0 && r.err == nil; n-- {
		r.expect(0, opI32Const) // an active segment, at a constant address
		address := r.number()
		r.expect(opEnd)
		data := r.vector()
		if address > maxAddress {
			return nil, fmt.Errorf("the module has data at %#x, far beyond any that Go's linker writes", address)
		}
		if missing := int(address) + len(data) - len(memory); missing > 0 {
			memory = append(memory, make([]byte, missing)...)
		}
		copy(memory[address:], data)
	}
	return appendVector([]byte(oneSegment), memory), r.err
}

// LimitMemory makes the module fail to grow beyond a number of bytes. Go then reports that it is out of memory, where
// a browser would have ended the whole page.
func (m Module) LimitMemory(size uint64) error {
	const hasMaximum = 1
	for i, s := range m {
		if s.id != memorySection {
			continue
		}
		r := &reader{rest: s.content}
		r.expect(1) // one memory
		r.byte()
		content := binary.AppendUvarint([]byte{1, hasMaximum}, r.number())
		m[i].content = binary.AppendUvarint(content, size/pageSize)
		return r.err
	}
	return errors.New("the module has no memory")
}

// Bytes returns the module as a file.
func (m Module) Bytes() []byte {
	file := []byte(header)
	for _, s := range m {
		file = appendVector(append(file, s.id), s.content)
	}
	return file
}

// reader holds its first error for one check at the end, and yields zeros from then on.
type reader struct {
	rest []byte
	err  error
}

func (r *reader) more() bool { return len(r.rest) > 0 && r.err == nil }

func (r *reader) take(n int) []byte {
	if r.err == nil && (n < 0 || n > len(r.rest)) {
		r.err = errors.New("the module ends too soon")
	}
	if r.err != nil {
		return []byte{0}
	}
	taken := r.rest[:n]
	r.rest = r.rest[n:]
	return taken
}

func (r *reader) byte() byte { return r.take(1)[0] }

// leb returns the bytes of a number in LEB128, of which only the last has its top bit clear.
func (r *reader) leb() []byte {
	n := 0
	for n < len(r.rest) && r.rest[n] >= 0x80 {
		n++
	}
	return r.take(n + 1)
}

func (r *reader) number() uint64 {
	value, _ := binary.Uvarint(r.leb())
	return value
}

func (r *reader) vector() []byte { return r.take(int(r.number())) }

func (r *reader) expect(want ...byte) {
	got := r.take(len(want))
	if r.err == nil && !bytes.Equal(got, want) {
		r.err = fmt.Errorf("the module has % x where Go's linker writes % x", got, want)
	}
}
