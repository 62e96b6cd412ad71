package wardentest_test

import (
	"testing"

	"github.com/wifistack/wifistack/service/wifiservice"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/internal/machinetest"
	"github.com/wifistack/wifistack/statemachine/warden"
	"github.com/wifistack/wifistack/statemachine/warden/wardentest"
)

func TestFake(t *testing.T) {
	wardentest.TestWarden(t,
		func(p *sim.Process, loop *sim.Loop, to warden.Listener) (wifiservice.Warden, wardentest.Surroundings) {
			fake := wardentest.NewFake(p, loop, to)
			return fake, fake
		})
}

func TestReal(t *testing.T) {
	wardentest.TestWarden(t,
		func(p *sim.Process, loop *sim.Loop, to warden.Listener) (wifiservice.Warden, wardentest.Surroundings) {
			below := machinetest.NewBelow(p, loop)
			return below.NewWarden(to), below
		})
}
