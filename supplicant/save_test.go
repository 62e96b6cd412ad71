package supplicant_test

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant"
	"github.com/wifistack/wifistack/supplicant/ctrl"
	"github.com/wifistack/wifistack/supplicant/supplicanttest"
)

// radios is a driver with as many interfaces as are asked for.
type radios struct{ proc *sim.Process }

func (d radios) Open(loop *sim.Loop, _ string, listener supplicant.Listener) (supplicant.Device, error) {
	return supplicanttest.NewDriver(d.proc).Open(loop, "wlan0", listener)
}

func TestGlobalSavePassesOverAReadOnlyInterface(t *testing.T) {
	const readOnly = "# mine\nupdate_config=0\n"
	r := newRig(t)
	r.launch(radios{r.proc}, options(), readOnly)
	r.client = r.dial(globalSocket)
	assert.Equal(t, ctrl.Fail, r.ask("SAVE_CONFIG"))

	require.NoError(t, os.WriteFile(r.host.Path("/other.conf"), []byte("update_config=1\n"), 0o600))
	r.do("INTERFACE_ADD wlan1\t/other.conf", "IFNAME=wlan1 SET pmf 1", "SAVE_CONFIG")
	assert.Equal(t, "update_config=1\npmf=1\n", readFile(t, r.host.Path("/other.conf")))
	assert.Equal(t, readOnly, r.savedConfig())
}
