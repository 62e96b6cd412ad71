//go:build !js

package dhcpmsg_test

import (
	"net"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/insomniacslk/dhcp/dhcpv4"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/dhcpmsg"
)

var (
	client  = dot11.MAC{2, 0, 0, 0, 0, 7}
	longURL = "https://portal.example/" + strings.Repeat("a", 300)
)

// theirAck is built by a library that we did not write.
func theirAck(tb testing.TB, more ...dhcpv4.Modifier) []byte {
	ack, err := dhcpv4.New(append(more,
		dhcpv4.WithMessageType(dhcpv4.MessageTypeAck), dhcpv4.WithTransactionID(dhcpv4.TransactionID{1, 2, 3, 4}),
		dhcpv4.WithHwAddr(client[:]), dhcpv4.WithBroadcast(true), dhcpv4.WithYourIP(net.IP{10, 1, 0, 9}),
		dhcpv4.WithNetmask(net.CIDRMask(16, 32)), dhcpv4.WithRouter(net.IP{10, 1, 0, 1}), dhcpv4.WithLeaseTime(90),
		dhcpv4.WithDNS(net.IP{10, 1, 0, 1}, net.IP{10, 1, 0, 2}), dhcpv4.WithGeneric(dhcpv4.OptionRapidCommit, nil))...)
	require.NoError(tb, err)
	ack.OpCode, ack.NumSeconds = dhcpv4.OpcodeBootReply, 258
	return ack.ToBytes()
}

func TestAnotherLibrarysMessageIsReadAndWrittenBackExactly(t *testing.T) {
	short, long := theirAck(t), theirAck(t, dhcpv4.WithGeneric(dhcpv4.OptionURL, []byte(longURL)))
	for url, sent := range map[string][]byte{"": short, longURL: long} {
		ack, ok := dhcpmsg.ParseReply(sent, dhcpmsg.TransactionID{1, 2, 3, 4}, client)
		require.True(t, ok)
		grant, ok := dhcpmsg.GrantOf(ack)
		require.True(t, ok)
		assert.Equal(t, dhcpmsg.Grant{
			Addr: netip.MustParsePrefix("10.1.0.9/16"), Gateway: netip.MustParseAddr("10.1.0.1"),
			DNS: []netip.Addr{netip.MustParseAddr("10.1.0.1"), netip.MustParseAddr("10.1.0.2")},
		}, grant)
		assert.Equal(t, dhcpmsg.Ack, ack.Kind())
		assert.True(t, ack.Broadcast)
		assert.True(t, ack.Options.Has(dhcpmsg.RapidCommit))
		assert.Equal(t, 90*time.Second, ack.Options.Duration(dhcpmsg.LeaseTime, 0))
		assert.Equal(t, url, string(ack.Options[dhcpmsg.CaptivePortal]))
		assert.Equal(t, sent, ack.Bytes())
	}
}

func TestAMessageThatIsCutShortIsRefused(t *testing.T) {
	whole := theirAck(t, dhcpv4.WithGeneric(dhcpv4.OptionURL, []byte(longURL)))
	for size := range len(whole) {
		_, err := dhcpmsg.Parse(whole[:size])
		assert.Error(t, err, size)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(theirAck(f))
	f.Fuzz(func(t *testing.T, b []byte) {
		ours, err := dhcpmsg.Parse(b)
		if err != nil {
			return
		}
		theirs, err := dhcpv4.FromBytes(b)
		require.NoError(t, err)
		assert.Equal(t, map[uint8][]byte(theirs.Options)[uint8(dhcpmsg.Router)], ours.Options[dhcpmsg.Router])
		again, err := dhcpmsg.Parse(ours.Bytes())
		require.NoError(t, err)
		assert.Equal(t, ours, again)
	})
}
