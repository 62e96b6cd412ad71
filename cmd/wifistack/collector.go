package main

import (
	"os"
	"runtime/debug"

	"github.com/wifistack/wifistack/emulator/worldfile"
)

// fitCollector has Go collect garbage sooner for a large world. Go lets the heap double in between, which then costs
// hundreds of megabytes. A world runs on one core, so the extra work falls to another. A GOGC of the user's wins.
func fitCollector(desc worldfile.World) {
	const largeWorld, percent = 500, 60
	if len(desc.Devices) >= largeWorld && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(percent)
	}
}
