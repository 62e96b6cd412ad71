package dhcpcd_test

import (
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/hal/dhcpcd"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/netdev/netdevtest"
	"github.com/wifistack/wifistack/native/netd/dnsmasq"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
)

const timeout = 30 * time.Second

type lan struct {
	t      testing.TB
	host   *sim.Host
	hub    netdevtest.Hub
	silent bool
}

func newLAN(t testing.TB) *lan { return &lan{t: t, host: simtest.NewHost(t)} }

func (l *lan) plug() (*inet.Stack, *inet.Interface) {
	var ns netdev.Namespace
	l.hub.Plug(l.t, l.host.Kernel(), &ns)
	stack := inet.New(l.host.Kernel(), &ns)
	iface, err := stack.Interface("wlan0")
	require.NoError(l.t, err)
	return stack, iface
}

func (l *lan) server(gateway string) *sim.Process {
	_, iface := l.plug()
	pool := dnsmasq.NewPool(netip.MustParsePrefix(gateway))
	iface.SetAddr(pool.Gateway(), netip.Addr{})
	p := l.host.Spawn("dnsmasq", 0)
	config := dnsmasq.Config{Pool: pool, Lease: 10 * time.Minute, Ignore: func() bool { return l.silent }}
	require.NoError(l.t, dnsmasq.Start(p, iface, config))
	return p
}

func (l *lan) client() (*dhcpcd.Client, *inet.Interface) {
	stack, iface := l.plug()
	return dhcpcd.New(l.host.Spawn("client", 0), stack, "wlan0"), iface
}

func TestLeaseIsRenewedAndThenRunsOut(t *testing.T) {
	l := newLAN(t)
	l.server("10.1.0.1/16")
	client, iface := l.client()
	gateway := netip.MustParseAddr("10.1.0.1")
	want := dhcpcd.Lease{Addr: netip.MustParsePrefix("10.1.0.2/16"), Gateway: gateway, Server: gateway, Duration: 10 * time.Minute}
	want.DNS = []netip.Addr{gateway}

	lease, err := client.Request(timeout)
	require.NoError(t, err)
	assert.Equal(t, want, lease)

	l.host.Kernel().Sleep(9 * time.Minute)
	lease, err = client.Renew(timeout)
	require.NoError(t, err)
	assert.Equal(t, want, lease)

	l.silent = true
	l.host.Kernel().Sleep(9 * time.Minute)
	_, err = client.Renew(timeout)
	require.ErrorIs(t, err, dhcpcd.ErrTimeout)
	assert.Equal(t, want.Addr, iface.Addr(), "a timeout leaves the address until the lease ends")

	l.host.Kernel().Sleep(time.Minute)
	assert.False(t, iface.Addr().IsValid())
	_, err = client.Renew(timeout)
	assert.ErrorIs(t, err, dhcpcd.ErrNoLease)
}

func TestEachLostMessageIsMadeUpFor(t *testing.T) {
	for lost := 1; lost <= 4; lost++ {
		l := newLAN(t)
		l.server("10.1.0.1/16")
		l.hub.Drop = func([]byte) bool { return len(l.hub.Frames) == lost }
		client, _ := l.client()
		_, err := client.Request(timeout)
		require.NoError(t, err)
		assert.Greater(t, len(l.hub.Frames), 4)
	}
}

func TestAnotherNetworkRefusesTheRenewal(t *testing.T) {
	l := newLAN(t)
	first := l.server("10.1.0.1/16")
	client, iface := l.client()
	_, err := client.Request(timeout)
	require.NoError(t, err)

	first.Kill()
	l.server("10.2.0.1/16")
	_, err = client.Renew(timeout)
	require.ErrorIs(t, err, dhcpcd.ErrRefused)
	assert.False(t, iface.Addr().IsValid())
}

func TestFullPoolReusesOnlyExpiredLeases(t *testing.T) {
	l := newLAN(t)
	l.server("10.1.0.1/30")
	first, _ := l.client()
	second, _ := l.client()
	held, err := first.Request(timeout)
	require.NoError(t, err)

	again, err := first.Request(timeout)
	require.NoError(t, err)
	assert.Equal(t, held.Addr, again.Addr)

	_, err = second.Request(timeout)
	require.ErrorIs(t, err, dhcpcd.ErrTimeout)

	l.host.Kernel().Sleep(10 * time.Minute)
	reused, err := second.Request(timeout)
	require.NoError(t, err)
	assert.Equal(t, held.Addr, reused.Addr)
}

func TestStopInterruptsARequest(t *testing.T) {
	l := newLAN(t)
	client, _ := l.client()
	l.host.Kernel().AfterFunc(3*time.Second, client.Stop)
	_, err := client.Request(timeout)
	require.ErrorIs(t, err, dhcpcd.ErrStopped)
	assert.Equal(t, 3*time.Second, l.host.Kernel().Now())
}
