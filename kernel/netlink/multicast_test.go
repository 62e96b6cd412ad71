package netlink_test

import (
	"testing"

	wire "github.com/mdlayher/netlink"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/sim"
)

const groupNews = 2

func numbered(n uint32) netlink.Event {
	return netlink.Event{Command: cmdEcho, Attrs: func() []byte { return nlattr.New().U32(attrNumber, n).List() }}
}

func TestEventsReachMembersInTheirNamespace(t *testing.T) {
	r := newRig(t)
	r.family.Multicast("news", nil, numbered(0))
	require.NoError(t, r.conn.SetOption(linux.NETLINK_ADD_MEMBERSHIP, groupNews))
	r.family.Multicast("news", nil, numbered(1))
	r.family.Multicast("sport", nil, numbered(2))
	r.family.Multicast("news", &r.ns, numbered(3))
	r.family.Multicast("news", new(netdev.Namespace), numbered(4))
	require.NoError(t, r.conn.SetOption(linux.NETLINK_DROP_MEMBERSHIP, groupNews))
	r.family.Multicast("news", nil, numbered(5))
	r.family.Unicast(r.conn.ID(), numbered(6))
	var got []uint32
	for _, m := range r.drain() {
		got = append(got, attrsOf(m).U32(attrNumber))
		assert.Zero(t, m.Header.Sequence)
	}
	assert.Equal(t, []uint32{1, 3, 6}, got)
	assert.ErrorIs(t, r.conn.SetOption(linux.NETLINK_ADD_MEMBERSHIP, 33), linux.EINVAL)
}

func TestAListenerThatStopsReadingLosesEventsAndStallsNobody(t *testing.T) {
	r := newRig(t)
	require.NoError(t, r.conn.Bind(netlink.PortID(r.Process("program").PID()), 1<<(groupNews-1)))
	require.NoError(t, r.conn.SetReceiveBuffer(4096))
	deaf := r.socket
	for n := range uint32(1000) {
		r.family.Multicast("news", nil, numbered(n))
	}
	r.dial(0)
	assert.Len(t, r.ask(r.request(cmdEcho, 0, nil)), 1, "others are served")

	r.socket = deaf
	kept := r.drain()
	last := len(kept) - 1
	assert.Less(t, last, 100)
	assert.EqualValues(t, last-1, attrsOf(kept[last-1]).U32(attrNumber), "the oldest are kept")
	assert.Equal(t, linux.ENOBUFS, errnoOf(kept[last]))
	r.family.Multicast("news", nil, numbered(0))
	assert.Len(t, r.drain(), 1, "the socket is still of use")
}

func TestAFamilyHearsOfASocketThatVanishesInMidDump(t *testing.T) {
	r := newRig(t)
	require.NoError(t, r.socket.Send(r.request(cmdList, wire.Dump, nlattr.New().U32(attrNumber, 5000)), sim.NoWait))
	r.Scheduler().Settle()
	r.Process("program").Kill()
	r.Scheduler().Settle()
	assert.Equal(t, []netlink.ConnID{r.conn.ID()}, r.released)
	assert.NotContains(t, r.Scheduler().Waiting(), "netlink_unicast")
}
