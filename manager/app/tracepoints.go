package app

import "github.com/wifistack/wifistack/sim/trace"

var pointSystemService = &trace.Point{
	Layer: trace.Manager, Dir: trace.Down, Name: "ContextImpl.getSystemService", Minor: true,
	Source: "frameworks/base: core/java/android/app/ContextImpl.java",
	Doc: "The app has no reference to this service yet. It asks servicemanager once, " +
		"and keeps the proxy until the service dies.",
}

var pointReceive = &trace.Point{
	Layer: trace.Manager, Dir: trace.Up, Name: "BroadcastReceiver.onReceive",
	Source: "frameworks/base: core/java/android/content/BroadcastReceiver.java",
	Doc:    "The app's own code hears the news. This is the end of the way up.",
}
