package engine

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/emulator/internal/livemap"
)

// FuzzMessages also reaches the map's requests, which come over HTTP under up and exec.
func FuzzMessages(f *testing.F) {
	f.Add(string(RouteCheck), "", `{"text":"devices: [{name: a}]","android":"15"}`)
	f.Add(string(RouteJobCheck), "", `{"command":"connect --security wpa3 --android 15"}`)
	f.Add(string(RouteJobFields), "", `{"first":1,"last":9}`)
	f.Add(string(RouteShell), "", `{"text":"adb -s phone shell 'cmd wifi status'"}`)
	f.Add(string(RouteShell), "", `{"text":"wifistack ctl link phone lobby signal=-70"}`)
	f.Add(string(RouteAction), "", `{"verb":"scan","device":"phone"}`)
	f.Add(string(livemap.RouteTrace), "action=1&phone=phone", "")
	f.Add(string(livemap.RouteWire), "step=1", "")
	f.Add(string(livemap.RouteFields), "first=1&last=9", "")
	f.Fuzz(func(t *testing.T, route, query, body string) {
		p := booted(t, Source{Text: "access_points: [{name: lobby, ssid: Cafe}]\ndevices: [{name: phone}]"})
		answer := p.engine.Answer(Request{Route: Route(route), Query: query, Body: []byte(body)})
		switch isFile := Route(route) == RouteCapture || Route(route) == RouteJobCapture; {
		case answer.Refusal != 0:
			assert.NotEmpty(t, answer.Body, "a refusal has a reason")
		case !isFile:
			assert.True(t, json.Valid(answer.Body), "%q", answer.Body)
		}
		ask[Progress](p, RouteAdvance, answer.Now+200)
	})
}
