package monitor

import "github.com/wifistack/wifistack/sim/trace"

const source = "packages/modules/NetworkStack: src/com/android/server/connectivity/NetworkMonitor.java"

var (
	traceRound = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Down, Name: "NetworkMonitor.isCaptivePortal", Source: source,
		Doc: "An address does not mean internet. The phone asks for a page whose answer it knows, to see who replies.",
	}
	traceDNS = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Up, Name: "NetworkMonitor.sendDnsProbe", Source: source,
		Minor: true,
		Doc:   "The probe's host has been looked up. If that failed, the probe cannot be sent.",
	}
	traceProbe = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Up, Name: "NetworkMonitor.sendHttpProbe", Source: source,
		Doc: "A probe is over. 204 is the real server's answer; a redirect or a page is a portal's.",
	}
	traceAPI = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Up, Name: "HttpProbe.sendCapportApiProbe", Source: source,
		Doc: "DHCP has named a portal's API, which says outright whether the user must sign in.",
	}
	traceSkipped = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Up, Name: "NetworkMonitor.validationLog", Source: source,
		Doc: "The network counts as validated without a probe: it is not meant for the internet, or the user said so.",
	}
	traceForced = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Down, Name: "NetworkMonitor.forceReevaluation", Source: source,
		Doc: "There is reason to doubt the last verdict, so the probes start again.",
	}
	traceIgnored = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Down, Source: source, Minor: true,
		Name: "EvaluatingState.shouldAcceptForceRevalidation",
		Doc:  "The first rounds come quickly anyway, so an app cannot start them again.",
	}
	traceBackOff = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Down, Name: "WaitingForNextProbeState.scheduleNextProbe", Source: source,
		Doc: "The phone will try again. The wait doubles each time, from a second up to ten minutes.",
	}
	traceStall = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Up, Name: "ValidatedState.evaluateDataStall", Source: source,
		Doc: "Lookups keep timing out on a network that had internet, so it is checked again.",
	}
)
