package inet_test

import (
	"net/netip"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/netdev/netdevtest"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
)

type node struct {
	*inet.Stack
	iface *inet.Interface
	dev   *netdev.Device
}

func plug(tb testing.TB, host *sim.Host, hub *netdevtest.Hub, addr string) node {
	var ns netdev.Namespace
	n := node{dev: hub.Plug(tb, host.Kernel(), &ns), Stack: inet.New(host.Kernel(), &ns)}
	var err error
	n.iface, err = n.Interface("wlan0")
	require.NoError(tb, err)
	n.iface.SetAddr(netip.MustParsePrefix(addr), netip.Addr{})
	return n
}

var second = netip.MustParseAddr("10.0.0.2")

func TestPingResolvesOnceAndIsAnswered(t *testing.T) {
	host, hub := simtest.NewHost(t), &netdevtest.Hub{}
	a := plug(t, host, hub, "10.0.0.1/24")
	plug(t, host, hub, "10.0.0.2/24").iface.SetVirtualMAC(dot11.MAC{2, 9, 9, 9, 9, 9})

	for seq, crossings := range []time.Duration{4, 2} {
		echo, err := a.Ping(second, uint16(seq), time.Second)
		require.NoError(t, err)
		assert.Equal(t, inet.Echo{RTT: crossings * netdevtest.Delay, TTL: 64}, echo)
	}
	_, err := a.Ping(netip.MustParseAddr("10.0.0.3"), 1, 5*time.Second)
	require.ErrorIs(t, err, sim.ErrTimeout)
	_, err = a.Ping(netip.MustParseAddr("10.0.1.1"), 1, time.Second)
	require.ErrorIs(t, err, linux.ENETUNREACH)
}

func TestGopacketAgreesWithEveryFrame(t *testing.T) {
	host, hub := simtest.NewHost(t), &netdevtest.Hub{}
	a, b := plug(t, host, hub, "10.0.0.1/24"), plug(t, host, hub, "10.0.0.2/24")
	var got []byte
	_, err := b.iface.BindUDP(host.Kernel(), 9999, func(payload []byte) { got = payload })
	require.NoError(t, err)
	port, err := a.iface.BindUDP(host.Kernel(), 9998, func([]byte) {})
	require.NoError(t, err)
	require.NoError(t, port.Send([]byte("odd"), second, 9999, dot11.MAC{}))
	_, err = a.Ping(second, 1, time.Second)
	require.NoError(t, err)
	assert.Equal(t, "odd", string(got))

	var kinds []string
	for _, frame := range hub.Frames {
		packet := gopacket.NewPacket(frame, layers.LayerTypeEthernet, gopacket.Default)
		require.Nil(t, packet.ErrorLayer())
		if udp, ok := packet.TransportLayer().(*layers.UDP); ok {
			require.NoError(t, udp.SetNetworkLayerForChecksum(packet.NetworkLayer()))
		}
		err, wrong := packet.VerifyChecksums()
		require.NoError(t, err)
		assert.Empty(t, wrong)
		kinds = append(kinds, packet.Layers()[min(2, len(packet.Layers())-1)].LayerType().String())
	}
	assert.Equal(t, []string{"ARP", "ARP", "UDP", "ICMPv4", "ICMPv4"}, kinds)
}

func FuzzReceive(f *testing.F) {
	host, hub := simtest.NewHost(f), &netdevtest.Hub{}
	a, b := plug(f, host, hub, "10.0.0.1/24"), plug(f, host, hub, "10.0.0.2/24")
	_, err := a.Ping(second, 1, time.Second)
	require.NoError(f, err)
	for _, frame := range hub.Frames {
		f.Add(frame)
	}
	f.Fuzz(func(t *testing.T, frame []byte) {
		hub.Frames = nil
		b.dev.Receive(frame)
		assert.LessOrEqual(t, len(hub.Frames), 4, "one frame must not set off a flood")
	})
}
