package servicemanager

import "github.com/wifistack/wifistack/sim/trace"

const (
	clientSource = "frameworks/native: libs/binder/IServiceManager.cpp"
	daemonSource = "frameworks/native: cmds/servicemanager/service_manager.c"
)

var (
	pointDefault = &trace.Point{
		Layer: trace.Binder, Dir: trace.Down, Name: "defaultServiceManager", Source: clientSource, Minor: true,
		Doc: "Every lookup starts with the proxy of servicemanager, which a process makes once and keeps.",
	}
	pointGetService = &trace.Point{
		Layer: trace.Binder, Dir: trace.Down, Name: "BpServiceManager::getService", Source: clientSource, Minor: true,
		Doc: "The service may still be starting, and servicemanager never waits for one. " +
			"So the client asks up to five times, a second apart.",
	}
	pointFind = &trace.Point{
		Layer: trace.Binder, Dir: trace.Within, Name: "do_find_service", Source: daemonSource, Minor: true,
		Doc: "servicemanager looks the name up in its list. It holds a handle to each service, as any client would.",
	}
	pointAdd = &trace.Point{
		Layer: trace.Binder, Dir: trace.Within, Name: "do_add_service", Source: daemonSource, Minor: true,
		Doc: "servicemanager checks that the caller may use the name, and keeps the handle under it.",
	}
)
