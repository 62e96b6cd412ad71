package clientmodetest_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/clientmode"
	"github.com/wifistack/wifistack/statemachine/clientmode/clientmodetest"
	"github.com/wifistack/wifistack/statemachine/internal/machinetest"
	"github.com/wifistack/wifistack/statemachine/warden"
)

func TestFake(t *testing.T) {
	clientmodetest.TestClientMode(t,
		func(_ *sim.Process, loop *sim.Loop, to clientmode.Listener) (warden.ClientMode, clientmodetest.Surroundings) {
			fake := clientmodetest.NewFake(loop, to)
			return fake, fake
		})
}

func TestReal(t *testing.T) {
	clientmodetest.TestClientMode(t,
		func(p *sim.Process, loop *sim.Loop, to clientmode.Listener) (warden.ClientMode, clientmodetest.Surroundings) {
			below := machinetest.NewBelow(p, loop)
			iface, err := below.SwitchOn()
			assert.NoError(t, err)
			return clientmode.New(p, loop, below.ClientModeConfig(iface, to)), below
		})
}
