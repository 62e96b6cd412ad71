package ipserver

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
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
)

// phone has its station, wlan0, on one hub and its hotspot, wlan1, on another.
type phone struct {
	t            *testing.T
	proc         *sim.Process
	stack        *inet.Stack
	station      *inet.Interface
	ap           *netdev.Device
	home, picnic netdevtest.Hub
}

func newPhone(t *testing.T) *phone {
	p := &phone{t: t, proc: simtest.NewHost(t).Spawn("system_server", 1000)}
	var ns netdev.Namespace
	kernel := p.proc.Host().Kernel()
	p.ap = p.picnic.Plug(t, kernel, &ns)
	require.NoError(t, p.ap.SetUp(false))
	require.NoError(t, p.ap.Rename("wlan1"))
	require.NoError(t, p.ap.SetUp(true))
	p.home.Plug(t, kernel, &ns)
	p.stack = inet.New(kernel, &ns)
	p.station, _ = p.stack.Interface("wlan0")
	return p
}

func (p *phone) neighbour(hub *netdevtest.Hub) *inet.Stack {
	var ns netdev.Namespace
	hub.Plug(p.t, p.proc.Host().Kernel(), &ns)
	return inet.New(p.proc.Host().Kernel(), &ns)
}

func (p *phone) guest() (dhcpcd.Lease, error) {
	return dhcpcd.New(p.proc.Host().Spawn("guest", 0), p.neighbour(&p.picnic), "wlan0").Request(10 * time.Second)
}

func (p *phone) start() *Server {
	s, err := Start(p.proc, p.stack, "wlan1")
	require.NoError(p.t, err)
	return s
}

func TestGuestAndRouterAreEachReachedOnTheirOwnInterface(t *testing.T) {
	p := newPhone(t)
	home := netip.MustParsePrefix("10.1.0.1/16")
	router, _ := p.neighbour(&p.home).Interface("wlan0")
	router.SetAddr(home, netip.Addr{})
	p.station.SetAddr(netip.MustParsePrefix("10.1.0.2/16"), home.Addr())

	s := p.start()
	lease, err := p.guest()
	require.NoError(t, err)
	assert.Equal(t, s.Addr().Addr(), lease.Gateway)
	assert.Equal(t, s.Addr().Masked(), lease.Addr.Masked())
	assert.Equal(t, time.Hour, lease.Duration)
	for _, to := range []netip.Addr{lease.Addr.Addr(), home.Addr(), s.Addr().Addr()} {
		_, err = p.stack.Ping(to, 1, time.Second)
		assert.NoError(t, err, to)
	}
}

func TestStopUndoesEverything(t *testing.T) {
	p := newPhone(t)
	for range 2 {
		s := p.start()
		_, err := p.guest()
		require.NoError(t, err)
		_, err = Start(p.proc, p.stack, "wlan1")
		require.ErrorContains(t, err, "address already in use")
		s.Stop()
		s.Stop()
		assert.False(t, s.Addr().IsValid())
		_, err = p.guest()
		require.ErrorIs(t, err, dhcpcd.ErrTimeout)
		assert.Empty(t, p.proc.Holdings().Tasks)
	}
}

func TestInterfaceMayGoFirst(t *testing.T) {
	p := newPhone(t)
	s := p.start()
	p.ap.Unregister()
	s.Stop()
	_, err := Start(p.proc, p.stack, "wlan1")
	assert.ErrorContains(t, err, "wlan1: no such device")
}

func TestHotspotMovesWhenTheStationJoinsItsSubnet(t *testing.T) {
	p := newPhone(t)
	s := p.start()
	upstream := netip.MustParsePrefix("192.168.0.2/16")
	require.True(t, upstream.Overlaps(s.Addr()))
	p.station.SetAddr(upstream, netip.Addr{})
	lease, err := p.guest()
	require.NoError(t, err)
	assert.Equal(t, s.Addr().Addr(), lease.Gateway)
	assert.True(t, netip.MustParsePrefix("172.16.0.0/12").Contains(lease.Gateway))
}

func TestDownstreamAddress(t *testing.T) {
	for name, c := range map[string]struct {
		random uint32
		taken  []string
		want   string
	}{
		"random":                    {0xabcd2b05, nil, "192.168.43.5/24"},
		"not .0":                    {0x2b00, nil, "192.168.43.2/24"},
		"not .1":                    {0x2b01, nil, "192.168.43.2/24"},
		"not .255":                  {0x2bff, nil, "192.168.43.254/24"},
		"not Bluetooth's":           {0x2c05, nil, "192.168.45.5/24"},
		"not Wi-Fi Direct's":        {0x3105, nil, "192.168.50.5/24"},
		"past a wide upstream":      {0x2b05, []string{"192.168.32.9/19"}, "192.168.64.5/24"},
		"past a narrow one":         {0x0705, []string{"192.168.7.201/30"}, "192.168.8.5/24"},
		"round to the start":        {0xff05, []string{"192.168.255.1/24"}, "192.168.0.5/24"},
		"the second range":          {0x032b05, []string{"192.168.0.1/16"}, "172.19.43.5/24"},
		"the third range":           {0x832b05, []string{"192.168.0.1/16", "172.16.0.1/12"}, "10.131.43.5/24"},
		"none when all are covered": {0, []string{"10.0.0.1/0"}, "invalid Prefix"},
	} {
		var taken []netip.Prefix
		for _, text := range c.taken {
			taken = append(taken, netip.MustParsePrefix(text))
		}
		got, ok := downstreamAddress(c.random, taken)
		assert.Equal(t, c.want, got.String(), name)
		assert.Equal(t, got.IsValid(), ok, name)
	}
}
