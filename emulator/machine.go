package emulator

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.uber.org/zap/zapcore"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/driver"
	"github.com/wifistack/wifistack/emulator/internal/spectrum"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/internal/capture"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/hwsim"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
)

// wlan0 is the interface of a router's radio, and of a phone's first.
const wlan0 = "wlan0"

// Machine is a Linux kernel with wireless support: netlink, nl80211, cfg80211,
// and a driver for each radio. Phones and routers are machines with programs on them.
type Machine struct {
	world   *World
	host    *sim.Host
	ns      netdev.Namespace
	bus     *netlink.Bus
	core    *cfg80211.Core
	ip      *inet.Stack // nil where the host's kernel does that job
	layers  Layers
	modules []hal.Module
	radios  []*machineRadio // a phone or router has none of this kind
	hwsim   *hwsim.Driver   // nil until LoadHwsim
	// certified marks a phone or a router, whose maker has settled where it may send.
	certified bool
}

func (w *World) newMachine(name string, layers Layers) (*Machine, error) {
	m := &Machine{world: w, host: w.folder.newHost(w.sched, name), layers: layers.complete()}
	kernel := m.host.Kernel()
	m.bus, m.core = netlink.New(kernel, &m.ns), cfg80211.New(kernel, &m.ns)
	m.bus.Peek, m.bus.BeforeRequest = m.captureNetlink, m.requestFault
	return m, m.layers.NL80211(m.bus, m.core)
}

// AddMachine adds a kernel with no radios and no programs, for programs outside
// the world or for layers of one's own.
func (w *World) AddMachine(name string) (*Machine, error) {
	if name == "" {
		return nil, errors.New("a machine needs a name")
	}
	for _, other := range w.allMachines() {
		if other.Name() == name || isRadioOf(name, other.Name()) {
			return nil, fmt.Errorf("the name %s is taken, and the machine %s needs it; rename that device",
				other.Name(), name)
		}
	}
	m, err := w.newMachine(name, Layers{})
	if err == nil {
		w.machines = append(w.machines, m)
	}
	return m, err
}

// Machine returns the phone, router or other machine with that name, or the first phone for "".
func (w *World) Machine(name string) (*Machine, error) {
	if name == "" && len(w.phones) > 0 {
		return w.phones[0].Machine, nil
	}
	if name == "" && len(w.machineRadios()) > 0 {
		return nil, wrongName("the world has no phone; say which device is meant, as in device=wlan0")
	}
	m, err := find("phone or access point", w.allMachines(), name)
	return m, w.unlessRadio(err, name, "a phone or an access point")
}

func (w *World) allMachines() []*Machine {
	all := make([]*Machine, 0, len(w.phones)+len(w.routers)+len(w.machines))
	for _, phone := range w.phones {
		all = append(all, phone.Machine)
	}
	for _, router := range w.routers {
		all = append(all, router.Machine)
	}
	return append(all, w.machines...)
}

func (w *World) withMachine(name string, change func(*Machine) error) error {
	m, err := w.Machine(name)
	if err != nil {
		return err
	}
	return change(m)
}

// AddRadio gives the machine another radio at [0, 0], and loads its driver. The
// n-th, from 0, has the interface wlanN, down, with mac80211_hwsim's address
// 02:00:00:00:0N:00. The world knows the radio by that interface, and as MACHINE.phyN.
// After [Machine.LoadHwsim], hwsim makes the radio, so that the two never give out the same number.
func (m *Machine) AddRadio() (*air.Radio, error) {
	if m.hwsim != nil {
		id, err := m.hwsim.NewRadio(hwsim.Params{})
		if err != nil {
			return nil, err
		}
		return m.world.Radio(m.radioName(int(id)))
	}
	n := len(m.modules)
	if n > 0xff {
		return nil, errors.New("a machine has room for 256 radios")
	}
	radio := m.world.newRadio(m.radioName(n), worldfile.Position{})
	module := m.plug(radio, dot11.MAC{0x02, 0, 0, 0, byte(n), 0}, nil)
	err := module.Load()
	if stock, ok := module.Module.(*driver.Module); ok && err == nil {
		m.enrol(radio, stock)
	}
	return radio, err
}

// regulation is a country, and where its phones and routers depart from the regulatory database.
type regulation struct {
	country            dot11.Country
	approved, withheld []dot11.Freq
}

func regulationOf(country dot11.Country) regulation {
	rules, _ := spectrum.Of(country)
	return regulation{country, rules.Exceptions(), rules.Silent()}
}

// certify makes the machine a product of a country. It was on before the
// world began, and has found no radar on the channels that are checked.
func (m *Machine) certify(r regulation, checked []dot11.Freq) {
	m.certified = true
	m.core.Approve(r.country, r.approved...)
	m.core.Withhold(r.country, r.withheld...)
	m.core.AssumeChecked(checked...)
}

// plug returns the driver of a new radio, not yet loaded. With no band, it has all.
func (m *Machine) plug(radio *air.Radio, addr dot11.MAC, band *dot11.Band) faultyModule {
	module := m.layers.Driver(m.host.Kernel(), driver.Config{
		Core: m.core, Radio: radio, Addr: addr, Interface: fmt.Sprintf("wlan%d", len(m.modules)),
		IgnoreHints: m.certified, Band: band,
	})
	m.modules, m.world.owners[addr] = append(m.modules, module), radio
	return faultyModule{module, m}
}

// faultyModule fails to load when a fault says so.
type faultyModule struct {
	hal.Module
	machine *Machine
}

func (f faultyModule) Load() error {
	if err := f.machine.loadFault(); err != nil {
		return err
	}
	return f.Module.Load()
}

// WatchRestarts passes on what the stock driver can tell of its chip. A driver of one's own need not.
func (f faultyModule) WatchRestarts(restarted func()) (cancel func()) {
	if module, ok := f.Module.(interface{ WatchRestarts(func()) func() }); ok {
		return module.WatchRestarts(restarted)
	}
	return func() {}
}

// Name returns the machine's name in traces and commands.
func (m *Machine) Name() string { return m.host.Name() }

// Host returns the machine's processes, files and log.
func (m *Machine) Host() *sim.Host { return m.host }

// Interfaces returns the machine's first network namespace.
func (m *Machine) Interfaces() *netdev.Namespace { return &m.ns }

// Netlink returns the kernel's generic netlink, where nl80211 listens.
func (m *Machine) Netlink() *netlink.Bus { return m.bus }

// Cfg80211 returns the kernel's wireless core.
func (m *Machine) Cfg80211() *cfg80211.Core { return m.core }

// Kill kills the process with that name, like killall -9.
func (m *Machine) Kill(process string) error {
	var running []string
	for _, p := range m.host.Processes() {
		switch {
		case p == m.host.Kernel() || p.Name() == initName:
		case p.Name() == process:
			p.Kill()
			return nil
		default:
			running = append(running, p.Name())
		}
	}
	if m.hwsim != nil {
		return fmt.Errorf("%s: %w %q; its programs are the host's, so use kill", m.Name(), ErrNoSuchProcess, process)
	}
	return fmt.Errorf("%s: %w %q; running: %s", m.Name(), ErrNoSuchProcess, process, strings.Join(running, ", "))
}

// Explain adds the machine's latest logged complaints to an error, if there is
// one. The layer that reports a failure is often not the one that knows why.
func (m *Machine) Explain(err error) error {
	if err == nil {
		return nil
	}
	const most = 3
	var lines []string
	for _, entry := range slices.Backward(m.host.Logs(0, sim.NoWait)) {
		if entry.Tag == "healthd" && strings.HasPrefix(entry.Message, "battery l=") {
			continue // a routine reading, which Android logs as a warning
		}
		line := fmt.Sprintf("\nlogcat: %s: %s", entry.Tag, entry.Message)
		if entry.Level >= zapcore.WarnLevel && len(lines) < most && !slices.Contains(lines, line) {
			lines = slices.Insert(lines, 0, line)
		}
	}
	return fmt.Errorf("%w%s", err, strings.Join(lines, ""))
}

// ErrNoSuchProcess is wrapped by the error for a process that does not run.
var ErrNoSuchProcess = errors.New("no such process")

func (m *Machine) hangDriver() error {
	for _, module := range m.modules {
		if module, ok := module.(interface{ Hang() error }); ok && module.Hang() == nil {
			return nil
		}
	}
	return fmt.Errorf("%s has no loaded driver that can hang; switch it on first", m.Name())
}

func (m *Machine) captureNetlink(direction netlink.Direction, datagram []byte) {
	if m.world.capture == nil {
		return
	}
	way := capture.ToUser
	if direction == netlink.ToKernel {
		way = capture.ToKernel
	}
	m.world.capture.writer.Netlink(m.world.Now(), way, datagram)
}
