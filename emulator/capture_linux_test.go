package emulator_test

import (
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/linux"
)

func TestALostCaptureIsReportedWithoutACallback(t *testing.T) {
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	require.NoError(t, err)
	defer full.Close()
	for name, stops := range map[string]bool{"by StopCapture": true, "by Close": false} {
		w, err := emulator.Boot(worldfile.Builtin(), emulator.Options{})
		require.NoError(t, err)
		require.NoError(t, w.StartCapture(full))
		w.Sleep(time.Minute)
		if stops {
			assert.ErrorIs(t, w.StopCapture(), linux.ENOSPC, name)
			assert.NoError(t, w.Close(), name)
		} else {
			assert.ErrorIs(t, w.Close(), linux.ENOSPC, name)
		}
	}
}
