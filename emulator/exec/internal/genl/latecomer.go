//go:build linux && !portable

package genl

import (
	"time"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/kernel/netlink"
)

// `iw scan` starts its scan first, then looks up and joins the multicast groups,
// and waits for ever if the scan has ended by then. That takes microseconds on
// Linux, but here it can take longer than a scan of one channel. So a scan's
// events are kept for such a socket until it is ready for them: when it asks for
// a message and no answer is pending, or else once it has been quiet for a while.

const quietTime = time.Second

func (s *Supervisor) noticeScan(r *netlink.Request) {
	if r.Family.Name != unix.NL80211_GENL_NAME || r.Command != unix.NL80211_CMD_TRIGGER_SCAN {
		return
	}
	for _, socket := range s.sockets {
		if _, groups := r.Conn.Addr(); socket.conn == r.Conn && groups == 0 {
			r.Conn.Withhold(r.Family, unix.NL80211_MULTICAST_GROUP_SCAN)
			socket.quiet.Reset(quietTime)
		}
	}
}

// noticeCall is called for each of the socket's system calls.
func (s *socket) noticeCall() {
	if s.quiet.Pending() {
		s.quiet.Reset(quietTime)
	}
}

// deliverIfReady is called for each receive.
func (s *socket) deliverIfReady() {
	if !s.quiet.Pending() {
		return
	}
	if unread, err := unix.IoctlGetInt(s.fd, unix.SIOCOUTQ); err == nil && unread == 0 {
		s.quiet.Stop()
		s.conn.Deliver()
	}
}
