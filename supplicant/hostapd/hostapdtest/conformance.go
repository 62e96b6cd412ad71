package hostapdtest

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant/hostapd"
)

// Factory returns a process and its driver, in a world of their own on the
// virtual clock, with an idle interface named wlan0 and nobody in range.
type Factory func(t *testing.T) (*sim.Process, hostapd.Driver)

// statusRecorder is a listener that keeps the frames that were reported as sent.
type statusRecorder struct {
	frames [][]byte
}

func (r *statusRecorder) FrameSent(frame []byte, _ bool) { r.frames = append(r.frames, frame) }
func (*statusRecorder) StationAnswered(dot11.MAC)        {}
func (*statusRecorder) FrameReceived([]byte)             {}
func (*statusRecorder) EAPOLReceived(dot11.MAC, []byte)  {}
func (*statusRecorder) UnknownStation(dot11.MAC)         {}
func (*statusRecorder) InterfaceDown()                   {}

// subject is a driver that is beaconing.
type subject struct {
	hostapd.Driver
	proc   *sim.Process
	loop   *sim.Loop
	events statusRecorder
	ap     hostapd.AP
	addr   dot11.MAC
}

func (s *subject) start(t *testing.T) {
	radio, err := s.Open(s.loop, "wlan0", s.addr, &s.events)
	require.NoError(t, err)
	require.Equal(t, s.addr, radio.Addr)
	require.NoError(t, s.StartAP(s.ap))
}

func newSubject(t *testing.T, factory Factory) *subject {
	s := &subject{addr: dot11.MAC{2, 0, 0, 0x0a, 0x0b, 0x0c}}
	s.proc, s.Driver = factory(t)
	s.loop = s.proc.NewLoop()
	s.proc.Go("loop", s.loop.Run)
	beacon := frame.Beacon{Interval: 100, Capability: frame.CapESS, Elements: frame.Elements{}.WithSSID("Lab")}
	head := frame.Management(frame.KindBeacon, dot11.Broadcast(), s.addr, s.addr).Append(nil)
	s.ap = hostapd.AP{Freq: 2437, SSID: "Lab", BeaconInterval: 100, DTIMPeriod: 2, Head: beacon.Append(head)}
	s.start(t)
	return s
}

// TestDriver checks the behaviour that hostapd relies on.
func TestDriver(t *testing.T, factory Factory) {
	peer := hostapd.StationParams{Addr: dot11.MAC{2, 0, 0, 2, 0, 1}, AID: 1, ListenInterval: 5, Rates: []byte{2, 4, 11, 22}}
	key := []byte("sixteen byte key")

	t.Run("an unknown interface is refused", func(t *testing.T) {
		p, driver := factory(t)
		_, err := driver.Open(p.NewLoop(), "wlan9", dot11.MAC{}, &statusRecorder{})
		assert.Error(t, err)
	})
	t.Run("the country decides where an access point may start", func(t *testing.T) {
		s := newSubject(t, factory)
		for _, country := range []dot11.Country{dot11.WorldDomain, "US"} {
			require.NoError(t, s.SetCountry(country))
			channels, err := s.Channels(dot11.Band5GHz)
			require.NoError(t, err)
			i := slices.IndexFunc(channels, func(c hostapd.Channel) bool { return c.Freq == 5180 })
			require.GreaterOrEqual(t, i, 0)
			assert.Equal(t, country == dot11.WorldDomain, channels[i].NoIR, country)
			assert.Positive(t, channels[i].MaxPower)
		}
	})
	t.Run("a station is there from its adding to its removal", func(t *testing.T) {
		s := newSubject(t, factory)
		require.NoError(t, s.AddStation(peer))
		assert.Error(t, s.AddStation(peer))
		for _, there := range []bool{true, false} {
			_, err := s.StationStats(peer.Addr)
			assert.Equal(t, there, err == nil)
			assert.Equal(t, there, s.SetKey(hostapd.Key{Station: peer.Addr, Data: key}) == nil)
			assert.Equal(t, there, s.AuthorizeStation(peer.Addr, true) == nil)
			assert.Equal(t, there, s.RemoveStation(peer.Addr) == nil)
		}
	})
	t.Run("a new group key starts at packet number 0", func(t *testing.T) {
		s := newSubject(t, factory)
		for _, index := range []uint8{1, 4} {
			_, err := s.KeySequence(index)
			assert.Error(t, err)
			assert.Error(t, s.SetKey(hostapd.Key{Index: index, Data: key[:5]}))
			require.NoError(t, s.SetKey(hostapd.Key{Index: index, Data: key}))
			pn, err := s.KeySequence(index)
			require.NoError(t, err)
			assert.Zero(t, pn)
		}
	})
	t.Run("nobody acknowledges for an absent station", func(t *testing.T) {
		s := newSubject(t, factory)
		require.NoError(t, s.AddStation(peer))
		deauth := frame.Deauth{Reason: dot11.ReasonInactivity}.Append(frame.Management(frame.KindDeauth, peer.Addr, s.addr, s.addr).Append(nil))
		require.NoError(t, s.SendFrame(slices.Clone(deauth), false))
		require.NoError(t, s.SendFrame(slices.Clone(deauth), true))
		require.NoError(t, s.PollStation(peer.Addr))
		s.proc.Sleep(time.Second)
		assert.Equal(t, statusRecorder{frames: [][]byte{deauth}}, s.events)
	})
	t.Run("closing allows a fresh start", func(t *testing.T) {
		s := newSubject(t, factory)
		require.NoError(t, s.AddStation(peer))
		assert.Error(t, s.StartAP(s.ap))
		s.Close()
		s.start(t)
		assert.NoError(t, s.AddStation(peer))
	})
}
