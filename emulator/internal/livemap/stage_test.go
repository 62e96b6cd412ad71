package livemap_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/internal/livemap"
	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/browsertest"
)

func TestMain(m *testing.M) { browsertest.Main(m) }

const homeRouter = `
  - {name: home, ssid: HomeNet, security: wpa2, passphrase: correct-horse, channel: 6, position: [5, 0]}`

// world returns a world file with those access points, and one phone.
func world(android worldfile.Android, accessPoints string) string {
	return fmt.Sprintf("access_points:%s\ndevices:\n  - {name: phone, android: %q}\n", accessPoints, android)
}

// crowd returns a world file in which so many phones stand at one place, and know HomeNet.
func crowd(phones int) string {
	const saved = "[{ssid: HomeNet, security: wpa2, passphrase: correct-horse}]"
	text := "access_points:" + homeRouter + "\ndevices:\n"
	for n := 1; n <= phones; n++ {
		text += fmt.Sprintf("  - {name: p%d, networks: %s}\n", n, saved)
	}
	return text
}

func eachRelease(t *testing.T, test func(*testing.T, worldfile.Android)) {
	for _, android := range []worldfile.Android{"5.1", worldfile.Android13, worldfile.Android15} {
		t.Run(string(android), func(t *testing.T) { test(t, android) })
	}
}

// stage is a world on the virtual clock behind a session. Its time passes only when the test says so.
type stage struct {
	t       *testing.T
	calls   chan func()
	world   *emulator.World
	session *livemap.Session
}

// newStage boots a world, and lets its phones join what they know.
func newStage(t *testing.T, text string) *stage {
	t.Helper()
	desc, err := worldfile.Parse("test.yaml", []byte("version: 1\n"+text))
	require.NoError(t, err)
	s := &stage{t: t, calls: make(chan func()), session: livemap.New()}
	go func() {
		for call := range s.calls {
			call()
		}
	}()
	s.do(func() {
		s.world, err = emulator.Boot(desc, emulator.Options{Seed: 1, Trace: s.session.Recorder()})
		if err == nil {
			err = s.session.Attach(s.world)
		}
	})
	require.NoError(t, err)
	t.Cleanup(func() {
		s.do(func() { assert.NoError(t, s.world.Close()) })
		close(s.calls)
	})
	s.pass(5 * time.Second)
	return s
}

// do runs fn as the world's owner.
func (s *stage) do(fn func()) {
	done := make(chan struct{})
	s.calls <- func() {
		defer close(done)
		fn()
	}
	<-done
}

func (s *stage) pass(d time.Duration) { s.do(func() { s.world.Sleep(d) }) }

func (s *stage) status() (status emulator.Status) {
	s.do(func() { status = s.world.Status() })
	return status
}

// ctl does as `wifistack ctl` does.
func (s *stage) ctl(line string) {
	s.t.Helper()
	control, err := worldfile.ParseControl(strings.Fields(line))
	require.NoError(s.t, err)
	s.do(func() { err = s.world.Apply(control, &strings.Builder{}) })
	require.NoError(s.t, err)
}

// shell does as `wifistack shell` does.
func (s *stage) shell(line string) {
	s.t.Helper()
	var err error
	s.do(func() {
		s.world.Scheduler().SetCause(0)
		_, err = shell.Run(s.world.Phones()[0], line)
	})
	require.NoError(s.t, err)
}

func (s *stage) answer(request livemap.Request) (answer []byte, err error) {
	var reply livemap.Reply
	s.do(func() { reply, err = s.session.Answer(request) })
	if err != nil {
		return nil, err
	}
	return reply()
}

// get decodes the answer to a route with its query, such as "world?device=phone".
func get[T any](s *stage, target string) (value T, err error) {
	route, rawQuery, _ := strings.Cut(target, "?")
	query, queryErr := url.ParseQuery(rawQuery)
	answer, err := s.answer(livemap.Request{Route: livemap.Route(route), Query: query})
	if err := errors.Join(queryErr, err); err != nil {
		return value, err
	}
	err = json.Unmarshal(answer, &value)
	return value, err
}

type action struct {
	ID              int
	Title, Outcome  string
	Failed, Pending bool
}

type news struct {
	ID   int
	Text string
	Step int64
}

type network struct {
	SSID, SSIDHex, Security, SavedAs, Failure string
	Width, AccessPoints                       int
	Bands                                     []string
	Linked, Joining                           bool
}

type scene struct {
	World    string
	LastStep int64
	Phones   []struct{ Phase, Internet string }
	Actions  []action
	News     []news
	Networks struct {
		Found, Saved []network
		Nameless     int
		Unknown      bool
	}
}

func (s *stage) scene() scene {
	s.t.Helper()
	now, err := get[scene](s, "world")
	assert.NoError(s.t, err)
	return now
}

// start asks for an action, and lets no time pass.
func (s *stage) start(body string) error {
	_, err := s.answer(livemap.Request{Route: livemap.RouteAction, Body: []byte(body)})
	return err
}

// finish lets time pass until the newest action has an outcome, and returns that action.
func (s *stage) finish() action {
	for {
		s.pass(100 * time.Millisecond)
		actions := s.scene().Actions
		if newest := actions[len(actions)-1]; !newest.Pending {
			return newest
		}
	}
}

func (s *stage) act(body string) action {
	s.t.Helper()
	require.NoError(s.t, s.start(body))
	return s.finish()
}

// joining returns the request to join a network. rest is more of its JSON.
func joining(ssid, security, rest string) string {
	return fmt.Sprintf(`{"verb": "join", "network": {"ssidHex": "%x", "security": %q, %s}}`, ssid, security, rest)
}

// table is a trace as the page gets it.
type table struct {
	Title, Note string
	Points      []struct{ Name string }
	Steps       [][8]int64
}

func (s *stage) trace(query string) table {
	s.t.Helper()
	steps, err := get[table](s, "trace?"+query)
	require.NoError(s.t, err)
	return steps
}

func (t table) names() (names []string) {
	const point = 3
	for _, step := range t.Steps {
		names = append(names, t.Points[step[point]].Name)
	}
	return names
}
