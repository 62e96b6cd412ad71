package wifiservice

import (
	"io"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/activity"
	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/glance"
	"github.com/wifistack/wifistack/service"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/scanning"
	"github.com/wifistack/wifistack/service/wifiservice/candidates"
	"github.com/wifistack/wifistack/service/wifiservice/internal/blocklist"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configmanager"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configstore"
	"github.com/wifistack/wifistack/service/wifiservice/internal/connectivity"
	"github.com/wifistack/wifistack/service/wifiservice/internal/factory"
	"github.com/wifistack/wifistack/service/wifiservice/internal/locks"
	"github.com/wifistack/wifistack/service/wifiservice/internal/scorecard"
	"github.com/wifistack/wifistack/service/wifiservice/internal/selector"
	"github.com/wifistack/wifistack/service/wifiservice/internal/suggestions"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/clientmode"
	"github.com/wifistack/wifistack/statemachine/hsm"
	"github.com/wifistack/wifistack/statemachine/warden"
)

// Warden is what the service needs of [warden.Warden], which documents the methods.
type Warden interface {
	SetToggles(warden.Toggles)
	SetScreenOn(bool)
	Restart(why string)
	Scanner() scanning.Wificond
	SetCountryCode(dot11.Country) error
	SetMaxTxPower(limit dot11.DBm) error
	SetPowerSave(allowed bool) error
	SetLowLatencyMode(enable bool) error

	Status() clientmode.Status
	StartConnectToNetwork(clientmode.Target) error
	StartRoamToNetwork(wifi.NetworkID, dot11.MAC) error
	Disconnect(id wifi.NetworkID, why string) error
	Reassociate() error
	RemoveNetworkCachedData(wifi.NetworkID)

	StartSoftAP(warden.Hotspot)
	StopSoftAP()
	UpdateSoftAPConfiguration(wifi.SoftAPConfiguration)

	Dump(io.Writer)
}

// Config is what the service stands on.
type Config struct {
	// StartWarden starts the layer below, which runs in loop and reports to the listener.
	StartWarden func(loop *sim.Loop, listener warden.Listener) Warden
	Broadcasts  service.Broadcaster
	Permissions *permission.Table
	// Connectivity hears of each link, says whether it reaches the internet, and brings apps' requests.
	Connectivity aidl.Registry
	// Settings outlive the service, so that a new system_server carries on where the old one died.
	Settings *Settings
	// Scorer, if set, rates the networks in range in place of ThroughputScorer.
	Scorer candidates.Scorer
}

// Service is WifiServiceImpl. It implements [wifi.Manager] and the optional interfaces beside it.
type Service struct {
	ipc  *binder.Process
	proc *sim.Process
	// loop is the Wi-Fi thread. All that follows belongs to it, though a Binder thread may look.
	loop        *sim.Loop
	log         *zap.Logger
	broadcasts  service.Broadcaster
	permissions *permission.Table
	settings    *Settings
	registry    aidl.Registry

	warden       Warden
	scanner      *scanning.Service
	scans        *scanning.RequestProxy
	networks     *configmanager.Manager
	connectivity *connectivity.Manager
	suggestions  *suggestions.Manager
	factory      *factory.Factory
	provider     *factory.Provider
	locks        *locks.Manager

	client client
	// failures are only for onlookers.
	failures map[wifi.NetworkID]glance.Failure
	// agent is nil without a link.
	agent     *networkAgent
	tethering tethering
	localOnly localOnly
	// shellRequests last from one command to the next.
	shellRequests []shellRequest
}

// New returns a running service. [wifi.NewStub] makes it an object that servicemanager can publish.
func New(ipc *binder.Process, config Config) *Service {
	p := ipc.Owner()
	s := &Service{
		ipc: ipc, proc: p, loop: p.NewLoop(), log: p.Logger("WifiService"),
		broadcasts: config.Broadcasts, permissions: config.Permissions, settings: config.Settings,
		registry:  config.Connectivity,
		client:    newClient(),
		failures:  map[wifi.NetworkID]glance.Failure{},
		tethering: tethering{store: configstore.NewSoftAP(p), state: wifi.APDisabled},
		localOnly: localOnly{state: wifi.APDisabled},
	}
	// The sticky broadcast is there from the start, even if Wi-Fi stays off.
	reports{s}.OnWifiStateChanged(wifi.StateDisabled, wifi.StateDisabled)
	s.warden = config.StartWarden(s.loop, reports{s})
	s.startScanning()
	s.startDeciding(config.Scorer)
	s.loop.Post(s.checkAndStartWifi)
	p.Go("WifiHandlerThread", s.loop.Serve)
	return s
}

// startDeciding is WifiInjector's constructor.
func (s *Service) startDeciding(scorer candidates.Scorer) {
	card := scorecard.New(s.proc)
	blocked := blocklist.New(s.proc, card)
	s.networks = configmanager.New(s.proc, s.loop, blocked, s.permissions)
	s.networks.AddOnNetworkUpdateListener(networkUpdates{s: s})
	s.warn("read the saved networks", s.networks.LoadFromStore())
	s.suggestions = suggestions.New(s.proc, suggestions.Config{
		Networks: s.networks, Permissions: s.permissions, Connection: automatic{s}, Broadcasts: s.broadcasts,
		OnChanged: func() { s.connectivity.HandleNetworksChanged() },
	})
	s.connectivity = connectivity.New(s.proc, s.loop, connectivity.Config{
		Networks: s.networks, Blocklist: blocked, Card: card, Suggestions: s.suggestions, Scanner: s.scanner,
		Client:  automatic{s},
		Radio:   func() selector.Radio { return s.client.radio },
		Scorer:  scorer,
		Recover: func() { s.warden.Restart("Last Resort Watchdog") },
	})
	s.factory = factory.New(s.proc, s.loop, factory.Config{
		Networks: s.networks, Permissions: s.permissions, Connection: automatic{s}, Scanner: s.scanner,
		AutoJoin: s.connectivity, Broadcasts: s.broadcasts,
	})
	s.provider = factory.NewProvider(s.factory, s.registry)
	s.locks = locks.New(s.proc, s.loop, s.warden, s.permissions)
}

// checkAndStartWifi acts on the settings, once the system has booted.
func (s *Service) checkAndStartWifi() {
	s.networks.IncrementNumRebootsSinceLastUse()
	s.warn("set the country", s.warden.SetCountryCode(s.settings.Country))
	if limit := s.settings.maxTxPower; limit != nil {
		s.warn("limit the transmit power", s.warden.SetMaxTxPower(*limit))
	}
	s.setScreenOn(s.broadcasts.ScreenOn())
	s.broadcasts.Listen(s.onReceive,
		activity.ActionScreenOn, activity.ActionScreenOff, activity.ActionAirplaneModeChanged)
	s.permissions.OnLocationChanged(func() { s.loop.Post(s.onLocationChanged) })
	s.permissions.OnImportanceChanged(func(sim.UID) { s.loop.Post(s.locks.OnImportanceChanged) })
	s.applyToggles()
}

func (s *Service) onReceive(intent activity.Intent) {
	s.loop.Post(func() {
		if intent.Action == activity.ActionAirplaneModeChanged {
			s.applyToggles()
		} else {
			s.setScreenOn(intent.Action == activity.ActionScreenOn)
		}
	})
}

func (s *Service) onLocationChanged() {
	if s.settings.ScanAlwaysAvailable {
		s.applyToggles()
	}
}

func (s *Service) setScreenOn(on bool) {
	s.warden.SetScreenOn(on)
	followers := []func(bool){s.connectivity.HandleScreenStateChanged, s.locks.SetScreenOn, s.factory.SetScreenOn}
	for tell := range causal.Each(s.proc, followers) {
		tell(on)
	}
}

// Shutdown writes what has waited to be stored. The phone calls it before it reboots.
func (s *Service) Shutdown() { s.warn("store the networks", s.networks.SaveToStore()) }

// warn is for a failure that leaves nothing else to be done.
func (s *Service) warn(action string, err error) {
	if err != nil {
		s.log.Warn("Failed to "+action, zap.Error(err))
	}
}

// call is WifiThreadRunner.call: a Binder thread has the Wi-Fi thread do the work, and waits for it.
func call[T any](s *Service, work func() (T, error)) (T, error) {
	type result struct {
		value T
		err   error
	}
	var reply hsm.Reply[result]
	s.loop.Post(func() {
		value, err := work()
		reply.Send(result{value, err})
	})
	r, _ := reply.Wait(s.proc, sim.Forever)
	return r.value, r.err
}

// run is call for work without a result.
func (s *Service) run(work func() error) error {
	_, err := call(s, func() (struct{}, error) { return struct{}{}, work() })
	return err
}

// drain has a Binder thread wait for what the Wi-Fi thread has been given, the state machines' messages included.
func (s *Service) drain() { _ = s.run(func() error { return nil }) }
