package browsertest

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/wifistack/wifistack/internal/testenv"
)

func findFirefox(tb testing.TB) string {
	tb.Helper()
	if path, err := exec.LookPath("firefox"); err == nil {
		return path
	}
	return testenv.Program(tb, "firefox-esr", "firefox-esr")
}

// firefoxSettings send whatever is not for loopback to a proxy with no address to try, and resolve no name.
const firefoxSettings = `
user_pref("network.proxy.type", 1);
user_pref("network.proxy.socks", "file://%s/no-proxy");
user_pref("network.proxy.socks_port", 1);
user_pref("network.proxy.socks5_remote_dns", true);
user_pref("network.proxy.failover_direct", false);
user_pref("network.proxy.allow_bypass", false);
user_pref("network.dns.disabled", true);
user_pref("network.trr.mode", 5);
user_pref("network.http.http3.enable", false);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
user_pref("media.peerconnection.enabled", false);
user_pref("browser.chrome.site_icons", false);
user_pref("browser.download.alwaysOpenPanel", false);
user_pref("dom.w3c_touch_events.enabled", 1);
user_pref("general.smoothScroll", false);
`

type firefox struct {
	cmd     *exec.Cmd
	profile string
	bidi    *bidi

	mu        sync.Mutex
	witnesses map[string]*witness // by browsing context
}

func startFirefox(path string) (process, error) {
	profile, err := os.MkdirTemp("", "firefox")
	if err != nil {
		return nil, err
	}
	f := &firefox{profile: profile, witnesses: map[string]*witness{}}
	f.cmd = exec.Command(path, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0")
	f.cmd.Env = append(os.Environ(), "HOME="+profile, "MOZ_CRASHREPORTER_DISABLE=1",
		"MOZ_REMOTE_ALLOW_SYSTEM_ACCESS=1") // only a script with the browser's own rights can change the colour scheme
	settings := fmt.Sprintf(firefoxSettings, filepath.ToSlash(profile))
	if err := os.WriteFile(filepath.Join(profile, "user.js"), []byte(settings), 0o600); err != nil {
		return nil, err
	}
	if err := f.cmd.Start(); err != nil {
		return nil, err
	}
	return f, f.connect()
}

func (f *firefox) connect() error {
	var server struct {
		Port int `json:"ws_port"`
	}
	listening := poll(func(context.Context) bool {
		text, err := os.ReadFile(filepath.Join(f.profile, "WebDriverBiDiServer.json"))
		return err == nil && json.Unmarshal(text, &server) == nil
	})
	if !listening {
		return errors.New("it did not open its port for WebDriver BiDi")
	}
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	var err error
	f.bidi, err = dialBidi(ctx, fmt.Sprintf("ws://127.0.0.1:%d/session", server.Port), f.watch)
	if err != nil {
		return err
	}
	if _, err := f.bidi.call(ctx, "session.new", object{"capabilities": object{}}); err != nil {
		return err
	}
	events := []string{"log.entryAdded", "network.beforeRequestSent"}
	_, err = f.bidi.call(ctx, "session.subscribe", object{"events": events})
	return err
}

func (f *firefox) watch(message bidiMessage) {
	var event struct {
		Context string
		Source  struct{ Context string }
		Request struct{ URL string }
		Text    string
	}
	if err := json.Unmarshal(message.Params, &event); err != nil {
		return
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	w, ok := f.witnesses[event.Context+event.Source.Context] // an event has one or the other
	if !ok {
		return
	}
	switch message.Method {
	case "log.entryAdded":
		w.complain(event.Text)
	case "network.beforeRequestSent":
		w.request(event.Request.URL)
	}
}

func (f *firefox) stop() {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	context.AfterFunc(ctx, func() { _ = f.cmd.Process.Kill() })
	if f.bidi != nil {
		_, _ = f.bidi.call(ctx, "browser.close", object{}) // it is killed if it does not close
	}
	_ = f.cmd.Wait()
	_ = os.RemoveAll(f.profile)
}

func (f *firefox) newPage(w *witness, downloads string) (page, error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	user, err := f.bidi.call(ctx, "browser.createUserContext", object{})
	if err != nil {
		return nil, err
	}
	_, err = f.bidi.call(ctx, "browser.setDownloadBehavior", object{
		"downloadBehavior": object{"type": "allowed", "destinationFolder": downloads},
		"userContexts":     []string{user.UserContext},
	})
	if err != nil {
		return nil, err
	}
	tab, err := f.bidi.call(ctx, "browsingContext.create", object{"type": "window", "userContext": user.UserContext})
	if err != nil {
		return nil, err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.witnesses[tab.Context] = w
	return &firefoxPage{bidi: f.bidi, context: tab.Context, user: user.UserContext}, nil
}
