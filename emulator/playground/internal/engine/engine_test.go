package engine

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/testenv"
)

const campus = `access_points:
  - {name: lobby, ssid: Campus, security: wpa2, passphrase: correct-horse, channel: 1, position: [0, 3]}
  - {name: library, ssid: Campus, security: wpa2, passphrase: correct-horse, channel: 11, position: [70, 3]}
devices:
  - name: phone
    networks: [{ssid: Campus, security: wpa2, passphrase: correct-horse}]
`

// page asks as the playground's page does, and keeps the console's text.
type page struct {
	t       *testing.T
	engine  *Engine
	now     Millis
	console string
	Progress
}

func newPage(t *testing.T) *page {
	p := &page{t: t, engine: New()}
	t.Cleanup(func() { assert.NoError(t, p.engine.Close()) })
	return p
}

func booted(t *testing.T, source Source) *page {
	p := newPage(t)
	p.take(ask[Progress](p, RouteBoot, source))
	return p
}

func request[In any](p *page, route Route, query string, in In) Answer {
	body, err := json.Marshal(in)
	require.NoError(p.t, err)
	answer := p.engine.Answer(Request{Route: route, Query: query, Body: body})
	p.now = answer.Now
	return answer
}

func ask[Out, In any](p *page, route Route, in In) (out Out) {
	p.t.Helper()
	answer := request(p, route, "", in)
	require.Zero(p.t, answer.Refusal, "%s", answer.Body)
	require.NoError(p.t, json.Unmarshal(answer.Body, &out))
	return out
}

func (p *page) take(progress Progress) {
	p.Progress = progress
	for _, entry := range progress.Output {
		p.console += entry.Text
		if entry.Kind != KindOutput {
			p.console += "\n"
		}
	}
}

func (p *page) reach(time Millis) {
	for p.now < time {
		p.take(ask[Progress](p, RouteAdvance, time))
	}
}

// enter returns what a command prints within a second.
func (p *page) enter(line string) string {
	p.console = ""
	ask[int](p, RouteShell, Line{Text: line})
	p.reach(p.now + 1000)
	return strings.TrimPrefix(p.console, line+"\n")
}

func TestAMistakeHasItsLine(t *testing.T) {
	for text, want := range map[string]Problem{
		strings.Replace(campus, "channel: 11", "channel: 99", 1):                  {3, "channel"},
		campus + "steps:\n  - wait: 1s\n  - {capture: start, file: out.pcapng}\n": {9, "the playground has no files"},
		campus + "colour: red\n": {7, "colour"},
	} {
		got := ask[Verdict](newPage(t), RouteCheck, Source{Text: text}).Problem
		require.NotNil(t, got, text)
		assert.Equal(t, want.Line, got.Line)
		assert.Contains(t, got.Message, want.Message)
	}
	want := Verdict{Releases: []worldfile.Android{worldfile.Android5}, Phones: 1, Routers: 2}
	assert.Equal(t, want, ask[Verdict](newPage(t), RouteCheck, Source{Text: campus}))
}

func TestAJobTakesTheCommandLinesWords(t *testing.T) {
	p := newPage(t)
	result := ask[JobResult](p, RouteJob, JobRequest{Source{Text: campus}, "connect --security wpa3 --android 15"})
	assert.Equal(t, "Connect to Campus on Android 15", result.Table.Title)
	assert.Contains(t, result.Report, "10.1.0.")
	assert.Contains(t, string(request(p, RouteJobFields, "", span{0, 1 << 30}).Body), "SAE")

	for command, want := range map[string]string{
		"":                   "say what to trace",
		"dance":              `cannot trace "dance"`,
		"scan --back":        "--back is for trace roam only",
		"scan --html x":      "unknown flag: --html; in the shell, trace --help lists",
		"scan --android 9":   `there is no Android "9"`,
		"roam --compare":     "--compare has no steps to show",
		"connect Elsewhere":  `no access point has the SSID "Elsewhere"`,
		"connect 'Elsewhere": "no closing '",
	} {
		for _, route := range []Route{RouteJob, RouteJobCheck} {
			answer := request(p, route, "", JobRequest{Source{Text: campus}, command})
			assert.NotZero(t, answer.Refusal, command)
			assert.Contains(t, string(answer.Body), want)
		}
	}
	assert.Empty(t, ask[string](p, RouteJobCheck, JobRequest{Source{Text: campus}, "scan"}))
	usage := ask[string](p, RouteJobCheck, JobRequest{Source{Text: campus}, "roam --help"})
	assert.Contains(t, usage, "--fast-transition")
	assert.NotContains(t, usage, "--compare")

	result = ask[JobResult](p, RouteJob, JobRequest{Source{Text: campus}, "enable"})
	assert.Equal(t, "Enable Wi-Fi on Android 5.1", result.Table.Title)
}

func TestTheShell(t *testing.T) {
	p := booted(t, Source{Text: campus + "  - {name: other, android: '15'}\n"})
	p.reach(10_000)
	for line, want := range map[string]string{
		"cmd wifi status":                    `"Campus"`,
		"adb shell cmd wifi status":          `"Campus"`,
		"wifistack shell --device nobody ps": "nobody",
		"dance":                              "dance: not found; try help\nexit status 127\n",
		"ps | head":                          "this shell has no |",
		"help":                               "ctl help lists the verbs",
		"adb shell 'cmd wifi status'":        `"Campus"`,
		"adb -s other shell ps":              "wificond",
		"adb devices":                        "needs adb on your own machine",
		"wifistack":                          "needs wifistack on your own machine",
		"wifistack run a.yaml":               "needs wifistack on your own machine",
		"wifistack exec -- iw dev":           "exec needs Linux",
		"exec iw dev":                        "WSL 2",
		"trace scan":                         "#trace=scan",
		"ctl help":                           "walk",
		"wifistack ctl list":                 "library",
		"ctl capture start out.pcapng":       "the playground has no files",
		"ctl move nobody 1,1":                "nobody",
	} {
		assert.Contains(t, p.enter(line), want, line)
		assert.False(t, p.Busy, line)
	}
	assert.Equal(t, "15\n", p.enter("wifistack shell --device other getprop ro.build.version.release"))

	assert.Contains(t, p.enter("logcat"), "CTRL-EVENT-CONNECTED")
	assert.True(t, p.Busy)
	assert.Contains(t, string(request(p, RouteShell, "", Line{Text: "ps"}).Body), "end it with Ctrl+C")
	assert.True(t, ask[bool](p, RouteInterrupt, struct{}{}))
	assert.NotContains(t, p.enter("ps"), "logcat")
	assert.False(t, ask[bool](p, RouteInterrupt, struct{}{}))
}

func TestAnInterruptedWalkGoesOnAndLeavesTheNextCommandAlone(t *testing.T) {
	p := booted(t, Source{Text: campus})
	p.enter("ctl walk phone 70,0 over=20s")
	assert.True(t, ask[bool](p, RouteInterrupt, struct{}{}))
	p.enter("logcat")
	p.reach(30_000)
	assert.True(t, p.Busy)
	assert.Equal(t, worldfile.Position{X: 70}, p.engine.live.world.Status().Phones[0].Position)
}

func TestACommandsTraceIsWhatItDid(t *testing.T) {
	p := booted(t, Source{Text: campus})
	p.reach(10_000)
	p.enter("ping -c 1 10.1.0.1")
	p.enter("cmd wifi start-scan")
	p.reach(60_000)
	ping := string(request(p, "trace", "action=1", 0).Body)
	for _, step := range []string{"ping4_send_probe", `"air"`, "ping4_parse_reply"} {
		assert.Contains(t, ping, step)
	}
	assert.NotContains(t, ping, "startScan")
	assert.Contains(t, string(request(p, "trace", "action=2", 0).Body), "startScan")
}

func TestAFailedStepIsShownAndTheWorldGoesOn(t *testing.T) {
	p := booted(t, Source{Text: campus + "steps:\n  - expect: connected\n  - shell: dance\n  - wait: 1s\n"})
	p.reach(10_000)
	assert.Equal(t, Script{State: Failed, Step: 2, Steps: 3, Line: 9}, p.Script)
	assert.Contains(t, p.console, "The step on line 9 failed")
	assert.Contains(t, p.enter("cmd wifi status"), "Campus")
}

func TestTheSameDeedsGiveTheSameStepsHoweverTheWorldIsPaced(t *testing.T) {
	for _, android := range []worldfile.Android{worldfile.Android5, worldfile.Android15} {
		play := func(tick Millis) string {
			p := booted(t, Source{Text: campus, Android: android})
			reach := func(time Millis) {
				for p.now < time {
					p.reach(min(time, p.now+tick))
					request(p, "world", "device=phone", 0)
				}
			}
			reach(5119) // a beacon is due in the next millisecond
			ask[int](p, RouteShell, Line{Text: "ping -c 9 10.1.0.1"})
			ask[int](p, RouteAction, json.RawMessage(`{"verb": "move", "device": "phone", "to": {"X": 68, "Y": 0}}`))
			reach(8000)
			ask[bool](p, RouteInterrupt, struct{}{})
			reach(40_000)
			var steps strings.Builder
			for _, e := range p.engine.live.session.Recorder().Events() {
				fmt.Fprintln(&steps, e.ID, e.Parent, e.Time, e.Name, e.Detail)
			}
			return steps.String()
		}
		steps := play(40_000)
		assert.Contains(t, steps, "nl80211_associate")
		assert.Equal(t, steps, play(37))
	}
}

func TestAFloodLosesItsOldestOutput(t *testing.T) {
	c := &console{}
	for _, letter := range []string{"a", "b", "c"} {
		fmt.Fprint(c, strings.Repeat(letter, maxUnread/2))
	}
	entries := c.take()
	require.Len(t, entries, 3)
	assert.Equal(t, "262144 bytes of output are left out.", entries[0].Text)
	assert.Equal(t, "bc", entries[1].Text[:1]+entries[2].Text[:1])
	assert.Empty(t, c.take())
}

func TestALongCaptureKeepsItsNewestPacketsReadable(t *testing.T) {
	tshark := testenv.Program(t, "tshark", "tshark")
	p := booted(t, Source{Text: campus})
	p.engine.live.capture.sectionSize = 100 << 10
	p.reach(120_000)
	assert.True(t, p.Trimmed)
	request(p, RouteCapture, "", 0)
	p.enter("ping -c 1 10.1.0.1")
	p.enter("cmd wifi start-scan")
	file := request(p, RouteCapture, "", 0).Body
	assert.Less(t, len(file), 400<<10)

	path := filepath.Join(t.TempDir(), "world.pcapng")
	require.NoError(t, os.WriteFile(path, file, 0o600))
	packets, err := exec.Command(tshark, "-n", "-Y", "radiotap", "-r", path).Output()
	require.NoError(t, err)
	assert.Contains(t, string(packets), "Probe Request")
	assert.NotContains(t, string(packets), "Message 1 of 4")
	assert.NotContains(t, string(packets), "Malformed")
}
