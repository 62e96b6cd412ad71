package nl80211_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/driver"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlclient"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/kernel/nl80211"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// machine is a host with every real layer from netlink to the air.
type machine struct {
	*sim.Host
	ns     netdev.Namespace
	bus    *netlink.Bus
	core   *cfg80211.Core
	medium *air.Medium
}

func newMachine(tb testing.TB, host *sim.Host, medium *air.Medium) *machine {
	m := &machine{Host: host, medium: medium}
	m.bus, m.core = netlink.New(host.Kernel(), &m.ns), cfg80211.New(host.Kernel(), &m.ns)
	require.NoError(tb, nl80211.Register(m.bus, m.core))
	return m
}

func (m *machine) addRadio(tb testing.TB, name string, addr dot11.MAC, at air.Position) *netdev.Device {
	config := driver.Config{Core: m.core, Radio: m.medium.NewRadio(name, at), Addr: addr, Interface: name}
	require.NoError(tb, driver.New(m.Kernel(), config).Load())
	return m.ns.ByName(name)
}

// program is an nl80211 client that keeps its events.
type program struct {
	*nlclient.Client
	iface  nlclient.Interface
	t      testing.TB
	proc   *sim.Process
	events *sim.Queue[nlclient.Event]
}

func newProgram(tb testing.TB, host *sim.Host, bus *netlink.Bus) *program {
	p := &program{t: tb, proc: host.Spawn("program", 0)}
	p.events = sim.NewQueue[nlclient.Event](p.proc, "events")
	var err error
	p.Client, err = nlclient.Open(p.proc, bus.Dial)
	require.NoError(tb, err)
	loop := p.proc.NewLoop()
	p.proc.Go("loop", loop.Run)
	require.NoError(
		tb,
		p.Subscribe(
			loop,
			p.events.Put,
			nlclient.GroupConfig,
			nlclient.GroupScan,
			nlclient.GroupRegulatory,
			nlclient.GroupMLME,
		),
	)
	p.iface, err = p.Interface("wlan0")
	require.NoError(tb, err)
	return p
}

// await skips events up to the next of one kind.
func (p *program) await(command uint8) nlattr.List {
	p.t.Helper()
	for {
		event, ok := p.events.Get(10 * time.Second)
		require.True(p.t, ok, "event %d did not come", command)
		if event.Command == command {
			return event.Attrs
		}
	}
}
