package netlink_test

import (
	"errors"
	"slices"
	"testing"

	wire "github.com/mdlayher/netlink"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// The test family's commands and attributes.
const (
	cmdEcho = iota + 1
	cmdAdmin
	cmdList
	cmdUnknown
)

const (
	attrNumber = iota + 1
	attrName
	attrKey
	attrNest
)

// rig is a bus with one family, and a program with one socket.
type rig struct {
	*sim.Host
	t        testing.TB
	ns       netdev.Namespace
	bus      *netlink.Bus
	family   *netlink.Family
	socket   *sim.Socket
	conn     *netlink.Conn // the kernel's end of the socket that last had an echo
	released []netlink.ConnID
	sequence uint32
}

func newRig(tb testing.TB) *rig {
	r := &rig{Host: simtest.NewHost(tb), t: tb}
	r.bus = netlink.New(r.Kernel(), &r.ns)
	echo := func(request *netlink.Request) error {
		r.conn = request.Conn
		request.Reply(cmdEcho, request.Attrs)
		return nil
	}
	list := func(request *netlink.Request) error {
		for n := range min(nlattr.List(request.Attrs).U32(attrNumber), 5000) {
			request.Reply(cmdList, nlattr.New().U32(attrNumber, n).Bytes(attrKey, make([]byte, 200)).List())
		}
		return nil
	}
	cookie := func(request *netlink.Request) error {
		request.SetCookie(7)
		return nil
	}
	r.family = &netlink.Family{
		Name:    "test",
		Version: 1,
		Groups:  []string{"news", "sport"},
		Ops: []netlink.Op{
			{Command: cmdEcho, Do: echo},
			{Command: cmdAdmin, Do: cookie, Admin: true},
			{Command: cmdList, Dump: list},
		},
		Policy: netlink.Policy{
			attrNumber: {Min: 4}, attrName: netlink.Text(4), attrKey: {Secret: true},
			attrNest: {Nested: netlink.Policy{attrNumber: {Flag: true}}},
		},
		Release: func(id netlink.ConnID) { r.released = append(r.released, id) },
	}
	require.NoError(tb, r.bus.Register(r.family))
	r.dial(0)
	return r
}

// dial replaces the socket with one of a new process. The old one stays open.
func (r *rig) dial(uid sim.UID) {
	var err error
	r.socket, err = r.bus.Dial(r.Spawn("program", uid))
	require.NoError(r.t, err)
	r.ask(r.request(cmdEcho, 0, nil))
}

// request has mdlayher/netlink encode a message to the family.
func (r *rig) request(command uint8, flags wire.HeaderFlags, attrs *nlattr.Builder) []byte {
	return r.message(
		wire.HeaderType(r.family.ID()),
		wire.Request|flags,
		append([]byte{command, 1, 0, 0}, attrs.List()...),
	)
}

func (r *rig) message(kind wire.HeaderType, flags wire.HeaderFlags, data []byte) []byte {
	r.sequence++
	header := wire.Header{Length: uint32(linux.NLMSG_HDRLEN + len(data)), Type: kind, Flags: flags, Sequence: r.sequence}
	bytes, err := wire.Message{Header: header, Data: data}.MarshalBinary()
	require.NoError(r.t, err)
	return bytes
}

// ask sends messages in one datagram, and returns all that comes back.
func (r *rig) ask(messages ...[]byte) []wire.Message {
	require.NoError(r.t, r.socket.Send(slices.Concat(messages...), sim.NoWait))
	return r.drain()
}

func (r *rig) drain() (messages []wire.Message) {
	for {
		r.Scheduler().Settle()
		datagram, err := r.socket.Recv(sim.NoWait)
		if errors.Is(err, sim.ErrTimeout) {
			return messages
		}
		require.NoError(r.t, err)
		messages = append(messages, decode(r.t, datagram)...)
	}
}

func decode(tb testing.TB, datagram []byte) (messages []wire.Message) {
	for len(datagram) > 0 {
		size := nlattr.Align(int(nlattr.Attr{Data: datagram}.U32()))
		require.LessOrEqual(tb, size, len(datagram))
		padded := slices.Clone(datagram[:size])
		copy(
			padded,
			nlattr.New().U32(0, uint32(size)).List()[linux.NLA_HDRLEN:],
		) // the decoder wants the padding counted
		var m wire.Message
		require.NoError(tb, m.UnmarshalBinary(padded))
		messages, datagram = append(messages, m), datagram[size:]
	}
	return messages
}

func errnoOf(m wire.Message) linux.Errno { return linux.Errno(-int32(nlattr.Attr{Data: m.Data}.U32())) }

// refusal returns the errno of a request's only answer.
func (r *rig) refusal(request []byte) linux.Errno {
	r.t.Helper()
	answers := r.ask(request)
	require.Len(r.t, answers, 1)
	require.Equal(r.t, wire.Error, answers[0].Header.Type)
	return errnoOf(answers[0])
}

func attrsOf(m wire.Message) nlattr.List { return m.Data[linux.GENL_HDRLEN:] }
