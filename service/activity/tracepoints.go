package activity

import "github.com/wifistack/wifistack/sim/trace"

var pointBroadcast = &trace.Point{
	Layer: trace.Service, Dir: trace.Up, Name: "broadcastIntentLocked",
	Source: "frameworks/base: services/core/java/com/android/server/am/ActivityManagerService.java",
	Doc: "A service announces news without knowing who cares. ActivityManagerService passes it to every receiver " +
		"that registered for the action and may hear it.",
}
