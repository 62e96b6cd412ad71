//go:build linux && !portable

// Package mirror gives each interface of an emulated kernel a twin in the
// host's kernel, so that rtnetlink, packet sockets and TCP/IP are the real ones.
//
// A twin is one end of a veth pair, which needs no access to /dev/net/tun. The
// other end is backstage, in a namespace that no program sees: a packet socket
// on it carries the frames, and taking it up and down is the twin's carrier.
//
// Frames cross one by one and whole, with their checksums, as they do on mac80211_hwsim. Offloads such as GSO and GRO
// would be faster, but tcpdump and the interface's counters would show them.
package mirror

import (
	"fmt"
	"slices"

	"go.uber.org/zap"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim"
)

// firstBackstageIndex is far from any twin's index. Linux delays the carrier of
// a veth by up to a second if both ends have the same one.
const firstBackstageIndex = 10000

// Mirror keeps the twins of one emulated kernel.
type Mirror struct {
	// OnChange, if set, is called after changes made on the host have been applied.
	OnChange func()

	proc      *sim.Process
	log       *zap.Logger
	backstage *netns
	lastIndex netdev.Index
	home      *space
	spaces    []*space

	applying sim.Mutex
	pending  []report
	scratch  []byte
	// frameBuffer serves all cables, as none waits while it holds a frame.
	frameBuffer []byte
}

// New mirrors home, which must still be empty, into the caller's network
// namespace, and brings up the loopback interface there. The twins last until p exits.
func New(p *sim.Process, home *netdev.Namespace) (*Mirror, error) {
	backstage, err := newBackstage()
	if err != nil {
		return nil, err
	}
	m := &Mirror{
		proc: p, log: p.Logger("mirror"), backstage: backstage,
		lastIndex: firstBackstageIndex,
		scratch:   make([]byte, sim.MaxMessage), frameBuffer: make([]byte, sim.MaxMessage),
	}
	p.OnExit(func() {
		backstage.close()
		for _, s := range m.spaces {
			s.close()
		}
	})
	id, err := identify(threadNetns)
	if err != nil {
		return nil, err
	}
	m.home = m.addSpace(id, home)
	if err := m.home.open(threadNetns); err != nil {
		return nil, err
	}
	return m, m.home.host.setFlag(loopbackIndex, unix.IFF_UP, true)
}

// Namespace returns the emulated namespace that stands for the host's one at
// path, such as /proc/1/ns/net. Its first interface opens it, if any such path still leads there.
func (m *Mirror) Namespace(path string) (*netdev.Namespace, error) {
	s, err := m.space(path)
	if err != nil {
		return nil, err
	}
	s.seenAt(path)
	return s.ns, nil
}

// Open is Namespace for a namespace that interfaces are about to move to. That
// keeps the host's namespace alive until [Mirror.Release].
func (m *Mirror) Open(path string) (*netdev.Namespace, error) {
	s, err := m.space(path)
	if err == nil && s.host == nil {
		err = s.open(path)
	}
	if err != nil {
		return nil, err
	}
	return s.ns, nil
}

// Held returns the namespaces, other than the first, that are open, by inode number.
func (m *Mirror) Held() map[uint64]*netdev.Namespace {
	held := map[uint64]*netdev.Namespace{}
	for _, s := range m.spaces {
		if s != m.home && s.host != nil {
			held[s.id.inode] = s.ns
		}
	}
	return held
}

// Release undoes [Mirror.Open], if no interface is left in the namespace.
func (m *Mirror) Release(ns *netdev.Namespace) {
	for _, s := range m.spaces {
		if s.ns == ns && s != m.home && len(s.twins) == 0 {
			s.close()
		}
	}
}

// identity tells namespaces apart. Linux reuses that of one that has ended,
// which does no harm: its space was empty, or the namespace would have been held.
type identity struct{ device, inode uint64 }

// identify asks no file system, for a program may name a file that our own kernel serves.
func identify(path string) (identity, error) {
	var stat unix.Statx_t
	if err := unix.Statx(unix.AT_FDCWD, path, unix.AT_STATX_DONT_SYNC, unix.STATX_INO, &stat); err != nil {
		return identity{}, fmt.Errorf("%s: %w", path, err)
	}
	return identity{unix.Mkdev(stat.Dev_major, stat.Dev_minor), stat.Ino}, nil
}

func (m *Mirror) space(path string) (*space, error) {
	id, err := identify(path)
	if err != nil {
		return nil, err
	}
	if id.device != m.home.id.device {
		return nil, fmt.Errorf("%s is not a namespace: %w", path, unix.EINVAL)
	}
	if i := slices.IndexFunc(m.spaces, func(s *space) bool { return s.id == id }); i >= 0 {
		return m.spaces[i], nil
	}
	return m.addSpace(id, &netdev.Namespace{}), nil
}

func (m *Mirror) addSpace(id identity, ns *netdev.Namespace) *space {
	s := &space{mirror: m, id: id, ns: ns, twins: map[netdev.Index]*twin{}}
	ns.Mirror = s
	ns.Watch(s.follow)
	m.spaces = append(m.spaces, s)
	return s
}
