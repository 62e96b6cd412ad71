package emulator_test

import (
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, syscall.ENOSPC }

func TestALostCaptureIsReportedWithoutACallback(t *testing.T) {
	for name, stops := range map[string]bool{"by StopCapture": true, "by Close": false} {
		w, err := emulator.Boot(worldfile.Builtin(), emulator.Options{})
		require.NoError(t, err)
		require.NoError(t, w.StartCapture(fullDisk{}))
		w.Sleep(time.Minute)
		if stops {
			assert.ErrorIs(t, w.StopCapture(), syscall.ENOSPC, name)
			assert.NoError(t, w.Close(), name)
		} else {
			assert.ErrorIs(t, w.Close(), syscall.ENOSPC, name)
		}
	}
}
