package mac80211_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/mac80211"
)

type ocbControl interface {
	JoinOCB(cfg80211.ChannelDef) error
	LeaveOCB() error
}

var road = cfg80211.ChannelDef{Freq: 5180, Narrow: cfg80211.Narrow10MHz}

func (w *world) newVehicle(channel cfg80211.ChannelDef) *node {
	n := w.newNode(cfg80211.OCB)
	require.NoError(w.t, n.control.(ocbControl).JoinOCB(channel))
	return n
}

func TestVehiclesTalkWithoutANetwork(t *testing.T) {
	w := newWorld(t)
	a, b := w.newVehicle(road), w.newVehicle(road)
	a.send(b.addr, "to a stranger")
	assert.Equal(t, frame.Header{Addr1: b.addr, Addr2: a.addr, Addr3: dot11.Broadcast()}, addresses(w.lastData()))
	assert.EqualValues(t, 3000, w.lastData().tx.Rate.Kbps)
	b.send(a.addr, "to a peer")
	assert.EqualValues(t, 12000, w.lastData().tx.Rate.Kbps, "the best of the mandatory rates, at half the clock")
	a.send(dot11.Broadcast(), "to all")
	assert.Equal(t, []string{"to a stranger", "to all"}, b.packets)
	assert.Len(t, w.sent, 3, "there are no other frames")

	w.kernel.Sleep(4 * time.Minute)
	assert.Len(t, a.Stations(), 1)
	w.kernel.Sleep(time.Minute)
	assert.Empty(t, a.Stations())

	require.NoError(t, b.control.(ocbControl).LeaveOCB())
	a.send(dot11.Broadcast(), "unheard")
	assert.Len(t, b.packets, 2)
	assert.False(t, b.device.HasCarrier())
}

func TestAVehicleHearsEverybodyButNoNetwork(t *testing.T) {
	w := newWorld(t)
	a := w.newVehicle(road)
	pass := func(from byte, bssid dot11.MAC) {
		packet := frame.Ethernet{Destination: dot11.Broadcast(), Source: dot11.MAC{6, from}, Type: frame.EtherTypeIPv6}
		f := frame.Frame{Header: packet.Direct(frame.KindData, bssid), Body: packet.AppendBody(nil)}
		w.carry(nil, mac80211.Tx{Bytes: f.Bytes(), Freq: road.Freq})
		w.settle()
	}
	pass(0, campBSSID)
	assert.Empty(t, a.Stations())
	for from := range byte(200) {
		pass(from, dot11.Broadcast())
	}
	assert.Len(t, a.packets, 200)
	assert.Len(t, a.Stations(), 128)
}
