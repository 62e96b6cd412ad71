// Command worker is the playground's WebAssembly: an engine that answers a web worker's messages.
package main

import (
	"syscall/js"

	"github.com/wifistack/wifistack/emulator/playground/internal/engine"
)

func main() {
	// A world belongs to one goroutine, and JavaScript calls in on a new one each time.
	messages := make(chan js.Value)
	receive := func(_ js.Value, args []js.Value) any {
		messages <- args[0].Get("data")
		return nil
	}
	worker := js.Global()
	worker.Set("onmessage", js.FuncOf(receive))
	worker.Call("postMessage", map[string]any{"ready": true})

	e := engine.New()
	for message := range messages {
		answer := e.Answer(engine.Request{
			Route: engine.Route(message.Get("route").String()),
			Query: message.Get("query").String(),
			Body:  []byte(message.Get("body").String()),
		})
		body := worker.Get("Uint8Array").New(len(answer.Body))
		js.CopyBytesToJS(body, answer.Body)
		worker.Call("postMessage", map[string]any{
			"id": message.Get("id"), "refusal": int(answer.Refusal), "now": float64(answer.Now), "body": body,
		}, []any{body.Get("buffer")})
	}
}
