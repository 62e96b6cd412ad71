//go:build linux && !portable

package fusefs

import (
	"io"
	"slices"

	"golang.org/x/sys/unix"
)

// Stream is an open character device. No method may wait: Read is EAGAIN unless it is Readable.
type Stream interface {
	io.ReadWriter
	Readable() bool
	Ioctl(request uint32, argument []byte) error
	Close()
}

// device is one file that acts as a character device. Only the host's root could make a real one, with CUSE.
type device struct {
	host    Host
	open    func(arrived func()) Stream
	conn    *connection
	streams map[uint64]*stream
	lastID  uint64
}

type stream struct {
	Stream
	waiting []request // the requests of those who wait in read
	poller  []byte    // the host's handle for waking those who wait in poll
}

// Device mounts a device over the file target. open serves each open call; its
// stream is to call arrived whenever there is more to read.
func (h Host) Device(name, target string, open func(arrived func()) Stream) error {
	d := &device{host: h, open: open, streams: map[uint64]*stream{}}
	m, err := mount(name, target, unix.S_IFREG)
	if err != nil {
		return err
	}
	d.conn, err = h.connect(m)
	if err == nil {
		h.Kernel.Go(name, func() { d.conn.serve(d.handle) })
	}
	return err
}

func (d *device) handle(r request) ([]byte, error) {
	// A request about an open file begins with its handle. An interrupt has a request's id there.
	subject, _ := decode[uint64](r.body)
	switch s := d.streams[subject]; r.Opcode {
	case opGetAttr, opSetAttr:
		return attrReply(r.Node, unix.S_IFREG|0o664), r.checkChange()
	case opOpen:
		return d.openStream(), nil
	case opRead:
		return s.read(r)
	case opWrite:
		_, data := decode[transferIn](r.body)
		n, err := s.Write(data)
		return numberReply(n), err
	case opIoctl:
		in, argument := decode[ioctlIn](r.body)
		return encode([4]uint32{}), s.Ioctl(in.Command, argument)
	case opPoll:
		return s.poll(r), nil
	case opInterrupt:
		d.interrupt(subject)
		return nil, errNoReply
	case opRelease:
		s.Close()
		delete(d.streams, subject)
		return nil, nil
	case opForget, opBatchForget:
		return nil, errNoReply
	default:
		return nil, unix.ENOSYS
	}
}

func (d *device) openStream() []byte {
	s := &stream{}
	s.Stream = d.open(func() { d.host.Kernel.AfterFunc(0, func() { d.wake(s) }) })
	d.lastID++
	d.streams[d.lastID] = s
	return openReply(d.lastID, openDirect|openStream)
}

func (s *stream) read(r request) ([]byte, error) {
	in, _ := decode[transferIn](r.body)
	if !s.Readable() && in.OpenFlags&unix.O_NONBLOCK == 0 {
		s.waiting = append(s.waiting, r)
		return nil, errNoReply
	}
	buffer := make([]byte, in.Size)
	n, err := s.Read(buffer)
	return buffer[:max(n, 0)], err
}

func (s *stream) poll(r request) []byte {
	const wantsNotice = 1
	if in, _ := decode[pollIn](r.body); in.Flags&wantsNotice != 0 {
		s.poller = encode(in.Poller)
	}
	if s.Readable() {
		return numberReply(unix.POLLOUT | unix.POLLIN)
	}
	return numberReply(unix.POLLOUT)
}

// interrupt ends the read that a signal has struck. Any other request has been answered already.
func (d *device) interrupt(id uint64) {
	for _, s := range d.streams {
		if at := slices.IndexFunc(s.waiting, func(r request) bool { return r.Unique == id }); at >= 0 {
			s.waiting = slices.Delete(s.waiting, at, at+1)
			d.conn.send(id, -int32(unix.EINTR), nil)
		}
	}
}

// wake serves those who wait for a stream.
func (d *device) wake(s *stream) {
	const notifyPoll = 1
	for len(s.waiting) > 0 && s.Readable() {
		r := s.waiting[0]
		s.waiting = s.waiting[1:]
		d.conn.answer(r, s.read)
	}
	if s.poller != nil && s.Readable() {
		d.conn.send(0, notifyPoll, s.poller)
	}
}
