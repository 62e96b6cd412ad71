//go:build linux && !portable

package disguise

import (
	"testing"

	"github.com/jsimonetti/rtnetlink/v2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/exec/internal/mirror"
	"github.com/wifistack/wifistack/emulator/exec/internal/nlsock"
	"github.com/wifistack/wifistack/kernel/netdev"
)

var monitor = mirror.Likeness{Link: netdev.Radiotap, PermAddr: dot11.MAC{2}}

// veth is encoded by a library that we did not write.
func veth(tb testing.TB) nlsock.Message {
	tb.Helper()
	payload, err := (&rtnetlink.LinkMessage{Type: unix.ARPHRD_ETHER, Index: 7, Attributes: &rtnetlink.LinkAttributes{
		Name: "wlan0", Type: 10001, MTU: 1500, OperationalState: rtnetlink.OperStateLowerLayerDown,
		Info: &rtnetlink.LinkInfo{Kind: "veth"},
	}}).MarshalBinary()
	require.NoError(tb, err)
	return nlsock.Message{NlMsghdr: unix.NlMsghdr{Type: unix.RTM_NEWLINK}, Payload: payload}
}

func TestAVethIsDescribedAsAWirelessLink(t *testing.T) {
	l, ok := linkIn(veth(t))
	require.True(t, ok)
	amended := l.as(monitor).encode()
	assert.LessOrEqual(t, len(amended), len(veth(t).Payload))

	var got rtnetlink.LinkMessage
	require.NoError(t, got.UnmarshalBinary(amended))
	assert.Equal(t, rtnetlink.LinkMessage{
		Type: unix.ARPHRD_IEEE80211_RADIOTAP, Index: 7,
		Attributes: &rtnetlink.LinkAttributes{
			Name: "wlan0", MTU: 1500, OperationalState: rtnetlink.OperStateDown, PermAddress: monitor.PermAddr[:],
		},
	}, got)
}

func TestARefusalSurvivesTheHostsAnswer(t *testing.T) {
	for _, kind := range []uint16{unix.RTM_NEWLINK, unix.RTM_DELLINK, unix.RTM_SETLINK} {
		ack := nlsock.Ack{Code: -int32(unix.EOPNOTSUPP), Request: unix.NlMsghdr{Type: refusedType(kind, unix.ERFKILL)}}
		revealRefusal(&ack)
		assert.Equal(t, nlsock.Ack{Code: -int32(unix.ERFKILL), Request: unix.NlMsghdr{Type: kind}}, ack)
		revealRefusal(&ack)
		assert.Equal(t, -int32(unix.ERFKILL), ack.Code, "an ordinary answer is left alone")
	}
}

func FuzzDatagram(f *testing.F) {
	f.Add(nlsock.Join(veth(f), veth(f)))
	f.Fuzz(func(t *testing.T, datagram []byte) {
		messages := nlsock.Split(datagram)
		assert.Equal(t, messages, nlsock.Split(nlsock.Join(messages...)))
		for _, m := range messages {
			m.ChangeAck(revealRefusal)
			if l, ok := linkIn(m); ok {
				assert.Equal(t, l.name(), l.as(monitor).name())
			}
		}
	})
}
