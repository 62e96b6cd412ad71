//go:build linux && !portable

package nlsock

import (
	"encoding/binary"
	"errors"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
)

// Datagram is one that a program is about to get.
type Datagram struct {
	Data    []byte
	From    Address
	Control []unix.SocketControlMessage
	// Peeked is set if it stays in the socket.
	Peeked bool
}

// FromKernel gives the datagram the address and the credentials that the kernel's own have.
func (d *Datagram) FromKernel() {
	d.From.Port = 0
	for _, control := range d.Control {
		if control.Header.Level == unix.SOL_SOCKET && control.Header.Type == unix.SCM_CREDENTIALS {
			clear(control.Data)
		}
	}
}

// IsFromAnotherNamespace reports whether the socket listens to all of them, and this is about one that is not its own.
func (d *Datagram) IsFromAnotherNamespace() bool {
	return slices.ContainsFunc(d.Control, func(control unix.SocketControlMessage) bool {
		return control.Header.Level == unix.SOL_NETLINK && control.Header.Type == unix.NETLINK_LISTEN_ALL_NSID
	})
}

// Amend may change a datagram that has been read from the socket fd. It may wait.
type Amend func(fd int, d *Datagram)

// Receive answers a receive of any kind. One that we cannot follow is left to the host's kernel.
func Receive(call *seccomp.Call, amend Amend) seccomp.Result {
	messages, err := messagesOf(call)
	if err != nil || len(messages) == 0 || !isPlain(messages[0]) {
		return seccomp.Proceed
	}
	return transferAll(call, messages, func(n int) (int, error) { return messages[n].receive(n > 0, amend) })
}

func isPlain(m *message) bool {
	switch m.call.Syscall {
	case unix.SYS_READ, unix.SYS_READV:
		return m.size() > 0 // or it returns at once
	case unix.SYS_RECVMMSG:
		if timeout := m.call.Args[4]; timeout != 0 {
			return false
		}
	}
	return m.flags&(unix.MSG_OOB|unix.MSG_ERRQUEUE) == 0
}

// receive fills the message. later is set for all but the first of a batch.
func (m *message) receive(later bool, amend Amend) (size int, err error) {
	for {
		fd, err := m.call.Borrow()
		if err != nil {
			return 0, errLeftToHost
		}
		if later && hasError(fd) { // it must be kept for the next call, as this one returns a count
			return 0, errors.Join(errLeftToHost, unix.Close(fd))
		}
		d, err := Take(fd, m.size(), m.flags&unix.MSG_PEEK)
		if errors.Is(err, unix.EAGAIN) && m.blocks(fd) {
			err := m.call.AwaitInput(fd, timeoutOf(fd))
			if errors.Is(err, unix.EMFILE) { // that is our limit, not the caller's
				return 0, errLeftToHost
			}
			if err != nil {
				return 0, err
			}
			continue
		}
		if err == nil {
			amend(fd, &d)
			size, err = m.fill(d)
		}
		_ = unix.Close(fd) // it is only a copy
		return size, err
	}
}

// Take reads a whole datagram, without waiting. It offers room bytes unless that one needs
// more, since Linux makes the next part of a dump as large as the largest buffer so far.
func Take(fd, room, flags int) (Datagram, error) {
	const controlRoom = 512
	size, _, err := unix.Recvfrom(fd, nil, unix.MSG_DONTWAIT|unix.MSG_PEEK|unix.MSG_TRUNC)
	if err != nil {
		return Datagram{}, err
	}
	const largestDumpPart = 32 << 10
	data, control := make([]byte, max(size, min(room, largestDumpPart))), make([]byte, controlRoom)
	size, controlSize, _, from, err := unix.Recvmsg(fd, data, control, unix.MSG_DONTWAIT|flags)
	if err != nil {
		return Datagram{}, err
	}
	d := Datagram{Data: data[:size], Peeked: flags&unix.MSG_PEEK != 0}
	if from, ok := from.(*unix.SockaddrNetlink); ok {
		d.From = Address{from.Pid, from.Groups}
	}
	d.Control, err = unix.ParseSocketControlMessage(control[:controlSize])
	return d, err
}

// hasError reports whether a receive would fail, as it does once after messages were lost.
func hasError(fd int) bool {
	socket := []unix.PollFd{{Fd: int32(fd)}}
	_, _ = unix.Poll(socket, 0) // then it reports nothing
	return socket[0].Revents&unix.POLLERR != 0
}

func (m *message) blocks(fd int) bool {
	status, err := unix.FcntlInt(uintptr(fd), unix.F_GETFL, 0)
	return err == nil && status&unix.O_NONBLOCK == 0 && m.flags&unix.MSG_DONTWAIT == 0
}

func timeoutOf(fd int) time.Duration {
	timeout, err := unix.GetsockoptTimeval(fd, unix.SOL_SOCKET, unix.SO_RCVTIMEO)
	if err != nil {
		return 0
	}
	return time.Duration(timeout.Nano())
}

// fill hands the caller as much of a datagram as it has room for.
func (m *message) fill(d Datagram) (size int, err error) {
	rest := d.Data
	for _, part := range m.parts {
		fits := min(uint64(len(rest)), part.Len)
		err = errors.Join(err, m.call.WriteAt(part.Base, rest[:fits]))
		rest = rest[fits:]
	}
	switch {
	case m.headerAt != 0:
		err = errors.Join(err, m.fillHeader(d, len(rest) > 0))
	case m.call.Syscall == unix.SYS_RECVFROM && m.call.Args[4] != 0:
		err = errors.Join(err, m.call.WriteSized(4, d.From.Encode()))
	}
	if m.flags&unix.MSG_TRUNC != 0 {
		return len(d.Data), err
	}
	return len(d.Data) - len(rest), err
}

func (m *message) fillHeader(d Datagram, truncated bool) (err error) {
	h := m.header
	h.Flags = uint32(m.flags & unix.MSG_CMSG_CLOEXEC)
	if truncated {
		h.Flags |= unix.MSG_TRUNC
	}
	if h.Name != 0 {
		from := d.From.Encode()
		err = m.call.WriteAt(h.Name, from[:min(len(from), int(h.NameLen))])
		h.NameLen = uint32(len(from))
	}
	control, whole := encodeControl(d.Control, int(min(h.ControlLen, maxDatagram)))
	if !whole {
		h.Flags |= unix.MSG_CTRUNC
	}
	h.ControlLen = uint64(len(control))
	header, _ := binary.Append(nil, order, h) // it has a fixed size
	return errors.Join(err, m.call.WriteAt(h.Control, control), m.call.WriteAt(m.headerAt, header))
}

// encodeControl cuts the message that does not fit, as put_cmsg does.
func encodeControl(messages []unix.SocketControlMessage, room int) (encoded []byte, whole bool) {
	whole = true
	for _, message := range messages {
		left := room - len(encoded) - unix.SizeofCmsghdr
		if left < 0 {
			return encoded, false
		}
		data := message.Data[:min(len(message.Data), left)]
		whole = whole && len(data) == len(message.Data)
		message.Header.SetLen(unix.CmsgLen(len(data)))
		encoded, _ = binary.Append(encoded, order, message.Header) // it has a fixed size
		padding := min(unix.CmsgSpace(len(data))-unix.CmsgLen(len(data)), left-len(data))
		encoded = append(append(encoded, data...), make([]byte, padding)...)
	}
	return encoded, whole
}
