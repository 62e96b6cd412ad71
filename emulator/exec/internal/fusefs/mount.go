// Package fusefs shows an emulated kernel's files to outside programs, through FUSE.
//
// A task of that kernel serves the requests, so a write has taken effect when it
// returns, and a program gets ENOTCONN once the kernel is gone. It follows that
// no task may look inside these mounts: it would wait for itself.
package fusefs

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/hanwen/go-fuse/v2/fuse"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/sim"
)

// Host mounts file systems. A mount sends no request, so the kernel need not be running yet.
type Host struct {
	Kernel *sim.Process
	// BeforeRequest is called before each request is served. It may wait.
	BeforeRequest func()
}

// Offsets and lengths in struct fuse_in_header and fuse_out_header.
const (
	opcodeAt     = 4
	uniqueAt     = 8
	inHeaderLen  = 40
	outHeaderLen = 16
)

const (
	maxWrite = 4096
	maxReply = 132 << 10 // the 32 pages that the host asks for at most, and the headers
)

var order = binary.NativeEndian

// connection is our end of one mount. It reads the requests itself, since the
// library's own server has no poll, and would answer on other goroutines.
type connection struct {
	host     Host
	device   *sim.Socket
	protocol *fuse.ProtocolServer
	reply    []byte
}

// mount puts a file system whose root has the given type, such as S_IFDIR, over target.
func (h Host) mount(name, target string, rootType uint32, files fuse.RawFileSystem) (*connection, error) {
	fd, err := unix.Open("/dev/fuse", unix.O_RDWR|unix.O_CLOEXEC, 0)
	if err != nil {
		return nil, fmt.Errorf("open /dev/fuse: %w", err)
	}
	options := fmt.Sprintf("fd=%d,rootmode=%o,user_id=%d,group_id=%d,allow_other,default_permissions",
		fd, rootType, os.Geteuid(), os.Getegid())
	err = unix.Mount(name, target, "fuse.wifistack", unix.MS_NOSUID|unix.MS_NODEV|unix.MS_NOEXEC, options)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("mount %s: %w", target, err), unix.Close(fd))
	}
	device, err := h.Kernel.Adopt(fd, "requests for "+name)
	if err != nil {
		return nil, err
	}
	protocol := fuse.NewProtocolServer(files, &fuse.MountOptions{
		MaxWrite: maxWrite, DisableReadDirPlus: true, DisabledCapabilities: fuse.CAP_READDIRPLUS,
		Logger:       log.New(io.Discard, "", 0),
		PanicHandler: func(cause any) fuse.Status { panic(cause) }, // the library would hide it
	})
	return &connection{host: h, device: device, protocol: protocol}, nil
}

// serve hands over each request, until the mount or the kernel ends.
func (c *connection) serve(handle func(request []byte)) {
	defer c.device.Close()
	for {
		request, err := c.device.Recv(sim.Forever)
		if err != nil && !errors.Is(err, unix.ENOENT) { // that one is a request that was taken back
			return
		}
		if len(request) >= inHeaderLen {
			c.host.BeforeRequest()
			handle(request)
		}
	}
}

// answer has the library decode a request, call the file system and encode the reply.
func (c *connection) answer(request []byte) {
	if c.reply == nil {
		c.reply = make([]byte, maxReply)
	}
	n, status := c.protocol.HandleRequest([][]byte{request}, [][]byte{c.reply})
	if !status.Ok() {
		c.send(unique(request), -int32(status), nil)
	} else if n > 0 {
		_ = c.device.Send(c.reply[:n], sim.NoWait) // the caller may have been killed
	}
}

// send writes a reply or, with no request's id, a notification whose kind is in code.
func (c *connection) send(id uint64, code int32, body []byte) {
	message := order.AppendUint32(order.AppendUint32(nil, uint32(outHeaderLen+len(body))), uint32(code))
	_ = c.device.Send(append(order.AppendUint64(message, id), body...), sim.NoWait) // as in answer
}

func unique(request []byte) uint64 { return order.Uint64(request[uniqueAt:]) }

// common is what our file systems share. It refuses what they do not implement.
type common struct{ fuse.RawFileSystem }

func newCommon() common { return common{fuse.NewDefaultRawFileSystem()} }

func (common) StatFs(_ <-chan struct{}, _ *fuse.InHeader, out *fuse.StatfsOut) fuse.Status {
	out.Bsize, out.NameLen = maxWrite, unix.NAME_MAX
	return fuse.OK
}

// Flush spares the host from asking at every close.
func (common) Flush(<-chan struct{}, *fuse.FlushIn) fuse.Status { return fuse.ENOSYS }

// openFlags has every read and write come to us.
const openFlags = fuse.FOPEN_DIRECT_IO | fuse.FOPEN_NOFLUSH

func attributes(inode uint64, mode uint32) fuse.Attr {
	owner := fuse.Owner{Uid: uint32(os.Geteuid()), Gid: uint32(os.Getegid())}
	return fuse.Attr{Ino: inode, Mode: mode, Nlink: 1, Owner: owner}
}

// changeAttributes lets a shell's > truncate a file, to no effect, as Linux's own files of this kind do.
func changeAttributes(in *fuse.SetAttrIn) fuse.Status {
	if in.Valid&(fuse.FATTR_MODE|fuse.FATTR_UID|fuse.FATTR_GID) != 0 {
		return fuse.EPERM
	}
	return fuse.OK
}
