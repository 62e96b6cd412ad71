//go:build !portable

package nl80211_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlclient"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/kernel/nl80211"
	"github.com/wifistack/wifistack/kernel/nl80211/nl80211test"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
)

func TestAProgramMovesARadioToANamespaceOfItsOwn(t *testing.T) {
	kernel := simtest.NewHostWith(t, sim.Config{Clock: sim.Real}).Kernel()
	ns, target := new(netdev.Namespace), new(netdev.Namespace)
	bus, core := netlink.New(kernel, ns), nl80211test.NewCore(kernel, ns)
	require.NoError(t, nl80211.Register(bus, core))
	fds, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_SEQPACKET|unix.SOCK_CLOEXEC, 0)
	require.NoError(t, err)
	_, err = bus.Adopt(fds[0], netlink.Peer{Admin: true, NamespaceByPID: func(pid int) (*netdev.Namespace, error) {
		if pid != 42 {
			return nil, linux.ESRCH
		}
		return target, nil
	}})
	require.NoError(t, err)
	client, err := nlclient.Open(kernel, func(p *sim.Process) (*sim.Socket, error) { return p.Adopt(fds[1], "iw") })
	require.NoError(t, err)
	move := func(pid uint32) error {
		return client.Do(
			linux.NL80211_CMD_SET_WIPHY_NETNS,
			nlattr.New().U32(linux.NL80211_ATTR_WIPHY, 0).U32(linux.NL80211_ATTR_PID, pid),
		)
	}
	assert.ErrorIs(t, move(7), linux.ESRCH)
	require.NoError(t, move(42))
	assert.Same(t, target, core.Wiphy.Namespace)
}
