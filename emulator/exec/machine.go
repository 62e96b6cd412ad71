//go:build linux && !portable

package exec

import (
	"fmt"
	"slices"
	"time"

	"go.uber.org/zap"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/exec/internal/fusefs"
	"github.com/wifistack/wifistack/emulator/exec/internal/genl"
	"github.com/wifistack/wifistack/emulator/exec/internal/launch"
	"github.com/wifistack/wifistack/emulator/exec/internal/mirror"
	"github.com/wifistack/wifistack/emulator/exec/internal/nlsock"
	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/hwsim"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/wext"
)

// reclaimPeriod is how often deleted namespaces are looked for, while a radio is away.
const reclaimPeriod = time.Second

// machine is the emulated kernel that the command runs on.
type machine struct {
	log     *zap.Logger
	core    *cfg80211.Core
	home    *netdev.Namespace
	mirror  *mirror.Mirror
	hwsim   *hwsim.Driver
	wext    *wext.Extensions // nil until it is used
	monitor *airMonitor
	sockets genl.Supervisor
	files   fusefs.Host
	deviceFiles
	// noRfkill is why there is no /dev/rfkill, or nil.
	noRfkill error
}

func newMachine(world *emulator.World, config *Config) (*machine, error) {
	emulated, err := world.AddMachine(MachineName)
	if err != nil {
		return nil, err
	}
	kernel, bus := emulated.Host().Kernel(), emulated.Netlink()
	m := &machine{log: kernel.Logger("exec"), core: emulated.Cfg80211(), home: emulated.Interfaces()}
	m.mirror, err = mirror.New(kernel, m.home)
	if err != nil {
		return nil, err
	}
	m.hwsim, err = emulated.LoadHwsim()
	if err != nil {
		return nil, err
	}
	usual := hwsim.Params{Channels: config.Channels, ChannelContexts: config.Channels > 1, P2PDevice: config.P2PDevice}
	for range config.Radios {
		if _, err := m.hwsim.NewRadio(usual); err != nil {
			return nil, err
		}
	}
	m.monitor, err = newAirMonitor(m.home, world.Air())
	if err != nil {
		return nil, err
	}
	m.files = fusefs.Host{Kernel: kernel}
	if err := m.mountFiles(world); err != nil {
		return nil, launch.Denied("describe the radios in /sys", err)
	}
	m.updateSysfs()
	m.mirror.OnChange, m.hwsim.OnChange = m.updateSysfs, m.updateSysfs
	catchUp := func() {
		m.mirror.Sync()
		bus.BootOffset = hostUptime() - kernel.Now()
	}
	m.core.AddListener(m.noticeChange)
	m.sockets = genl.Supervisor{
		Kernel: kernel, Bus: bus, Namespaces: m.mirror, BeforeRequest: catchUp, BeforeReceive: m.freshenSysfs,
	}
	m.sockets.Attach()
	kernel.Go("cleanup_net", func() {
		for {
			kernel.Sleep(reclaimPeriod)
			m.reclaim()
		}
	})
	return m, nil
}

// hostUptime reads the clock against which programs work out the age of a scan result.
func hostUptime() time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_BOOTTIME, &now) // every Linux that Go runs on has it
	return time.Duration(now.Nano())
}

// rules lists the system calls that come to us, and what answers each.
func (m *machine) rules() []seccomp.Rule {
	return slices.Concat(
		[]seccomp.Rule{nlsock.OnOpen(unix.NETLINK_GENERIC, m.beforeNetlink), m.monitor.rule(), m.iwdRule()},
		m.sockets.Rules(),
		m.deviceRules(),
		m.linkRules(),
		m.wextRules(),
		m.groupRules(),
	)
}

func (m *machine) beforeNetlink(call *seccomp.Call) seccomp.Result {
	m.reclaim() // so that `iw dev` right after `ip netns del` finds the radio
	m.updateGuestSysfs(call)
	return seccomp.Proceed
}

// namespaceOf returns the caller's interfaces, as they are by now. One that has ended has none.
func (m *machine) namespaceOf(call *seccomp.Call) *netdev.Namespace {
	m.mirror.Sync()
	return m.namespaceOfThread(call.Thread)
}

func (m *machine) namespaceOfThread(thread int) *netdev.Namespace {
	ns, err := m.mirror.Namespace(fmt.Sprintf("/proc/%d/ns/net", thread))
	if err != nil {
		return &netdev.Namespace{}
	}
	return ns
}
