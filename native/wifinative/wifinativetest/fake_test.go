package wifinativetest_test

import (
	"testing"

	"github.com/wifistack/wifistack/binder/bindertest"
	"github.com/wifistack/wifistack/native/wifinative/wifinativetest"
)

func TestFakeConforms(t *testing.T) {
	wifinativetest.TestNative(t, func(t *testing.T) wifinativetest.Subject {
		p := bindertest.NewHost(t).Spawn("system_server", bindertest.SystemUID)
		loop := p.NewLoop()
		p.Go("WifiHandlerThread", loop.Run)
		fake := wifinativetest.NewNative(p, loop)
		return wifinativetest.Subject{Native: fake, Surroundings: fake, Scheduler: p.Scheduler(), Loop: loop}
	})
}
