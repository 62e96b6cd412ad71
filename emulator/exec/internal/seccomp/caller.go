package seccomp

import (
	"encoding/binary"
	"errors"
	"os"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// Status is the fields of /proc/PID/status.
type Status map[string]string

// Status describes the calling thread.
func (c *Call) Status() (Status, error) {
	text, err := os.ReadFile(c.Proc("status"))
	status := Status{}
	for line := range strings.Lines(string(text)) {
		key, value, _ := strings.Cut(line, ":")
		status[key] = strings.TrimSpace(value)
	}
	return status, err
}

// Capable reports whether the thread has a capability, such as CAP_NET_ADMIN.
func (s Status) Capable(capability uint) bool {
	effective, err := strconv.ParseUint(s["CapEff"], 16, 64)
	return err == nil && effective&(1<<capability) != 0
}

// Capable is that of the caller's [Status].
func (c *Call) Capable(capability uint) bool {
	status, _ := c.Status() // one that has ended can do nothing
	return status.Capable(capability)
}

// FreeNumber returns an unused descriptor number from a range. It is [Lowest] if there
// is none, or the program has so many descriptors that another thread might take it first.
func (c *Call) FreeNumber(lowest, highest int) int {
	entries, err := os.ReadDir(c.Proc("fd"))
	if err != nil || len(entries) > lowest/2 {
		return Lowest
	}
	used := map[string]bool{}
	for _, entry := range entries {
		used[entry.Name()] = true
	}
	for fd := lowest; fd <= highest; fd++ {
		if !used[strconv.Itoa(fd)] {
			return fd
		}
	}
	return Lowest
}

// IsNoSocket reports whether the descriptor in an argument is known to be closed, or something else.
func (c *Call) IsNoSocket(arg int) bool {
	target, err := os.Readlink(c.descriptor(arg))
	return !errors.Is(err, os.ErrPermission) && !strings.HasPrefix(target, "socket:")
}

func (c *Call) descriptor(arg int) string { return c.Proc("fd/" + strconv.Itoa(c.Int(arg))) }

// SocketProtocol names the protocol of the descriptor in an argument, such as TCP. It is "" for what is no socket.
func (c *Call) SocketProtocol(arg int) string {
	if c.IsNoSocket(arg) { // it may be a file that our own kernel serves
		return ""
	}
	var name [32]byte
	_, _ = unix.Getxattr(c.descriptor(arg), "system.sockprotoname", name[:]) // it may have been closed
	return unix.ByteSliceToString(name[:])
}

// Sent returns the first 64 KiB of the data of a sendto or a sendmsg, as far as that can be read.
func (c *Call) Sent() []byte {
	const limit, vectorAt, countAt = 64 << 10, 16, 24 // the offsets are in struct msghdr
	if c.Syscall == unix.SYS_SENDTO {
		data, _ := c.ReadAt(c.Args[1], int(min(c.Args[2], limit)))
		return data
	}
	order := binary.NativeEndian
	header, _ := c.Read(1, unix.SizeofMsghdr)
	parts := int(min(order.Uint64(header[countAt:]), 1024))
	vector, _ := c.ReadAt(order.Uint64(header[vectorAt:]), parts*unix.SizeofIovec)
	var data []byte
	for ; len(vector) > 0; vector = vector[unix.SizeofIovec:] {
		part, _ := c.ReadAt(order.Uint64(vector), int(min(order.Uint64(vector[8:]), uint64(limit-len(data)))))
		data = append(data, part...)
	}
	return data
}
