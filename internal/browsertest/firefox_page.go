package browsertest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
)

type firefoxPage struct {
	bidi          *bidi
	context, user string
}

// do sends a command about this page.
func (p *firefoxPage) do(ctx context.Context, method string, params object) error {
	params["context"] = p.context
	_, err := p.bidi.call(ctx, method, params)
	return err
}

func (p *firefoxPage) close() {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	_, _ = p.bidi.call(ctx, "browser.removeUserContext", object{"userContext": p.user}) // or it ends with Firefox
}

func (p *firefoxPage) navigate(ctx context.Context, url string) error {
	return p.do(ctx, "browsingContext.navigate", object{"url": url, "wait": "complete"})
}

func (p *firefoxPage) reload(ctx context.Context) error {
	return p.do(ctx, "browsingContext.reload", object{"wait": "complete"})
}

func (p *firefoxPage) evaluate(ctx context.Context, expression string) (string, error) {
	return p.evaluateIn(ctx, p.context, expression)
}

func (p *firefoxPage) evaluateIn(ctx context.Context, target, expression string) (string, error) {
	answer, err := p.bidi.call(ctx, "script.evaluate",
		object{"expression": expression, "target": object{"context": target}, "awaitPromise": true})
	if err == nil && answer.ExceptionDetails != nil {
		err = errors.New(answer.ExceptionDetails.Text)
	}
	return answer.Result.Value, err
}

func (p *firefoxPage) resize(ctx context.Context, screen Screen) error {
	viewport := object{"width": screen.Width, "height": screen.Height}
	return p.do(ctx, "browsingContext.setViewport", object{"viewport": viewport})
}

func (p *firefoxPage) prefer(ctx context.Context, scheme Scheme) error {
	tree, err := p.bidi.call(ctx, "browsingContext.getTree", object{"moz:scope": "chrome"})
	if err != nil {
		return err
	}
	const setting = "layout.css.prefers-color-scheme.content-override"
	value := map[Scheme]int{Dark: 0, Light: 1}[scheme]
	script := fmt.Sprintf("Services.prefs.setIntPref(%q, %d)", setting, value)
	_, err = p.evaluateIn(ctx, tree.Contexts[0].Context, script)
	return err
}

func (p *firefoxPage) screenshot(ctx context.Context) ([]byte, error) {
	answer, err := p.bidi.call(ctx, "browsingContext.captureScreenshot", object{"context": p.context})
	return answer.Data, err
}

// WebDriver names keys by characters of the Private Use Area.
var (
	webDriverKeys = strings.NewReplacer(
		Enter, "\ue006", "\n", "\ue006", Escape, "\ue00c", TabKey, "\ue004", Backspace, "\ue003", Delete, "\ue017",
		Home, "\ue011", End, "\ue010", PageUp, "\ue00e", PageDown, "\ue00f",
		ArrowLeft, "\ue012", ArrowUp, "\ue013", ArrowRight, "\ue014", ArrowDown, "\ue015")
	webDriverModifiers = map[Modifier]string{Shift: "\ue008", Ctrl: "\ue009", Alt: "\ue00a", Meta: "\ue03d"}
)

func keyboard(actions []object) object {
	return object{"type": "key", "id": "keyboard", "actions": actions}
}

func (p *firefoxPage) perform(ctx context.Context, sources ...object) error {
	return p.do(ctx, "input.performActions", object{"actions": sources})
}

// holding performs a source's actions while some modifiers are down.
func (p *firefoxPage) holding(ctx context.Context, held []Modifier, source object) error {
	if len(held) == 0 {
		return p.perform(ctx, source)
	}
	var down, up []object
	for _, modifier := range held {
		down = append(down, object{"type": "keyDown", "value": webDriverModifiers[modifier]})
		up = append(up, object{"type": "keyUp", "value": webDriverModifiers[modifier]})
	}
	return errors.Join(p.perform(ctx, keyboard(down)), p.perform(ctx, source), p.perform(ctx, keyboard(up)))
}

func (p *firefoxPage) press(ctx context.Context, keys string, held []Modifier) error {
	var actions []object
	for _, key := range webDriverKeys.Replace(keys) {
		actions = append(actions, object{"type": "keyDown", "value": string(key)})
		actions = append(actions, object{"type": "keyUp", "value": string(key)})
	}
	return p.holding(ctx, held, keyboard(actions))
}

func moveTo(at Point) object {
	return object{"type": "pointerMove", "x": math.Round(at.X), "y": math.Round(at.Y)}
}

// stroke goes down at a path's first point, and up at its last.
func stroke(path []Point) []object {
	actions := []object{moveTo(path[0]), {"type": "pointerDown", "button": 0}}
	for _, at := range path[1:] {
		actions = append(actions, moveTo(at))
	}
	return append(actions, object{"type": "pointerUp", "button": 0})
}

func pointer(id, kind string, actions []object) object {
	return object{"type": "pointer", "id": id, "parameters": object{"pointerType": kind}, "actions": actions}
}

func (p *firefoxPage) mouse(ctx context.Context, path []Point, held []Modifier) error {
	return p.holding(ctx, held, pointer("mouse", "mouse", stroke(path)))
}

func (p *firefoxPage) hover(ctx context.Context, at Point) error {
	return p.perform(ctx, pointer("mouse", "mouse", []object{moveTo(at)}))
}

func (p *firefoxPage) wheel(ctx context.Context, at, by Point, held []Modifier) error {
	scroll := object{"type": "scroll", "x": int(at.X), "y": int(at.Y), "deltaX": int(by.X), "deltaY": int(by.Y)}
	return p.holding(ctx, held, object{"type": "wheel", "id": "wheel", "actions": []object{scroll}})
}

func (p *firefoxPage) touch(ctx context.Context, paths ...[]Point) error {
	var fingers []object
	for i, path := range paths {
		fingers = append(fingers, pointer(fmt.Sprint("finger", i), "touch", stroke(path)))
	}
	return p.perform(ctx, fingers...)
}
