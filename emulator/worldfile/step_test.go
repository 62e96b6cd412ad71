package worldfile_test

import (
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	. "github.com/wifistack/wifistack/emulator/worldfile" //nolint:revive // The tables read better without the prefix.
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim/air"
)

const beforeSteps = "access_points: [{name: home, ssid: HomeNet, bssid: 02:00:00:00:00:09}]\nsteps:\n"

// everyStep is a valid scenario. Words, if any, give the same action on a command line.
var everyStep = []struct {
	yaml, words string
	want        Action
}{
	{`{shell: cmd wifi status, device: phone, fails: true}`, "", Shell{Command: "cmd wifi status", Device: "phone", Fails: true}},
	{`wait: 1m30s`, "", Wait{Duration: 90 * time.Second}},
	{`list: all`, "list", List{}},
	{`{move: phone, to: [0, 0]}`, "move phone 0 0", Move{Name: "phone"}},
	{`{move: home, to: [-3, 2.5]}`, "MOVE home [-3, 2.5]", Move{Name: "home", To: Position{X: -3, Y: 2.5}}},
	{`{walk: phone, path: [[1, 2], [3, 4]], over: 1m, background: true}`, "walk phone 1,2 3,4 over=1m background=yes",
		Walk{Name: "phone", Path: []Position{{X: 1, Y: 2}, {X: 3, Y: 4}}, Over: time.Minute, Background: true}},
	{`{link: [phone, home], signal: -70, loss: 30%}`, "link phone home --signal=-70 loss=0.3",
		Link{Between: [2]string{"phone", "home"}, Signal: -70, Loss: new(0.3)}},
	{`link: [phone, home]`, "link phone home", Link{Between: [2]string{"phone", "home"}}},
	{`disable: home`, "disable home", Disable{AccessPoint: "home"}},
	{`enable: home`, "enable home", Enable{AccessPoint: "home"}},
	{`add: {name: guest, ssid: "007", position: [1, 2]}`, "add 007 name=guest position=1,2",
		Add{AccessPoint: AccessPoint{Name: "guest", SSID: "007", Position: &Position{X: 1, Y: 2}}}},
	{`remove: guest`, "remove guest", Remove{AccessPoint: "guest"}},
	{`{deauth: phone, reason: 4}`, "deauth phone reason=4", Deauth{Device: "phone", Reason: 4}},
	{`add: {name: wide, ssid: w, channel: 52, width: 80}`, "add w name=wide channel=52 width=80",
		Add{AccessPoint: AccessPoint{Name: "wide", SSID: "w", Channel: 52, Width: 80}}},
	{`radar: wide`, "radar wide", Radar{AccessPoint: "wide"}},
	{`radar: 52`, "radar 52", Radar{Channel: 52}},
	{`plug: phone`, "plug phone", Plug{Device: "phone"}},
	{`unplug: ""`, "unplug", Unplug{}},
	{`screen: off`, "screen off", Screen{}},
	{`{screen: on, device: phone}`, "screen on phone", Screen{On: true, Device: "phone"}},
	{`{capture: start, file: Air.pcapng}`, "capture start Air.pcapng", StartCapture{File: "Air.pcapng"}},
	{`capture: stop`, "capture stop", StopCapture{}},
	{`{fault: nl80211, command: NL80211_CMD_TRIGGER_SCAN, errno: EOPNOTSUPP, times: 2}`, "fault nl80211 trigger_scan -eopnotsupp times=2",
		FailNL80211{Command: linux.NL80211_CMD_TRIGGER_SCAN, Errno: syscall.EOPNOTSUPP, Rule: Rule{Times: 2}}},
	{`{fault: drop, frame: handshake-3, from: home, to: phone}`, "fault drop handshake-3 from=home to=phone",
		DropFrames{Frames: Frames{Kind: air.Handshake3, From: "home", To: "phone"}}},
	{`{fault: delay, by: 200ms, for: 5s}`, "fault delay by=200ms for=5s", DelayFrames{By: 200 * time.Millisecond, Rule: Rule{For: 5 * time.Second}}},
	{`{fault: corrupt, probability: 0.5}`, "fault corrupt probability=50%", CorruptFrames{Rule: Rule{Probability: 0.5}}},
	{`{fault: hang, command: scan}`, "fault hang SCAN", HangCommand{Command: "SCAN"}},
	{`fault: driver-load`, "fault driver-load", FailDriverLoad{}},
	{`fault: driver-hang`, "fault driver-hang", HangDriver{}},
	{`{fault: dhcp, access_point: home}`, "fault dhcp access-point=home", SilenceDHCP{AccessPoint: "home"}},
	{`{fault: kill, process: hostapd, device: home}`, "fault kill hostapd home", Kill{Process: "hostapd", Device: "home"}},
	{`add: {name: v, ssid: v, security: wpa3-enterprise, radius: {domain: a}, bss_transition: true}`,
		"add v name=v security=wpa3-enterprise radius={domain:a} bss-transition=on",
		Add{AccessPoint: AccessPoint{Name: "v", SSID: "v", Security: dot11.WPA3Enterprise, RADIUS: RADIUS{Domain: "a"},
			BSSTransition: true}}},
	{`{steer: phone, to: home, disassociate: 5s}`, "steer phone home disassociate=5s",
		Steer{Device: "phone", To: "home", Disassociate: 5 * time.Second}},
	{`{uplink: home, state: no-dns}`, "uplink home no-dns", SetUplink{AccessPoint: "home", State: UplinkNoDNS}},
	{`sign_in: phone`, "sign_in phone", SignIn{Device: "phone"}},
	{`certificates: Certs`, "certificates Certs", WriteCertificates{Dir: "Certs"}},
	{`{fault: reject, frame: auth, status: 17, access_point: home, times: 1}`,
		"fault reject auth 17 access_point=home times=1",
		Reject{Frame: air.Auth, Status: 17, AccessPoint: "home", Rule: Rule{Times: 1}}},
	{`{fault: radius, access_point: v}`, "fault radius v", SilenceRADIUS{AccessPoint: "v"}},
	{`{fault: dhcp-nak, times: 2}`, "fault dhcp-nak times=2", RefuseDHCP{Rule: Rule{Times: 2}}},
	{`fault: dhcp-exhausted`, "fault dhcp-exhausted", ExhaustDHCP{}},
	{`fault: duplicate-address`, "fault duplicate-address", DuplicateAddress{}},
	{`fault: arp`, "fault arp", SilenceARP{}},
	{`{expect: internet, state: portal}`, "", ExpectInternet{State: InternetPortal}},
	{`fault: clear`, "fault clear", ClearFaults{}},
	{`{expect: connected, ssid: HomeNet, access_point: home, within: 5s}`, "",
		ExpectConnected{SSID: "HomeNet", AccessPoint: "home", Watch: Watch{Within: 5 * time.Second}}},
	{`{approve: android, device: phone, ssid: Cam}`, "approve android phone ssid=Cam",
		Approve{Package: "android", Device: "phone", SSID: "Cam"}},
	{`decline: com.example.app`, "decline com.example.app", Decline{Package: "com.example.app"}},
	{`{airplane: on, device: phone}`, "airplane on phone", Airplane{On: true, Device: "phone"}},
	{`airplane: off`, "airplane off", Airplane{}},
	{`{expect: disconnected, for: 1m}`, "", ExpectDisconnected{Watch: Watch{For: time.Minute}}},
	{`{expect: scan, ssid_hex: ff00, flags: "[ESS]", absent: true}`, "", ExpectScan{SSID: "\xff\x00", Flags: "[ESS]", Absent: true}},
	{`{expect: broadcast, action: SCAN_RESULTS}`, "", ExpectBroadcast{Action: "SCAN_RESULTS"}},
	{`{expect: output, matches: '^Wifi \w+'}`, "", ExpectOutput{Pattern: `^Wifi \w+`}},
}

func everyStepFile() string {
	file := beforeSteps
	for _, step := range everyStep {
		file += "  - " + step.yaml + "\n"
	}
	return file
}

func mustParse(t *testing.T, file string) World {
	t.Helper()
	world, err := Parse("w.yaml", []byte(file))
	require.NoError(t, err, file)
	return world
}

func TestEachStepIsReadWithItsLineAndWrittenBack(t *testing.T) {
	world := mustParse(t, everyStepFile())
	again := mustParse(t, string(world.Format()))
	require.Len(t, world.Steps, len(everyStep))
	for i, step := range everyStep {
		assert.Equal(t, Step{Line: i + 3, Action: step.want}, world.Steps[i])
		assert.Equal(t, step.want, again.Steps[i].Action)
	}
	assert.Equal(t, `add: name: guest, ssid: "007", position: [1, 2]`, world.Steps[10].String())
}

func TestWordsGiveTheSameControlAsAStep(t *testing.T) {
	for _, step := range everyStep {
		_, isControl := step.want.(Control)
		require.Equal(t, step.words != "", isControl, step.yaml)
		if isControl {
			got, err := ParseControl(strings.Fields(step.words))
			require.NoError(t, err, step.words)
			assert.Equal(t, step.want, got)
			assert.Contains(t, ControlUsage(), "  "+strings.ToLower(strings.Fields(step.words)[0]))
		}
	}
}

func TestMistakesInWords(t *testing.T) {
	for words, want := range map[string]string{
		"":                         "expected a verb: list, move, walk",
		"mvoe phone 1 2":           `unknown verb "mvoe": did you mean "move"?`,
		"wait 1s":                  `unknown verb "wait"`,
		"move phone":               `needs the key to; usage: move NAME X,Y`,
		"move phone 1":             "to: expected two numbers",
		"move phone 1 1e9":         "to: expected coordinates within",
		"walk phone 1 2 3":         "expected two numbers",
		"enable":                   "expected the name of the access point; usage: enable AP",
		"enable a b":               `unexpected "b"`,
		"link a b loss=30":         `loss: expected a fraction like 0.3, or 30%, found "30"; usage: link NAME NAME [signal=] [loss=]`,
		"link a b los=1":           `did you mean "loss"?`,
		"link a b loss=1 loss=0":   "given twice",
		"screen dim":               "expected on or off",
		"capture":                  "capture: expected start or stop, found nothing",
		"add":                      "needs the key ssid or ssid_hex",
		"fault nl80211 SCAN EBUSY": "expected an nl80211 command",
	} {
		_, err := ParseControl(strings.Fields(words))
		assert.ErrorContains(t, err, want, words)
	}
}

func TestMistakesInSteps(t *testing.T) {
	for steps, want := range map[string]string{
		"- wiat: 1s":                          `w.yaml:3: steps[0]: unknown key "wiat" in a step: did you mean "wait"?`,
		"- wait: 10":                          "w.yaml:3: wait: expected a time with its unit",
		"- wait: 9000h":                       "up to a year",
		"- wait: 1s\n  shell: ps":             "w.yaml:4: steps[0]: a step takes either wait or shell, not both",
		"- shell: ps\n  device: fone":         `w.yaml:4: device: no phone has the name "fone" at this step: did you mean "phone"?`,
		"- plug: home":                        `"home" names the access point`,
		"- remove: home\n- enable: home":      `w.yaml:4: enable: no access point has the name "home"`,
		"- add: {name: home, ssid: x}":        "must be unique, but also belongs to access_points[0] on line 1",
		"- add: {ssid: x, channel: 13}":       "country US allows no access point on channel 13",
		"- {walk: phone, path: [1, 2]}":       "expected a list of points",
		"- link: [home, home]":                "two different names",
		"- capture: stop":                     "no capture is running",
		"- fault: flood":                      "fault: expected nl80211, drop, delay",
		"- {fault: drop, by: 1s}":             `unknown key "by" in "fault: drop"`,
		"- {fault: drop, probability: 0}":     "expected more than zero",
		"- {fault: hang, command: SCAN x}":    "expected one word",
		"- {expect: output, matches: x}":      "there is no output to look at",
		"- expect: output\n  matches: '[ESS'": "w.yaml:4: matches: not a regular expression (missing closing ])",
	} {
		_, err := Parse("w.yaml", []byte(beforeSteps+steps))
		assert.ErrorContains(t, err, want, steps)
	}
}

func TestStepsFollowAccessPointsThatComeAndGo(t *testing.T) {
	world := mustParse(t, beforeSteps+`
- add: {ssid: Home}
- disable: home-2
- remove: home
- add: {name: home, ssid: New, bssid: 02:00:00:00:00:09}`)
	assert.Equal(t, Add{AccessPoint: AccessPoint{Name: "home-2", SSID: "Home"}}, world.Steps[0].Action)
}

func TestAWalkKeepsItsPace(t *testing.T) {
	start, path := Position{X: 10}, []Position{{X: 10}, {X: 20}, {X: 20, Y: 30}}
	for _, walk := range []Walk{{Path: path, Speed: 2}, {Path: path, Over: 20 * time.Second}} {
		for elapsed, want := range map[time.Duration]Position{0: start, 5: path[1], 10: {X: 20, Y: 10}, 20: path[2], 99: path[2]} {
			at, arrived := walk.At(start, elapsed*time.Second)
			assert.Equal(t, want, at)
			assert.Equal(t, elapsed >= 20, arrived)
		}
	}
}

func TestExpectationsMatch(t *testing.T) {
	assert.True(t, ExpectBroadcast{Action: "scan_results"}.Matches("android.net.wifi.SCAN_RESULTS"))
	assert.False(t, ExpectBroadcast{Action: "STATE_CHANGED"}.Matches("android.net.wifi.WIFI_STATE_CHANGED"))
	assert.True(t, ExpectOutput{Pattern: "^b$"}.Matches("a\nb\n"))
	assert.False(t, ExpectOutput{Pattern: "^b$"}.Matches("ab\n"))
	assert.Equal(t, DefaultWithin, ExpectScan{}.Terms().Within)
}
