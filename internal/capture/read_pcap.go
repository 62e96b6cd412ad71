package capture

import (
	"encoding/binary"
	"errors"
	"fmt"
	"time"
)

// pcapReader reads tcpdump's format (draft-ietf-opsawg-pcap), which has one interface.
type pcapReader struct {
	*input
	link Link
	tick time.Duration
}

// pcapKind reads the magic number, which tells the byte order and the unit of time.
func pcapKind(head []byte) (_ binary.ByteOrder, tick time.Duration, ok bool) {
	const microseconds, nanoseconds = 0xa1b2c3d4, 0xa1b23c4d
	if order, ok := orderOf(head, microseconds); ok {
		return order, time.Microsecond, true
	}
	order, ok := orderOf(head, nanoseconds)
	return order, time.Nanosecond, ok
}

func (r *pcapReader) readHeader() error {
	const headerLen, versionAt, linkAt, knownVersion = 24, 4, 20, 2
	header, err := r.take(headerLen)
	if err != nil {
		return err
	}
	var known bool
	r.order, r.tick, known = pcapKind(header)
	if !known {
		return errors.New("it is neither pcap nor pcapng")
	}
	if version := r.order.Uint16(header[versionAt:]); version != knownVersion {
		return fmt.Errorf("unknown version %d of pcap", version)
	}
	r.link = Link(r.order.Uint32(header[linkAt:])) // the upper half is not part of the type
	return nil
}

func (r *pcapReader) next() (Packet, error) {
	const headerLen = 16
	header, err := r.take(headerLen)
	if err != nil {
		return Packet{}, err
	}
	seconds, ticks := r.order.Uint32(header), r.order.Uint32(header[4:])
	captured, original := r.order.Uint32(header[8:]), r.order.Uint32(header[12:])
	if captured > original {
		return Packet{}, fmt.Errorf("%d bytes were captured of a packet that has %d", captured, original)
	}
	data, err := r.take(captured)
	at := time.Unix(int64(seconds), int64(ticks)*int64(r.tick)).UTC()
	return Packet{Link: r.link, Time: at, Data: data, Cut: captured < original}, noEOF(err)
}
