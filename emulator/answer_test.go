package emulator_test

import (
	"io"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

func amongCameras(t *testing.T) *wifitest.World {
	return wifitest.Boot(t, wifitest.Config{Android: worldfile.Android15, YAML: `
access_points: [{ssid: Camera-far, position: [15, 0]}, {ssid: Camera-near, position: [2, 0]}]`})
}

func TestTheUserPicksAmongARequestsMatches(t *testing.T) {
	for words, network := range map[string]worldfile.ExpectConnected{
		"approve android": {SSID: "Camera-near"}, "approve android phone ssid=Camera-far": {SSID: "Camera-far"},
	} {
		w := amongCameras(t)
		w.Shell("cmd wifi add-request -g Camera.* open")
		err := w.Apply(worldfile.Approve{Package: "android", SSID: "Printer"}, io.Discard)
		assert.ErrorContains(t, err, `pick "Camera-far" or "Camera-near"`)
		assert.ErrorContains(t, w.Apply(worldfile.Decline{Package: "other"}, io.Discard), "is from android")
		w.Ctl(words)
		w.Play(network)
	}
}

func TestTheUserDeclinesARequest(t *testing.T) {
	w := amongCameras(t)
	w.Shell("cmd wifi add-request -g Camera.* open")
	w.Ctl("decline android")
	w.Sleep(time.Minute)
	assert.False(t, w.Phone("").Status().Connected())
	assert.Equal(t, "No active requests\n", w.Shell("cmd wifi list-requests"))
	assert.ErrorContains(t, w.Apply(worldfile.Approve{Package: "android"}, io.Discard), "waits for no answer")
}

func TestTheUserDoesNotWaitForEverForAMatch(t *testing.T) {
	w := amongCameras(t)
	w.Shell("cmd wifi add-request -g Printer.* open")
	assert.ErrorContains(t, w.Apply(worldfile.Approve{Package: "android"}, io.Discard), "fits the request")
	assert.Less(t, w.Now(), time.Minute)
}

func TestTheUserAnswersSuggestions(t *testing.T) {
	const pkg = "com.example.app"
	w := amongCameras(t)
	assert.ErrorContains(t, w.Apply(worldfile.Approve{Package: pkg}, io.Discard), "waits for no answer")
	w.Shell("run-as " + pkg + " cmd wifi add-suggestion Camera-near open")
	w.Sleep(10 * time.Second)
	assert.False(t, w.Phone("").Status().Connected())
	assert.ErrorContains(t, w.Apply(worldfile.Approve{Package: pkg, SSID: "Camera-near"}, io.Discard), "takes an ssid")
	w.Ctl("approve " + pkg)
	w.Scan()
	w.Play(worldfile.ExpectConnected{SSID: "Camera-near"})
	assert.ErrorContains(t, w.Apply(worldfile.Decline{Package: pkg}, io.Discard), "waits for no answer")

	w.Shell("cmd wifi add-suggestion Camera-far open")
	w.Shell("cmd wifi network-suggestions-set-user-approved com.android.shell no")
	w.Ctl("decline com.android.shell")
	assert.NotContains(t, w.Shell("cmd wifi list-all-suggestions"), "Camera-far")
}

func TestTheUserTakesANoBack(t *testing.T) {
	const suggest = "run-as com.example.app cmd wifi add-suggestion Camera-near open"
	w := amongCameras(t)
	w.Shell(suggest)
	w.Ctl("decline com.example.app")
	w.Play(worldfile.Shell{Command: suggest, Fails: true})
	w.Ctl("approve com.example.app")
	w.Shell(suggest)
	w.Play(worldfile.ExpectConnected{SSID: "Camera-near"})
}

func TestOnlyAndroid15AsksTheUser(t *testing.T) {
	w := wifitest.Boot(t, wifitest.Config{Android: worldfile.Android13})
	for _, control := range []worldfile.Control{
		worldfile.Approve{Package: "android"}, worldfile.Decline{Package: "android"}, worldfile.Airplane{On: true},
	} {
		assert.ErrorContains(t, w.Apply(control, io.Discard), "on Android 13; use android 15")
	}
}
