package emulator_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal/androidinit"
	"github.com/wifistack/wifistack/hal/healthd"
)

func TestARebootGoesOnAfterAServiceFailsToStart(t *testing.T) {
	r := newFrameworkRig(
		t,
		worldfile.Builtin(),
		worldfile.Device{Android: worldfile.Android15, Networks: []worldfile.Network{frameworkHome}},
		196,
	)
	r.awaitAccessPoint("home", 10*time.Second)
	cancel := r.phone.Init().Watch("init.svc.healthd", func(state string) {
		if state == androidinit.Running {
			r.inject(worldfile.Kill{Process: "servicemanager"})
		}
	})
	require.ErrorContains(t, r.phone.Reboot(healthd.Android), "servicemanager")
	cancel()
	r.awaitAccessPoint("home", time.Minute)
}
