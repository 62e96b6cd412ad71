//go:build linux && !portable

package uevent

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"os"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/mirror"
	"github.com/wifistack/wifistack/emulator/exec/internal/sysfs"
	"github.com/wifistack/wifistack/emulator/exec/internal/thread"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim"
)

// Relay sends one kernel's uevents. It does nothing until a program opens a socket for them.
type Relay struct {
	Kernel *sim.Process
	Mirror *mirror.Mirror
	// CatchUp has /sys brought up to date, and [Relay.Announce] called. It may wait.
	CatchUp func()

	devices   []sysfs.Device
	audiences []*audience
}

// audience is the programs of one network namespace.
type audience struct {
	ns      *netdev.Namespace
	network string      // the host's namespace, as /proc names it
	host    *sim.Socket // what the host's kernel announces there
	quiet   *os.File    // the namespace of the programs' sockets
	sender  int

	// twins has the index of each interface of ours that has been here. A queue's event has only a name.
	twins     map[netdev.Index]bool
	twinNames map[string]bool
}

// Socket opens a socket, of socket(2)'s type, for the thread whose folder under /proc is given, and which is in ns.
func (r *Relay) Socket(proc string, ns *netdev.Namespace, kind int) (fd int, err error) {
	at := slices.IndexFunc(r.audiences, func(a *audience) bool { return a.ns == ns })
	if at < 0 {
		at, err = len(r.audiences), r.addAudience(proc+"/ns/net", ns)
	}
	if err != nil {
		return 0, err
	}
	return r.socketIn(fmt.Sprint("/proc/self/fd/", r.audiences[at].quiet.Fd()), kind)
}

func (r *Relay) socketIn(namespace string, kind int) (fd int, err error) {
	return r.Mirror.Socket(namespace, unix.AF_NETLINK, kind, unix.NETLINK_KOBJECT_UEVENT)
}

func (r *Relay) addAudience(path string, ns *netdev.Namespace) (err error) {
	a := &audience{ns: ns, twins: map[netdev.Index]bool{}, twinNames: map[string]bool{}}
	a.network, _ = os.Readlink(path) // if the thread has ended, so does listen
	a.host, err = r.listen(path)
	if err != nil {
		return err
	}
	err = thread.Disposable(a.makeQuiet)
	if err != nil {
		a.host.Close()
		return err
	}
	a.noteTwins(r.devices)
	r.audiences = append(r.audiences, a)
	r.Kernel.Go("uevents", func() { r.repeatHost(a) })
	return nil
}

func (r *Relay) listen(path string) (*sim.Socket, error) {
	const kernelGroup = 1
	fd, err := r.socketIn(path, unix.SOCK_RAW)
	if err != nil {
		return nil, err
	}
	mirror.GrowBuffer(fd)
	if err := unix.Bind(fd, &unix.SockaddrNetlink{Groups: kernelGroup}); err != nil {
		return nil, errors.Join(err, unix.Close(fd))
	}
	return r.Kernel.Adopt(fd, "the host's uevents")
}

// makeQuiet changes its thread for good.
func (a *audience) makeQuiet() (err error) {
	if err := unix.Unshare(unix.CLONE_NEWNET); err != nil {
		return fmt.Errorf("unshare: %w", err)
	}
	a.quiet, err = os.Open("/proc/thread-self/ns/net")
	if err != nil {
		return err
	}
	const kind = unix.SOCK_RAW | unix.SOCK_CLOEXEC | unix.SOCK_NONBLOCK
	a.sender, err = unix.Socket(unix.AF_NETLINK, kind, unix.NETLINK_KOBJECT_UEVENT)
	if err != nil {
		return errors.Join(err, a.quiet.Close())
	}
	return nil
}

// send makes a request of the host's kernel, which broadcasts its body as an event of its own, from port 0.
// Unlike other netlink messages it has no padding, which would end up in the event.
func (a *audience) send(e event) {
	body := e.bytes()
	header, _ := binary.Append(nil, binary.NativeEndian, unix.NlMsghdr{ // it has a fixed size
		Len: uint32(unix.SizeofNlMsghdr + len(body)), Type: unix.NLMSG_MIN_TYPE, Flags: unix.NLM_F_REQUEST,
	})
	_ = unix.Sendto(a.sender, append(header, body...), 0, &unix.SockaddrNetlink{}) // nobody may be listening
}

// repeatHost passes on the events about interfaces. The others are for all namespaces, and so for the quiet one too.
func (r *Relay) repeatHost(a *audience) {
	for {
		datagram, err := a.host.Recv(sim.Forever)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		e := parse(datagram)
		if !strings.Contains(e.get("DEVPATH"), "/net/") {
			continue
		}
		r.CatchUp()
		hidden := a.hides(e)
		if !hidden && slices.Contains(r.audiences, a) {
			a.send(e)
		}
	}
}

// hides reports whether an event of the host's is about a twin, or one of a twin's queues.
func (a *audience) hides(e event) bool {
	nameIn := func(key string) string {
		_, below, _ := strings.Cut(e.get(key), "/net/")
		name, _, _ := strings.Cut(below, "/")
		return name
	}
	if e.get("SUBSYSTEM") != string(sysfs.Net) {
		return a.twinNames[nameIn("DEVPATH")]
	}
	delete(a.twinNames, nameIn("DEVPATH_OLD"))
	delete(a.twinNames, nameIn("DEVPATH"))
	index, _ := strconv.Atoi(e.get("IFINDEX")) // none has 0
	isTwin := a.twins[netdev.Index(index)]
	if isTwin && e.get("ACTION") != "remove" {
		a.twinNames[nameIn("DEVPATH")] = true
	}
	return isTwin
}

func (a *audience) noteTwins(devices []sysfs.Device) {
	for _, d := range devices {
		if d.Class == sysfs.Net && d.IsKnownIn(a.ns) {
			a.twins[d.Index], a.twinNames[d.Name()] = true, true
		}
	}
}

// Announce tells of all that has changed since the last call. /sys must show it already.
func (r *Relay) Announce(devices []sysfs.Device) {
	for _, a := range r.audiences {
		a.noteTwins(devices)
		for _, e := range changes(r.devices, devices, a.ns) {
			a.send(e)
		}
	}
	r.devices = devices
}

// Trigger takes a write to a device's uevent file, such as `udevadm trigger` makes.
func (r *Relay) Trigger(d sysfs.Device, text string) error {
	e, err := requested(d, text)
	for _, a := range r.audiences {
		if err == nil && d.IsKnownIn(a.ns) {
			a.send(e)
		}
	}
	return err
}

// Release lets go of each namespace that has ended for all but us: our socket in it keeps it alive.
func (r *Relay) Release(hasEnded func(ns *netdev.Namespace, network string) bool) {
	r.audiences = slices.DeleteFunc(r.audiences, func(a *audience) bool {
		if !hasEnded(a.ns, a.network) {
			return false
		}
		a.host.Close()
		_, _ = a.quiet.Close(), unix.Close(a.sender)
		return true
	})
}
