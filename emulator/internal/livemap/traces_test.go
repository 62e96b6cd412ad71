package livemap_test

import (
	"fmt"
	"net/url"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/internal/livemap"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/sim/trace"
)

const joinFromShell = "cmd wifi connect-network HomeNet wpa2 correct-horse"

func TestWatchingChangesNothing(t *testing.T) {
	eachRelease(t, func(t *testing.T, android worldfile.Android) {
		history := func(watch func(*stage)) (steps []string) {
			s := newStage(t, world(android, homeRouter))
			require.NoError(t, s.start(`{"verb": "join", "target": "home"}`))
			for range 400 {
				watch(s)
				s.pass(250 * time.Millisecond)
			}
			s.do(func() {
				for _, e := range s.session.Recorder().Events() {
					steps = append(steps, fmt.Sprint(e.ID, e.Parent, e.Time, e.PID, e.Name, e.Detail))
				}
			})
			return steps
		}
		assert.Equal(t, history(func(*stage) {}), history(func(s *stage) { s.scene() }))
	})
}

// newest returns the latest news, with the trace that its link opens.
func (s *stage) newest() (news, table) {
	s.t.Helper()
	all := s.scene().News
	require.NotEmpty(s.t, all)
	item := all[len(all)-1]
	shown := s.trace(fmt.Sprint("news=", item.ID))
	assert.Equal(s.t, item.Text, shown.Title)
	assert.True(s.t, slices.ContainsFunc(shown.Steps, func(step [8]int64) bool { return step[0] == item.Step }))
	return item, shown
}

func TestNewsLeadsToItsOwnCausesWhateverWasDoneLast(t *testing.T) {
	eachRelease(t, func(t *testing.T, android worldfile.Android) {
		s := newStage(t, world(android, homeRouter+`
  - {name: garden, ssid: HomeNet, security: wpa2, passphrase: correct-horse, channel: 11, position: [45, 0]}`))
		s.act(`{"verb": "kill", "target": "healthd"}`)
		s.shell(joinFromShell)
		s.pass(5 * time.Second)
		item, shown := s.newest()
		assert.Equal(t, "phone joined HomeNet", item.Text)
		assert.Contains(t, shown.names(), "EAPOL-Key 2/4")

		s.ctl("move phone 47,0")
		s.pass(3 * time.Minute)
		item, shown = s.newest()
		assert.Equal(t, "phone roamed from home to garden", item.Text)
		assert.Contains(t, shown.names(), "sme_send_authentication")
		assert.Len(t, s.scene().News, 2, "a roam is no leaving")

		s.ctl("move phone 900,0")
		s.act(`{"verb": "scan"}`)
		s.pass(time.Minute)
		item, shown = s.newest()
		assert.Equal(t, "phone left HomeNet", item.Text)
		assert.Contains(t, shown.names(), "ieee80211_beacon_connection_loss_work")
		assert.NotContains(t, shown.names(), "WifiManager.startScan")

		s.ctl("move phone 0,0")
		s.pass(6 * time.Minute)
		item, shown = s.newest()
		assert.Equal(t, "phone joined HomeNet", item.Text)
		assert.Contains(t, shown.names(), "EAPOL-Key 2/4")
		assert.Subset(t, shown.names(), []string{"ieee80211_beacon_connection_loss_work", "ieee80211_set_disassoc"})
	})
}

func TestARouterThatIsRemovedIsLeftAndNotRoamedFrom(t *testing.T) {
	eachRelease(t, func(t *testing.T, android worldfile.Android) {
		s := newStage(t, world(android, homeRouter))
		s.act(`{"verb": "join", "target": "home"}`)
		s.ctl("remove home")
		s.pass(time.Minute)
		require.Len(t, s.scene().News, 2)
		assert.Equal(t, "phone left HomeNet", s.scene().News[1].Text)
	})
}

func TestOverlappingActionsKeepTheirOwnSteps(t *testing.T) {
	eachRelease(t, func(t *testing.T, android worldfile.Android) {
		s := newStage(t, world(android, homeRouter))
		require.NoError(t, s.start(`{"verb": "join", "target": "home"}`))
		require.NoError(t, s.start(`{"verb": "move", "device": "phone", "to": {"x": 1}}`))
		s.pass(10 * time.Second)
		assert.Contains(t, s.trace("action=1").names(), "EAPOL-Key 2/4")
		assert.NotContains(t, s.trace("action=2").names(), "EAPOL-Key 2/4")
	})
}

func TestAnOwnersJobHasATraceForAsLongAsItRuns(t *testing.T) {
	s := newStage(t, world("5.1", homeRouter))
	s.do(func() {
		_, err := s.session.Start(livemap.Job{Title: "Scan later", Device: "phone", Run: func() (string, error) {
			s.world.Sleep(time.Hour)
			return "asked", s.world.Phones()[0].Wifi().StartScan()
		}})
		assert.NoError(t, err)
	})
	s.pass(time.Hour)
	assert.Equal(t, action{ID: 1, Title: "Scan later", Outcome: "asked"}, s.finish())
	assert.Contains(t, s.trace("action=1").names(), "WifiManager.startScan")
}

// crowdOut records steps that belong to nothing, until only so many of the earlier ones are kept.
func (s *stage) crowdOut(kept int) {
	point := &trace.Point{Layer: trace.Air, Name: "filler", Minor: true}
	s.do(func() {
		for range s.session.Recorder().Limit - kept {
			s.session.Recorder().Record(trace.Event{Point: point, Time: s.world.Now(), Device: "world"}, 0, "")
		}
	})
}

func TestATraceThatAgesOutSaysSo(t *testing.T) {
	s := newStage(t, world("5.1", homeRouter))
	s.act(`{"verb": "join", "target": "home"}`)
	whole := s.trace("action=1")
	assert.Empty(t, whole.Note)

	s.crowdOut(len(whole.Steps) / 2)
	for _, query := range []string{"action=1", "news=1"} {
		part := s.trace(query)
		assert.NotEmpty(t, part.Steps)
		assert.Contains(t, part.Note, "The beginning of this trace has aged out: the world keeps only")
	}
	s.crowdOut(0)
	for _, query := range []string{"action=1", "news=1"} {
		assert.Contains(t, s.trace(query).Note, "This trace has aged out")
	}
	for range 30 {
		s.act(`{"verb": "uplink", "device": "home", "uplink": "online"}`)
	}
	_, err := get[table](s, "trace?action=1")
	assert.ErrorContains(t, err, "action 1 has aged out: the world keeps only the last 30")
	_, err = get[table](s, "trace?action=32")
	assert.ErrorContains(t, err, "no action has the number")
}

func TestTheOwnersListenerOutlastsAttach(t *testing.T) {
	session, heard := livemap.New(), trace.ID(0)
	session.Recorder().OnEvent = func(e trace.Event) { heard = e.ID }
	w, err := emulator.Boot(worldfile.Builtin(), emulator.Options{Trace: session.Recorder()})
	require.NoError(t, err)
	defer w.Close()
	require.NoError(t, session.Attach(w))
	_, err = session.Answer(livemap.Request{Route: livemap.RouteAction, Body: []byte(`{"verb": "scan"}`)})
	require.NoError(t, err)
	w.Sleep(time.Second)
	assert.Equal(t, session.Recorder().Last(), heard)

	reply, err := session.Answer(livemap.Request{Route: livemap.RouteTrace, Query: url.Values{"action": {"1"}}})
	require.NoError(t, err)
	text, err := reply()
	require.NoError(t, err)
	assert.Contains(t, string(text), "WifiManager.startScan")
}

func TestARequestForAnotherWorldIsRefused(t *testing.T) {
	ended, s := newStage(t, world("5.1", homeRouter)).scene().World, newStage(t, world("5.1", homeRouter))
	for _, target := range []string{"trace?", "wire?step=1&", "fields?first=1&last=9&", "action?"} {
		_, err := get[table](s, target+"world="+ended)
		assert.Equal(t, livemap.OtherWorld, livemap.StatusOf(err), target)
	}
	assert.NotEmpty(t, s.trace("world="+s.scene().World).Steps)
}
