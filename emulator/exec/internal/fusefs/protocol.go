//go:build linux && !portable

package fusefs

import (
	"encoding/binary"
	"os"

	"golang.org/x/sys/unix"
)

// This is the little that we need of Linux's include/uapi/linux/fuse.h. go-fuse has it all, but merely linking that
// library makes every program open pipes, and keep descriptor 3, as it starts.

type opcode uint32

const (
	opLookup      opcode = 1
	opForget      opcode = 2
	opGetAttr     opcode = 3
	opSetAttr     opcode = 4
	opReadlink    opcode = 5
	opSymlink     opcode = 6 // from here to opLink, all change a folder
	opLink        opcode = 13
	opOpen        opcode = 14
	opRead        opcode = 15
	opWrite       opcode = 16
	opStatfs      opcode = 17
	opRelease     opcode = 18
	opInit        opcode = 26
	opOpenDir     opcode = 27
	opReadDir     opcode = 28
	opReleaseDir  opcode = 29
	opCreate      opcode = 35
	opInterrupt   opcode = 36
	opIoctl       opcode = 39
	opPoll        opcode = 40
	opBatchForget opcode = 42
)

const (
	rootID   = 1
	maxWrite = 4096

	// openDirect has every read and write come to us, and no close. openStream is for a file without a position.
	openDirect = 1<<0 | 1<<5
	openStream = 1<<2 | 1<<4
)

var order = binary.NativeEndian

type inHeader struct {
	Len       uint32
	Opcode    opcode
	Unique    uint64
	Node      uint64
	_, _      uint32 // the user and the group
	Thread, _ uint32
}

// request is one of the host's.
type request struct {
	inHeader
	body []byte
}

// The starts of the requests' bodies.
type (
	// transferIn begins a read or a write. Of the others that name an open file, it fits the Handle.
	transferIn struct {
		Handle, Offset uint64
		Size, _        uint32
		_              uint64
		OpenFlags, _   uint32
	}
	pollIn struct {
		Handle, Poller uint64
		Flags, _       uint32
	}
	ioctlIn struct {
		Handle     uint64
		_, Command uint32
		_, _       uint64
	}
	forgetOne struct{ Node, Lookups uint64 }
)

// decode reads a structure from the start of some bytes, and returns what follows. Too few bytes read as zeros.
func decode[T any](bytes []byte) (value T, rest []byte) {
	n, _ := binary.Decode(bytes, order, &value)
	return value, bytes[n:]
}

// encode lays a structure out.
func encode[T any](value T) []byte {
	bytes, _ := binary.Append(nil, order, value) // ours all have a fixed size
	return bytes
}

// initReply agrees on version 7.31, with no optional features.
func initReply() []byte {
	return encode(struct {
		Major, Minor uint32
		_            [3]uint32
		MaxWrite     uint32
		_            [10]uint32
	}{Major: 7, Minor: 31, MaxWrite: maxWrite})
}

func statfsReply() []byte {
	return encode(struct {
		_                  [5]uint64
		BlockSize, NameMax uint32
		_                  [8]uint32
	}{BlockSize: maxWrite, NameMax: unix.NAME_MAX})
}

// attr is struct fuse_attr, for a file with no size and no times.
type attr struct {
	Inode                 uint64
	_                     [13]uint32
	Mode, Links, UID, GID uint32
	_                     [3]uint32
}

func attrOf(node uint64, mode uint32) attr {
	return attr{Inode: node, Mode: mode, Links: 1, UID: uint32(os.Geteuid()), GID: uint32(os.Getegid())}
}

// attrReply and entryReply leave at zero the times for which the host may trust them.
func attrReply(node uint64, mode uint32) []byte {
	return encode(struct {
		_    [2]uint64
		Attr attr
	}{Attr: attrOf(node, mode)})
}

func entryReply(node uint64, mode uint32) []byte {
	return encode(struct {
		Node uint64
		_    [4]uint64
		Attr attr
	}{Node: node, Attr: attrOf(node, mode)})
}

func openReply(handle uint64, flags uint32) []byte {
	return encode(struct {
		Handle   uint64
		Flags, _ uint32
	}{Handle: handle, Flags: flags})
}

// numberReply is that to a write, with the count of bytes, and that to a poll, with the events.
func numberReply(n int) []byte { return encode([2]uint32{uint32(n)}) }

// dirEntry returns a folder's entry, after which a listing goes on at next.
func dirEntry(name string, mode uint32, next uint64) []byte {
	const unknownInode, alignment = 0xffffffff, 8
	header := encode(struct {
		Inode, Next   uint64
		NameLen, Type uint32
	}{unknownInode, next, uint32(len(name)), mode >> 12})
	return append(append(header, name...), make([]byte, -len(name)&(alignment-1))...)
}

// checkChange lets a shell's > truncate a file, to no effect, as Linux's own files of this kind do.
func (r request) checkChange() error {
	const modeOrOwner = 0x07
	if changed, _ := decode[uint32](r.body); r.Opcode == opSetAttr && changed&modeOrOwner != 0 {
		return unix.EPERM
	}
	return nil
}
