//go:build linux && !portable

// Package fusefs shows an emulated kernel's files to outside programs, through FUSE.
//
// A task of that kernel serves the requests, so a write has taken effect when it
// returns, and a program gets ENOTCONN once the kernel is gone. It follows that
// no task may look inside these mounts: it would wait for itself.
package fusefs

import (
	"errors"
	"fmt"
	"os"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/sim"
)

// Host mounts file systems. A mount sends no request, so the kernel need not be running yet.
type Host struct {
	Kernel *sim.Process
	// BeforeRequest is called before each request is served. It may wait.
	BeforeRequest func()
}

// connection is our end of one mount.
type connection struct {
	host   Host
	device *sim.Socket
}

// Mount is a file system that nobody serves yet.
type Mount struct {
	name string
	fd   int
}

// mount puts a file system whose root has the given type, such as S_IFDIR, over target.
func mount(name, target string, rootType uint32) (Mount, error) {
	fd, err := openFUSE()
	if err != nil {
		return Mount{}, err
	}
	options := fmt.Sprintf("fd=%d,rootmode=%o,user_id=%d,group_id=%d,allow_other,default_permissions",
		fd, rootType, os.Geteuid(), os.Getegid())
	err = unix.Mount(name, target, "fuse.wifistack", unix.MS_NOSUID|unix.MS_NODEV|unix.MS_NOEXEC, options)
	if err != nil {
		return Mount{}, errors.Join(fmt.Errorf("mount %s: %w", target, err), unix.Close(fd))
	}
	return Mount{name, fd}, nil
}

func (h Host) connect(m Mount) (*connection, error) {
	device, err := h.Kernel.Adopt(m.fd, "requests for "+m.name)
	if err != nil {
		return nil, err
	}
	return &connection{host: h, device: device}, nil
}

// errNoReply is the outcome of a request that gets none, or gets it later.
var errNoReply = errors.New("no reply")

// handler returns a request's reply. What it does not know is ENOSYS, and the host then stops asking.
type handler func(r request) ([]byte, error)

// serve answers each request, until the mount or the kernel ends.
func (c *connection) serve(handle handler) {
	defer c.device.Close()
	for {
		message, err := c.device.Recv(sim.Forever)
		if errors.Is(err, unix.ENOENT) { // a request that was taken back
			continue
		}
		if err != nil {
			return
		}
		c.host.BeforeRequest()
		header, body := decode[inHeader](message)
		c.answer(request{header, body}, handle)
	}
}

func (c *connection) answer(r request, handle handler) {
	var reply []byte
	var err error
	switch r.Opcode {
	case opInit:
		reply = initReply()
	case opStatfs:
		reply = statfsReply()
	default:
		reply, err = handle(r)
	}
	switch errno, known := errors.AsType[unix.Errno](err); {
	case err == nil:
		c.send(r.Unique, 0, reply)
	case known:
		c.send(r.Unique, -int32(errno), nil)
	case !errors.Is(err, errNoReply):
		c.send(r.Unique, -int32(unix.EIO), nil)
	}
}

// send writes a reply or, with no request's id, a notification whose kind is in code.
func (c *connection) send(id uint64, code int32, body []byte) {
	const headerLen = 16
	header := encode(struct {
		Len    uint32
		Code   int32
		Unique uint64
	}{uint32(headerLen + len(body)), code, id})
	_ = c.device.Send(append(header, body...), sim.NoWait) // the caller may have been killed
}
