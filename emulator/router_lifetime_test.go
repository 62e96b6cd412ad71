package emulator_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/emulator/wifitest"
)

func TestARemovedRouterStaysOff(t *testing.T) {
	t.Parallel()
	w := wifitest.Boot(t, wifitest.Config{})
	router := w.Router("home")
	w.Ctl("remove home")
	assert.Empty(t, router.Host().Processes())
	assert.ErrorContains(t, router.SetPower(true), "has been removed")
	assert.NoError(t, router.SetPower(false))
}

func TestANetworkThatComesBackKeepsItsSubnet(t *testing.T) {
	t.Parallel()
	w := wifitest.Boot(t, wifitest.Config{})
	home := w.Router("home").Gateway()
	w.Ctl("remove home")
	gateways := map[string]bool{home.String(): true}
	for i := range 20 {
		add := fmt.Sprintf("add Fair%d name=fair", i)
		w.Ctl(add)
		gateway := w.Router("fair").Gateway()
		assert.NotContains(t, gateways, gateway.String())
		gateways[gateway.String()] = true
		w.Ctl("remove fair")
		w.Ctl(add)
		assert.Equal(t, gateway, w.Router("fair").Gateway())
		w.Ctl("remove fair")
	}
	w.Ctl("add HomeNet name=home")
	assert.Equal(t, home, w.Router("home").Gateway())
}
