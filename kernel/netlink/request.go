package netlink

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/sim/trace"
)

// The most that one datagram of a dump holds, unless a single message is longer.
// Linux goes by the buffer that the reader last offered. An outside program's
// cannot be seen, so it gets the smallest size, NLMSG_GOODSIZE.
const (
	outsideDumpSize  = 3776
	emulatedDumpSize = 32 << 10
)

// Error is a refusal with the text of an extended acknowledgement.
type Error struct {
	Errno   linux.Errno
	Message string
	offset  int // of the attribute at fault within the request, or 0
}

func (e *Error) Error() string { return e.Errno.Error() + ": " + e.Message }

// Unwrap returns the errno.
func (e *Error) Unwrap() error { return e.Errno }

// Request is one message to a family, after struct genl_info.
type Request struct {
	Conn    *Conn
	Family  *Family
	Command uint8
	Attrs   []byte // a handler may keep them
	Dump    bool

	header  header
	message []byte
	op      *Op
	cookie  []byte
	result  uint32
	draft   *draft // of the answer, while the request is served
}

// Name returns the command's name, such as "TRIGGER_SCAN".
func (r *Request) Name() string { return r.Family.commandName(r.Command) }

// Reply adds a message to the answer, which is sent when the handler returns.
func (r *Request) Reply(command uint8, attrs []byte) {
	h := r.answerHeader(uint16(r.Family.id), 0)
	if r.Dump {
		h.flags = linux.NLM_F_MULTI
	}
	r.makeRoom(attrsOffset + len(attrs))
	r.draft.bytes = appendGeneric(r.draft.bytes, h, command, r.Family.Version, attrs)
	r.draft.replies++
}

// SetCookie puts a number in the extended acknowledgement of a request that succeeds.
func (r *Request) SetCookie(cookie uint64) { r.cookie = binary.NativeEndian.AppendUint64(nil, cookie) }

// SetResult has a request that succeeds acknowledged with a positive number where the error would be.
func (r *Request) SetResult(result uint32) { r.result = result }

func (r *Request) answerHeader(kind, flags uint16) header {
	return header{kind: kind, flags: flags, sequence: r.header.sequence, port: r.Conn.port}
}

// makeRoom begins a datagram for the answer's next message, unless that is part of a dump and fits in the last.
func (r *Request) makeRoom(size int) {
	limit := outsideDumpSize
	if r.Conn.emulated {
		limit = emulatedDumpSize
	}
	if !r.Dump || !r.draft.fits(size, limit) {
		r.draft.beginDatagram()
	}
}

func (r *Request) serve() {
	bus := r.Conn.bus
	var err error
	if r.header.flags&linux.NLM_F_REQUEST != 0 && r.header.kind >= linux.NLMSG_MIN_TYPE {
		err = r.address()
	}
	r.record()
	r.draft = newDraft()
	defer r.draft.discard()
	var handler Handler
	// The answer follows from the request, not from the last step of the work.
	causal.Aside(bus.proc, func() {
		if r.Family != nil {
			handler, err = r.admit()
		}
		if handler != nil {
			err = handler(r)
		}
	})
	refusal := asError(err)
	if refusal.Errno == linux.EOPNOTSUPP {
		r.logUnsupported(refusal)
	}
	if handler != nil && r.Dump {
		r.sendDump(refusal)
		return
	}
	for _, reply := range r.draft.datagrams() {
		if bus.proc.Tracing() {
			bus.record(nil, pointReply, reply, nil, r.Family.commandName(reply[linux.NLMSG_HDRLEN]))
		}
		r.send(reply)
	}
	if err != nil || r.result != 0 || r.header.flags&linux.NLM_F_ACK != 0 {
		r.acknowledge(refusal)
	}
}

// address finds the family and the operation that the message is for.
func (r *Request) address() error {
	family := r.Conn.bus.find(func(f *Family) bool { return uint16(f.id) == r.header.kind })
	switch {
	case family == nil:
		return linux.ENOENT
	case len(r.message) < attrsOffset:
		return linux.EINVAL
	}
	r.Family, r.Command, r.Attrs = family, r.message[linux.NLMSG_HDRLEN], r.message[attrsOffset:]
	r.op, r.Dump = family.op(r.Command), r.header.flags&linux.NLM_F_DUMP == linux.NLM_F_DUMP
	return nil
}

// admit makes the checks of genl_family_rcv_msg, and returns the handler if they pass.
func (r *Request) admit() (Handler, error) {
	if before := r.Conn.bus.BeforeRequest; before != nil {
		if err := before(r); err != nil {
			return nil, err
		}
	}
	if r.op == nil {
		return nil, linux.EOPNOTSUPP
	}
	handler := r.op.Do
	if r.Dump {
		handler = r.op.Dump
	}
	switch {
	case r.op.Admin && !r.Conn.peer.Admin:
		return nil, linux.EPERM
	case handler == nil:
		return nil, linux.EOPNOTSUPP
	case r.Dump && r.Conn.dump.Len() > 0:
		return nil, linux.EBUSY
	}
	if err := r.Family.Policy.validate(r.Attrs); err != nil {
		return nil, err
	}
	return handler, nil
}

// asError returns what the caller is to be told. Its Errno is 0 for success.
func asError(err error) Error {
	if err == nil {
		return Error{}
	}
	if refusal, ok := errors.AsType[*Error](err); ok {
		return *refusal
	}
	if errno, ok := linux.ErrnoOf(err); ok {
		return Error{Errno: errno}
	}
	return Error{Errno: linux.EIO, Message: err.Error()}
}

// logUnsupported tells the user why a program stopped, once for each socket and command.
func (r *Request) logUnsupported(refusal Error) {
	c, why := r.Conn, refusal.Message
	same := func(old *Request) bool { return old.Family == r.Family && old.Command == r.Command }
	if slices.ContainsFunc(c.unsupported, same) || r.Family.Quiet != nil && r.Family.Quiet(r.Command, refusal) {
		return
	}
	c.unsupported = append(c.unsupported, &Request{Family: r.Family, Command: r.Command})
	if why != "" {
		why = ": " + why
	}
	c.bus.proc.Logger(r.Family.Name).Warn(fmt.Sprintf("%s from %s is not supported%s", r.Name(), c.peer.Name, why))
}

// ClearWarnOnce has each socket's unsupported commands logged once more, like Linux's file of that name.
func (b *Bus) ClearWarnOnce() {
	for _, c := range b.conns {
		c.unsupported = nil
	}
}

// explain returns the attributes of an extended acknowledgement, and the flag that announces them.
func (r *Request) explain(refusal Error) ([]byte, uint16) {
	if !r.Conn.extendedAck || refusal.Message == "" && (refusal.Errno != 0 || r.cookie == nil) {
		return nil, 0
	}
	b := nlattr.New()
	if refusal.Errno == 0 {
		b.Bytes(linux.NLMSGERR_ATTR_COOKIE, r.cookie)
	} else {
		b.Text(linux.NLMSGERR_ATTR_MSG, refusal.Message)
	}
	if refusal.offset != 0 {
		b.U32(linux.NLMSGERR_ATTR_OFFS, uint32(refusal.offset))
	}
	return b.List(), linux.NLM_F_ACK_TLVS
}

// acknowledge sends NLMSG_ERROR, like netlink_ack. Any number but 0 echoes the whole request, if not capped.
func (r *Request) acknowledge(refusal Error) {
	explanation, flags := r.explain(refusal)
	echo, code := r.message, errnoBytes(refusal.Errno)
	if refusal.Errno == 0 {
		binary.NativeEndian.PutUint32(code, r.result)
	}
	if refusal.Errno == 0 && r.result == 0 || r.Conn.cappedAck {
		echo, flags = echo[:linux.NLMSG_HDRLEN], flags|linux.NLM_F_CAPPED
	}
	datagram := appendMessage(r.draft.bytes[:0], r.answerHeader(linux.NLMSG_ERROR, flags), code, echo, explanation)
	if bus := r.Conn.bus; bus.proc.Tracing() {
		point, detail := pointAck, "ACK"
		if refusal.Errno != 0 {
			detail = linux.ErrnoName(refusal.Errno)
			if refusal.Errno == linux.EOPNOTSUPP {
				detail = "EOPNOTSUPP" // the kernel's name for what libc also calls ENOTSUP
			}
			if r.op == nil || r.op.Point != nil && !r.op.Point.Minor {
				point = pointRefusal
			}
		}
		var secrets []trace.Span
		if len(echo) > attrsOffset && r.Family != nil {
			secrets = r.Family.Policy.secrets(r.Attrs, linux.NLMSG_HDRLEN+4+attrsOffset)
		}
		bus.record(nil, point, datagram, secrets, detail)
	}
	r.send(datagram)
}

func (r *Request) send(datagram []byte) {
	r.Conn.bus.tap(ToUser, datagram)
	r.Conn.post(parcel{datagram: datagram})
}

// sendDump ends the answer with NLMSG_DONE, which stands in for the acknowledgement.
func (r *Request) sendDump(refusal Error) {
	bus := r.Conn.bus
	explanation, flags := r.explain(refusal)
	if !r.Conn.emulated {
		// It travels alone, as in Linux. libnl drops the rest of a datagram when a
		// handler has had enough, and would wait for ever if the end were in there.
		r.draft.beginDatagram()
	} else {
		r.makeRoom(linux.NLMSG_HDRLEN + 4 + len(explanation))
	}
	done := r.answerHeader(linux.NLMSG_DONE, linux.NLM_F_MULTI|flags)
	r.draft.bytes = appendMessage(r.draft.bytes, done, errnoBytes(refusal.Errno), explanation)
	for n, datagram := range r.draft.datagrams() {
		switch {
		case !bus.proc.Tracing():
		case n == 0:
			detail := fmt.Sprintf("%s: %d in the dump", r.Name(), r.draft.replies)
			bus.record(r.op.Dumped, pointDump, datagram, nil, detail)
		default:
			detail := fmt.Sprintf("%s: datagram %d of %d", r.Name(), n+1, len(r.draft.starts))
			bus.record(nil, pointDump, datagram, nil, detail)
		}
		bus.tap(ToUser, datagram)
		r.Conn.postDump(datagram)
	}
}

func (r *Request) record() {
	bus := r.Conn.bus
	switch {
	case !bus.proc.Tracing():
	case r.Family == nil:
		bus.record(nil, pointRequest, r.message, nil, fmt.Sprintf("message type %d%s", r.header.kind, r.sender()))
	default:
		var point *trace.Point
		if r.op != nil {
			point = r.op.Point
		}
		bus.record(point, pointRequest, r.message, r.Family.Policy.secrets(r.Attrs, attrsOffset), r.Name()+r.sender())
	}
}

// sender names an outside program. An emulated one has steps of its own, which lead to the request.
func (r *Request) sender() string {
	if r.Conn.emulated {
		return ""
	}
	return fmt.Sprintf(" from %s[%d]", r.Conn.peer.Name, r.Conn.peer.PID)
}
