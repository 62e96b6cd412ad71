package hsm

import "github.com/wifistack/wifistack/sim/trace"

const source = "frameworks/base: core/java/com/android/internal/util/StateMachine.java"

var (
	pointSend = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Within, Name: "StateMachine.sendMessage", Source: source, Minor: true,
		Doc: "The message joins the back of the machine's queue. The sender's thread goes on, " +
			"and the machine's own takes over from here.",
	}
	pointProcess = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Within, Name: "StateMachine.processMsg", Source: source, Minor: true,
		Doc: "The machine takes the next message from its queue and offers it to the current state, " +
			"then to that state's parents until one handles it.",
	}
	pointStart = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Within, Name: "StateMachine.start", Source: source, Minor: true,
		Doc: "A machine is made for as long as it is needed. It begins by entering its initial state.",
	}
	pointQuit = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Within, Name: "StateMachine.quitNow", Source: source, Minor: true,
		Doc: "The machine's work is over. It leaves every state that it is in, and handles no more messages.",
	}
	pointTransition = &trace.Point{
		Layer: trace.StateMachine, Dir: trace.Within, Name: "StateMachine.transitionTo", Source: source,
		Doc: "The machine leaves states up to the nearest common parent and enters states down to the new one. " +
			"Messages that it had put off are then tried again.",
	}
)
