package wifihal_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	aidl "github.com/wifistack/wifistack/binder/aidl/wifihal"
	"github.com/wifistack/wifistack/binder/bindertest"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/driver"
	"github.com/wifistack/wifistack/hal/wifihal"
	"github.com/wifistack/wifistack/hal/wifihal/wifihaltest"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/kernel/nl80211"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
)

var factoryMAC = dot11.MAC{0, 0x1a, 0x11, 0, 0, 1}

// rig is the HAL over a kernel with two radios.
type rig struct {
	t                *testing.T
	host             *bindertest.Host
	interfaces       netdev.Namespace
	bus              *netlink.Bus
	station, hotspot *driver.Module
	daemon           *sim.Process
}

func newRig(t *testing.T) *rig {
	r := &rig{t: t, host: bindertest.NewHost(t)}
	kernel := r.host.Kernel()
	core, radio := cfg80211.New(kernel, &r.interfaces), air.New(r.host.Scheduler()).NewRadio("phone", air.Position{})
	r.bus = netlink.New(kernel, &r.interfaces)
	require.NoError(t, errors.Join(nl80211.Register(r.bus, core), core.SetCountry("US")))
	r.station = driver.New(kernel, driver.Config{Core: core, Radio: radio, Addr: factoryMAC})
	r.hotspot = driver.New(kernel, driver.Config{
		Core: core, Radio: radio.Sibling(), Addr: dot11.MAC{2}, Interface: "wlan1",
	})
	r.startDaemon()
	return r
}

func (r *rig) startDaemon() {
	r.daemon = r.host.Spawn("wifi_hal", 1010)
	require.NoError(r.t, wifihal.Start(r.daemon, wifihal.Config{
		Binder: r.host.Driver, Dial: r.bus.Dial, Interfaces: &r.interfaces, Station: r.station, Hotspot: r.hotspot,
	}))
}

func (r *rig) connect() aidl.Proxy {
	return aidl.Proxy{Binder: r.host.Get(r.host.Open("system_server", bindertest.SystemUID), aidl.ServiceName)}
}

func (r *rig) createStation(wifi aidl.Proxy) (aidl.ChipProxy, aidl.StaIfaceProxy) {
	require.NoError(r.t, wifi.Start())
	object, err := wifi.GetChip(0)
	require.NoError(r.t, err)
	chip := aidl.ChipProxy{Binder: object}
	require.NoError(r.t, chip.ConfigureChip(3))
	object, err = chip.CreateStaIface()
	require.NoError(r.t, err)
	return chip, aidl.StaIfaceProxy{Binder: object}
}

func TestHALConforms(t *testing.T) {
	wifihaltest.TestHAL(t, func(t *testing.T) (*bindertest.Host, func()) {
		r := newRig(t)
		return r.host, func() { require.NoError(t, r.station.Hang()) }
	})
}

func TestEachDriverIsLoadedOnlyWhileItIsNeeded(t *testing.T) {
	r := newRig(t)
	loaded := func() [2]bool { return [2]bool{r.station.Loaded(), r.hotspot.Loaded()} }
	wifi := r.connect()
	assert.Equal(t, [2]bool{false, false}, loaded())
	chip, _ := r.createStation(wifi)
	assert.Equal(t, [2]bool{true, false}, loaded())
	assert.True(t, r.interfaces.ByName("wlan0").IsUp())
	_, err := chip.CreateAPIface()
	require.NoError(t, err)
	assert.Equal(t, [2]bool{true, true}, loaded())
	require.NoError(t, errors.Join(chip.RemoveAPIface("wlan1"), chip.RemoveStaIface("wlan0")))
	assert.Equal(t, [2]bool{true, false}, loaded())
	assert.False(t, r.interfaces.ByName("wlan0").IsUp())
	require.NoError(t, wifi.Stop())
	assert.Equal(t, [2]bool{false, false}, loaded())
	assert.Zero(t, r.daemon.Holdings().Sockets)
}

func TestASuccessorDoesNotTakeARandomAddressForTheFactorys(t *testing.T) {
	r := newRig(t)
	_, station := r.createStation(r.connect())
	require.NoError(t, station.SetMACAddress(dot11.MAC{0xda, 1}))
	assert.Equal(t, dot11.MAC{0xda, 1}, r.interfaces.ByName("wlan0").Addr())
	r.daemon.Kill()
	r.startDaemon()
	assert.False(t, r.station.Loaded())
	_, station = r.createStation(r.connect())
	addr, err := station.GetFactoryMACAddress()
	require.NoError(t, err)
	assert.Equal(t, factoryMAC, addr)
}

func TestAFailedStartNamesItsCauseAndHoldsNothing(t *testing.T) {
	r := newRig(t)
	r.station.FailLoad(errors.New("no firmware"))
	wifi := r.connect()
	assert.ErrorContains(t, wifi.Start(), "no firmware")
	assert.Zero(t, r.daemon.Holdings().Sockets)
	r.station.FailLoad(nil)
	r.createStation(wifi)
}

func TestTheCallbackOfAFrameworkThatDiesBeforeTheStartIsLetGo(t *testing.T) {
	r := newRig(t)
	before := r.host.Driver.Stats().Refs
	framework := r.host.Open("system_server", bindertest.SystemUID)
	wifi := aidl.Proxy{Binder: r.host.Get(framework, aidl.ServiceName)}
	require.NoError(t, wifi.RegisterEventCallback(aidl.NewEventCallbackStub(framework, nil)))
	framework.Owner().Kill()
	r.host.Scheduler().Settle()
	assert.Equal(t, before, r.host.Driver.Stats().Refs)
}
