package inet_test

import (
	"bytes"
	"errors"
	"io"
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/netdev/netdevtest"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
)

var (
	insideGateway  = netip.MustParseAddr("192.168.1.1")
	outsideGateway = netip.MustParseAddr("10.0.0.1")
	faraway        = netip.MustParseAddr("198.51.100.7")
)

// gateway stands between two guests and a host that answers for the whole world.
type gateway struct {
	proc            *sim.Process
	inside, outside *netdevtest.Hub
	guests          []node
	world           node
	devices         []*netdev.Device
	up, upstream    *inet.Interface
	verdict         inet.Verdict
	seen            []netip.Addr // the sources of what the world got
	stop            func()
}

func newGateway(tb testing.TB, masquerade bool) *gateway {
	host := simtest.NewHost(tb)
	g := &gateway{proc: host.Spawn("test", 0), inside: &netdevtest.Hub{}, outside: &netdevtest.Hub{}}
	var ns netdev.Namespace
	stack := inet.New(host.Kernel(), &ns)
	attach := func(hub *netdevtest.Hub, name string, addr, via netip.Addr) *inet.Interface {
		g.devices = append(g.devices, hub.Plug(tb, host.Kernel(), &ns))
		require.NoError(tb, ns.ByName("wlan0").Rename(name))
		iface, err := stack.Interface(name)
		require.NoError(tb, err)
		iface.SetAddr(netip.PrefixFrom(addr, 24), via)
		return iface
	}
	down := attach(g.inside, "down", insideGateway, netip.Addr{})
	g.up = attach(g.outside, "up", outsideGateway, second)
	g.upstream = g.up
	g.stop = down.Forward(g.proc, inet.Forwarding{
		Upstream: func() *inet.Interface { return g.upstream }, Masquerade: masquerade,
	})
	for _, addr := range []string{"192.168.1.2/24", "192.168.1.3/24"} {
		guest := plug(tb, host, g.inside, addr)
		guest.iface.SetAddr(guest.iface.Addr(), insideGateway)
		g.guests = append(g.guests, guest)
	}
	g.world = plug(tb, host, g.outside, "10.0.0.2/24")
	g.world.iface.SetAddr(g.world.iface.Addr(), outsideGateway)
	g.world.iface.AnswerForAll(func(_ inet.Transport, from, _ netip.AddrPort) inet.Verdict {
		g.seen = append(g.seen, from.Addr())
		return g.verdict
	})
	return g
}

func (g *gateway) ping() error {
	_, err := g.guests[0].Ping(faraway, 1, time.Second)
	return err
}

func TestAGatewayCarriesEachTransport(t *testing.T) {
	for _, masquerade := range []bool{false, true} {
		g := newGateway(t, masquerade)
		echo, err := g.guests[0].Ping(faraway, 1, time.Second)
		require.NoError(t, err)
		assert.EqualValues(t, 63, echo.TTL)

		// Both guests use one port, and each must get its own answer.
		var server *inet.Binding
		server, err = g.world.iface.ListenUDP(g.proc, 7, func(d inet.Datagram) { _ = server.Reply(d, d.Payload) })
		require.NoError(t, err)
		var answers [2]inet.Datagram
		for n, guest := range g.guests {
			socket, err := guest.iface.ListenUDP(g.proc, 5000, func(d inet.Datagram) { answers[n] = d })
			require.NoError(t, err)
			require.NoError(t, socket.SendTo([]byte{byte(n)}, netip.AddrPortFrom(faraway, 7)))
		}
		g.proc.Sleep(time.Second)
		for n, answer := range answers {
			assert.Equal(t, []byte{byte(n)}, answer.Payload)
			assert.Equal(t, faraway, answer.From.Addr())
		}

		listener, err := g.world.iface.ListenTCP(g.proc, 80)
		require.NoError(t, err)
		g.proc.Go("server", func() {
			conn, _ := listener.Accept(sim.Forever)
			g.proc.Sleep(time.Hour) // an idle connection is remembered
			_, _ = conn.Write(noise(30_000))
			_ = conn.Close()
		})
		conn, err := dial(g.guests[1], g.proc, netip.AddrPortFrom(faraway, 80))
		require.NoError(t, err)
		got, err := io.ReadAll(conn)
		require.NoError(t, err)
		assert.True(t, bytes.Equal(noise(30_000), got))

		for _, source := range g.seen {
			require.Equal(t, masquerade, source == outsideGateway)
		}
		requireSound(t, append(g.inside.Frames, g.outside.Frames...))
	}
}

func TestErrorsComeBackThroughMasquerading(t *testing.T) {
	g := newGateway(t, true)
	socket, err := g.guests[0].iface.ListenUDP(g.proc, 0, func(inet.Datagram) {})
	require.NoError(t, err)
	var heard error
	socket.OnUnreachable(func(err error) { heard = err })
	require.NoError(t, socket.SendTo([]byte("anyone?"), netip.AddrPortFrom(faraway, 9)))
	g.proc.Sleep(time.Second)
	require.ErrorIs(t, heard, linux.ECONNREFUSED)

	for verdict, want := range map[inet.Verdict][2]error{
		inet.Reject:     {linux.EHOSTUNREACH, linux.ECONNREFUSED},
		inet.Unroutable: {linux.ENETUNREACH, linux.ENETUNREACH},
	} {
		g.verdict = verdict
		require.ErrorIs(t, g.ping(), want[0])
		_, err = dial(g.guests[0], g.proc, netip.AddrPortFrom(faraway, 80))
		require.ErrorIs(t, err, want[1])
	}
	requireSound(t, g.inside.Frames)
}

func TestForwardingFollowsTheUpstream(t *testing.T) {
	g := newGateway(t, true)
	g.upstream = nil
	refusal, ok := errors.AsType[*inet.UnreachableError](g.ping())
	require.True(t, ok)
	assert.Equal(t, insideGateway, refusal.From)
	assert.Empty(t, g.outside.Frames)

	g.upstream = g.up
	require.NoError(t, g.ping())
	g.up.SetAddr(netip.MustParsePrefix("10.0.0.9/24"), second)
	require.NoError(t, g.ping())
	assert.Equal(t, "10.0.0.9", g.seen[len(g.seen)-1].String())
	g.stop()
	require.ErrorIs(t, g.ping(), sim.ErrTimeout)
}

func TestNobodyReachesAHiddenHostUnasked(t *testing.T) {
	g := newGateway(t, true)
	require.NoError(t, g.ping())
	g.inside.Frames = nil
	_, err := g.world.Ping(g.guests[0].iface.Addr().Addr(), 1, time.Second)
	require.ErrorIs(t, err, sim.ErrTimeout)
	assert.Empty(t, g.inside.Frames)
}

// reseal mends an Ethernet frame's IP and ICMP checksums, so that a changed one gets past them.
func reseal(frame []byte) []byte {
	mend := func(b []byte, at int) {
		b[at], b[at+1] = 0, 0
		var sum uint32
		for n, c := range b {
			sum += uint32(c) << (8 * (1 - n%2))
		}
		sum = sum&0xffff + sum>>16
		sum = ^(sum + sum>>16)
		b[at], b[at+1] = byte(sum>>8), byte(sum)
	}
	frame = bytes.Clone(frame)
	if len(frame) >= 38 && frame[13] == 0 {
		mend(frame[14:34], 10)
		if frame[23] == 1 {
			mend(frame[34:], 2)
		}
	}
	return frame
}

func FuzzGateway(f *testing.F) {
	g := newGateway(f, true)
	for _, g.verdict = range []inet.Verdict{inet.Unroutable, inet.Reject, inet.Accept} {
		_ = g.ping()
		_, _ = dial(g.guests[0], g.proc, netip.AddrPortFrom(faraway, 80))
	}
	for _, frame := range append(g.inside.Frames, g.outside.Frames...) {
		f.Add(frame)
	}
	f.Fuzz(func(t *testing.T, frame []byte) {
		g.inside.Frames, g.outside.Frames = nil, nil
		for _, dev := range append(g.devices, g.guests[0].dev, g.world.dev) {
			dev.Receive(reseal(frame))
		}
		assert.LessOrEqual(t, len(g.inside.Frames)+len(g.outside.Frames), 40, "one frame must not set off a flood")
	})
}
