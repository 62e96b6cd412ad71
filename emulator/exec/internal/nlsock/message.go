//go:build linux && !portable

package nlsock

import (
	"encoding/binary"
	"errors"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
)

const (
	// maxParts is UIO_MAXIOV.
	maxParts = 1024
	// maxDatagram is more than any socket's buffer takes.
	maxDatagram = 4 << 20
)

// iovec is a stretch of the caller's memory.
type iovec struct{ Base, Len uint64 }

// msghdr is that of the 64-bit architectures.
type msghdr struct {
	Name                uint64
	NameLen, _          uint32
	Parts, PartCount    uint64
	Control, ControlLen uint64
	Flags, _            uint32
}

// mmsghdrSize is that of a msghdr and the count of bytes that follows it.
const mmsghdrSize = unix.SizeofMsghdr + 8

// message is where a call has, or wants, one datagram.
type message struct {
	call  *seccomp.Call
	parts []iovec
	flags int
	// header was found at headerAt, unless that is 0.
	header   msghdr
	headerAt uint64
}

func isBatch(call *seccomp.Call) bool {
	return call.Syscall == unix.SYS_SENDMMSG || call.Syscall == unix.SYS_RECVMMSG
}

// messagesOf reads the arguments of any send or receive.
func messagesOf(call *seccomp.Call) (messages []*message, err error) {
	m := &message{call: call}
	switch call.Syscall {
	case unix.SYS_READ, unix.SYS_WRITE:
		m.parts = []iovec{{call.Args[1], call.Args[2]}}
	case unix.SYS_RECVFROM, unix.SYS_SENDTO:
		m.parts, m.flags = []iovec{{call.Args[1], call.Args[2]}}, call.Int(3)
	case unix.SYS_READV, unix.SYS_WRITEV:
		err = m.readParts(call.Args[1], call.Args[2])
	case unix.SYS_RECVMSG, unix.SYS_SENDMSG:
		m.flags = call.Int(2)
		err = m.readHeader(call.Args[1])
	default:
		return batchOf(call)
	}
	return []*message{m}, err
}

func batchOf(call *seccomp.Call) (messages []*message, err error) {
	for n := range uint64(min(uint32(call.Args[2]), maxParts)) {
		m := &message{call: call, flags: call.Int(3) &^ unix.MSG_WAITFORONE}
		if n > 0 && call.Int(3)&unix.MSG_WAITFORONE != 0 {
			m.flags |= unix.MSG_DONTWAIT
		}
		err := m.readHeader(call.Args[1] + n*mmsghdrSize)
		if err != nil {
			return nil, err
		}
		messages = append(messages, m)
	}
	return messages, nil
}

func (m *message) readHeader(at uint64) error {
	raw, err := m.call.ReadAt(at, unix.SizeofMsghdr)
	if err != nil {
		return err
	}
	_, _ = binary.Decode(raw, order, &m.header) // it is as long as the structure
	m.headerAt = at
	if m.header.Control == 0 {
		m.header.ControlLen = 0
	}
	return m.readParts(m.header.Parts, m.header.PartCount)
}

func (m *message) readParts(at, count uint64) error {
	if count > maxParts {
		return unix.EMSGSIZE
	}
	raw, err := m.call.ReadAt(at, int(count)*unix.SizeofIovec)
	m.parts = make([]iovec, count)
	_, _ = binary.Decode(raw, order, m.parts) // it is as long as they are
	return err
}

// size adds the parts up, as far as maxDatagram.
func (m *message) size() (total int) {
	for _, part := range m.parts {
		total += int(min(part.Len, maxDatagram))
	}
	return min(total, maxDatagram)
}

var errLeftToHost = errors.New("the host's kernel must carry out this call")

// transferAll calls transfer for each message until it fails, and returns what the system call would.
func transferAll(call *seccomp.Call, messages []*message, transfer func(int) (size int, err error)) seccomp.Result {
	for n, m := range messages {
		size, err := transfer(n)
		if err == nil && isBatch(call) {
			err = call.WriteAt(m.headerAt+unix.SizeofMsghdr, order.AppendUint32(nil, uint32(size)))
		}
		switch {
		case err != nil && n > 0:
			return seccomp.Return(n)
		case errors.Is(err, errLeftToHost):
			return seccomp.Proceed
		case err != nil:
			return seccomp.Outcome(err)
		case !isBatch(call):
			return seccomp.Return(size)
		}
	}
	return seccomp.Return(len(messages))
}
