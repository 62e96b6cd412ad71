package main

import (
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/collector"
)

// economise has a large world's garbage collected sooner than Go would.
func economise(desc worldfile.World) {
	const largeWorld = 500 // phones
	if len(desc.Devices) < largeWorld {
		return
	}
	// What a connected phone keeps, among 50 routers.
	const usual, android15 = 105 << 10, 175 << 10
	var expected uint64
	for _, phone := range desc.Devices {
		if phone.Android == worldfile.Android15 {
			expected += android15
		} else {
			expected += usual
		}
	}
	collector.Economise(expected)
}
