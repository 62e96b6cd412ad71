//go:build linux && !portable

package mirror

import (
	"fmt"
	"os"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/kernel/netdev"
)

// Socket is the system call socket, in the host's namespace at path. The descriptor is close-on-exec.
func (m *Mirror) Socket(path string, domain, kind, protocol int) (fd int, err error) {
	open := func() (err error) {
		fd, err = unix.Socket(domain, kind|unix.SOCK_CLOEXEC, protocol)
		return err
	}
	if id, _ := identify(path); id == m.home.id { // Open says what is wrong with a path
		err = open()
		return fd, err
	}
	file, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	err = (&netns{file: file}).inside(open)
	return fd, err
}

// Scene is the twins in one of the host's namespaces.
type Scene struct{ space *space }

// SceneOf returns what a socket of the host's can see. It has no twins if we have never been in that namespace.
func (m *Mirror) SceneOf(socket int) Scene {
	nowhere := Scene{&space{ns: &netdev.Namespace{}}}
	fd, err := unix.IoctlRetInt(socket, unix.SIOCGSKNS)
	if err != nil {
		return nowhere
	}
	defer unix.Close(fd)
	id, _ := identify(fmt.Sprint("/proc/self/fd/", fd)) // then it matches none
	if at := slices.IndexFunc(m.spaces, func(s *space) bool { return s.id == id }); at >= 0 {
		return Scene{m.spaces[at]}
	}
	return nowhere
}

// Namespace returns the interfaces that the twins stand for.
func (s Scene) Namespace() *netdev.Namespace { return s.space.ns }

// Likeness is what a twin cannot say of its interface.
type Likeness struct {
	Link     netdev.Link
	PermAddr dot11.MAC
}

func likenessOf(d *netdev.Device) Likeness { return Likeness{d.Link(), d.PermAddr()} }

// departed is a twin that is gone. Programs may not have read the news of it yet.
type departed struct {
	Likeness
	index netdev.Index
	name  string
}

func (s *space) noteDeparture(t *twin) {
	const most = 1024
	gone := departed{likenessOf(t.dev), t.index, t.dev.Name()}
	s.departed = append(s.departed[max(len(s.departed)+1-most, 0):], gone)
}

// Twin reports whether one of the host's interfaces is a twin, or was one when it went.
func (s Scene) Twin(index netdev.Index, name string) (Likeness, bool) {
	if t := s.space.twins[index]; t != nil {
		return likenessOf(t.dev), true
	}
	for _, d := range s.space.departed {
		if d.index == index && d.name == name {
			return d.Likeness, true
		}
	}
	return Likeness{}, false
}

// IsBridge reports whether one of the host's interfaces is a bridge. It needs a twin in the scene.
func (s Scene) IsBridge(index netdev.Index) bool {
	link, err := s.space.host.rtnl.Link.Get(uint32(index))
	return err == nil && link.Attributes.Info != nil && link.Attributes.Info.Kind == "bridge"
}
