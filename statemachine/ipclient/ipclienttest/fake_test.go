package ipclienttest_test

import (
	"testing"

	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/ipclient"
	"github.com/wifistack/wifistack/statemachine/ipclient/ipclienttest"
)

func TestFakeConforms(t *testing.T) {
	ipclienttest.TestClient(t,
		func(_ *testing.T, p *sim.Process, network *ipclienttest.Network, c ipclient.Callbacks) ipclienttest.Client {
			return ipclienttest.NewFake(p, network, c)
		})
}
