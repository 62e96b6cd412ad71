package binder

import (
	"cmp"

	"github.com/wifistack/wifistack/sim/trace"
)

const (
	libbinder     = "frameworks/native: libs/binder/"
	threadSource  = libbinder + "IPCThreadState.cpp"
	managerSource = "frameworks/native: cmds/servicemanager/"
)

// detail is a step that only a close reader needs.
func detail(dir trace.Direction, name, source, doc string) *trace.Point {
	return &trace.Point{Layer: trace.Binder, Dir: dir, Name: name, Source: source, Doc: doc, Minor: true}
}

// A call, in the process that makes it.
var (
	pointJavaTransact = detail(trace.Down, "BinderProxy.transact", "frameworks/base: core/java/android/os/Binder.java",
		"The generated proxy hands its Parcel and the method's number to the object that holds the handle. "+
			"In Android this crosses from Java to BpBinder::transact.")
	pointTransact = detail(trace.Down, "BpBinder::transact", libbinder+"BpBinder.cpp",
		"The proxy knows only its handle, and whether the object is known to be dead. "+
			"The thread's state does the rest.")
	pointSelf = detail(trace.Within, "IPCThreadState::self", threadSource,
		"Each thread has a state of its own. It knows which call the thread is serving, "+
			"so that a call back can return to the thread that waits.")
	pointThreadTransact = detail(trace.Down, "IPCThreadState::transact", threadSource,
		"A call has two halves: write the command, then wait for the driver's response.")
	pointWriteData = detail(trace.Down, "IPCThreadState::writeTransactionData", threadSource,
		"The Parcel becomes a command for the driver, with a list of where its objects lie. Nothing is sent yet.")
	pointWaitForResponse = detail(trace.Down, "IPCThreadState::waitForResponse", threadSource,
		"The thread talks with the driver until the reply comes, and serves any call back to it meanwhile.")
	pointTalk = detail(trace.Down, "IPCThreadState::talkWithDriver", threadSource,
		"One ioctl both writes the waiting command and reads what the driver has. The thread sleeps inside it.")
	pointPolled = detail(trace.Within, "IPCThreadState::handlePolledCommands", threadSource,
		"This daemon has no pool of Binder threads. Its one loop watches Binder beside its other descriptors, "+
			"as healthd's does with binder_event.")
)

// A reference that arrives in a Parcel.
var (
	pointContextObject = detail(trace.Within, "ProcessState::getContextObject", libbinder+"ProcessState.cpp",
		"No lookup can find servicemanager, so its handle is fixed. The first use makes the proxy, and pings it.")
	pointReadBinder = detail(trace.Up, "Parcel::readStrongBinder", libbinder+"Parcel.cpp",
		"The reader has come to an object. Only one that the driver has listed counts; other bytes cannot pose as one.")
	pointUnflatten = detail(trace.Up, "unflatten_binder", libbinder+"Parcel.cpp",
		"The driver has marked the object as one of this process, to be used directly, or as a handle to another's.")
	pointProxyForHandle = detail(trace.Within, "ProcessState::getStrongProxyForHandle", libbinder+"ProcessState.cpp",
		"A process has one proxy for each handle, so two references to one object are equal.")
	pointLookupHandle = detail(trace.Within, "ProcessState::lookupHandleLocked", libbinder+"ProcessState.cpp",
		"The process's table of handles is searched. Without an entry, a new proxy takes a reference in the driver.")
)

// library names the steps of a process that serves calls.
type library struct {
	executeStep, dispatchStep, replyStep *trace.Point
	linkStep, watchStep, diedStep        *trace.Point
}

// Everybody serves through libbinder, except servicemanager: it is plain C, with a small library of its own.
var (
	libbinderSteps = library{
		executeStep: pointExecute, dispatchStep: pointOnTransact, replyStep: pointSendReply,
		linkStep: pointLink, watchStep: pointRequestDeath, diedStep: pointDied,
	}
	contextManagerSteps = library{
		executeStep: pointParse, dispatchStep: pointHandler, replyStep: pointCReply,
		linkStep: pointCLink, watchStep: pointCWrite, diedStep: pointCDied,
	}

	pointExecute = detail(trace.Within, "IPCThreadState::executeCommand", threadSource,
		"The thread notes who is calling, as the driver vouches for it, and passes the call to the object.")
	pointOnTransact = detail(trace.Within, "onTransact", "frameworks/base: core/java/android/os/Binder.java",
		"The generated stub, such as IWifiManager.Stub, picks the method by its number, checks the interface's name "+
			"and unpacks the arguments.")
	pointSendReply = detail(trace.Up, "IPCThreadState::sendReply", threadSource,
		"The reply's Parcel goes to the driver, as the call's did.")
	pointLink = detail(trace.Down, "BpBinder::linkToDeath", libbinder+"BpBinder.cpp",
		"The holder of a proxy asks to be told when the object's process ends.")
	pointRequestDeath = detail(trace.Down, "IPCThreadState::requestDeathNotification", threadSource,
		"Only the first link on a proxy reaches the driver. The proxy passes the one notice on to all who linked.")
	pointDied = detail(trace.Up, "DeathRecipient::binderDied", "frameworks/native: include/binder/IBinder.h",
		"One of those who linked is told, and can drop what it kept of the dead service.")
	pointUnlink = detail(trace.Down, "BpBinder::unlinkToDeath", libbinder+"BpBinder.cpp",
		"The holder needs no notice any more. With the last link, the request is withdrawn from the driver.")

	pointParse = detail(trace.Within, "binder_parse", managerSource+"binder.c",
		"servicemanager's one thread has read a call from the driver, and wraps its data for the handler.")
	pointHandler = detail(trace.Within, "svcmgr_handler", managerSource+"service_manager.c",
		"servicemanager checks the interface's name, and picks one of its four requests by number.")
	pointCReply = detail(trace.Up, "binder_send_reply", managerSource+"binder.c",
		"The answer goes to the driver. A service in it is still one of servicemanager's own handles.")
	pointCLink = detail(trace.Down, "binder_link_to_death", managerSource+"binder.c",
		"servicemanager asks to hear of the death of each service, so that it hands out no dead ones.")
	pointCWrite = detail(trace.Down, "binder_write", managerSource+"binder.c",
		"The request goes to the driver in an ioctl that reads nothing.")
	pointCDied = detail(trace.Up, "svcinfo_death", managerSource+"service_manager.c",
		"servicemanager drops the dead service's handle. The name stays listed, but lookups miss.")
)

var (
	pointLocalCall = &trace.Point{
		Layer: trace.Binder, Dir: trace.Within, Name: "BBinder::transact", Source: libbinder + "Binder.cpp",
		Minor: true,
		Doc: "The object lives in the calling process, so the call skips the driver and runs on the caller's own " +
			"thread.",
	}
	pointObituary = &trace.Point{
		Layer: trace.Binder, Dir: trace.Up, Name: "BpBinder::sendObituary", Source: libbinder + "BpBinder.cpp",
		Doc: "The driver reports that the process behind a proxy has died. " +
			"Everyone who called linkToDeath is told, and further calls fail with DEAD_OBJECT.",
	}

	pingCall = newSignature(pingTransaction, trace.Point{
		Name: "IBinder.pingBinder", Source: libbinder + "BpBinder.cpp", Minor: true,
		Doc: "An empty call that every object answers, to see whether its process is there.",
	})
	interfaceCall = newSignature(interfaceTransaction, trace.Point{
		Name: "IBinder.getInterfaceDescriptor", Source: libbinder + "BpBinder.cpp", Minor: true,
		Doc: "Asks an object for the name of the interface that it implements.",
	})
	dumpCall = newSignature(dumpTransaction, trace.Point{
		Name: "IBinder.dump", Source: libbinder + "BpBinder.cpp",
		Doc: "Asks a service to describe its state as text. This is all that dumpsys does.",
	})
	rawCall = newSignature(0, trace.Point{Name: "IBinder.transact", Source: libbinder + "BpBinder.cpp"})
)

// newSignature completes a method's point, and derives that of its reply.
func newSignature(code Code, call trace.Point) signature {
	call.Layer, call.Dir = trace.Binder, cmp.Or(call.Dir, trace.Down)
	call.Source = cmp.Or(call.Source, threadSource)
	call.Doc = cmp.Or(call.Doc,
		"A proxy has packed the call into a Parcel, and the Binder driver carries it to the process that owns the "+
			"object.")
	replied := trace.Point{
		Layer: trace.Binder, Dir: trace.Up, Name: call.Name + " reply", Source: call.Source, Minor: true,
		Doc: "The stub has packed the result, or an exception, into a Parcel. " +
			"The driver wakes the thread that waits for it.",
	}
	if call.Dir == trace.Up {
		replied.Dir = trace.Down
	}
	return signature{code: code, call: call, replied: replied}
}

func rawSignature(code Code, flags Flags) *signature {
	s := rawCall
	s.code, s.flags = code, flags
	return &s
}
