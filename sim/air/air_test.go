package air_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/driver"
	"github.com/wifistack/wifistack/driver/drivertest"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
	"github.com/wifistack/wifistack/sim/simtest"
	"github.com/wifistack/wifistack/sim/trace"
)

const freq dot11.Freq = 2437

func TestRadiosConform(t *testing.T) {
	drivertest.TestRadio(t, func(sched *sim.Scheduler) (a, b driver.Radio) {
		medium := air.New(sched)
		return medium.NewRadio("a", air.Position{}), medium.NewRadio("b", air.Position{X: 5})
	})
}

// link is a sender and a receiver, with recorders in place of drivers.
type link struct {
	*air.Medium
	proc     *sim.Process
	from, to *air.Radio
	received []air.Rx
	onAir    []air.Kind
}

var receiver = dot11.MAC{2, 0, 0, 0, 0, 2}

func newLink(tb testing.TB) *link {
	l := &link{proc: simtest.NewHost(tb).Kernel()}
	l.Medium = air.New(l.proc.Scheduler())
	l.from, l.to = l.NewRadio("from", air.Position{X: 10}), l.NewRadio("to", air.Position{})
	l.from.Attach(l.proc, func(air.Rx) {})
	l.to.Attach(l.proc, func(rx air.Rx) { l.received = append(l.received, rx) })
	l.from.Tune(freq)
	l.to.Survey(freq)
	l.to.SetFilter(air.Filter{Addrs: []dot11.MAC{receiver}})
	l.Tap(func(t air.Transmission) { l.onAir = append(l.onAir, t.Kind()) })
	return l
}

func (l *link) queue(kind frame.Kind, done func(air.Status)) {
	l.from.Transmit(air.Tx{Bytes: frame.Management(kind, receiver, dot11.MAC{2}, dot11.MAC{2}).Append(nil), Freq: freq, Done: done})
}

func (l *link) sendAuth() (status air.Status) {
	l.queue(frame.KindAuth, func(s air.Status) { status = s })
	l.proc.Sleep(time.Second)
	return status
}

// beacons returns how many of n are heard.
func (l *link) beacons(n int) int {
	l.received = nil
	beacon := frame.Management(frame.KindBeacon, dot11.Broadcast(), dot11.MAC{2}, dot11.MAC{2}).Append(nil)
	for range n {
		l.from.Beacon(beacon)
	}
	return len(l.received)
}

func TestSignalFollowsDistanceFrequencyAndPower(t *testing.T) {
	l := newLink(t)
	assert.InDelta(t, 40.2, air.PathLoss(freq, 1), 0.05, "Friis, at one metre")
	l.sendAuth()
	assert.Equal(t, dot11.DBm(-55), l.received[0].Signal)
	assert.Equal(t, dot11.DBm(-62), l.from.SignalAt(l.to, 5180))
	l.from.Move(air.Position{Y: 100})
	assert.Equal(t, dot11.DBm(-90), l.from.SignalAt(l.to, freq))
	l.from.SetPower(99)
	assert.Equal(t, dot11.DBm(-80), l.from.SignalAt(l.to, freq), "no more than MaxPower")
}

func TestWeakLinksLoseFrames(t *testing.T) {
	l := newLink(t)
	l.from.SetLinkSignal(l.to, air.Reliable)
	assert.Equal(t, 1000, l.beacons(1000))
	l.from.SetLinkSignal(l.to, (air.Reliable+air.Sensitivity)/2)
	assert.InDelta(t, 750, l.beacons(1000), 50)
	l.from.SetLinkSignal(l.to, air.Sensitivity)
	assert.Zero(t, l.beacons(1000))
	l.from.ResetLink(l.to)
	l.to.SetLinkLoss(l.from, 0.5)
	assert.InDelta(t, 500, l.beacons(1000), 50)
}

func TestASetSignalHoldsAtAnyDistance(t *testing.T) {
	l := newLink(t)
	l.from.Move(air.Position{X: 1e6})
	assert.Zero(t, l.beacons(1))
	l.from.SetLinkSignal(l.to, -60)
	assert.Equal(t, 1, l.beacons(1))
}

func TestAScanFindsAnAnchoredRadioAtItsLevel(t *testing.T) {
	l := newLink(t)
	for level := dot11.DBm(-110); level <= -10; level++ {
		l.from.Anchor(freq, level, float64(level))
		require.Equal(t, 1, l.beacons(1), level)
		assert.Equal(t, level, l.received[0].Signal)
	}
}

func TestTheMapsSquaresHideNobodyInRange(t *testing.T) {
	l := newLink(t)
	l.from.SetPower(air.MaxPower)
	rapid.Check(t, func(t *rapid.T) {
		place, step := rapid.Float64Range(-2000, 2000), rapid.Float64Range(-75, 75)
		at := air.Position{X: place.Draw(t, "x"), Y: place.Draw(t, "y")}
		l.from.Move(at)
		l.to.Move(air.Position{X: at.X + step.Draw(t, "dx"), Y: at.Y + step.Draw(t, "dy")})
		assert.Equal(t, 1, l.beacons(1))
	})
}

func TestAnUnacknowledgedFrameIsRetried(t *testing.T) {
	l := newLink(t)
	assert.True(t, l.sendAuth().Acked)
	assert.Equal(t, []air.Kind{air.Auth, air.Ack}, l.onAir)

	l.to.SetPower(-30) // it hears, but is not heard
	l.received = nil
	assert.Equal(t, air.Status{Retries: air.MaxAttempts - 1}, l.sendAuth())
	require.Len(t, l.received, air.MaxAttempts)
	assert.Zero(t, l.received[0].Bytes[1])
	assert.EqualValues(t, frame.Retry, l.received[1].Bytes[1])
}

func TestFaultsDropDelayAndReplace(t *testing.T) {
	l := newLink(t)
	cancel := l.Intercept(func(tx air.Transmission) air.Fault {
		faults := map[air.Kind]air.Fault{
			air.Auth: {Drop: true}, air.Deauth: {Delay: 100 * time.Millisecond},
			air.Disassoc: {Replace: slices.Concat([]byte{byte(frame.KindAction)}, tx.Bytes[1:])},
		}
		return faults[tx.Kind()]
	})
	l.queue(frame.KindDeauth, nil)
	l.queue(frame.KindDisassoc, nil)
	assert.False(t, l.sendAuth().Acked)
	cancel()
	l.sendAuth()
	var kinds []air.Kind
	for _, rx := range l.received {
		kinds = append(kinds, air.Classify(rx.Bytes))
	}
	assert.Equal(t, []air.Kind{air.Action, air.Deauth, air.Auth}, kinds)
}

func TestFramesEndWithTheirDriver(t *testing.T) {
	l := newLink(t)
	l.queue(frame.KindAuth, func(air.Status) { t.Error("a status after Detach") })
	l.from.Detach()
	l.proc.Sleep(time.Second)
	assert.Empty(t, l.onAir)
}

func TestRatesAndAirtime(t *testing.T) {
	assert.Equal(t, air.Rate{Kbps: 130000, HT: true, MCS: 15}, air.BestRate(-40, true))
	assert.Equal(t, air.Rate{Kbps: 24000}, air.BestRate(-74, false))
	assert.Equal(t, air.Rate{Kbps: 6000}, air.BestRate(-93, false))
	assert.Equal(t, 304*time.Microsecond, air.BasicRate(freq).Airtime(10), "an ACK at 1 Mbit/s")
}

// A radio sends any bytes, and reports on them once.
func FuzzTransmit(f *testing.F) {
	f.Add([]byte{})
	f.Add(frame.ACK(receiver).Append(nil))
	f.Add(append(frame.Header{Kind: frame.KindQoSData, Addr1: receiver}.Append(nil), "\xaa\xaa\x03\x00\x00\x00\x88\x8e\x02\x03"...))
	f.Fuzz(func(t *testing.T, bytes []byte) {
		l, reports := newLink(t), 0
		l.proc.Trace(testPoint, "so that the frame is traced")
		l.from.Transmit(air.Tx{Bytes: bytes, Freq: freq, Done: func(air.Status) { reports++ }})
		l.proc.Sleep(time.Hour)
		assert.Equal(t, 1, reports)
		assert.Contains(t, air.Kinds(), l.onAir[0])
	})
}

var testPoint = &trace.Point{Layer: trace.Driver, Name: "test"}

// An access point relays the broadcasts of all its stations at once, and its hostapd hears how each frame fared.
func TestReceiversGetATurnDuringALongBurst(t *testing.T) {
	l := newLink(t)
	waiting := sim.NewQueue[air.Rx](l.proc, "frames")
	l.to.Attach(l.proc, waiting.Put)
	l.to.Tune(freq)
	l.to.SetFilter(air.Filter{Addrs: []dot11.MAC{receiver}})
	for range 1000 {
		l.queue(frame.KindAuth, nil)
	}
	longest, times := 0, map[time.Duration]bool{}
	for range 1000 {
		_, ok := waiting.Get(time.Second)
		require.True(t, ok)
		longest, times[l.proc.Now()] = max(longest, waiting.Len()), true
	}
	assert.Less(t, longest, 64)
	assert.Len(t, times, 1, "the turns take no time")
}
