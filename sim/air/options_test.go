package air_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/sim/air"
)

func (l *link) send(tx air.Tx) {
	tx.Bytes, tx.Freq = frame.Management(frame.KindAuth, receiver, dot11.MAC{2}, dot11.MAC{2}).Append(nil), freq
	l.from.Transmit(tx)
	l.proc.Sleep(time.Second)
}

func TestEachAttemptHasItsRTSAndOnlyAHeardOneItsCTS(t *testing.T) {
	l := newLink(t)
	var kinds []frame.Kind
	l.Tap(func(t air.Transmission) { kinds = append(kinds, frame.Kind(t.Bytes[0])) })
	l.send(air.Tx{RTS: true})
	assert.Equal(t, []frame.Kind{frame.KindRTS, frame.KindCTS, frame.KindAuth, frame.KindACK}, kinds)

	kinds = nil
	l.from.SetLinkLoss(l.to, 1)
	l.send(air.Tx{RTS: true, Attempts: 2})
	assert.Equal(t, []frame.Kind{frame.KindRTS, frame.KindAuth, frame.KindRTS, frame.KindAuth}, kinds)
}

func TestABackoffQuietensOneFrame(t *testing.T) {
	l := newLink(t)
	l.send(air.Tx{Backoff: 10})
	beacon := frame.Management(frame.KindBeacon, dot11.Broadcast(), dot11.MAC{2}, dot11.MAC{2})
	l.from.SendBeacon(beacon.Append(nil), 1000, 5)
	l.send(air.Tx{})
	var levels []dot11.DBm
	for _, rx := range l.received {
		levels = append(levels, rx.Signal)
	}
	assert.Equal(t, []dot11.DBm{-65, -60, -55}, levels)
}

func TestRadarReachesWhoeverWatchesItsChannel(t *testing.T) {
	l, detected := newLink(t), 0
	l.to.WatchRadar([]dot11.Freq{5260, 5280}, func() { detected++ })
	l.Radar(5280)
	l.Radar(5300)
	l.to.Detach()
	l.Radar(5280)
	assert.Equal(t, 1, detected)
}
