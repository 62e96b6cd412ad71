package connectivity

import "github.com/wifistack/wifistack/sim/trace"

const source = "packages/modules/Connectivity: framework/src/android/net/ConnectivityManager.java"

var (
	traceRegister = &trace.Point{
		Layer: trace.Manager, Dir: trace.Down, Name: "ConnectivityManager.registerNetworkCallback",
		Source: source,
		Doc:    "An app asks to hear of every network of some kind.",
	}
	traceRegisterDefault = &trace.Point{
		Layer: trace.Manager, Dir: trace.Down, Name: "ConnectivityManager.registerDefaultNetworkCallback",
		Source: source,
		Doc:    "An app asks to hear of the network that its traffic takes.",
	}
	traceRequest = &trace.Point{
		Layer: trace.Manager, Dir: trace.Down, Name: "ConnectivityManager.requestNetwork",
		Source: source,
		Doc:    "An app asks for a network of some kind to be brought up and kept.",
	}
	traceUnregister = &trace.Point{
		Layer: trace.Manager, Dir: trace.Down, Name: "ConnectivityManager.unregisterNetworkCallback",
		Source: source,
		Doc:    "The app takes its callback back, and with it any request.",
	}
	traceReport = &trace.Point{
		Layer: trace.Manager, Dir: trace.Down, Name: "ConnectivityManager.reportNetworkConnectivity",
		Source: source,
		Doc:    "An app says whether the network has just worked for it.",
	}
	traceStartPortalApp = &trace.Point{
		Layer: trace.Manager, Dir: trace.Down, Name: "ConnectivityManager.startCaptivePortalApp",
		Source: source,
		Doc:    "The user taps \"Sign in to Wi-Fi network\".",
	}
	traceReevaluate = &trace.Point{
		Layer: trace.Manager, Dir: trace.Down, Name: "CaptivePortal.reevaluateNetwork",
		Source: "packages/modules/Connectivity: framework/src/android/net/CaptivePortal.java",
		Doc:    "The sign-in app has loaded a page, and asks whether the portal has let the phone through.",
	}
	traceAvailable = &trace.Point{
		Layer: trace.Manager, Dir: trace.Up, Name: "NetworkCallback.onAvailable",
		Source: source,
		Doc:    "The app hears of a network that it can use. That does not yet mean internet.",
	}
	traceCapabilities = &trace.Point{
		Layer: trace.Manager, Dir: trace.Up, Name: "NetworkCallback.onCapabilitiesChanged",
		Source: source,
		Doc:    "The app hears what the network is good for. VALIDATED means that it reaches the internet.",
	}
	traceLink = &trace.Point{
		Layer: trace.Manager, Dir: trace.Up, Name: "NetworkCallback.onLinkPropertiesChanged", Minor: true,
		Source: source,
		Doc:    "The app hears the network's address, gateway and name servers.",
	}
	traceLost = &trace.Point{
		Layer: trace.Manager, Dir: trace.Up, Name: "NetworkCallback.onLost",
		Source: source,
		Doc:    "The app hears that the network is gone, or no longer fits.",
	}
	traceUnavailable = &trace.Point{
		Layer: trace.Manager, Dir: trace.Up, Name: "NetworkCallback.onUnavailable",
		Source: source,
		Doc:    "The app hears that its request is over, without a network.",
	}
)
