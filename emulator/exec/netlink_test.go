//go:build linux && !portable

package exec_test

import (
	"encoding/binary"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/internal/nlattr"
)

// insideVariable marks the copy of the test binary that runs under wifistack exec.
const insideVariable = "WIFISTACK_TEST_INSIDE"

// inside runs the calling test again under wifistack exec, where it calls body with wlan0 up.
func inside(t *testing.T, body func()) {
	t.Helper()
	if os.Getenv(insideVariable) != "" {
		body()
		return
	}
	forEachUser(t, func(u user) {
		cmd := u.exec("--radios", "2", "--", "sh", "-c", `ip link set wlan0 up && exec exec.test -test.v -test.run "^$0\$"`, t.Name())
		cmd.Env = append(cmd.Env, insideVariable+"=1")
		assert.Contains(u, u.succeed(cmd), "--- PASS: "+t.Name())
	})
}

// rawSocket speaks generic netlink by system calls alone, so that nothing is smoothed over.
type rawSocket struct {
	*testing.T
	fd       int
	sequence uint32
	nl80211  uint16
	groups   map[string]int
}

var order = binary.NativeEndian

func dial(t *testing.T) *rawSocket {
	t.Helper()
	fd, err := unix.Socket(unix.AF_NETLINK, unix.SOCK_RAW|unix.SOCK_CLOEXEC, unix.NETLINK_GENERIC)
	require.NoError(t, err)
	require.NoError(t, unix.Bind(fd, &unix.SockaddrNetlink{Family: unix.AF_NETLINK}))
	s := &rawSocket{T: t, fd: fd, groups: map[string]int{}}
	s.send(s.familyRequest("nl80211"))
	family := attrs(s.receive()[0])
	s.nl80211 = family.U16(unix.CTRL_ATTR_FAMILY_ID)
	for group := range family.Nested(unix.CTRL_ATTR_MCAST_GROUPS).All() {
		s.groups[group.Nested().Text(unix.CTRL_ATTR_MCAST_GRP_NAME)] = int(group.Nested().U32(unix.CTRL_ATTR_MCAST_GRP_ID))
	}
	return s
}

func (s *rawSocket) message(family, flags uint16, command uint8, b *nlattr.Builder) []byte {
	s.sequence++
	m := order.AppendUint32(nil, uint32(unix.NLMSG_HDRLEN+unix.GENL_HDRLEN+len(b.List())))
	m = order.AppendUint16(order.AppendUint16(m, family), flags|unix.NLM_F_REQUEST)
	m = order.AppendUint32(order.AppendUint32(m, s.sequence), 0)
	return append(append(m, command, 1, 0, 0), b.List()...)
}

func (s *rawSocket) familyRequest(name string) []byte {
	return s.message(unix.GENL_ID_CTRL, 0, unix.CTRL_CMD_GETFAMILY, nlattr.New().Text(unix.CTRL_ATTR_FAMILY_NAME, name))
}

func (s *rawSocket) send(messages ...[]byte) {
	s.Helper()
	require.NoError(s, unix.Sendto(s.fd, slices.Concat(messages...), 0, &unix.SockaddrNetlink{Family: unix.AF_NETLINK}))
}

func (s *rawSocket) tryReceive(flags int) ([]syscall.NetlinkMessage, error) {
	buffer := make([]byte, 32<<10)
	for {
		n, _, err := unix.Recvfrom(s.fd, buffer, flags)
		if err == nil {
			return syscall.ParseNetlinkMessage(buffer[:n])
		} else if err != unix.EINTR {
			return nil, err
		}
	}
}

// receive returns a datagram that must be there already: Linux answers within the send.
func (s *rawSocket) receive() []syscall.NetlinkMessage {
	s.Helper()
	messages, err := s.tryReceive(unix.MSG_DONTWAIT)
	require.NoError(s, err)
	return messages
}

// await waits for an event.
func (s *rawSocket) await(command uint8) {
	s.Helper()
	for {
		messages, err := s.tryReceive(0)
		require.NoError(s, err)
		if messages[0].Header.Type == s.nl80211 && messages[0].Data[0] == command {
			return
		}
	}
}

// do returns the errno of a command that has no reply.
func (s *rawSocket) do(command uint8, b *nlattr.Builder) unix.Errno {
	s.Helper()
	s.send(s.message(s.nl80211, unix.NLM_F_ACK, command, b))
	return s.errno(s.receive()[0])
}

func (s *rawSocket) dump(command uint8, b *nlattr.Builder) (parts []nlattr.List) {
	s.Helper()
	s.send(s.message(s.nl80211, unix.NLM_F_DUMP, command, b))
	for {
		messages, err := s.tryReceive(0)
		require.NoError(s, err)
		for _, m := range messages {
			require.NotZero(s, m.Header.Flags&unix.NLM_F_MULTI)
			if m.Header.Type == unix.NLMSG_DONE {
				assert.Len(s, messages, 1, "the end of a dump travels alone")
				return parts
			}
			parts = append(parts, attrs(m))
		}
	}
}

func (s *rawSocket) errno(m syscall.NetlinkMessage) unix.Errno {
	s.Helper()
	require.EqualValues(s, unix.NLMSG_ERROR, m.Header.Type)
	return unix.Errno(-order.Uint32(m.Data))
}

func (s *rawSocket) set(level, option, value int) *rawSocket {
	s.Helper()
	require.NoError(s, unix.SetsockoptInt(s.fd, level, option, value))
	return s
}

func (s *rawSocket) join(group string) *rawSocket {
	return s.set(unix.SOL_NETLINK, unix.NETLINK_ADD_MEMBERSHIP, s.groups[group])
}

func (s *rawSocket) wlan0() *nlattr.Builder {
	s.Helper()
	first := s.dump(unix.NL80211_CMD_GET_INTERFACE, nlattr.New())[0]
	return nlattr.New().U32(unix.NL80211_ATTR_IFINDEX, first.U32(unix.NL80211_ATTR_IFINDEX))
}

func attrs(m syscall.NetlinkMessage) nlattr.List { return m.Data[unix.GENL_HDRLEN:] }

func TestSocketLooksLikeNetlink(t *testing.T) {
	inside(t, func() {
		s := dial(t)
		addr, err := unix.Getsockname(s.fd)
		require.NoError(t, err)
		assert.EqualValues(t, os.Getpid(), addr.(*unix.SockaddrNetlink).Pid)
		for option, want := range map[int]int{unix.SO_DOMAIN: unix.AF_NETLINK, unix.SO_TYPE: unix.SOCK_RAW, unix.SO_PROTOCOL: unix.NETLINK_GENERIC} {
			value, err := unix.GetsockoptInt(s.fd, unix.SOL_SOCKET, option)
			require.NoError(t, err)
			assert.Equal(t, want, value)
		}
		second, err := unix.Socket(unix.AF_NETLINK, unix.SOCK_DGRAM, unix.NETLINK_GENERIC)
		require.NoError(t, err)
		assert.Equal(t, unix.EADDRINUSE, unix.Bind(second, addr))
	})
}

func TestSplitWiphyDump(t *testing.T) {
	inside(t, func() {
		s := dial(t)
		assert.Len(t, s.dump(unix.NL80211_CMD_GET_WIPHY, nlattr.New()), 2)
		parts := map[uint32]int{}
		for _, part := range s.dump(unix.NL80211_CMD_GET_WIPHY, nlattr.New().Flag(unix.NL80211_ATTR_SPLIT_WIPHY_DUMP, true)) {
			require.True(t, part.Has(unix.NL80211_ATTR_WIPHY))
			assert.Less(t, len(part), 4096, "a part fits the smallest buffer")
			parts[part.U32(unix.NL80211_ATTR_WIPHY)]++
		}
		assert.Greater(t, parts[0], 1)
		assert.Equal(t, parts[0], parts[1])
	})
}

func TestSeveralRequestsInOneDatagram(t *testing.T) {
	inside(t, func() {
		s := dial(t)
		wlan0, first := s.wlan0(), s.sequence+1
		s.send(s.message(s.nl80211, 0, unix.NL80211_CMD_GET_INTERFACE, wlan0),
			s.message(s.nl80211, 0, unix.NL80211_CMD_ABORT_SCAN, wlan0),
			s.message(s.nl80211, 0, unix.NL80211_CMD_GET_REG, nlattr.New()))
		answers := slices.Concat(s.receive(), s.receive(), s.receive())
		for n, answer := range answers {
			assert.Equal(t, first+uint32(n), answer.Header.Seq)
		}
		assert.Equal(t, "wlan0", attrs(answers[0]).Text(unix.NL80211_ATTR_IFNAME))
		assert.Equal(t, unix.ENOENT, s.errno(answers[1]))
		assert.Equal(t, "00", attrs(answers[2]).Text(unix.NL80211_ATTR_REG_ALPHA2))
	})
}

func TestExtendedAck(t *testing.T) {
	inside(t, func() {
		s := dial(t)
		request := s.message(s.nl80211, 0, unix.NL80211_CMD_GET_INTERFACE, nlattr.New().U8(unix.NL80211_ATTR_IFINDEX, 2))
		s.send(request)
		assert.Equal(t, request, s.receive()[0].Data[4:], "without the option, only the request comes back")

		s.set(unix.SOL_NETLINK, unix.NETLINK_EXT_ACK, 1).set(unix.SOL_NETLINK, unix.NETLINK_CAP_ACK, 1).send(request)
		refusal := s.receive()[0]
		assert.Equal(t, unix.ERANGE, s.errno(refusal))
		assert.EqualValues(t, unix.NLM_F_CAPPED|unix.NLM_F_ACK_TLVS, refusal.Header.Flags)
		explanation := nlattr.List(refusal.Data[4+unix.NLMSG_HDRLEN:])
		assert.Contains(t, explanation.Text(unix.NLMSGERR_ATTR_MSG), "policy")
		assert.EqualValues(t, unix.NLMSG_HDRLEN+unix.GENL_HDRLEN, explanation.U32(unix.NLMSGERR_ATTR_OFFS))
	})
}

func TestSmallReceiveBuffers(t *testing.T) {
	inside(t, func() {
		s := dial(t)
		split := nlattr.New().Flag(unix.NL80211_ATTR_SPLIT_WIPHY_DUMP, true)
		// The bytes differ from one dump to the next, as a radar channel says how long it has been in its state.
		sizes := func() (list []int) {
			for _, part := range s.dump(unix.NL80211_CMD_GET_WIPHY, split) {
				list = append(list, len(part))
			}
			return list
		}
		whole := sizes()
		s.set(unix.SOL_SOCKET, unix.SO_RCVBUF, 1)
		assert.Equal(t, whole, sizes())

		s.send(s.familyRequest("nl80211"))
		small := make([]byte, unix.NLMSG_HDRLEN)
		size, _, err := unix.Recvfrom(s.fd, small, unix.MSG_PEEK|unix.MSG_TRUNC)
		require.NoError(t, err)
		assert.EqualValues(t, order.Uint32(small), size, "a peek tells the full size")
		n, _, flags, _, err := unix.Recvmsg(s.fd, small, nil, 0)
		require.NoError(t, err)
		assert.Equal(t, []int{len(small), unix.MSG_TRUNC}, []int{n, flags})
		_, err = s.tryReceive(unix.MSG_DONTWAIT)
		assert.Equal(t, unix.EAGAIN, err, "the rest of a datagram is lost")
	})
}

func TestFrameRegistrationEndsWithItsSocket(t *testing.T) {
	inside(t, func() {
		first, second := dial(t), dial(t)
		match := first.wlan0().Bytes(unix.NL80211_ATTR_FRAME_MATCH, []byte{4, 9})
		require.Zero(t, first.do(unix.NL80211_CMD_REGISTER_FRAME, match))
		assert.Equal(t, unix.EALREADY, second.do(unix.NL80211_CMD_REGISTER_FRAME, match))
		require.NoError(t, unix.Close(first.fd))
		assert.Zero(t, second.do(unix.NL80211_CMD_REGISTER_FRAME, match))
	})
}

func TestConnectionEndsWithItsSocket(t *testing.T) {
	inside(t, func() {
		owner, other, events := dial(t), dial(t), dial(t).join("mlme")
		require.Zero(t, owner.do(unix.NL80211_CMD_CONNECT, owner.wlan0().Bytes(unix.NL80211_ATTR_SSID, []byte("CoffeeShop")).
			U32(unix.NL80211_ATTR_WIPHY_FREQ, 2412).Flag(unix.NL80211_ATTR_SOCKET_OWNER, true)))
		events.await(unix.NL80211_CMD_CONNECT)
		assert.Len(t, other.dump(unix.NL80211_CMD_GET_STATION, other.wlan0()), 1)
		require.NoError(t, unix.Close(owner.fd))
		events.await(unix.NL80211_CMD_DISCONNECT)
		assert.Empty(t, other.dump(unix.NL80211_CMD_GET_STATION, other.wlan0()))
	})
}

// This is the order in which iw scans.
func TestScanEndsBeforeItsRequesterListens(t *testing.T) {
	inside(t, func() {
		s, witness := dial(t), dial(t).join("scan")
		request := s.wlan0()
		require.Zero(t, s.do(unix.NL80211_CMD_TRIGGER_SCAN, request.Nest(unix.NL80211_ATTR_SCAN_FREQUENCIES, func() { request.U32(0, 2437) })))
		witness.await(unix.NL80211_CMD_NEW_SCAN_RESULTS)
		s.join("scan").send(s.familyRequest("nl80211"))
		assert.EqualValues(t, unix.GENL_ID_CTRL, s.receive()[0].Header.Type, "an event here would be taken for a stray answer")
		s.await(unix.NL80211_CMD_NEW_SCAN_RESULTS)
	})
}

func TestListenerThatStopsReadingLosesEvents(t *testing.T) {
	inside(t, func() {
		const changes = 300
		s, attentive := dial(t), dial(t).join("regulatory")
		deaf := dial(t).join("regulatory").set(unix.SOL_SOCKET, unix.SO_RCVBUF, 4096)
		change := func(n int) {
			country := strings.Fields("US DE")[n%2]
			require.Zero(t, s.do(unix.NL80211_CMD_REQ_SET_REG, nlattr.New().Text(unix.NL80211_ATTR_REG_ALPHA2, country)))
			assert.Equal(t, country, attrs(attentive.receive()[0]).Text(unix.NL80211_ATTR_REG_ALPHA2))
		}
		for n := range changes {
			change(n)
		}
		_, err := deaf.tryReceive(0)
		require.Equal(t, unix.ENOBUFS, err)
		kept := 0
		for _, err = deaf.tryReceive(unix.MSG_DONTWAIT); err == nil; _, err = deaf.tryReceive(unix.MSG_DONTWAIT) {
			kept++
		}
		assert.Equal(t, unix.EAGAIN, err)
		assert.Positive(t, kept)
		assert.Less(t, kept, changes)
		change(changes)
		deaf.await(unix.NL80211_CMD_REG_CHANGE)
	})
}
