//go:build linux && !portable

package fusefs

import (
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/internal/debugfs"
)

// folder serves a tree of entries. It keeps only their paths and lets the host
// cache nothing, so each request sees what exists at that moment.
type folder struct {
	list func(thread int) []debugfs.Entry

	nodes  map[uint64]*node
	byPath map[string]*node
	// contents has, for each open file, what it said when it was last read from its start.
	contents map[uint64]string
	lastID   uint64
}

// node is a path that the host remembers.
type node struct {
	id, lookups uint64
	path        string
}

func newFolder(list func(thread int) []debugfs.Entry) *folder {
	return &folder{
		list: list, lastID: rootID,
		nodes:  map[uint64]*node{rootID: {id: rootID, lookups: 1}},
		byPath: map[string]*node{}, contents: map[uint64]string{},
	}
}

// Folder mounts a tree over target. list returns its top, as the thread that asks is to see it.
func (h Host) Folder(name, target string, list func(thread int) []debugfs.Entry) error {
	m, err := MountFolder(name, target)
	if err != nil {
		return err
	}
	return h.ServeFolder(m, list, func() {})
}

// MountFolder is the first half of [Host.Folder]. It may run on any thread, and so in any mount namespace.
func MountFolder(name, target string) (Mount, error) { return mount(name, target, unix.S_IFDIR) }

// ServeFolder is the second half. It calls ended once the mount is gone.
func (h Host) ServeFolder(m Mount, list func(thread int) []debugfs.Entry, ended func()) error {
	f := newFolder(list)
	c, err := h.connect(m)
	if err != nil {
		return err
	}
	h.Kernel.Go(m.name, func() {
		defer ended()
		c.serve(f.handle)
	})
	return nil
}

// find returns the entry at a path below the request's node.
func (f *folder) find(r request, below string) (debugfs.Entry, bool) {
	n := f.nodes[r.Node]
	if n == nil {
		return debugfs.Entry{}, false
	}
	root := debugfs.Dir("", func() []debugfs.Entry { return f.list(int(r.Thread)) })
	return root.Find(n.path + "/" + below)
}

func readable(e debugfs.Entry) bool { return e.Read != nil || e.Fetch != nil }

func content(e debugfs.Entry) (string, error) {
	switch {
	case e.Read != nil:
		return e.Read(), nil
	case e.Fetch != nil:
		return e.Fetch()
	}
	return "", unix.EIO // what debugfs says of a file that is gone
}

func mode(e debugfs.Entry) uint32 {
	switch {
	case e.List != nil:
		return unix.S_IFDIR | 0o755
	case e.Target != "":
		return unix.S_IFLNK | 0o777
	case !readable(e):
		return unix.S_IFREG | 0o200
	case e.Write == nil:
		return unix.S_IFREG | 0o444
	}
	return unix.S_IFREG | 0o644
}

func (f *folder) handle(r request) ([]byte, error) {
	switch r.Opcode {
	case opLookup:
		return f.lookup(r)
	case opForget, opBatchForget:
		f.forget(r)
		return nil, errNoReply
	case opGetAttr, opSetAttr, opReadlink:
		return f.describe(r)
	case opOpenDir:
		return openReply(0, 0), nil
	case opReadDir:
		return f.readDir(r)
	case opOpen:
		return f.open(r)
	case opRead:
		return f.read(r)
	case opWrite:
		return f.write(r)
	case opRelease, opReleaseDir:
		handle, _ := decode[uint64](r.body)
		delete(f.contents, handle)
		return nil, nil
	case opInterrupt: // the request that it is about has been answered
		return nil, errNoReply
	case opCreate:
		return nil, unix.EACCES
	default:
		if r.Opcode >= opSymlink && r.Opcode <= opLink {
			return nil, unix.EPERM
		}
		return nil, unix.ENOSYS
	}
}

func (f *folder) lookup(r request) ([]byte, error) {
	name := unix.ByteSliceToString(r.body)
	entry, found := f.find(r, name)
	if !found {
		return nil, unix.ENOENT
	}
	path := f.nodes[r.Node].path + "/" + name
	n := f.byPath[path]
	if n == nil {
		f.lastID++
		n = &node{id: f.lastID, path: path}
		f.nodes[n.id], f.byPath[path] = n, n
	}
	n.lookups++
	return entryReply(n.id, mode(entry)), nil
}

// forget takes back lookups: the request's own node's, or after a count, those of several.
func (f *folder) forget(r request) {
	const oneLen = 16
	first, rest := decode[uint64](r.body)
	if r.Opcode == opForget {
		f.release(forgetOne{r.Node, first})
		return
	}
	for ; len(rest) >= oneLen; rest = rest[oneLen:] {
		one, _ := decode[forgetOne](rest)
		f.release(one)
	}
}

func (f *folder) release(one forgetOne) {
	n := f.nodes[one.Node]
	if n == nil {
		return
	}
	n.lookups -= min(one.Lookups, n.lookups)
	if n.lookups == 0 {
		delete(f.nodes, n.id)
		delete(f.byPath, n.path)
	}
}

func (f *folder) describe(r request) ([]byte, error) {
	switch entry, found := f.find(r, ""); {
	case !found:
		return nil, unix.ENOENT
	case r.Opcode == opReadlink:
		return []byte(entry.Target), nil
	default:
		return attrReply(r.Node, mode(entry)), r.checkChange()
	}
}

func (f *folder) readDir(r request) (listing []byte, err error) {
	in, _ := decode[transferIn](r.body)
	dir, _ := f.find(r, "")
	if dir.List == nil {
		return nil, unix.ENOENT
	}
	entries := append([]debugfs.Entry{debugfs.Dir(".", dir.List), debugfs.Dir("..", dir.List)}, dir.List()...)
	for at := in.Offset; at < uint64(len(entries)); at++ {
		entry := dirEntry(entries[at].Name, mode(entries[at]), at+1)
		if len(listing)+len(entry) > int(in.Size) {
			break
		}
		listing = append(listing, entry...)
	}
	return listing, nil
}

// open refuses even root what a file cannot do.
func (f *folder) open(r request) ([]byte, error) {
	flags, _ := decode[uint32](r.body)
	entry, found := f.find(r, "")
	switch access := flags & unix.O_ACCMODE; {
	case !found:
		return nil, unix.ENOENT
	case access != unix.O_WRONLY && !readable(entry), access != unix.O_RDONLY && entry.Write == nil:
		return nil, unix.EACCES
	}
	f.lastID++
	return openReply(f.lastID, openDirect), nil
}

func (f *folder) read(r request) ([]byte, error) {
	in, _ := decode[transferIn](r.body)
	text, known := f.contents[in.Handle]
	if !known || in.Offset == 0 {
		entry, _ := f.find(r, "")
		var err error
		text, err = content(entry)
		if err != nil {
			return nil, err
		}
		f.contents[in.Handle] = text
	}
	text = text[min(in.Offset, uint64(len(text))):]
	return []byte(text[:min(int(in.Size), len(text))]), nil
}

func (f *folder) write(r request) ([]byte, error) {
	_, data := decode[transferIn](r.body)
	entry, _ := f.find(r, "")
	if entry.Write == nil {
		return nil, unix.EIO
	}
	return numberReply(len(data)), entry.Write(string(data))
}
