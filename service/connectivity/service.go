// Package connectivity is ConnectivityService: it keeps the list of the phone's networks, has each one checked for the
// internet, picks the default, and tells the apps that have asked.
//
// It models ConnectivityService.java in packages/modules/Connectivity, on a phone whose only bearer is Wi-Fi with one
// link at a time. So no network lingers, and there are no scores, VPNs, proxies, routing tables or blocked apps. As in
// a build that avoids bad Wi-Fi, which is the default, losing the internet shows no notification. A notification is a
// line in the log, the trace and the dump. A call is served on the thread that it arrives on.
package connectivity

import (
	"fmt"
	"slices"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/activity"
	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/service/connectivity/internal/monitor"
	"github.com/wifistack/wifistack/service/connectivity/probe"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

const (
	name         = "ConnectivityService"
	firstNetwork = 100
	lastNetwork  = 0xffff - 0x400
)

// Broadcaster is what the service needs of ActivityManagerService.
type Broadcaster interface {
	Send(intent activity.Intent, required permission.Name)
	SendSticky(intent activity.Intent)
}

// Config connects a [Service] to the phone. Every field is needed.
type Config struct {
	Broadcasts  Broadcaster
	Permissions *permission.Table
	Prober      probe.Prober
}

// Service is ConnectivityService. None of its methods waits.
type Service struct {
	ipc    *binder.Process
	proc   *sim.Process
	config Config
	log    *zap.Logger
	loop   *sim.Loop // see thread

	networks    []*network // oldest first, connected or not
	active      *network   // the default, or nil
	lastNetwork aidl.Network
	logs        []validationLog

	requests     []*request // oldest first
	lastRequest  aidl.RequestID
	provider     aidl.Provider
	providerLoop *sim.Loop
}

var (
	_ aidl.Manager  = (*Service)(nil)
	_ aidl.Registry = (*Service)(nil)
)

// New returns a service of process ipc, with no networks.
func New(ipc *binder.Process, config Config) *Service {
	proc := ipc.Owner()
	return &Service{ipc: ipc, proc: proc, config: config, log: proc.Logger(name), lastNetwork: lastNetwork}
}

// Diagram returns NetworkMonitor's states, for drawing.
func Diagram() hsm.Diagram { return monitor.Tree().Diagram() }

// thread returns the loop of the timers and the monitors. A phone that never connects has none.
func (s *Service) thread() *sim.Loop {
	if s.loop == nil {
		s.loop = s.proc.NewLoop()
		s.proc.Go("ConnectivityServiceThread", s.loop.Serve)
	}
	return s.loop
}

func (s *Service) note(point *trace.Point, format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	s.log.Info(text)
	s.proc.Trace(point, "%s", text)
}

// find returns the connected network with that number, or nil.
func (s *Service) find(id aidl.Network) *network {
	if at := slices.IndexFunc(s.networks, func(n *network) bool { return n.id == id && n.connected() }); at >= 0 {
		return s.networks[at]
	}
	return nil
}

// OnDNSEvent tells of a lookup by any process of the phone's. Five timeouts in a row cast doubt on the default network.
func (s *Service) OnDNSEvent(timedOut bool) {
	if s.active != nil {
		s.active.monitor.DNSEvent(timedOut)
	}
}
