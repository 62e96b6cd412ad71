package connectivity

import "github.com/wifistack/wifistack/sim/trace"

const (
	source              = "packages/modules/Connectivity: service/src/com/android/server/ConnectivityService.java"
	sourceNotifications = "packages/modules/Connectivity: " +
		"service/src/com/android/server/connectivity/NetworkNotificationManager.java"
)

var (
	traceRegisterAgent = &trace.Point{
		Layer: trace.Service, Dir: trace.Up, Source: source, Minor: true,
		Name: "ConnectivityService.registerNetworkAgent",
		Doc:  "Wi-Fi announces a link that is coming up. It gets a number, but no app sees it yet.",
	}
	traceConnected = &trace.Point{
		Layer: trace.Service, Dir: trace.Up, Source: source,
		Name: "ConnectivityService.updateNetworkInfo",
		Doc:  "The link has its address. Apps may use it now, while the phone checks it for the internet.",
	}
	traceDisconnected = &trace.Point{
		Layer: trace.Service, Dir: trace.Up, Source: source,
		Name: "ConnectivityService.disconnectAndDestroyNetwork",
		Doc:  "The network is gone, and the apps that had it are told.",
	}
	traceTearDown = &trace.Point{
		Layer: trace.Service, Dir: trace.Down, Source: source,
		Name: "ConnectivityService.teardownUnneededNetwork",
		Doc:  "Nobody wants the network, so Wi-Fi is told to leave it.",
	}
	traceCapabilities = &trace.Point{
		Layer: trace.Service, Dir: trace.Up, Source: source, Minor: true,
		Name: "ConnectivityService.updateCapabilities",
		Doc:  "What the network is good for has changed.",
	}
	traceDefault = &trace.Point{
		Layer: trace.Service, Dir: trace.Up, Source: source, Minor: true,
		Name: "ConnectivityService.makeDefault",
		Doc:  "The default network is the one that apps' traffic takes.",
	}
	traceTested = &trace.Point{
		Layer: trace.Service, Dir: trace.Up, Source: source,
		Name: "ConnectivityService.handleNetworkTested",
		Doc:  "The verdict of a round of probes: internet, a portal, or nothing. Wi-Fi and the apps hear of it.",
	}
	tracePrompt = &trace.Point{
		Layer: trace.Service, Dir: trace.Up, Source: source,
		Name: "ConnectivityService.handleInitialEvaluationTimeout",
		Doc:  "The network has not reached the internet in time, so the user is asked whether to stay.",
	}
	traceNotification = &trace.Point{
		Layer: trace.Service, Dir: trace.Up, Source: sourceNotifications,
		Name: "NetworkNotificationManager.showNotification",
		Doc:  "A phone would now show this notification.",
	}
	traceClearNotification = &trace.Point{
		Layer: trace.Service, Dir: trace.Up, Source: sourceNotifications, Minor: true,
		Name: "NetworkNotificationManager.clearNotification",
		Doc:  "The notification no longer applies.",
	}
	traceStartApp = &trace.Point{
		Layer: trace.Service, Dir: trace.Up, Source: source,
		Name: "ConnectivityService.startCaptivePortalAppInternal",
		Doc:  "The sign-in app is opened at the portal's page.",
	}
	traceAppResponse = &trace.Point{
		Layer: trace.Service, Dir: trace.Down, Source: source,
		Name: "CaptivePortalImpl.appResponse",
		Doc:  "The sign-in app has closed, and says why.",
	}
	traceReport = &trace.Point{
		Layer: trace.Service, Dir: trace.Down, Source: source,
		Name: "ConnectivityService.handleReportNetworkConnectivity",
		Doc:  "An app's experience differs from the last verdict, so the network is to be checked again.",
	}
	traceAcceptUnvalidated = &trace.Point{
		Layer: trace.Service, Dir: trace.Down, Source: source,
		Name: "ConnectivityService.handleSetAcceptUnvalidated",
		Doc:  "The user says whether to stay on a network without internet.",
	}
	traceAcceptPartial = &trace.Point{
		Layer: trace.Service, Dir: trace.Down, Source: source,
		Name: "ConnectivityService.handleSetAcceptPartialConnectivity",
		Doc:  "The user says whether to stay on a network that blocks HTTPS.",
	}
	traceRequest = &trace.Point{
		Layer: trace.Service, Dir: trace.Down, Source: source,
		Name: "ConnectivityService.handleRegisterNetworkRequest",
		Doc:  "An app's request is filed. One with a specifier is passed on to Wi-Fi.",
	}
	traceRelease = &trace.Point{
		Layer: trace.Service, Dir: trace.Down, Source: source,
		Name: "ConnectivityService.handleRemoveNetworkRequest",
		Doc:  "The request is over. A network that was up only for it will be left.",
	}
	traceCallback = &trace.Point{
		Layer: trace.Service, Dir: trace.Up, Source: source, Minor: true,
		Name: "ConnectivityService.callCallbackForRequest",
		Doc:  "An app is sent news of a network, without what it may not know.",
	}
)
