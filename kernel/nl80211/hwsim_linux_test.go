//go:build !portable

package nl80211_test

import (
	"encoding/binary"
	"flag"
	"fmt"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/mdlayher/genetlink"
	"github.com/mdlayher/netlink"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlclient"
)

var hwsimTable = flag.String("hwsim", "", "the table to run on this machine's own mac80211_hwsim")

// hwsim is a [kernel] that is the machine's own.
type hwsim struct {
	testing.TB
	socket   int
	family   uint16
	sequence uint32
	events   []nlclient.Event
}

func newHwsim(t *testing.T) *hwsim {
	for n := range 3 {
		device, _ := os.Readlink(fmt.Sprint("/sys/class/net/wlan", n))
		require.Contains(t, device, "mac80211_hwsim", "the tables are not for real radios")
	}
	conn, err := genetlink.Dial(nil)
	require.NoError(t, err)
	defer conn.Close()
	family, err := conn.GetFamily(linux.NL80211_GENL_NAME)
	require.NoError(t, err)
	socket, err := unix.Socket(linux.AF_NETLINK, unix.SOCK_RAW|unix.SOCK_CLOEXEC, linux.NETLINK_GENERIC)
	require.NoError(t, err)
	t.Cleanup(func() { _ = unix.Close(socket) })
	for _, group := range family.Groups {
		require.NoError(t, unix.SetsockoptInt(socket, linux.SOL_NETLINK, linux.NETLINK_ADD_MEMBERSHIP, int(group.ID)))
	}
	return &hwsim{TB: t, socket: socket, family: family.ID}
}

// read waits for a datagram, keeps its events, and returns its other messages.
func (h *hwsim) read(timeout time.Duration) (answers []netlink.Message, ok bool) {
	ready, err := unix.Poll([]unix.PollFd{{Fd: int32(h.socket), Events: unix.POLLIN}}, int(timeout.Milliseconds()))
	if ready <= 0 {
		return nil, err != nil // a signal is no timeout
	}
	datagram := make([]byte, 32<<10)
	size, err := unix.Read(h.socket, datagram)
	require.NoError(h, err)
	messages, err := nlclient.Split(datagram[:size])
	require.NoError(h, err)
	for _, m := range messages {
		if m.Header.Sequence == 0 {
			h.events = append(h.events, nlclient.Event{Command: m.Data[0], Attrs: m.Data[linux.GENL_HDRLEN:]})
		} else {
			answers = append(answers, m)
		}
	}
	return answers, true
}

func (h *hwsim) execute(command uint8, attrs *nlattr.Builder, flags netlink.HeaderFlags) ([]nlattr.List, error) {
	h.sequence++
	body := slices.Concat([]byte{command, 1, 0, 0}, attrs.List())
	request, err := netlink.Message{Data: body, Header: netlink.Header{
		Length: uint32(linux.NLMSG_HDRLEN + len(body)), Type: netlink.HeaderType(h.family),
		Flags: netlink.Request | flags, Sequence: h.sequence,
	}}.MarshalBinary()
	require.NoError(h, err)
	require.NoError(h, unix.Sendto(h.socket, request, 0, &unix.SockaddrNetlink{Family: linux.AF_NETLINK}))
	var replies []nlattr.List
	for {
		answers, ok := h.read(time.Minute)
		require.True(h, ok, "no answer")
		for _, m := range answers {
			if m.Header.Type != netlink.Error && m.Header.Type != netlink.Done {
				replies = append(replies, m.Data[linux.GENL_HDRLEN:])
				continue
			}
			if errno := -int32(binary.NativeEndian.Uint32(m.Data)); errno != 0 {
				return nil, linux.Errno(errno)
			}
			return replies, nil
		}
	}
}

func (h *hwsim) Do(command uint8, attrs *nlattr.Builder) error {
	_, err := h.execute(command, attrs, netlink.Acknowledge)
	return err
}

func (h *hwsim) Get(command uint8, attrs *nlattr.Builder) (nlattr.List, error) {
	replies, err := h.execute(command, attrs, netlink.Acknowledge)
	return slices.Concat(replies...), err
}

func (h *hwsim) Dump(command uint8, attrs *nlattr.Builder) ([]nlattr.List, error) {
	return h.execute(command, attrs, netlink.Dump)
}

func (h *hwsim) nextEvent(timeout time.Duration) (nlclient.Event, bool) {
	for len(h.events) == 0 {
		if _, ok := h.read(timeout); !ok {
			return nlclient.Event{}, false
		}
	}
	event := h.events[0]
	h.events = h.events[1:]
	return event, true
}

func (h *hwsim) setUp(name string, up bool) error {
	request, err := unix.NewIfreq(name)
	require.NoError(h, err)
	if up {
		request.SetUint16(linux.IFF_UP)
	}
	return unix.IoctlIfreq(h.socket, linux.SIOCSIFFLAGS, request)
}

func (*hwsim) sleep(d time.Duration) { time.Sleep(d) }

func TestTheTablesAreTrueOfLinux(t *testing.T) {
	if *hwsimTable == "" {
		t.Skip("it is for a machine with mac80211_hwsim: see " + tableDir + "/README.md")
	}
	require.Contains(t, tableNames(t), *hwsimTable)
	p := player{kernel: newHwsim(t)}
	for _, r := range readTable(t, *hwsimTable) {
		want, _ := r.results()
		if got := p.play(r); got != want {
			t.Errorf("%s: %s: got %s, want %s", r.place, r.command, got, want)
		}
	}
}
