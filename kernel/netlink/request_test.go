package netlink_test

import (
	"errors"
	"testing"

	wire "github.com/mdlayher/netlink"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/sim"
)

func (r *rig) getFamily(flags wire.HeaderFlags, attrs *nlattr.Builder) []byte {
	return r.message(
		linux.GENL_ID_CTRL,
		wire.Request|flags,
		append([]byte{linux.CTRL_CMD_GETFAMILY, 1, 0, 0}, attrs.List()...),
	)
}

func TestTheControllerFindsFamilies(t *testing.T) {
	r := newRig(t)
	byName := attrsOf(r.ask(r.getFamily(0, nlattr.New().Text(linux.CTRL_ATTR_FAMILY_NAME, "test")))[0])
	assert.EqualValues(t, r.family.ID(), byName.U16(linux.CTRL_ATTR_FAMILY_ID))
	assert.Equal(t, "sport", byName.Nested(linux.CTRL_ATTR_MCAST_GROUPS).Nested(2).Text(linux.CTRL_ATTR_MCAST_GRP_NAME))
	assert.Equal(
		t,
		byName,
		attrsOf(r.ask(r.getFamily(0, nlattr.New().U16(linux.CTRL_ATTR_FAMILY_ID, uint16(r.family.ID()))))[0]),
	)
	assert.Len(t, r.ask(r.getFamily(wire.Dump, nil)), 3, "two families and the end")
	assert.Equal(t, linux.ENOENT, r.refusal(r.getFamily(0, nlattr.New().Text(linux.CTRL_ATTR_FAMILY_NAME, "ethtool"))))
	assert.Equal(t, linux.EINVAL, r.refusal(r.getFamily(0, nil)))
	assert.ErrorIs(t, r.bus.Register(&netlink.Family{Name: "test"}), linux.EEXIST)
	assert.ErrorIs(t, r.bus.Register(&netlink.Family{Name: "big", Groups: make([]string, 30)}), linux.ENOSPC)
}

func TestBadRequestsGetLinuxsErrnos(t *testing.T) {
	r := newRig(t)
	nested := nlattr.New()
	nested.Nest(attrNest|linux.NLA_F_NESTED, func() { nested.U8(attrNumber, 1) })
	for name, c := range map[string]struct {
		request []byte
		want    linux.Errno
	}{
		"unknown family":    {r.message(99, wire.Request, make([]byte, 4)), linux.ENOENT},
		"no generic header": {r.message(wire.HeaderType(r.family.ID()), wire.Request, nil), linux.EINVAL},
		"unknown command":   {r.request(cmdUnknown, 0, nil), linux.EOPNOTSUPP},
		"no dump":           {r.request(cmdEcho, wire.Dump, nil), linux.EOPNOTSUPP},
		"only a dump":       {r.request(cmdList, 0, nil), linux.EOPNOTSUPP},
		"short number":      {r.request(cmdEcho, 0, nlattr.New().U16(attrNumber, 1)), linux.ERANGE},
		"long text":         {r.request(cmdEcho, 0, nlattr.New().Text(attrName, "wlan0")), linux.EINVAL},
		"text without NUL":  {r.request(cmdEcho, 0, nlattr.New().Bytes(attrName, []byte("ab"))), linux.EINVAL},
		"flag with a value": {r.request(cmdEcho, 0, nested), linux.ERANGE},
		"not a request":     {r.message(99, wire.Acknowledge, nil), 0},
	} {
		assert.Equal(t, c.want, r.refusal(c.request), name)
	}
	r.dial(10001)
	assert.Equal(t, linux.EPERM, r.refusal(r.request(cmdAdmin, 0, nil)))
}

func TestADatagramHoldsSeveralRequests(t *testing.T) {
	r := newRig(t)
	first := r.sequence + 1
	answers := r.ask(
		r.request(cmdEcho, wire.Acknowledge, nil),
		r.request(cmdUnknown, 0, nil),
		r.request(cmdEcho, 0, nil),
		r.request(cmdEcho, 0, nil)[:18],
	)
	var got [][2]uint32
	for _, m := range answers {
		got = append(got, [2]uint32{m.Header.Sequence - first, uint32(m.Header.Type)})
		assert.EqualValues(t, r.Process("program").PID(), m.Header.PID)
	}
	id := uint32(r.family.ID())
	assert.Equal(
		t,
		[][2]uint32{{0, id}, {0, linux.NLMSG_ERROR}, {1, linux.NLMSG_ERROR}, {2, id}},
		got,
		"the last is cut short, and ignored",
	)
}

func TestAcknowledgementsFollowTheSocketsOptions(t *testing.T) {
	r := newRig(t)
	request := r.request(cmdEcho, 0, nlattr.New().Text(attrName, "ok").U16(attrNumber, 1))
	answer := r.ask(request)[0]
	assert.Equal(t, wire.AcknowledgeTLVs, answer.Header.Flags)
	assert.Equal(t, request, answer.Data[4:4+len(request)])
	explanation := nlattr.List(answer.Data[4+len(request):])
	assert.Equal(t, "Attribute failed policy validation", explanation.Text(linux.NLMSGERR_ATTR_MSG))
	assert.EqualValues(t, 28, explanation.U32(linux.NLMSGERR_ATTR_OFFS))

	success := r.ask(r.request(cmdAdmin, wire.Acknowledge, nil))[0]
	assert.EqualValues(t, 7, nlattr.List(success.Data[4+linux.NLMSG_HDRLEN:]).U64(linux.NLMSGERR_ATTR_COOKIE))

	require.NoError(
		t,
		errors.Join(r.conn.SetOption(linux.NETLINK_CAP_ACK, 1), r.conn.SetOption(linux.NETLINK_EXT_ACK, 0)),
	)
	answer = r.ask(request)[0]
	assert.Equal(t, wire.Capped, answer.Header.Flags)
	assert.Equal(t, request[:linux.NLMSG_HDRLEN], answer.Data[4:])
	assert.ErrorIs(t, r.conn.SetOption(linux.NETLINK_PKTINFO, 1), linux.ENOPROTOOPT)
}

func TestALongDumpLosesNothing(t *testing.T) {
	r := newRig(t)
	require.NoError(t, r.conn.SetReceiveBuffer(1))
	answers := r.ask(
		r.request(cmdList, wire.Dump|wire.Acknowledge, nlattr.New().U32(attrNumber, 2000)),
		r.request(cmdList, wire.Dump, nil),
	)
	var listed uint32
	for _, m := range answers[:len(answers)-1] {
		if m.Header.Type == wire.Error {
			assert.Equal(t, linux.EBUSY, errnoOf(m), "a second dump before the first is read")
			continue
		}
		require.Equal(t, listed, attrsOf(m).U32(attrNumber))
		require.Equal(t, wire.Multi, m.Header.Flags)
		listed++
	}
	assert.EqualValues(t, 2000, listed)
	require.Len(t, answers, 2002)
	assert.Equal(t, wire.Done, answers[2001].Header.Type)
}

func TestAnUnsupportedCommandIsLoggedOnce(t *testing.T) {
	r := newRig(t)
	r.ask(r.request(cmdUnknown, 0, nil), r.request(cmdUnknown, 0, nil))
	logs := r.Logs(0, sim.NoWait)
	require.Len(t, logs, 1)
	assert.Equal(t, "4 from program is not supported", logs[0].Message)
}

func TestAFaultRefusesARequest(t *testing.T) {
	r := newRig(t)
	for want, fault := range map[linux.Errno]error{linux.ENODEV: linux.ENODEV, linux.EIO: errors.New("no errno")} {
		r.bus.BeforeRequest = func(*netlink.Request) error { return fault }
		assert.Equal(t, want, r.refusal(r.request(cmdEcho, 0, nil)))
	}
}

func TestKeysStayOutOfTheTrace(t *testing.T) {
	r := newRig(t)
	recorder := r.Scheduler().Recorder()
	before := recorder.Last()
	r.ask(r.request(cmdUnknown, 0, nlattr.New().Text(attrName, "seen").Text(attrKey, "hush-hush")))
	events := recorder.After(before)
	require.Len(t, events, 2, "the request, and the refusal that echoes it")
	for _, event := range events {
		assert.Contains(t, string(event.Wire.Bytes), "seen")
		assert.NotContains(t, string(event.Wire.Bytes), "hush")
	}
}

// Any datagram gets well-formed answers or none, and the socket carries on.
func FuzzDatagram(f *testing.F) {
	seeds := newRig(f)
	f.Add(
		seeds.request(cmdEcho, wire.Acknowledge, nlattr.New().Text(attrName, "a").Bytes(attrNest, []byte{4, 0, 1, 0})),
	)
	f.Add(seeds.request(cmdList, wire.Dump, nlattr.New().U32(attrNumber, 3)))
	f.Add(seeds.getFamily(wire.Dump, nil))
	f.Add([]byte{0xff, 0xff, 0xff, 0xff, 0x20, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0})
	f.Add([]byte{17, 0, 0, 0, 0x20, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1})
	f.Fuzz(func(t *testing.T, datagram []byte) {
		if len(datagram) == 0 || len(datagram) > 32<<10 {
			t.Skip()
		}
		r := newRig(t)
		r.ask(datagram)
		assert.Len(t, r.ask(r.request(cmdEcho, 0, nil)), 1)
	})
}
