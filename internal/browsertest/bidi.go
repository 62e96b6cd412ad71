package browsertest

import (
	"context"
	"encoding/json"
	"fmt"
	"sync"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"
)

// object is a JSON object in a command.
type object = map[string]any

// bidiMessage is the answer to a command, or an event.
type bidiMessage struct {
	Type           string // "success", "error" or "event"
	ID             int
	Result         json.RawMessage
	Error, Message string
	Method         string
	Params         json.RawMessage
}

// bidi is a WebDriver BiDi connection: https://www.w3.org/TR/webdriver-bidi/.
type bidi struct {
	conn *websocket.Conn
	lost chan struct{}

	mu      sync.Mutex
	lastID  int
	waiting map[int]chan bidiMessage
}

func dialBidi(ctx context.Context, url string, onEvent func(bidiMessage)) (*bidi, error) {
	conn, _, err := websocket.Dial(ctx, url, nil) //nolint:bodyclose // the connection owns the body
	if err != nil {
		return nil, err
	}
	conn.SetReadLimit(-1)
	b := &bidi{conn: conn, lost: make(chan struct{}), waiting: map[int]chan bidiMessage{}}
	go b.read(onEvent)
	return b, nil
}

func (b *bidi) read(onEvent func(bidiMessage)) {
	defer close(b.lost)
	for {
		var message bidiMessage
		if err := wsjson.Read(context.Background(), b.conn, &message); err != nil {
			return
		}
		if message.Type == "event" {
			onEvent(message)
			continue
		}
		b.mu.Lock()
		answer, ok := b.waiting[message.ID]
		delete(b.waiting, message.ID)
		b.mu.Unlock()
		if ok {
			answer <- message
		}
	}
}

// bidiResult holds what is used of the results of all commands.
type bidiResult struct {
	Context          string
	Contexts         []struct{ Context string }
	UserContext      string
	Data             []byte
	Result           struct{ Value string }
	ExceptionDetails *struct{ Text string }
}

func (b *bidi) call(ctx context.Context, method string, params object) (bidiResult, error) {
	answer := make(chan bidiMessage, 1)
	b.mu.Lock()
	b.lastID++
	id := b.lastID
	b.waiting[id] = answer
	b.mu.Unlock()

	var result bidiResult
	// A write whose context ends would close the connection for every test.
	err := wsjson.Write(context.WithoutCancel(ctx), b.conn, object{"id": id, "method": method, "params": params})
	if err != nil {
		return result, err
	}
	select {
	case message := <-answer:
		if message.Type == "error" {
			return result, fmt.Errorf("%s: %s: %s", method, message.Error, message.Message)
		}
		err = json.Unmarshal(message.Result, &result)
		return result, err
	case <-b.lost:
		return result, fmt.Errorf("%s: the browser has gone", method)
	case <-ctx.Done():
		return result, fmt.Errorf("%s: %w", method, ctx.Err())
	}
}
