package binder

import "github.com/wifistack/wifistack/sim/trace"

const source = "linux: drivers/android/binder.c"

var (
	pointTransaction = &trace.Point{
		Layer: trace.Binder, Dir: trace.Within, Name: "binder_transaction", Source: source, Minor: true,
		Doc: "The driver finds the process behind the handle, copies the Parcel into its buffer and stamps the call " +
			"with the sender's uid. Objects in the Parcel become handles of the receiver.",
	}
	pointReply = &trace.Point{
		Layer: trace.Binder, Dir: trace.Up, Name: "binder_transaction", Source: source, Minor: true,
		Doc: "A reply takes the same way as a call, but needs no handle: the driver knows which thread waits for it.",
	}
	pointRefForNode = &trace.Point{
		Layer: trace.Binder, Dir: trace.Within, Name: "binder_get_ref_for_node", Source: source, Minor: true,
		Doc: "The Parcel names an object that lives in another process than the receiver. The driver finds or makes " +
			"the receiver's own handle for it, and writes that into the copy.",
	}
	pointRead = &trace.Point{
		Layer: trace.Binder, Dir: trace.Within, Name: "binder_thread_read", Source: source, Minor: true,
		Doc: "A thread of the receiving process wakes in the driver, and takes the oldest work off its to-do list.",
	}
	pointReadReply = &trace.Point{
		Layer: trace.Binder, Dir: trace.Up, Name: "binder_thread_read", Source: source, Minor: true,
		Doc: "The thread that made the call has slept in the driver since. It wakes with the reply.",
	}
	pointDeath = &trace.Point{
		Layer: trace.Binder, Dir: trace.Up, Name: "binder_node_release", Source: source, Minor: true,
		Doc: "A process has ended, which closed its /dev/binder. " +
			"The driver queues a death notice for each process that asked for one.",
	}
)
