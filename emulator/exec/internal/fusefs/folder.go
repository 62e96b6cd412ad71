package fusefs

import (
	"github.com/hanwen/go-fuse/v2/fuse"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/internal/debugfs"
)

// folder serves a tree of entries. It keeps only their paths and lets the host
// cache nothing, so each request sees what exists at that moment.
type folder struct {
	common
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

// Folder mounts a tree over target. list returns its top, as the thread that asks is to see it.
func (h Host) Folder(name, target string, list func(thread int) []debugfs.Entry) error {
	f := &folder{
		common: newCommon(), list: list, lastID: fuse.FUSE_ROOT_ID,
		nodes:  map[uint64]*node{fuse.FUSE_ROOT_ID: {id: fuse.FUSE_ROOT_ID, lookups: 1}},
		byPath: map[string]*node{}, contents: map[uint64]string{},
	}
	c, err := h.mount(name, target, unix.S_IFDIR, f)
	if err == nil {
		h.Kernel.Go(name, func() { c.serve(c.answer) })
	}
	return err
}

// find returns the entry at a path below the request's node.
func (f *folder) find(in *fuse.InHeader, below string) (debugfs.Entry, bool) {
	n := f.nodes[in.NodeId]
	if n == nil {
		return debugfs.Entry{}, false
	}
	root := debugfs.Dir("", func() []debugfs.Entry { return f.list(int(in.Pid)) })
	return root.Find(n.path + "/" + below)
}

func mode(e debugfs.Entry) uint32 {
	switch {
	case e.List != nil:
		return unix.S_IFDIR | 0o755
	case e.Target != "":
		return unix.S_IFLNK | 0o777
	case e.Read == nil:
		return unix.S_IFREG | 0o200
	case e.Write == nil:
		return unix.S_IFREG | 0o444
	}
	return unix.S_IFREG | 0o644
}

func (f *folder) Lookup(_ <-chan struct{}, in *fuse.InHeader, name string, out *fuse.EntryOut) fuse.Status {
	entry, found := f.find(in, name)
	if !found {
		return fuse.ENOENT
	}
	path := f.nodes[in.NodeId].path + "/" + name
	n := f.byPath[path]
	if n == nil {
		f.lastID++
		n = &node{id: f.lastID, path: path}
		f.nodes[n.id], f.byPath[path] = n, n
	}
	n.lookups++
	out.NodeId, out.Attr = n.id, attributes(n.id, mode(entry))
	return fuse.OK
}

func (f *folder) Forget(id, lookups uint64) {
	n := f.nodes[id]
	if n == nil {
		return
	}
	n.lookups -= min(lookups, n.lookups)
	if n.lookups == 0 {
		delete(f.nodes, id)
		delete(f.byPath, n.path)
	}
}

func (f *folder) GetAttr(_ <-chan struct{}, in *fuse.GetAttrIn, out *fuse.AttrOut) fuse.Status {
	return f.describe(&in.InHeader, out)
}

func (f *folder) SetAttr(_ <-chan struct{}, in *fuse.SetAttrIn, out *fuse.AttrOut) fuse.Status {
	if status := changeAttributes(in); !status.Ok() {
		return status
	}
	return f.describe(&in.InHeader, out)
}

func (f *folder) describe(in *fuse.InHeader, out *fuse.AttrOut) fuse.Status {
	entry, found := f.find(in, "")
	if !found {
		return fuse.ENOENT
	}
	out.Attr = attributes(in.NodeId, mode(entry))
	return fuse.OK
}

func (f *folder) Readlink(_ <-chan struct{}, in *fuse.InHeader) ([]byte, fuse.Status) {
	entry, found := f.find(in, "")
	if !found {
		return nil, fuse.ENOENT
	}
	return []byte(entry.Target), fuse.OK
}

func (*folder) Create(<-chan struct{}, *fuse.CreateIn, string, *fuse.CreateOut) fuse.Status {
	return fuse.EACCES
}

func (*folder) OpenDir(<-chan struct{}, *fuse.OpenIn, *fuse.OpenOut) fuse.Status { return fuse.OK }

func (f *folder) ReadDir(_ <-chan struct{}, in *fuse.ReadIn, out *fuse.DirEntryList) fuse.Status {
	dir, _ := f.find(&in.InHeader, "")
	if dir.List == nil {
		return fuse.ENOENT
	}
	entries := append([]debugfs.Entry{debugfs.Dir(".", dir.List), debugfs.Dir("..", dir.List)}, dir.List()...)
	for at := in.Offset; at < uint64(len(entries)); at++ {
		fits := out.AddDirEntry(fuse.DirEntry{Name: entries[at].Name, Mode: mode(entries[at]), Off: at + 1})
		if !fits {
			break
		}
	}
	return fuse.OK
}

// Open refuses even root what a file cannot do.
func (f *folder) Open(_ <-chan struct{}, in *fuse.OpenIn, out *fuse.OpenOut) fuse.Status {
	entry, found := f.find(&in.InHeader, "")
	switch access := in.Flags & unix.O_ACCMODE; {
	case !found:
		return fuse.ENOENT
	case access != unix.O_WRONLY && entry.Read == nil, access != unix.O_RDONLY && entry.Write == nil:
		return fuse.EACCES
	}
	f.lastID++
	out.Fh, out.OpenFlags = f.lastID, openFlags
	return fuse.OK
}

func (f *folder) Read(_ <-chan struct{}, in *fuse.ReadIn, buffer []byte) (fuse.ReadResult, fuse.Status) {
	text, known := f.contents[in.Fh]
	if !known || in.Offset == 0 {
		entry, _ := f.find(&in.InHeader, "")
		if entry.Read == nil {
			return nil, fuse.EIO // what debugfs says of a file that is gone
		}
		text = entry.Read()
		f.contents[in.Fh] = text
	}
	n := copy(buffer, text[min(in.Offset, uint64(len(text))):])
	return fuse.ReadResultData(buffer[:n]), fuse.OK
}

func (f *folder) Write(_ <-chan struct{}, in *fuse.WriteIn, data []byte) (uint32, fuse.Status) {
	entry, _ := f.find(&in.InHeader, "")
	if entry.Write == nil {
		return 0, fuse.EIO
	}
	return uint32(len(data)), fuse.ToStatus(entry.Write(string(data)))
}

func (f *folder) Release(_ <-chan struct{}, in *fuse.ReleaseIn) { delete(f.contents, in.Fh) }
