package drivertest

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/driver"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
	"github.com/wifistack/wifistack/sim/simtest"
)

// Factory returns two radios in sched's world, switched off and well within range of each other.
type Factory func(sched *sim.Scheduler) (a, b driver.Radio)

const channel dot11.Freq = 2437

var (
	senderAddr   = dot11.MAC{2, 0, 0, 0, 0, 1}
	receiverAddr = dot11.MAC{2, 0, 0, 0, 0, 2}
)

// pair is two radios on one channel, with what the second has received.
type pair struct {
	t                *testing.T
	proc             *sim.Process
	sender, receiver driver.Radio
	received         []air.Rx
}

func newPair(t *testing.T, factory Factory) *pair {
	p := &pair{t: t, proc: simtest.NewHost(t).Kernel()}
	p.sender, p.receiver = factory(p.proc.Scheduler())
	p.sender.Attach(p.proc, func(air.Rx) {})
	p.receiver.Attach(p.proc, func(rx air.Rx) {
		rx.Bytes = slices.Clone(rx.Bytes)
		if air.Classify(rx.Bytes) != air.Ack {
			p.received = append(p.received, rx)
		}
	})
	p.sender.Tune(channel)
	p.receiver.Tune(channel)
	p.receiver.SetFilter(air.Filter{Addrs: []dot11.MAC{receiverAddr}})
	return p
}

func build(kind frame.Kind, to dot11.MAC, body ...byte) []byte {
	return frame.Frame{Header: frame.Management(kind, to, senderAddr, senderAddr), Body: body}.Bytes()
}

// send reports whether a frame arrived, and what its sender was told.
func (p *pair) send(bytes []byte) (arrived bool, status air.Status) {
	p.received = nil
	if frame.Kind(bytes[0]) == frame.KindBeacon {
		p.sender.Beacon(bytes)
	} else {
		outcomes := 0
		require.True(p.t, p.sender.Transmit(air.Tx{Bytes: bytes, Freq: channel, Done: func(s air.Status) { status, outcomes = s, outcomes+1 }}))
		require.Zero(p.t, outcomes, "Done was called from inside Transmit")
		p.proc.Sleep(time.Second)
		require.Equal(p.t, 1, outcomes)
	}
	return len(p.received) > 0, status
}

// TestRadio checks the behaviour that the driver relies on.
func TestRadio(t *testing.T, factory Factory) {
	unicast := build(frame.KindAuth, receiverAddr, 1)

	t.Run("a frame to a radio's address arrives and is acknowledged", func(t *testing.T) {
		p := newPair(t, factory)
		_, status := p.send(unicast)
		require.Len(t, p.received, 1)
		rx := p.received[0]
		assert.Equal(t, unicast, rx.Bytes)
		assert.Equal(t, channel, rx.Freq)
		assert.Negative(t, rx.Signal)
		assert.Equal(t, air.Status{Acked: true, AckSignal: rx.Signal}, status)
		assert.Positive(t, p.sender.Usage().Transmitting)
		assert.Positive(t, p.receiver.Usage().Receiving)
	})
	t.Run("the second receiver takes it too, but another channel does not", func(t *testing.T) {
		p := newPair(t, factory)
		p.receiver.Tune(2412)
		arrived, status := p.send(unicast)
		assert.False(t, arrived || status.Acked)
		p.receiver.Survey(channel)
		arrived, status = p.send(unicast)
		assert.True(t, arrived && status.Acked)
		assert.Equal(t, []dot11.Freq{2412, channel}, []dot11.Freq{p.receiver.Freq(), p.receiver.Surveying()})
	})
	t.Run("frames keep their order", func(t *testing.T) {
		p := newPair(t, factory)
		long := build(frame.KindAuth, receiverAddr, make([]byte, 1000)...)
		p.sender.Transmit(air.Tx{Bytes: long, Freq: channel})
		p.send(unicast)
		require.Len(t, p.received, 2)
		assert.Equal(t, long, p.received[0].Bytes)
	})
	t.Run("a radio that is off neither sends nor hears", func(t *testing.T) {
		p := newPair(t, factory)
		p.receiver.Detach()
		arrived, status := p.send(unicast)
		assert.False(t, arrived || status.Acked)
		assert.False(t, p.receiver.Transmit(air.Tx{Bytes: unicast, Freq: channel}))
		assert.Zero(t, p.receiver.Freq())
	})
	t.Run("filters", func(t *testing.T) { testFilters(t, factory) })
}

func testFilters(t *testing.T, factory Factory) {
	frames := [][]byte{
		build(frame.KindBeacon, dot11.Broadcast()), build(frame.KindProbeRequest, dot11.Broadcast()),
		build(frame.KindData, dot11.Broadcast()), build(frame.KindAuth, dot11.MAC{2, 9, 9, 9, 9, 9}),
	}
	for _, c := range []struct {
		name   string
		filter air.Filter
		survey dot11.Freq
		want   []bool // for each of frames
	}{
		{"idle", air.Filter{}, 0, []bool{false, false, false, false}},
		{"scanning", air.Filter{}, channel, []bool{true, false, false, false}},
		{"access point", air.Filter{Requests: true}, 0, []bool{false, true, false, false}},
		{"station", air.Filter{BSSIDs: []dot11.MAC{senderAddr}}, 0, []bool{true, true, true, false}},
		{"monitor", air.Filter{All: true}, 0, []bool{true, true, true, true}},
	} {
		p := newPair(t, factory)
		p.receiver.SetFilter(c.filter)
		p.receiver.Survey(c.survey)
		for n, bytes := range frames {
			arrived, status := p.send(bytes)
			assert.Equal(t, c.want[n], arrived, "%s: %s", c.name, frame.Kind(bytes[0]))
			assert.False(t, status.Acked)
		}
	}
}
