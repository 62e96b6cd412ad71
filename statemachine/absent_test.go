package statemachine_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/native"
	"github.com/wifistack/wifistack/statemachine"
)

func TestWithoutNetworkManagementOnlyTheHotspotFails(t *testing.T) {
	p := assemble(t, homeAP)
	config := statemachine.Config{Native: native.New(p.proc, p.hal, "wlan0"), Listener: &p.heard}
	p.WifiStateMachine = statemachine.New(p.proc, config)
	p.controller = statemachine.NewController(p.WifiStateMachine, statemachine.Settings{WifiEnabled: true})
	p.save(home)
	p.awaitNetwork("HomeNet", time.Second)

	p.controller.StartSoftAP(wifi.APConfiguration{SSID: "Hot"})
	p.sleep(time.Minute)
	assert.Contains(t, p.heard, "AP FAILED")
	p.awaitNetwork("HomeNet", time.Second)
}

func TestWithoutNativeTheMistakeIsNamed(t *testing.T) {
	p := assemble(t)
	defer func() { assert.Contains(t, recover(), "Config.Native") }()
	statemachine.New(p.proc, statemachine.Config{})
}
