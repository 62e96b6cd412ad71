package fusefs

import (
	"io"
	"slices"

	"github.com/hanwen/go-fuse/v2/fuse"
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
	common
	host    Host
	open    func(arrived func()) Stream
	conn    *connection
	streams map[uint64]*stream
	lastID  uint64
}

type stream struct {
	Stream
	waiting [][]byte // the requests of those who wait in read
	poller  []byte   // the host's handle for waking those who wait in poll
}

// What the library leaves to us of include/uapi/linux/fuse.h.
const (
	opRead      = 15
	opInterrupt = 36
	opPoll      = 40
	notifyPoll  = 1

	// A read and a poll both begin with the file's handle. An interrupt has a request's id there.
	subjectAt   = inHeaderLen
	pollerAt    = inHeaderLen + 8
	pollFlagsAt = inHeaderLen + 16
	readFlagsAt = inHeaderLen + 32
)

// Device mounts a device over the file target. open serves each open call; its
// stream is to call arrived whenever there is more to read.
func (h Host) Device(name, target string, open func(arrived func()) Stream) (err error) {
	d := &device{common: newCommon(), host: h, open: open, streams: map[uint64]*stream{}}
	d.conn, err = h.mount(name, target, unix.S_IFREG, d)
	if err == nil {
		h.Kernel.Go(name, func() { d.conn.serve(d.handle) })
	}
	return err
}

// handle takes the requests that have to do with waiting, and leaves the rest to the library.
func (d *device) handle(request []byte) {
	opcode := order.Uint32(request[opcodeAt:])
	if opcode != opRead && opcode != opPoll && opcode != opInterrupt {
		d.conn.answer(request)
		return
	}
	subject := order.Uint64(request[subjectAt:])
	switch s := d.streams[subject]; {
	case opcode == opInterrupt:
		d.interrupt(subject)
	case opcode == opPoll:
		d.poll(s, request)
	case !s.Readable() && order.Uint32(request[readFlagsAt:])&unix.O_NONBLOCK == 0:
		s.waiting = append(s.waiting, request)
	default:
		d.conn.answer(request)
	}
}

func (d *device) poll(s *stream, request []byte) {
	if order.Uint32(request[pollFlagsAt:])&fuse.FUSE_POLL_SCHEDULE_NOTIFY != 0 {
		s.poller = request[pollerAt:pollFlagsAt]
	}
	ready := uint64(unix.POLLOUT)
	if s.Readable() {
		ready |= unix.POLLIN
	}
	d.conn.send(unique(request), 0, order.AppendUint64(nil, ready))
}

// interrupt ends the read that a signal has struck. Any other request has been answered already.
func (d *device) interrupt(id uint64) {
	for _, s := range d.streams {
		if at := slices.IndexFunc(s.waiting, func(request []byte) bool { return unique(request) == id }); at >= 0 {
			s.waiting = slices.Delete(s.waiting, at, at+1)
			d.conn.send(id, -int32(unix.EINTR), nil)
		}
	}
}

// wake serves those who wait for a stream. It runs outside any request, whose reply it would overwrite.
func (d *device) wake(s *stream) {
	for len(s.waiting) > 0 && s.Readable() {
		request := s.waiting[0]
		s.waiting = s.waiting[1:]
		d.conn.answer(request)
	}
	if s.poller != nil && s.Readable() {
		d.conn.send(0, notifyPoll, s.poller)
	}
}

func (*device) GetAttr(_ <-chan struct{}, in *fuse.GetAttrIn, out *fuse.AttrOut) fuse.Status {
	out.Attr = attributes(in.NodeId, unix.S_IFREG|0o664)
	return fuse.OK
}

func (*device) SetAttr(_ <-chan struct{}, in *fuse.SetAttrIn, out *fuse.AttrOut) fuse.Status {
	out.Attr = attributes(in.NodeId, unix.S_IFREG|0o664)
	return changeAttributes(in)
}

func (d *device) Open(_ <-chan struct{}, _ *fuse.OpenIn, out *fuse.OpenOut) fuse.Status {
	s := &stream{}
	s.Stream = d.open(func() { d.host.Kernel.AfterFunc(0, func() { d.wake(s) }) })
	d.lastID++
	d.streams[d.lastID] = s
	out.Fh, out.OpenFlags = d.lastID, openFlags|fuse.FOPEN_NONSEEKABLE|fuse.FOPEN_STREAM
	return fuse.OK
}

func (d *device) Read(_ <-chan struct{}, in *fuse.ReadIn, buffer []byte) (fuse.ReadResult, fuse.Status) {
	n, err := d.streams[in.Fh].Read(buffer)
	if err != nil {
		return nil, fuse.ToStatus(err)
	}
	return fuse.ReadResultData(buffer[:n]), fuse.OK
}

func (d *device) Write(_ <-chan struct{}, in *fuse.WriteIn, data []byte) (uint32, fuse.Status) {
	n, err := d.streams[in.Fh].Write(data)
	return uint32(n), fuse.ToStatus(err)
}

func (d *device) Ioctl(_ <-chan struct{}, in *fuse.IoctlIn, argument []byte, _ *fuse.IoctlOut, _ []byte) fuse.Status {
	return fuse.ToStatus(d.streams[in.Fh].Ioctl(in.Cmd, argument))
}

func (d *device) Release(_ <-chan struct{}, in *fuse.ReleaseIn) {
	d.streams[in.Fh].Close()
	delete(d.streams, in.Fh)
}
