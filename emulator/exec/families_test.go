//go:build linux && !portable

package exec_test

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/internal/nlattr"
)

func TestUnknownFamiliesAreAbsent(t *testing.T) {
	inside(t, func() {
		s := dial(t)
		s.send(s.familyRequest("ethtool"), s.familyRequest("nothing"), s.message(s.nl80211+9, 0, 1, nlattr.New()),
			s.message(999, 0, 1, nlattr.New()))
		for n := range uint32(4) {
			answer := s.receive()[0]
			assert.Equal(t, unix.ENOENT, s.errno(answer))
			assert.Equal(t, s.sequence-3+n, answer.Header.Seq)
			assert.EqualValues(t, os.Getpid(), answer.Header.Pid)
		}
	})
}

// Every Linux with TCP has the family tcp_metrics.
func TestHostsOwnFamiliesAreThere(t *testing.T) {
	forEachUser(t, func(u user) {
		s := u.shell()
		s.shows("genl ctrl list", `(?s)Name: tcp_metrics.*Name: nlctrl.*Name: nl80211.*Name: MAC80211_HWSIM`)
		s.run("busybox httpd -p 127.0.0.1:80 && { busybox wget -q http://127.0.0.1/ || true; }")
		s.shows("until ip tcp_metrics show | grep 127.0.0.1; do sleep 0.1; done", "age")
		if u.uid == 0 { // that family wants the host's own root
			s.refuses("setpriv --bounding-set=-all ip tcp_metrics flush all", "not permitted")
			s.run("ip tcp_metrics flush all")
		}
	}, "busybox")
}

func TestEventsOfTheHostsFamiliesArrive(t *testing.T) {
	inside(t, func() {
		s := dial(t).set(unix.SOL_NETLINK, unix.NETLINK_PKTINFO, 1)
		s.send(s.familyRequest("netdev"))
		answer := s.receive()[0]
		if answer.Header.Type == unix.NLMSG_ERROR {
			assert.Equal(t, unix.ENOENT, s.errno(answer), "Linux has had that family since 6.3")
			return
		}
		family := attrs(answer)
		management := family.Nested(unix.CTRL_ATTR_MCAST_GROUPS).Nested(1).U32(unix.CTRL_ATTR_MCAST_GRP_ID)
		s.set(unix.SOL_NETLINK, unix.NETLINK_ADD_MEMBERSHIP, int(management))
		require.NoError(t, runInside("ip link add extra type bridge"))
		event := s.receiveWhole(0)
		assert.Equal(t, family.U16(unix.CTRL_ATTR_FAMILY_ID), event.message.Header.Type)
		assert.Equal(t, management, event.group)
	})
}
