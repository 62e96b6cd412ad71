package main

import (
	"bytes"
	"encoding/json"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator/playground/internal/engine"
	bt "github.com/wifistack/wifistack/internal/browsertest"
	"github.com/wifistack/wifistack/internal/testenv"
)

var (
	update = flag.Bool("update", false, "retake the manual's screenshot")
	shots  = flag.String("shots", "", "write screenshots of each view to this `folder`")
)

const (
	phoneMark  = `.node[data-name="phone"] circle`
	gardenMark = `.node[data-name="garden"] circle`
)

func shoot(t *testing.T, p *bt.Tab, view string) {
	t.Helper()
	if *shots == "" {
		return
	}
	for _, scheme := range []bt.Scheme{bt.Dark, bt.Light} {
		p.Prefer(scheme)
		p.Screenshot(filepath.Join(*shots, strings.ReplaceAll(t.Name(), "/", "-")+"-"+view+"-"+string(scheme)+".png"))
	}
}

func value(p *bt.Tab, id string) string {
	return bt.Eval[string](p, bt.Script("document.getElementById(%s).value", id))
}

func awaitRunning(p *bt.Tab) {
	p.Until(`["running", "slow"].includes(document.getElementById("pg-status").dataset.state)`)
}

// enter types a command, and waits for some of its output.
func enter(p *bt.Tab, line, output string) {
	p.Type("#command", line+bt.Enter)
	p.Await("#shell-log > :not(.command, :first-child)", output)
}

func share(p *bt.Tab) string {
	p.Click("#share", "")
	p.Await("#share-text", "")
	link := value(p, "share-link")
	p.Click("#share-box button", "Close")
	return link
}

// packets returns what tshark makes of the frames in a download.
func packets(t *testing.T, path string) string {
	t.Helper()
	out, err := exec.Command(testenv.Program(t, "tshark", "tshark"), "-n", "-Y", "radiotap", "-r", path).Output()
	require.NoError(t, err)
	assert.NotContains(t, string(out), "Malformed")
	return string(out)
}

// nativeCapture follows connect outside the browser.
func nativeCapture(t *testing.T, text string) []byte {
	t.Helper()
	body, err := json.Marshal(engine.JobRequest{Source: engine.Source{Text: text}, Command: "connect"})
	require.NoError(t, err)
	e := engine.New()
	require.Zero(t, e.Answer(engine.Request{Route: engine.RouteJob, Body: body}).Refusal)
	return e.Answer(engine.Request{Route: engine.RouteJobCapture}).Body
}

func TestAVisitFromTheFirstTraceToASharedLink(t *testing.T) {
	bt.Each(t, func(t *testing.T, b *bt.Browser) {
		site := serve(t)
		p := b.Open(t, site)
		p.Await(".row.selected", "")
		assert.Equal(t, "Connect to HomeNet on Android 5.1", p.Text("#title"))
		shoot(t, p, "first")
		p.Type("#search", "SNonce")
		p.Await(".field.lit", "SNonce")
		p.Click("#capture", "")
		capture, err := os.ReadFile(p.Download())
		require.NoError(t, err)
		assert.True(t, bytes.Equal(nativeCapture(t, value(p, "world-text")), capture), "it is the same stack")

		p.Choose("#android", "15")
		p.Await("#title", "Connect to HomeNet on Android 15")
		p.Click("#job-map", "")
		p.Choose("#speed", "60")
		p.Await(phoneMark, "")
		p.Await("#connection", "10.1.0.")
		p.Drag(p.Centre(phoneMark, ""), p.Centre(gardenMark, "").Add(-75, -50))
		p.Await("#connection", "garden")
		p.Choose("#speed", "1")
		enter(p, "ping -c 1 10.1.0.1", "1 received")
		p.Await("#actions", "ping")
		shoot(t, p, "map")
		if *update && b == bt.Chromium {
			p.Screenshot(filepath.Join(testenv.Root(t), "docs", "images", "playground.png"))
		}
		p.Click("#capture", "")
		saved := p.Download()
		assert.Equal(t, "world.pcapng", filepath.Base(saved))
		assert.Contains(t, packets(t, saved), "Reassociation Request")

		p.Click("#shell-log a", "trace")
		p.Await("#title", "ping -c 1 10.1.0.1")
		p.Await(".row.selected", "ping4_send_probe")
		p.Press("jj")
		step := p.Text("#step")
		link := share(p)
		assert.Len(t, p.Requests(), 2, "the page and the stack")

		friend := b.Open(t, link)
		friend.Await("#title", "ping -c 1 10.1.0.1")
		friend.Await("#step", step)
		assert.Equal(t, value(p, "world-text"), value(friend, "world-text"))
		assert.Equal(t, "15", value(friend, "android"))
		friend.Reload()
		friend.Await("#step", step)
		friend.Click("#tab-map", "")
		friend.Await("#connection", "garden")
		friend.Await("#shell-log", "1 received")
	})
}

func TestAVisitOnAPhone(t *testing.T) {
	bt.Each(t, func(t *testing.T, b *bt.Browser) {
		p := b.OpenOn(t, bt.Phone, serve(t))
		fits := func(view string) {
			shoot(t, p, view)
			assert.Empty(t, bt.Eval[[]string](p, `[...document.querySelectorAll("button, select, input, textarea")]
				.filter((e) => e.checkVisibility() && e.closest("#playground, #job-note, #jobs, dialog"))
				.filter((e) => e.getBoundingClientRect().right > innerWidth || e.getBoundingClientRect().width < 24)
				.map((e) => e.id || e.textContent)`), view)
		}
		p.Await(".row.selected", "")
		fits("first")
		p.Tap("#job-map", "")
		p.Choose("#speed", "60")
		p.Await("#connection", "10.1.0.")
		p.Swipe(p.Centre(phoneMark, ""), p.Centre(gardenMark, "").Add(-20, -35))
		p.Await("#connection", "garden")
		p.Choose("#speed", "1")
		fits("map")
		p.Tap("#show-editor", "")
		p.Await("#world-text", "")
		fits("editor")
		p.Tap("#show-shell", "")
		p.Tap("#shell-log button", "logcat")
		p.Tap("#interrupt", "")
		p.Await("#shell-log", "^C")
		fits("shell")
		p.Tap("#jobs-button", "")
		fits("jobs")
		p.Tap("#jobs button", "scan")
		p.Await("#title", "Scan on Android 5.1")
		p.Tap("#share", "")
		p.Await("#share-text", "all that you did")
		fits("share")
		assert.Contains(t, value(p, "share-link"), "#trace=scan&link=1.")
	})
}

func TestAVisitByKeyboardAlone(t *testing.T) {
	bt.Each(t, func(t *testing.T, b *bt.Browser) {
		p := b.Open(t, serve(t))
		activate := func(selector, text string) {
			p.TabTo(selector, text)
			p.Press(bt.Enter)
		}
		p.Await(".row.selected", "")
		activate("#job-map", "")
		awaitRunning(p)
		p.TabTo(`.node[data-name="phone"]`, "")
		p.Press(bt.ArrowRight)
		p.Await("#actions", "Move phone")

		p.TabTo("#android", "")
		p.Press(bt.End)
		p.Await("#device h3", "15")
		p.TabTo("#world-text", "")
		p.Press(bt.End, bt.Ctrl)
		p.Press("  - name: second" + bt.Enter + "- name: third")
		p.Press(bt.Enter, bt.Ctrl)
		p.Until(`document.getElementById("map").textContent.includes("third")`)
		awaitRunning(p)

		p.TabTo("#command", "")
		p.Press("logcat" + bt.Enter)
		p.Await("#interrupt", "")
		p.Press("c", bt.Ctrl)
		p.AwaitGone("#interrupt", "")
		p.Press("clear" + bt.Enter + "getprop ro.build.version.release" + bt.Enter)
		p.Await("#shell-log .output", "15")
		p.Press("half" + bt.ArrowUp + bt.ArrowUp + bt.ArrowUp)
		assert.Equal(t, "logcat", value(p, "command"))
		p.Press(bt.ArrowDown + bt.ArrowDown + bt.ArrowDown)
		assert.Equal(t, "half", value(p, "command"))

		activate("#share", "")
		p.Await("#share-text", "all that you did")
		activate("#share-copy", "")
		p.Until(`/Copied|selected/.test(document.getElementById("share-note").textContent)`)
		p.Press(bt.Escape)
		activate("#stop", "Stop")
		p.Await("#pg-state", "Stopped")
		p.Press(bt.Enter)
		awaitRunning(p)
		activate("#jobs-button", "")
		p.Press(bt.TabKey + bt.Enter)
		p.Await("#title", "Scan on Android 15")
	})
}

func TestAMistakeShowsAtItsLineAndCostsNothing(t *testing.T) {
	p := bt.Chromium.Open(t, serve(t)+"#example=home&shell=cmd+wifi+status")
	p.Await("#shell-log .output", "HomeNet")
	awaitRunning(p)
	wrong := strings.Replace(value(p, "world-text"), "channel: 11", "channel: <b>99", 1)
	p.Paste("#world-text", wrong)
	p.Await("#editor-note", "Line 14: channel: ")
	p.Click("#run", "")
	p.Until(`document.activeElement.id === "world-text"`)
	shoot(t, p, "mistake")
	assert.Contains(t, p.Text("#editor-note"), "<b>99")
	// The mark follows the text's scrolling in the next frame.
	p.Until(`14 === ((field, mark) => 1 + Math.round(
		(mark.getBoundingClientRect().y - field.getBoundingClientRect().y - 6 + field.scrollTop) / mark.offsetHeight)
	)(document.getElementById("world-text"), document.getElementById("problem-line"))`)
	enter(p, "ctl list", "garden")
	assert.Contains(t, p.Text("#actions"), "cmd wifi status", "it is the same world")

	p.Reload()
	p.Await("#editor-note", "Line 14: channel: ")
	p.Choose("#example", "wrong-password")
	p.Choose("#speed", "60")
	p.Await("#pg-state", "Steps passed")
	shoot(t, p, "steps")
	p.Click("#shell-log .step a", "trace")
	p.Await(".row.selected", "")
	p.Choose("#example", " mine")
	p.Await("#editor-note", "Line 14: channel: ")
	assert.Equal(t, wrong, value(p, "world-text"))

	p.Paste("#world-text", strings.Replace(wrong, "<b>99", "1", 1))
	p.Click("#run", "")
	p.Until(`location.hash.includes("link=")`)
	awaitRunning(p)
	p.AwaitGone("#problem-line", "")
	p.Back()
	p.Until(`document.getElementById("example").value === "wrong-password"`)
}
