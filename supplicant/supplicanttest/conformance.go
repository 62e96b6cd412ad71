package supplicanttest

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant"
)

// Factory returns a process and its driver, in a world of their own on the virtual
// clock, with an idle interface named wlan0 and an open network at lab in range.
type Factory func(t *testing.T, lab supplicant.Target) (*sim.Process, supplicant.Driver)

// recorder is a listener that keeps a line for each event.
type recorder struct{ events []string }

func (r *recorder) note(parts ...string) { r.events = append(r.events, parts...) }

func kindOf(raw []byte) string {
	f, err := frame.Parse(raw)
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(f.Kind, " from ", f.Addr2)
}

func (r *recorder) InterfaceChanged(up bool)        { r.note(fmt.Sprint("up ", up)) }
func (r *recorder) CountryChanged(c dot11.Country)  { r.note("country " + string(c)) }
func (r *recorder) EventsLost()                     { r.note("events lost") }
func (r *recorder) ScanStarted()                    { r.note("scan started") }
func (r *recorder) SchedScanResults()               { r.note("match") }
func (r *recorder) AuthAnswered(raw []byte)         { r.note(kindOf(raw)) }
func (r *recorder) AssocAnswered(raw []byte)        { r.note(kindOf(raw)) }
func (r *recorder) FrameReceived(raw []byte)        { r.note(kindOf(raw)) }
func (r *recorder) TimedOut(dot11.MAC)              { r.note("timed out") }
func (r *recorder) EAPOLReceived(dot11.MAC, []byte) { r.note("EAPOL") }
func (r *recorder) SignalChanged(above bool)        { r.note(fmt.Sprint("above ", above)) }
func (r *recorder) BeaconsLost()                    { r.note("beacons lost") }
func (r *recorder) ScanDone(scan supplicant.Scan, aborted bool) {
	r.note(fmt.Sprint("scan of ", scan.Freqs, " aborted ", aborted))
}
func (r *recorder) Disconnected(dot11.MAC, dot11.Reason, bool)    { r.note("disconnected") }
func (r *recorder) UnprotectedDisconnect(dot11.MAC, dot11.Reason) { r.note("unprotected") }

// subject is an opened device.
type subject struct {
	supplicant.Device
	recorder
	proc *sim.Process
	lab  supplicant.Target
	scan supplicant.Scan
}

func newSubject(t *testing.T, factory Factory) *subject {
	s := &subject{lab: supplicant.Target{BSSID: dot11.MAC{2, 0, 0, 1, 0, 1}, Freq: 2437, SSID: "Lab"}}
	s.scan = supplicant.Scan{SSIDs: []dot11.SSID{""}, Freqs: []dot11.Freq{s.lab.Freq}}
	p, driver := factory(t, s.lab)
	loop := p.NewLoop()
	p.Go("loop", loop.Run)
	_, err := driver.Open(loop, "wlan9", &s.recorder)
	require.ErrorIs(t, err, linux.ENODEV)
	s.proc = p
	s.Device, err = driver.Open(loop, "wlan0", &s.recorder)
	require.NoError(t, err)
	return s
}

// after checks that a request succeeded, and returns the events of the next second.
func (s *subject) after(t *testing.T, err error) []string {
	t.Helper()
	require.NoError(t, err)
	s.proc.Sleep(time.Second)
	events := s.events
	s.events = nil
	return events
}

func (s *subject) join(t *testing.T) {
	s.after(t, s.Scan(s.scan))
	from := " from " + s.lab.BSSID.String()
	assert.Equal(t, []string{frame.KindAuth.String() + from}, s.after(t, s.Authenticate(supplicant.AuthRequest{Target: s.lab})))
	assert.Equal(t, []string{frame.KindAssocResponse.String() + from}, s.after(t, s.Associate(supplicant.AssocRequest{Target: s.lab})))
}

// TestDriver checks the behaviour that the daemon relies on.
func TestDriver(t *testing.T, factory Factory) {
	run := func(name string, test func(*testing.T, *subject)) {
		t.Run(name, func(t *testing.T) { test(t, newSubject(t, factory)) })
	}
	run("a scan is announced, excludes another and fills the table", func(t *testing.T, s *subject) {
		require.NoError(t, s.Scan(s.scan))
		assert.ErrorIs(t, s.Scan(s.scan), linux.EBUSY)
		assert.Equal(t, []string{"scan started", "scan of [2437] aborted false"}, s.after(t, nil))
		results, err := s.ScanResults()
		require.NoError(t, err)
		require.Len(t, results, 1)
		ssid, _ := frame.Elements(results[0].IEs).SSID()
		assert.Equal(t, s.lab, supplicant.Target{BSSID: results[0].BSSID, Freq: results[0].Freq, SSID: ssid})
		assert.Negative(t, results[0].Signal)
		assert.Positive(t, results[0].Age)
	})
	run("only a running scan can be aborted", func(t *testing.T, s *subject) {
		assert.ErrorIs(t, s.AbortScan(), linux.ENOENT)
		require.NoError(t, s.Scan(s.scan))
		assert.Equal(t, []string{"scan started", "scan of [2437] aborted true"}, s.after(t, s.AbortScan()))
	})
	run("a scheduled scan reports only a match", func(t *testing.T, s *subject) {
		assert.ErrorIs(t, s.StopSchedScan(), linux.ENOENT)
		assert.Empty(t, s.after(t, s.StartSchedScan(s.scan, time.Minute, []dot11.SSID{"Other"})))
		require.NoError(t, s.StopSchedScan())
		assert.Equal(t, []string{"match"}, s.after(t, s.StartSchedScan(s.scan, time.Minute, []dot11.SSID{s.lab.SSID})))
	})
	run("the country decides the channels' rules", func(t *testing.T, s *subject) {
		for _, country := range []dot11.Country{"US", dot11.WorldDomain} {
			assert.Equal(t, []string{"country " + string(country)}, s.after(t, s.SetCountry(country)))
			radio, err := s.Capabilities()
			require.NoError(t, err)
			assert.True(t, slices.Contains(radio.Channels, supplicant.Channel{Freq: 5180, NoIR: country == dot11.WorldDomain}), country)
		}
	})
	run("an interface that is down cannot scan", func(t *testing.T, s *subject) {
		assert.Equal(t, []string{"up false"}, s.after(t, s.SetUp(false)))
		assert.ErrorIs(t, s.Scan(s.scan), linux.ENETDOWN)
		assert.Equal(t, []string{"up true"}, s.after(t, s.SetUp(true)))
		assert.NoError(t, s.Scan(s.scan))
	})
	run("joining needs a recent scan", func(t *testing.T, s *subject) {
		assert.ErrorIs(t, s.Authenticate(supplicant.AuthRequest{Target: s.lab}), linux.ENOENT)
		s.after(t, s.Scan(s.scan))
		s.proc.Sleep(time.Minute)
		assert.ErrorIs(t, s.Authenticate(supplicant.AuthRequest{Target: s.lab}), linux.ENOENT)
	})
	run("a link lasts until it is left, which makes no event", func(t *testing.T, s *subject) {
		s.join(t)
		assert.ErrorIs(t, s.Authenticate(supplicant.AuthRequest{Target: s.lab}), linux.EALREADY)
		stats, err := s.LinkStats(s.lab.BSSID)
		require.NoError(t, err)
		assert.Negative(t, stats.Signal)
		assert.Positive(t, stats.TxRate)
		assert.Equal(t, []string{"above false"}, s.after(t, s.MonitorSignal(-1, 2)))
		key := supplicant.Key{Peer: s.lab.BSSID, Data: []byte("sixteen byte key")}
		assert.ErrorIs(t, s.SetKey(supplicant.Key{Peer: key.Peer, Data: key.Data[:5]}), linux.EINVAL)
		assert.NoError(t, s.SetKey(key))
		assert.NoError(t, s.Authorize(s.lab.BSSID))

		assert.Empty(t, s.after(t, s.Deauthenticate(s.lab.BSSID, dot11.ReasonDeauthLeaving)))
		assert.ErrorIs(t, s.Deauthenticate(s.lab.BSSID, dot11.ReasonDeauthLeaving), linux.ENOTCONN)
		_, err = s.LinkStats(s.lab.BSSID)
		assert.ErrorIs(t, err, linux.ENOENT)
		assert.Error(t, s.SetKey(key))
	})
	run("no event follows Close", func(t *testing.T, s *subject) {
		require.NoError(t, s.Scan(s.scan))
		s.Close()
		s.events = nil
		assert.Empty(t, s.after(t, nil))
	})
}
