package mac80211_test

import (
	"encoding/binary"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// sniffer is a monitor interface, with what it has been shown.
type sniffer struct {
	*node
	shown []shownFrame
}

type shownFrame struct {
	frame.Frame
	sent, failed bool // by its radiotap header
}

func (n *node) sniffer(name string, flags cfg80211.MonitorFlags) *sniffer {
	s := &sniffer{node: n.sibling(name, cfg80211.Monitor)}
	require.NoError(n.w.t, s.device.SetUp(false))
	require.NoError(n.w.t, s.SetMonitorFlags(flags))
	require.NoError(n.w.t, s.device.SetUp(true))
	s.device.OnReceive(func(packet []byte) {
		const txFlagsBit, txFlagsAt = 1 << 15, 22
		f, err := frame.Parse(packet[binary.LittleEndian.Uint16(packet[2:]):])
		require.NoError(n.w.t, err)
		sent := binary.LittleEndian.Uint32(packet[4:])&txFlagsBit != 0
		s.shown = append(s.shown, shownFrame{f, sent, sent && packet[txFlagsAt]&1 != 0})
	})
	return s
}

// write injects a frame after a radiotap header that has those fields.
func (s *sniffer) write(f frame.Frame, present uint32, fields ...byte) {
	header := binary.LittleEndian.AppendUint32([]byte{0, 0, byte(8 + len(fields)), 0}, present)
	buffer := slices.Concat(header, fields, f.Bytes())
	require.NoError(s.w.t, s.device.Transmit(buffer))
	clear(buffer) // as exec uses its buffers again
	s.w.settle()
}

// Radiotap's fields, and the flag that asks for encryption.
const (
	withFlags, withRate, withTxFlags, withRetries, withMCS = 1 << 1, 1 << 2, 1 << 15, 1 << 17, 1 << 19
	encrypt                                                = 0x04
)

var stranger = dot11.MAC{2, 9, 9, 9, 9, 9}

func TestAnInjectedFrameGoesAsItsHeaderAsks(t *testing.T) {
	w := newWorld(t)
	s := w.phone.sniffer("mon0", cfg80211.MonitorFlags{})
	require.NoError(t, w.phone.device.SetUp(false))
	require.NoError(t, s.SetChannel(plain.channel()))
	f := frame.Frame{Header: frame.Management(frame.KindDeauth, w.ap.addr, stranger, w.ap.addr), Body: []byte{7, 0}}
	f.Sequence = 77

	s.write(f, withRate|withRetries, 24, 2)
	tx := w.last(frame.KindDeauth).tx
	assert.Equal(t, f.Bytes(), tx.Bytes)
	assert.EqualValues(t, 12000, tx.Rate.Kbps)
	assert.EqualValues(t, 3, tx.Attempts)
	assert.Equal(t, []shownFrame{{f, true, true}}, s.shown, "nobody is on the channel to acknowledge it")

	s.write(f, withTxFlags|withMCS, 0x08, 0, 0x07, 0x05, 9)
	tx = w.last(frame.KindDeauth).tx
	assert.Equal(t, phy.HTRate(9, dot11.Width40, true), tx.Rate)
	assert.True(t, tx.NoAck)
	assert.False(t, s.shown[1].failed)

	s.write(f, withRate, 7)
	assert.Zero(t, w.last(frame.KindDeauth).tx.Rate, "the radio has no 3.5 Mbit/s")

	s.write(f, withMCS, 0x07) // cut short
	require.NoError(t, s.SetChannel(cfg80211.ChannelDef{Freq: 5260}))
	s.write(f, 0) // radar's channel
	assert.Len(t, w.sent, 3)
}

func TestAFrameInjectedForAnInterfaceIsEncryptedOnRequest(t *testing.T) {
	w := joined(t, plain)
	w.addPairwise(dot11.CipherCCMP)
	s := w.ap.sniffer("mon0", cfg80211.MonitorFlags{})
	inject := func(text string, flags byte) {
		packet := frame.Ethernet{
			Destination: w.phone.addr, Source: w.ap.addr, Type: frame.EtherTypeIPv4, Payload: []byte(text),
		}
		f := frame.Frame{Header: packet.FromAP(frame.KindData, w.ap.addr), Body: packet.AppendBody(nil)}
		s.write(f, withFlags, flags)
	}
	inject("in the clear", 0)
	first := w.lastData()
	inject("under the key", encrypt)
	assert.False(t, first.IsProtected())
	assert.True(t, w.lastData().IsProtected())
	assert.Equal(t, first.Sequence+1, w.lastData().Sequence)
	assert.Equal(t, []string{"under the key"}, w.phone.packets)
}

func TestACookedMonitorSeesWhatNobodyElseWanted(t *testing.T) {
	w := joined(t, plain)
	raw := w.ap.sniffer("raw", cfg80211.MonitorFlags{})
	cooked := w.ap.sniffer("cooked", cfg80211.MonitorFlags{Cooked: true})
	assert.ErrorIs(t, cooked.SetMonitorFlags(cfg80211.MonitorFlags{}), linux.EBUSY)
	kinds := func(s *sniffer) (list []frame.Kind) {
		for _, f := range s.shown {
			list = append(list, f.Kind)
		}
		return list
	}
	w.phone.send(w.ap.addr, "for the network stack")
	w.ap.send(w.phone.addr, "and its answer")
	anybody := dot11.Broadcast()
	w.inject(frame.Frame{Header: frame.Management(frame.KindProbeRequest, anybody, stranger, anybody)})
	w.inject(frame.Frame{Header: frame.Ethernet{Source: stranger}.ToAP(frame.KindNull, w.ap.addr)})
	cooked.write(w.action(w.ap, w.phone, byte(frame.CategoryPublic), 9), 0)

	assert.Equal(t, []frame.Kind{frame.KindProbeRequest, frame.KindNull, frame.KindAction}, kinds(cooked)[:3])
	assert.Equal(t, []bool{true, false}, []bool{cooked.shown[2].sent, cooked.shown[2].failed})
	assert.Subset(t, kinds(raw), []frame.Kind{frame.KindQoSData, frame.KindProbeRequest, frame.KindAction})
}

func TestOnlyAnActiveMonitorAcknowledges(t *testing.T) {
	w := newWorld(t)
	for name, active := range map[string]bool{"plain": false, "active": true} {
		s, own := w.phone.sniffer(name, cfg80211.MonitorFlags{Active: active}), dot11.MAC{6, name[0]}
		require.NoError(t, s.device.SetUp(false))
		require.NoError(t, s.device.SetAddr(own))
		require.NoError(t, s.device.SetUp(true))
		assert.Equal(t, active, slices.Contains(w.phone.hw.config.Addrs, own), name)
	}
}
