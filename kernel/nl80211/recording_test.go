package nl80211_test

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/gopacket/gopacket/pcapgo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlnames"
	"github.com/wifistack/wifistack/internal/testenv"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
	"github.com/wifistack/wifistack/sim/simtest"
)

// message is a netlink message, header and all.
type message []byte

func (m message) kind() uint16     { return binary.NativeEndian.Uint16(m[4:]) }
func (m message) isRequest() bool  { return binary.NativeEndian.Uint16(m[6:])&linux.NLM_F_REQUEST != 0 }
func (m message) sequence() uint32 { return binary.NativeEndian.Uint32(m[8:]) }
func (m message) port() uint32     { return binary.NativeEndian.Uint32(m[12:]) }
func (m message) name() string     { return nlnames.Command(m[linux.NLMSG_HDRLEN]) }
func (m message) errno() linux.Errno {
	return linux.Errno(-int32(binary.NativeEndian.Uint32(m[linux.NLMSG_HDRLEN:])))
}

func split(datagram []byte) (messages []message) {
	for len(datagram) >= linux.NLMSG_HDRLEN {
		size := int(binary.NativeEndian.Uint32(datagram))
		messages, datagram = append(messages, datagram[:size]), datagram[min(nlattr.Align(size), len(datagram)):]
	}
	return messages
}

// exchange is a request that a stock program made of Linux, with the answer's errno.
type exchange struct {
	at      time.Time
	request message
	errno   linux.Errno
}

func readRecording(t *testing.T, name string) (exchanges []exchange, events []string) {
	const cookedHeaderLen = 16
	file, err := os.Open(testenv.Shared(t, "reference/linux/"+name))
	require.NoError(t, err)
	defer file.Close()
	reader, err := pcapgo.NewReader(file)
	require.NoError(t, err)
	for {
		packet, info, err := reader.ReadPacketData()
		if errors.Is(err, io.EOF) {
			return exchanges, events
		}
		require.NoError(t, err)
		if binary.BigEndian.Uint16(packet[cookedHeaderLen-2:]) != linux.NETLINK_GENERIC {
			continue
		}
		for _, m := range split(packet[cookedHeaderLen:]) {
			switch {
			case m.kind() > linux.GENL_ID_CTRL && m.isRequest():
				exchanges = append(exchanges, exchange{at: info.Timestamp, request: m})
			case m.kind() > linux.GENL_ID_CTRL && m.sequence() == 0:
				events = noteStep(events, m[linux.NLMSG_HDRLEN], nlattr.List(m[linux.NLMSG_HDRLEN+linux.GENL_HDRLEN:]))
			case m.kind() == linux.NLMSG_ERROR:
				for n, e := range slices.Backward(exchanges) {
					if e.request.sequence() == m.sequence() && e.request.port() == m.port() {
						exchanges[n].errno = m.errno()
						break
					}
				}
			}
		}
	}
}

// replay makes a recorded request, and returns the errno that ends its answer.
func replay(t *testing.T, socket *sim.Socket, request message) linux.Errno {
	const familyID = 0x20
	binary.NativeEndian.PutUint16(request[4:], familyID)
	require.NoError(t, socket.Send(request, time.Second))
	for {
		datagram, err := socket.Recv(time.Second)
		require.NoError(t, err)
		for _, m := range split(datagram) {
			if m.kind() == linux.NLMSG_ERROR || m.kind() == linux.NLMSG_DONE {
				return m.errno()
			}
		}
	}
}

// The recordings are of one session on mac80211_hwsim: hostapd starts, iw looks
// around, and wpa_supplicant joins with WPA2. They hold both ends of the link,
// so played at their own pace they make it again.
func TestStockProgramsGetLinuxsAnswers(t *testing.T) {
	host := simtest.NewHost(t)
	m := newMachine(t, host, air.New(host.Scheduler()))
	station := m.addRadio(t, "wlan0", dot11.MAC{2, 0, 0, 0, 0, 0}, air.Position{})
	require.NoError(t, m.addRadio(t, "wlan1", dot11.MAC{2, 0, 0, 0, 1, 0}, air.Position{}).SetUp(true))
	const unrecordedAP = 4 // the index of an access point whose start is in no recording
	watcher, sockets := newProgram(t, host, m.bus), map[uint32]*sim.Socket{}
	differences := map[string]bool{}
	var recorded, seen []string
	for _, name := range []string{"netlink-hostapd.pcap", "netlink-iw.pcap", "netlink-wpa_supplicant.pcap"} {
		exchanges, events := readRecording(t, name)
		require.NotEmpty(t, exchanges)
		recorded = append(recorded, events...)
		for n, e := range exchanges {
			watcher.proc.Sleep(e.at.Sub(exchanges[max(n-1, 0)].at))
			port, attrs := e.request.port(), nlattr.List(e.request[linux.NLMSG_HDRLEN+linux.GENL_HDRLEN:])
			if attrs.Has(linux.NL80211_ATTR_AUTH_DATA) { // the station moves on to it
				break
			} else if attrs.U32(linux.NL80211_ATTR_IFINDEX) == unrecordedAP {
				continue
			}
			if sockets[port] == nil {
				var err error
				sockets[port], err = m.bus.Dial(watcher.proc)
				require.NoError(t, err)
			}
			if got := replay(t, sockets[port], e.request); got != e.errno {
				differences[fmt.Sprintf("%s: %s, not %s", e.request.name(), errnoName(got), errnoName(e.errno))] = true
			}
			if e.errno == linux.ENETDOWN { // the script went on with "ip link set wlan0 up"
				require.NoError(t, station.SetUp(true))
			}
		}
	}
	assert.Empty(t, differences)

	for watcher.events.Len() > 0 {
		event, _ := watcher.events.Get(sim.NoWait)
		seen = noteStep(seen, event.Command, event.Attrs)
	}
	recorded = slices.Compact(recorded) // it has a copy for each listener
	assert.Equal(t, recorded[:slices.Index(recorded, "DISCONNECT")+1], seen)
}

// noteStep adds an event to the list if it is a step of joining or leaving.
func noteStep(steps []string, command uint8, attrs nlattr.List) []string {
	switch command {
	case linux.NL80211_CMD_AUTHENTICATE, linux.NL80211_CMD_ASSOCIATE, linux.NL80211_CMD_CONNECT,
		linux.NL80211_CMD_DEAUTHENTICATE, linux.NL80211_CMD_DISCONNECT:
		return append(steps, nlnames.Command(command))
	case linux.NL80211_CMD_CONTROL_PORT_FRAME_TX_STATUS:
		return append(
			steps,
			fmt.Sprintf("sent %x, acked %t", attrs.Bytes(linux.NL80211_ATTR_FRAME), attrs.Has(linux.NL80211_ATTR_ACK)),
		)
	}
	return steps
}

func errnoName(errno linux.Errno) string {
	if errno == 0 {
		return "success"
	}
	return linux.ErrnoName(errno)
}
