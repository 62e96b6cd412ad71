//go:build linux && !portable

package seccomp

import (
	"encoding/binary"
	"fmt"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/sim"
)

// Call is a system call whose thread waits for the answer.
type Call struct {
	Syscall Syscall
	Thread  int
	Args    [6]uint64

	id       uint64
	listener int
	kernel   *sim.Process
	socket   *SocketName // nil until it is asked for
}

// Int returns an argument of C's type int.
func (c *Call) Int(arg int) int { return int(int32(c.Args[arg])) }

// Proc returns the path of an entry in the calling thread's folder under /proc.
func (c *Call) Proc(entry string) string { return fmt.Sprintf("/proc/%d/%s", c.Thread, entry) }

// Read returns the bytes that an argument points to.
func (c *Call) Read(arg, size int) ([]byte, error) { return c.ReadAt(c.Args[arg], size) }

// ReadAt returns the bytes at an address of the caller's. With an error, those that are missing are zero.
func (c *Call) ReadAt(address uint64, size int) ([]byte, error) {
	data := make([]byte, size)
	return data, c.transfer(unix.ProcessVMReadv, address, data)
}

// ReadUint32 returns the number that an argument points to.
func (c *Call) ReadUint32(arg int) (uint32, error) {
	data, err := c.Read(arg, 4)
	return binary.NativeEndian.Uint32(data), err
}

// Write stores data where an argument points.
func (c *Call) Write(arg int, data []byte) error { return c.WriteAt(c.Args[arg], data) }

// WriteAt stores data at an address of the caller's.
func (c *Call) WriteAt(address uint64, data []byte) error {
	// Once the caller has moved on, the address may hold something else.
	if len(data) > 0 && !c.Waiting() {
		return unix.ENOENT
	}
	return c.transfer(unix.ProcessVMWritev, address, data)
}

// Waiting reports whether the caller still waits for the answer. It may have been killed.
func (c *Call) Waiting() bool {
	_, err := ioctl(c.listener, unix.SECCOMP_IOCTL_NOTIF_ID_VALID, &c.id)
	return err == nil
}

// WriteSized fills a buffer whose size the next argument points to, as
// getsockname does: data is cut to fit, and its full length is reported.
func (c *Call) WriteSized(arg int, data []byte) error {
	room, err := c.ReadUint32(arg + 1)
	if err != nil {
		return err
	}
	if int32(room) < 0 {
		return unix.EINVAL
	}
	if err := c.Write(arg, data[:min(len(data), int(room))]); err != nil {
		return err
	}
	return c.Write(arg+1, binary.NativeEndian.AppendUint32(nil, uint32(len(data))))
}

type mover func(pid int, local []unix.Iovec, remote []unix.RemoteIovec, flags uint) (int, error)

func (c *Call) transfer(move mover, address uint64, data []byte) error {
	if len(data) == 0 {
		return nil
	}
	local := unix.Iovec{Base: &data[0]}
	local.SetLen(len(data))
	n, err := move(c.Thread, []unix.Iovec{local}, []unix.RemoteIovec{{Base: uintptr(address), Len: len(data)}}, 0)
	if err == nil && n < len(data) {
		return unix.EFAULT
	}
	return err
}
