//go:build !portable

package netlink_test

import (
	"testing"
	"time"

	wire "github.com/mdlayher/netlink"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
)

func TestOutsideProgramsGetPortsAndSmallDatagrams(t *testing.T) {
	kernel := simtest.NewHostWith(t, sim.Config{Clock: sim.Real}).Kernel()
	bus := netlink.New(kernel, new(netdev.Namespace))
	require.NoError(
		t,
		bus.Register(
			&netlink.Family{Name: "test", Ops: []netlink.Op{{Command: cmdList, Dump: func(r *netlink.Request) error {
				for range 8 {
					r.Reply(cmdList, make([]byte, 1000))
				}
				return nil
			}}}},
		),
	)
	closed := sim.NewQueue[bool](kernel, "closed")
	open := func() (*netlink.Conn, *sim.Socket) {
		fds, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_SEQPACKET|unix.SOCK_CLOEXEC, 0)
		require.NoError(t, err)
		conn, err := bus.Adopt(fds[0], netlink.Peer{Name: "iw", PID: 42, OnClose: func() { closed.Put(true) }})
		require.NoError(t, err)
		socket, err := kernel.Adopt(fds[1], "iw")
		require.NoError(t, err)
		return conn, socket
	}
	first, socket := open()
	second, _ := open()
	require.NoError(t, first.Bind(0, 0))
	assert.ErrorIs(t, first.Bind(43, 0), linux.EINVAL)
	assert.ErrorIs(t, second.Bind(42, 0), linux.EADDRINUSE)
	require.NoError(t, second.Bind(0, 0))
	port, _ := second.Addr()
	assert.EqualValues(t, -4097, int32(port))

	require.NoError(
		t,
		socket.Send((&rig{t: t}).message(0x20, wire.Request|wire.Dump, []byte{cmdList, 1, 0, 0}), sim.NoWait),
	)
	datagram, err := socket.Recv(time.Minute)
	require.NoError(t, err)
	assert.Len(t, decode(t, datagram), 3, "what fits in a page")
	socket.Close()
	_, ok := closed.Get(time.Minute)
	assert.True(t, ok)
}
