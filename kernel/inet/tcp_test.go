package inet_test

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/netip"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/kernel/netdev/netdevtest"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
)

var web = netip.AddrPortFrom(second, 80)

// pair is a client and a server on one hub.
type pair struct {
	testing.TB
	host           *sim.Host
	hub            *netdevtest.Hub
	a, b           node
	client, server *sim.Process
	listener       *inet.Listener
}

func newPair(tb testing.TB) *pair {
	p := &pair{TB: tb, host: simtest.NewHost(tb), hub: &netdevtest.Hub{}}
	p.a, p.b = plug(tb, p.host, p.hub, "10.0.0.1/24"), plug(tb, p.host, p.hub, "10.0.0.2/24")
	p.client, p.server = p.host.Spawn("client", 1), p.host.Spawn("server", 2)
	var err error
	p.listener, err = p.b.iface.ListenTCP(p.server, 80)
	require.NoError(tb, err)
	return p
}

func dial(from node, owner *sim.Process, to netip.AddrPort) (*inet.Conn, error) {
	conn, err := from.iface.DialTCP(owner, to)
	if err != nil {
		return nil, err
	}
	return conn, conn.Established(sim.Forever)
}

func (p *pair) connect() (client, server *inet.Conn) {
	client, err := dial(p.a, p.client, web)
	require.NoError(p, err)
	server, err = p.listener.Accept(time.Hour)
	require.NoError(p, err)
	return client, server
}

func (p *pair) timers() int { return p.host.Kernel().Holdings().Timers }

func noise(n int) []byte {
	b := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{}).Read(b)
	return b
}

// echo sends data to the server and back, both ways at once, and closes.
func (p *pair) echo(data []byte) {
	client, server := p.connect()
	p.server.Go("echo", func() {
		_, err := io.Copy(server, server)
		assert.NoError(p, err)
		assert.NoError(p, server.Close())
	})
	p.client.Go("send", func() {
		_, err := client.Write(data)
		assert.NoError(p, err)
		assert.NoError(p, client.CloseWrite())
	})
	got, err := io.ReadAll(client)
	require.NoError(p, err)
	require.True(p, bytes.Equal(data, got), "%d bytes of %d came back", len(got), len(data))
	require.NoError(p, client.Close())
}

func tcpOf(frame []byte) *layers.TCP {
	segment, _ := gopacket.NewPacket(frame, layers.LayerTypeEthernet, gopacket.Default).TransportLayer().(*layers.TCP)
	return segment
}

func requireSound(tb testing.TB, frames [][]byte) {
	for _, frame := range frames {
		packet := gopacket.NewPacket(frame, layers.LayerTypeEthernet, gopacket.Default)
		require.Nil(tb, packet.ErrorLayer())
		if transport, ok := packet.TransportLayer().(interface {
			SetNetworkLayerForChecksum(gopacket.NetworkLayer) error
		}); ok {
			require.NoError(tb, transport.SetNetworkLayerForChecksum(packet.NetworkLayer()))
		}
		err, wrong := packet.VerifyChecksums()
		require.NoError(tb, err)
		require.Empty(tb, wrong)
	}
}

func TestAStreamCrossesAndLeavesNothing(t *testing.T) {
	p := newPair(t)
	p.echo(noise(200_000))
	p.client.Sleep(time.Second)
	assert.Zero(t, p.timers())
	requireSound(t, p.hub.Frames)
	for _, frame := range p.hub.Frames {
		assert.LessOrEqual(t, len(frame), 1514)
		if segment := tcpOf(frame); segment != nil {
			require.False(t, segment.RST)
		}
	}
}

func TestAStreamSurvivesLoss(t *testing.T) {
	for seed := range uint64(30) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p, random := newPair(t), rand.New(rand.NewPCG(seed, 0))
			p.hub.Drop = func(frame []byte) bool { return tcpOf(frame) != nil && random.IntN(100) < 15 }
			p.echo(noise(50_000))
			p.client.Sleep(10 * time.Minute)
			assert.Zero(t, p.timers())
		})
	}
}

func TestEachSegmentOfAShortExchangeMayBeLost(t *testing.T) {
	for lost := range 12 {
		t.Run(fmt.Sprint(lost), func(t *testing.T) {
			p, sent := newPair(t), 0
			p.hub.Drop = func(frame []byte) bool {
				if tcpOf(frame) == nil {
					return false
				}
				sent++
				return sent == lost+1
			}
			p.echo([]byte("hello"))
			assert.Less(t, p.client.Now(), 2100*time.Millisecond)
			p.client.Sleep(3 * time.Second)
			assert.Zero(t, p.timers())
		})
	}
}

func TestASlowReaderHoldsTheWriterBack(t *testing.T) {
	p := newPair(t)
	client, server := p.connect()
	data, done := noise(100_000), false
	p.client.Go("send", func() {
		_, err := client.Write(data)
		assert.NoError(t, err)
		done = true
		assert.NoError(t, client.Close())
	})
	p.server.Sleep(time.Hour)
	assert.False(t, done)
	assert.Less(t, len(p.hub.Frames), 800, "probes of the closed window must be few")
	began := p.server.Now()
	got, err := io.ReadAll(server)
	require.NoError(t, err)
	assert.True(t, bytes.Equal(data, got))
	assert.Less(t, p.server.Now()-began, 2*time.Minute)
}

func TestDialSaysWhyItFails(t *testing.T) {
	p := newPair(t)
	for to, want := range map[string]error{
		"10.0.0.2:81": linux.ECONNREFUSED, "127.0.0.1:80": linux.ECONNREFUSED, "10.0.0.1:80": linux.ECONNREFUSED,
		"10.0.0.3:80": linux.EHOSTUNREACH, "192.0.2.1:80": linux.ENETUNREACH,
		"[2001:db8::1]:80": linux.ENETUNREACH,
	} {
		_, err := dial(p.a, p.client, netip.MustParseAddrPort(to))
		assert.ErrorIs(t, err, want, to)
	}
	p.hub.Drop = func(frame []byte) bool { return tcpOf(frame) != nil }
	began := p.client.Now()
	_, err := dial(p.a, p.client, web)
	require.ErrorIs(t, err, linux.ETIMEDOUT)
	assert.Equal(t, 127*time.Second, p.client.Now()-began, "as on Linux")
	assert.Zero(t, p.timers())
}

func TestWhatArrivedBeforeAResetIsRead(t *testing.T) {
	p := newPair(t)
	client, server := p.connect()
	_, _ = client.Write([]byte("never read"))
	_, _ = server.Write([]byte("last words"))
	p.server.Sleep(time.Second)
	require.NoError(t, server.Close())
	p.server.Sleep(time.Second)
	got, err := io.ReadAll(client)
	require.ErrorIs(t, err, linux.ECONNRESET)
	assert.Equal(t, "last words", string(got))
}

func TestSocketsEndWithTheirProcess(t *testing.T) {
	p := newPair(t)
	client, server := p.connect()
	waiting, err := dial(p.a, p.client, web)
	require.NoError(t, err)
	_, _ = server.Write([]byte("bye"))
	p.client.Sleep(time.Second)
	p.server.Kill()

	got, err := io.ReadAll(client)
	require.NoError(t, err)
	assert.Equal(t, "bye", string(got))
	_, err = waiting.Read(make([]byte, 1))
	require.ErrorIs(t, err, linux.ECONNRESET, "it was never accepted")
	_, err = dial(p.a, p.client, web)
	require.ErrorIs(t, err, linux.ECONNREFUSED)
	p.client.Kill()
	p.host.Scheduler().Sleep(time.Second)
	assert.Zero(t, p.timers())
}

func TestAReadEndsAtItsDeadlineOrWithTheAddress(t *testing.T) {
	p := newPair(t)
	var conn net.Conn
	conn, _ = p.connect()
	began := p.client.Now()
	require.NoError(t, conn.SetDeadline(p.host.Scheduler().Wall().Add(time.Minute)))
	_, err := conn.Read(make([]byte, 1))
	require.ErrorIs(t, err, sim.ErrTimeout)
	assert.Equal(t, time.Minute, p.client.Now()-began)

	require.NoError(t, conn.SetDeadline(time.Time{}))
	p.client.AfterFunc(time.Second, p.a.iface.ClearAddr)
	_, err = conn.Read(make([]byte, 1))
	require.ErrorIs(t, err, linux.ECONNABORTED)
}

func TestASilentPeerIsGivenUp(t *testing.T) {
	p := newPair(t)
	client, _ := p.connect()
	p.hub.Drop = func([]byte) bool { return true }
	_, err := client.Write(noise(20_000))
	require.ErrorIs(t, err, linux.EHOSTUNREACH)
	p.client.Sleep(time.Minute)
	assert.Zero(t, p.timers())
}

// inject has the server receive a segment that looks like the client's last, but for the changes.
func (p *pair) inject(change func(*layers.TCP), data []byte) {
	var last []byte
	for _, frame := range p.hub.Frames {
		if segment := tcpOf(frame); segment != nil && segment.DstPort == 80 {
			last = frame
		}
	}
	packet := gopacket.NewPacket(last, layers.LayerTypeEthernet, gopacket.Default)
	ip, segment := packet.NetworkLayer().(*layers.IPv4), packet.TransportLayer().(*layers.TCP)
	change(segment)
	require.NoError(p, segment.SetNetworkLayerForChecksum(ip))
	buffer := gopacket.NewSerializeBuffer()
	options := gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}
	require.NoError(p, gopacket.SerializeLayers(buffer, options,
		packet.LinkLayer().(*layers.Ethernet), ip, segment, gopacket.Payload(data)))
	p.b.dev.Receive(buffer.Bytes())
}

func TestOverlapsKeepAlivesAndStrayResets(t *testing.T) {
	p := newPair(t)
	client, server := p.connect()
	_, _ = client.Write([]byte("abc"))
	p.client.Sleep(time.Second)
	p.hub.Drop = func([]byte) bool { return true }

	before := len(p.hub.Frames)
	p.inject(func(s *layers.TCP) { s.Seq += 2 }, nil)
	assert.Len(t, p.hub.Frames, before+1, "a keep-alive is answered")
	p.inject(func(s *layers.TCP) { s.Seq, s.RST = s.Seq+100, true }, nil)
	p.inject(func(s *layers.TCP) { s.FIN = true }, []byte("abcdef"))
	got, err := io.ReadAll(server)
	require.NoError(t, err)
	assert.Equal(t, "abcdef", string(got))
}

// FuzzSegments reads each six bytes as a segment near the client's own, for an open connection.
func FuzzSegments(f *testing.F) {
	f.Add([]byte{0x10, 0, 0, 9, 1, 0, 0x11, 9, 0, 0, 1, 1, 0x12, 0xff, 3, 200, 0, 2})
	f.Fuzz(func(t *testing.T, script []byte) {
		p := newPair(t)
		_, server := p.connect()
		p.hub.Drop = func([]byte) bool { return true }
		for ; len(script) >= 6; script = script[6:] {
			before := len(p.hub.Frames)
			p.inject(func(s *layers.TCP) {
				s.FIN, s.SYN, s.RST, s.ACK = script[0]&1 != 0, script[0]&2 != 0, script[0]&4 != 0, script[0]&16 != 0
				s.Seq, s.Ack = s.Seq+uint32(int8(script[1])), s.Ack+uint32(int8(script[2]))
				s.Window = uint16(script[4])
			}, make([]byte, script[3]))
			require.LessOrEqual(t, len(p.hub.Frames)-before, 20, "one segment must not set off a flood")
			_ = server.SetDeadline(p.host.Scheduler().Wall())
			switch script[5] % 8 {
			case 1:
				_, _ = server.Write(make([]byte, 50))
			case 2:
				_, _ = server.Read(make([]byte, 50))
			case 3:
				_ = server.CloseWrite()
			}
		}
		p.server.Kill()
		p.client.Sleep(time.Hour)
		assert.Zero(t, p.timers())
	})
}
