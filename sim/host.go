package sim

import (
	"slices"

	"github.com/wifistack/wifistack/internal/devicefs"
	"github.com/wifistack/wifistack/internal/ring"
)

// Host is one emulated machine: a phone or a router.
type Host struct {
	sched     *Scheduler
	name      string
	root      string
	files     Files
	kernel    *Process
	processes []*Process
	nextID    int
	logs      ring.Buffer[LogEntry]
	logged    Cond
	logCount  uint64
}

// firstPID leaves the low numbers to the kernel's threads, as on a phone.
const firstPID = 100

// NewHost adds a machine whose files are under the real folder root.
func (s *Scheduler) NewHost(name, root string) *Host {
	files := devicefs.Under(root)
	files.OnFailure(s.hostError)
	return s.addHost(&Host{sched: s, name: name, root: root, files: files})
}

// NewHostInMemory adds a machine whose files are in memory, and go with it. Only [Host.Files] reaches them.
// On Linux a socket is a real file, so such a machine cannot listen there.
func (s *Scheduler) NewHostInMemory(name string) *Host {
	return s.addHost(&Host{sched: s, name: name, root: nowhere + name, files: devicefs.NewMemory()})
}

// nowhere is above the roots of the hosts in memory. No real file can be below it.
const nowhere = "/dev/null/"

func (s *Scheduler) addHost(h *Host) *Host {
	h.kernel = h.Spawn("kernel", 0)
	h.nextID = firstPID
	s.hosts = append(s.hosts, h)
	return h
}

// Name returns the device's name.
func (h *Host) Name() string { return h.name }

// Scheduler returns the scheduler of the host's world.
func (h *Host) Scheduler() *Scheduler { return h.sched }

// Path returns where a path on the device, such as /data/misc/wifi, really is.
// The result never leaves the host's folder. It differs from run to run, so it
// does not belong in a trace.
func (h *Host) Path(devicePath string) string { return devicefs.Locate(h.root, devicePath) }

// Files returns the device's file system. A layer that keeps to it also runs in a browser.
func (h *Host) Files() Files { return h.files }

// Kernel returns process 0, which owns the kernel's and the driver's threads.
func (h *Host) Kernel() *Process { return h.kernel }

// Processes returns the living processes, oldest first.
func (h *Host) Processes() []*Process { return slices.Clone(h.processes) }

// Process returns the oldest living process with that name, or nil.
func (h *Host) Process(name string) *Process {
	if i := slices.IndexFunc(h.processes, func(p *Process) bool { return p.name == name }); i >= 0 {
		return h.processes[i]
	}
	return nil
}

// Shutdown kills every process, newest first, as a power cut would.
func (h *Host) Shutdown() {
	for len(h.processes) > 0 {
		h.processes[len(h.processes)-1].Kill()
	}
	if !h.sched.closed {
		h.sched.hosts = slices.DeleteFunc(h.sched.hosts, func(other *Host) bool { return other == h })
	}
}

// newID returns a process or thread id. They share one sequence, as in Linux.
func (h *Host) newID() int {
	h.nextID++
	return h.nextID - 1
}
