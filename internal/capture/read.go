package capture

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"time"
)

// maxRecord keeps a damaged length field from pulling the rest of a file into memory.
const maxRecord = 16 << 20

// HeadLen is how many of a file's first bytes [IsCapture] needs.
const HeadLen = 12

// Packet is one of a capture's.
type Packet struct {
	// Interface counts from 0 in each section of a file.
	Interface int
	Link      Link
	Time      time.Time
	// Data is valid until the next packet is read.
	Data []byte
	// Cut is set if the packet was longer than what was captured.
	Cut bool
}

// IsCapture reports whether a file begins as pcap or pcapng.
func IsCapture(head []byte) bool {
	_, _, isPcap := pcapKind(head)
	_, isPcapng := sectionOrder(head)
	return isPcap || isPcapng
}

// Read checks the header of a pcap or pcapng file, and returns its packets, to be read once and as a stream. If the
// file is cut short or damaged, they end with an error.
func Read(file io.Reader) (iter.Seq2[Packet, error], error) {
	head := make([]byte, HeadLen)
	_, err := io.ReadFull(file, head)
	if err != nil {
		return nil, noEOF(err)
	}
	in := &input{file: io.MultiReader(bytes.NewReader(head), file)}
	var format interface {
		readHeader() error
		next() (Packet, error)
	} = &pcapReader{input: in}
	if _, isPcapng := sectionOrder(head); isPcapng {
		format = &pcapngReader{input: in}
	}
	err = format.readHeader()
	if err != nil {
		return nil, noEOF(err)
	}
	return func(yield func(Packet, error) bool) {
		for {
			packet, err := format.next()
			if errors.Is(err, io.EOF) {
				return
			}
			wanted := yield(packet, err)
			if !wanted || err != nil {
				return
			}
		}
	}, nil
}

// input is a file in the byte order of the machine that wrote it.
type input struct {
	file   io.Reader
	order  binary.ByteOrder
	buffer []byte
}

// take returns the next n bytes, which are valid until the next call. It is [io.EOF] if there is not even one.
func (in *input) take(n uint32) ([]byte, error) { return in.takeAfter(nil, n) }

// takeAfter is take for the rest of something whose start has been read, and returns the whole.
func (in *input) takeAfter(start []byte, n uint32) ([]byte, error) {
	if n > maxRecord {
		return nil, fmt.Errorf("a record claims to have %d bytes", n)
	}
	in.buffer = slices.Grow(append(in.buffer[:0], start...), int(n))[:len(start)+int(n)]
	_, err := io.ReadFull(in.file, in.buffer[len(start):])
	return in.buffer, err
}

// noEOF is for the middle of a record, where a file must not end.
func noEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

// orderOf returns the byte order in which some bytes begin with a magic number.
func orderOf(b []byte, magic uint32) (binary.ByteOrder, bool) {
	switch {
	case len(b) < 4:
	case binary.LittleEndian.Uint32(b) == magic:
		return binary.LittleEndian, true
	case binary.BigEndian.Uint32(b) == magic:
		return binary.BigEndian, true
	}
	return nil, false
}
