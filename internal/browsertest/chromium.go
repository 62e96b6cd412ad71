//go:build !js

package browsertest

import (
	"context"
	"fmt"
	"os"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/cdproto/target"
	"github.com/chromedp/chromedp"

	"github.com/wifistack/wifistack/internal/testenv"
)

func findChromium(tb testing.TB) string {
	tb.Helper()
	return testenv.Program(tb, "chromium", "chromium")
}

type chromium struct {
	ctx     context.Context
	release func()
}

func startChromium(path string) (process, error) {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // Chromium refuses to run as root otherwise
		// Whatever the browser or a page tries, nothing but loopback can be reached.
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.Flag("no-proxy-server", true), chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true))
	allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, _ := chromedp.NewContext(allocator)
	return &chromium{ctx: ctx, release: release}, chromedp.Do(ctx)
}

func (c *chromium) stop() {
	_ = chromedp.Cancel(c.ctx) // release kills one that does not close
	c.release()
}

type chromiumPage struct {
	ctx     context.Context
	cancel  func()
	witness *witness
}

func (c *chromium) newPage(w *witness, downloads string) (page, error) {
	p := &chromiumPage{witness: w}
	p.ctx, p.cancel = chromedp.NewContext(c.ctx, chromedp.WithNewBrowserContext(), chromedp.WithListener(p.watch))
	if err := chromedp.Do(p.ctx); err != nil {
		return nil, err
	}
	// A worker waits for watchWorker, so that its first request is seen too.
	_, err := chromedp.Call(p.ctx, target.SetAutoAttach,
		target.SetAutoAttachParams{AutoAttach: true, WaitForDebuggerOnStart: true, Flatten: new(true)})
	if err != nil {
		return nil, err
	}
	_, err = chromedp.Call(p.ctx, emulation.SetFocusEmulationEnabled,
		emulation.SetFocusEmulationEnabledParams{Enabled: true})
	if err != nil {
		return nil, err
	}
	_, err = chromedp.CallBrowser(p.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{
		Behavior: "allow", DownloadPath: downloads, BrowserContextID: chromedp.FromContext(p.ctx).BrowserContextID,
	})
	return p, err
}

func (p *chromiumPage) watch(event any) {
	switch e := event.(type) {
	case *runtime.EventExceptionThrown:
		p.witness.complain(describe(e.ExceptionDetails.Text, e.ExceptionDetails.Exception))
	case *runtime.EventConsoleAPICalled:
		p.witness.complain(describe("console."+string(e.Type), e.Args...))
	case *log.EventEntryAdded:
		p.witness.complain(e.Entry.Text + " " + e.Entry.URL)
	case *network.EventRequestWillBeSent:
		p.witness.request(e.Request.URL)
	case *target.EventAttachedToTarget:
		if e.WaitingForDebugger {
			go p.watchWorker(e.TargetInfo.TargetID)
		}
	}
}

func describe(text string, values ...*runtime.RemoteObject) string {
	for _, value := range values {
		if value != nil {
			text += fmt.Sprintf(" %s%s", value.Description, value.Value)
		}
	}
	return text
}

func (p *chromiumPage) watchWorker(id target.ID) {
	// The context ends with the page, and the worker may have ended already.
	ctx, _ := chromedp.NewContext(p.ctx, chromedp.WithTargetID(id), chromedp.WithListener(p.watch))
	_, _ = chromedp.Call(ctx, runtime.RunIfWaitingForDebugger, cdp.Empty{})
}

func (p *chromiumPage) close() { p.cancel() }

// within returns the page's context, with the deadline of another.
func (p *chromiumPage) within(ctx context.Context) context.Context {
	bounded, cancel := context.WithCancel(p.ctx)
	context.AfterFunc(ctx, cancel)
	return bounded
}

func (p *chromiumPage) navigate(ctx context.Context, url string) error {
	return chromedp.Do(p.within(ctx), chromedp.Navigate(url))
}

func (p *chromiumPage) reload(ctx context.Context) error {
	return chromedp.Do(p.within(ctx), chromedp.Reload())
}

func (p *chromiumPage) evaluate(ctx context.Context, expression string) (string, error) {
	return chromedp.Run(p.within(ctx), chromedp.Evaluate[string](expression, chromedp.EvalAwaitPromise))
}

func (p *chromiumPage) resize(ctx context.Context, screen Screen) error {
	var options []chromedp.EmulateViewportOption
	if screen.Touch {
		options = append(options, chromedp.EmulateMobile, chromedp.EmulateTouch)
	}
	return chromedp.Do(p.within(ctx), chromedp.EmulateViewport(int64(screen.Width), int64(screen.Height), options...))
}

func (p *chromiumPage) prefer(ctx context.Context, scheme Scheme) error {
	_, err := chromedp.Call(p.within(ctx), emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: string(scheme)}},
	})
	return err
}

func (p *chromiumPage) screenshot(ctx context.Context) ([]byte, error) {
	return chromedp.Run(p.within(ctx), chromedp.CaptureScreenshot())
}

func (p *chromiumPage) press(ctx context.Context, keys string, held []Modifier) error {
	// As from a real keyboard: only after a raw event does preventDefault keep the character from being typed.
	raw := func(e *input.DispatchKeyEventParams) {
		if e.Type == "keyDown" {
			e.Type = "rawKeyDown"
		}
	}
	return chromedp.Do(p.within(ctx), chromedp.KeyEvent(keys, chromedp.KeyModifiers(held...), raw))
}

func (p *chromiumPage) mouse(ctx context.Context, path []Point, held []Modifier) error {
	event := func(kind input.DispatchMouseEventType, at Point, buttons int64) chromedp.Action[chromedp.Void] {
		return chromedp.MouseEvent(kind, at.X, at.Y, chromedp.ButtonLeft, chromedp.ClickCount(1),
			chromedp.ButtonModifiers(held...), func(e *input.DispatchMouseEventParams) { e.Buttons = buttons })
	}
	steps := []chromedp.Action[chromedp.Void]{event("mousePressed", path[0], 1)}
	for _, at := range path[1:] {
		steps = append(steps, event("mouseMoved", at, 1))
	}
	steps = append(steps, event("mouseReleased", path[len(path)-1], 0))
	return chromedp.Do(p.within(ctx), steps...)
}

func (p *chromiumPage) hover(ctx context.Context, at Point) error {
	return chromedp.Do(p.within(ctx), chromedp.MouseEvent("mouseMoved", at.X, at.Y))
}

func (p *chromiumPage) wheel(ctx context.Context, at, by Point, held []Modifier) error {
	var modifiers Modifier
	for _, modifier := range held {
		modifiers |= modifier
	}
	// cdproto leaves out a delta of 0, which Chromium insists on.
	event := object{"type": "mouseWheel", "x": at.X, "y": at.Y, "deltaX": by.X, "deltaY": by.Y, "modifiers": modifiers}
	return chromedp.FromContext(p.ctx).Target.Call(ctx, input.DispatchMouseEvent.Method, event, nil)
}

func (p *chromiumPage) touch(ctx context.Context, paths ...[]Point) error {
	var events []input.DispatchTouchEventParams
	for i := range paths[0] {
		event := input.DispatchTouchEventParams{Type: "touchMove"}
		for finger, path := range paths {
			point := &input.TouchPoint{X: path[i].X, Y: path[i].Y, ID: new(float64(finger))}
			event.TouchPoints = append(event.TouchPoints, point)
		}
		events = append(events, event)
	}
	events[0].Type = "touchStart"
	events = append(events, input.DispatchTouchEventParams{Type: "touchEnd", TouchPoints: []*input.TouchPoint{}})
	for _, event := range events {
		// A finger that lifts while it moves starts a fling, and Chromium takes the next tap for stopping that.
		if event.Type == "touchEnd" && len(paths[0]) > 1 {
			time.Sleep(100 * time.Millisecond)
		}
		if _, err := chromedp.Call(p.within(ctx), input.DispatchTouchEvent, event); err != nil {
			return err
		}
	}
	return nil
}
