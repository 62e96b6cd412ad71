//go:build linux && !portable

package exec_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// pausedScan scans while wifistack, the shell's parent, is stopped and continued, as on a busy machine.
// The sleeps are the fault itself: nothing depends on how long they take.
const pausedScan = `(while kill -STOP $PPID; do
	sleep 0.15; kill -CONT $PPID; [ -e scanned ] && break; sleep 0.02
done) & pauses=$!
iw dev wlan0 scan flush freq 2412 2437 2462 >scan.txt; touch scanned; wait $pauses; rm scanned
grep -c ^BSS scan.txt`

func TestPausedWorldLosesNoChannelOfAScan(t *testing.T) {
	forEachUser(t, func(u user) {
		const routers = 300
		world := "version: 1\naccess_points:\n"
		for i := range routers {
			world += fmt.Sprintf("  - {ssid: Net%d, security: open, channel: %d, signal: -60}\n", i, 1+5*(i%3))
		}
		u.write("room.yaml", world)
		s := u.shell("--world", "room.yaml")
		s.run("ip link set wlan0 up")
		for range 3 {
			assert.Equal(u, fmt.Sprint(routers), strings.TrimSpace(s.run(pausedScan)))
		}
	})
}
