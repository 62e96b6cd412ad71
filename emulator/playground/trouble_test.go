package main

import (
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"

	bt "github.com/wifistack/wifistack/internal/browsertest"
)

// holding sends half of the stack, and the rest when told to.
func holding(t *testing.T, header http.Header) (send stackSender, release func()) {
	released := make(chan struct{})
	return func(w http.ResponseWriter, stack []byte) {
		for key := range header {
			w.Header().Set(key, header.Get(key))
		}
		_, _ = w.Write(stack[:len(stack)/2])
		_ = http.NewResponseController(w).Flush()
		select {
		case <-released:
			_, _ = w.Write(stack[len(stack)/2:])
		case <-t.Context().Done():
		}
	}, func() { close(released) }
}

func TestProgressShowsThoughTheServerHasTheBrowserUnzip(t *testing.T) {
	send, release := holding(t, http.Header{"Content-Encoding": {"gzip"}})
	p := bt.Chromium.OpenOn(t, bt.Screen{Width: 844, Height: 390, Touch: true}, serveWith(t, send))
	p.Until(`document.getElementById("download").value > 0.3`)
	assert.Less(t, bt.Eval[float64](p, `document.getElementById("download").value`), 0.7)
	assert.Regexp(t, `^\d\.\d of \d\.\d MB$`, p.Text("#cover-text"))
	shoot(t, p, "progress")
	release()
	p.Await("#title", "Connect to HomeNet")

	// On a phone that is held sideways, the editor and the shell would leave the map no room.
	p.Tap("#job-map", "")
	p.Await(phoneMark, "")
	shoot(t, p, "sideways")
	assert.True(t, bt.Eval[bool](p, `document.getElementById("dock").hidden`))
}

func TestAFailedDownloadIsExplained(t *testing.T) {
	failures := []struct {
		want string
		send stackSender
	}{
		{"the server answered 404", func(w http.ResponseWriter, _ []byte) { w.WriteHeader(http.StatusNotFound) }},
		{"is another file", func(w http.ResponseWriter, _ []byte) { fmt.Fprint(w, "<html>") }},
		{"the connection failed", func(w http.ResponseWriter, stack []byte) {
			w.Header().Set("Content-Length", strconv.Itoa(len(stack)))
			_, _ = w.Write(stack[:1000])
		}},
		{"is cut short", func(w http.ResponseWriter, stack []byte) { _, _ = w.Write(stack[:1000]) }},
	}
	var attempts atomic.Int32
	p := bt.Chromium.Open(t, serveWith(t, func(w http.ResponseWriter, stack []byte) {
		failures[int(attempts.Add(1)-1)%len(failures)].send(w, stack)
	}))
	p.Allow("Failed to load resource")
	for i, failure := range failures {
		if i > 0 {
			p.ClickAt(p.Centre("#cover-button", "Try again")) // Click would question a page that is reloading
		}
		p.Await("#cover-text", failure.want)
	}
	p.Navigate("file://" + built.dir + "/index.html")
	p.Await("#cover-text", "python3 -m http.server")
}

func crowd(phones int) string {
	return "access_points: [{ssid: Cafe}]\ndevices:\n" + strings.Repeat("  - networks: [{ssid: Cafe}]\n", phones)
}

func TestARunawayLinkCanBeStoppedAndDoesNotComeBack(t *testing.T) {
	text := crowd(10_000)
	link := packed(t, fmt.Sprintf(`{"text": %q, "deeds": [], "time": 86400000}`, text))
	p := bt.Chromium.Open(t, serve(t)+"#trace=scan&"+link)
	p.Await("#pg-state", "tarting")
	p.Run(`const now = performance.now.bind(performance); performance.now = () => now() + 60_000`)
	p.Await("#pg-state", "Still starting")
	p.Reload()
	p.Await("#pg-alert", "before the page was reloaded")
	p.Await("#pg-state", "Stopped")
	shoot(t, p, "held")

	p.Click("#tab-map", "")
	p.Click("#stop", "Start")
	p.Await("#editor-note", "10,000 phones")
	p.Click("#stop", "Stop")
	assert.Equal(t, "Stopped", p.Text("#pg-state"))
	assert.Equal(t, text, value(p, "world-text"))
	p.Click("#capture", "")
	p.Await("#pg-alert", "There is no capture")
	p.Choose("#example", "home")
	p.Await("#connection", "10.1.0.")
}

func TestAFloodIsBoundedTheWorldCanBeHeldAndAPanicIsReported(t *testing.T) {
	p := bt.Chromium.Open(t, serve(t)+"#shell="+url.QueryEscape("ping -i 0.002 10.1.0.1"))
	p.Choose("#speed", "60")
	p.Until(`/icmp_seq=[5-9]\d{3}/.test(document.getElementById("shell-log").textContent)`)
	p.Click("#interrupt", "")
	p.Await("#shell-log > :last-child", "^C")
	assert.LessOrEqual(t, strings.Count(p.Text("#shell-log"), "icmp_seq"), 4000)

	// Neither a pause nor a hidden tab asks the world to go any further.
	p.Run(`const post = Worker.prototype.postMessage;
		Worker.prototype.postMessage = function (message) {
			if (message.route === "advance") globalThis.times?.push(message.body);
			post.call(this, message);
		}`)
	for _, halt := range []string{
		`document.getElementById("speed").value = "0"`,
		`document.getElementById("speed").value = "1"; Object.defineProperty(document, "hidden", { value: true })`,
	} {
		p.Run(halt + `; document.getElementById("speed").dispatchEvent(new Event("change")); globalThis.times = []`)
		p.Until(`times.length >= 3`)
		assert.Equal(t, 1, bt.Eval[int](p, `new Set(times).size`), halt)
	}

	p.Choose("#speed", "0")
	enter(p, "ping 10.1.0.1", "")
	p.Until(`document.getElementById("command").placeholder.includes("paused")`)

	// No input is known that makes the stack panic. A message that is no object does it to the worker's main.
	p.Run(`const post = Worker.prototype.postMessage;
		Worker.prototype.postMessage = function (message) {
			post.call(this, message.route === "advance" ? 1 : message);
		}`)
	p.Await("#pg-alert", "the stack has crashed, which is a bug in wifistack:\npanic: ")
	p.Await("#stop", "Start")
	shoot(t, p, "panic")
}

// The page has no setting for a worker's memory, so this lowers the maximum in the module, from 1 GB to 128 MB.
const lessMemory = `
	const compile = WebAssembly.compile;
	WebAssembly.compile = (bytes) => {
		const oneGigabyte = (_, i) => [0x80, 0x80, 0x01, 6].every((byte, n) => bytes[i + n] === byte);
		bytes.set([0x80, 0x90, 0x00], bytes.findIndex(oneGigabyte));
		return compile(bytes);
	};`

func TestALackOfMemoryIsReported(t *testing.T) {
	send, release := holding(t, nil)
	p := bt.Chromium.Open(t, serveWith(t, send)+"#"+url.Values{"world": {crowd(500)}}.Encode())
	p.Run(lessMemory)
	release()
	p.Await("#pg-alert", "The world has ended: the stack has run out of memory")
	p.Await("#stop", "Start")
	p.Choose("#example", "builtin")
	awaitRunning(p)
}
