package wificond

import (
	"errors"
	"fmt"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/wificond"
	"github.com/wifistack/wifistack/binder/servicemanager"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
)

// Why a call of a [Manager] can fail.
var (
	ErrNotSetUp = errors.New("the interface is not set up for scanning")
	ErrNoLink   = errors.New("the interface is not associated")
)

// Manager is WifiNl80211Manager: system_server's side of wificond, for one
// interface. Its methods wait for wificond, and for its restart if it has died.
type Manager struct {
	ipc      *binder.Process
	iface    string
	turn     sim.Mutex
	listener aidl.Listener
	session  *session
}

// session is what one life of wificond has handed out.
type session struct {
	daemon   aidl.Proxy
	client   aidl.ClientInterfaceProxy
	scanner  aidl.ScannerProxy
	death    *binder.DeathLink
	listener aidl.Listener // nil once released
}

// NewManager returns a manager that has not contacted wificond yet.
func NewManager(ipc *binder.Process, iface string) *Manager { return &Manager{ipc: ipc, iface: iface} }

// SetUp claims the interface and subscribes listener. If that fails, or wificond
// dies later, the next call of another method tries again.
func (m *Manager) SetUp(listener aidl.Listener) error {
	m.TearDown()
	m.listener = listener
	return m.with(func(*session) error { return nil })
}

// TearDown gives the interface up, which ends any scan.
func (m *Manager) TearDown() {
	_ = m.TearDownClientInterface() // a dead wificond has nothing to tear down
}

// TearDownClientInterface is TearDown that also tells whether wificond answered.
func (m *Manager) TearDownClientInterface() error {
	m.ipc.Owner().Scheduler().Lock(&m.turn, "wificond")
	defer m.turn.Unlock()
	s := m.session
	m.listener, m.session = nil, nil
	if s == nil {
		return nil
	}
	s.listener = nil
	_, err := s.daemon.TearDownClientInterface(m.iface)
	s.release()
	return err
}

func (m *Manager) with(call func(*session) error) error {
	m.ipc.Owner().Scheduler().Lock(&m.turn, "wificond")
	defer m.turn.Unlock()
	if m.listener == nil {
		return ErrNotSetUp
	}
	if m.session == nil {
		s := &session{listener: m.listener}
		if err := m.open(s); err != nil {
			s.release()
			return fmt.Errorf("set up %s in wificond: %w", m.iface, err)
		}
		m.session = s
	}
	return call(m.session)
}

func (m *Manager) open(s *session) (err error) {
	m.ipc.Owner().Trace(traceSetUp, "%s", m.iface)
	// One round of GetService ends just before init's longest wait to restart a service does.
	for range 2 {
		s.daemon.Binder, err = servicemanager.GetService(m.ipc, aidl.ServiceName)
		if err == nil {
			break
		}
	}
	if err != nil {
		return err
	}
	s.death, err = s.daemon.LinkToDeath(func() { m.died(s) })
	if err != nil {
		return err
	}
	s.client.Binder, err = s.daemon.CreateClientInterface(m.iface)
	if err != nil {
		return err
	}
	s.scanner.Binder, err = s.client.GetWifiScannerImpl()
	if err != nil {
		return err
	}
	return errors.Join(
		s.scanner.SubscribeScanEvents(aidl.NewScanEventStub(m.ipc, s)),
		s.scanner.SubscribePnoScanEvents(aidl.NewPnoScanEventStub(m.ipc, s)),
	)
}

// forward drops a callback that was on its way when the session ended.
func (s *session) forward(callback func(aidl.Listener) error) error {
	if s.listener == nil {
		return nil
	}
	return callback(s.listener)
}

func (s *session) OnScanResultReady() error { return s.forward(aidl.Listener.OnScanResultReady) }
func (s *session) OnScanFailed() error      { return s.forward(aidl.Listener.OnScanFailed) }
func (s *session) OnPnoNetworkFound() error { return s.forward(aidl.Listener.OnPnoNetworkFound) }
func (s *session) OnPnoScanFailed() error   { return s.forward(aidl.Listener.OnPnoScanFailed) }

func (m *Manager) died(s *session) {
	m.ipc.Owner().Scheduler().Lock(&m.turn, "wificond")
	defer m.turn.Unlock()
	if m.session == s {
		m.ipc.Owner().Logger("WifiNl80211Manager").Error("Wificond died!")
		m.ipc.Owner().Trace(traceDied, "%s", m.iface)
		m.session = nil
		s.release()
		m.listener.OnWificondDied()
	}
}

func (s *session) release() {
	s.listener = nil
	s.death.Unlink()
	for _, reference := range []binder.Binder{s.scanner.Binder, s.client.Binder, s.daemon.Binder} {
		if reference != nil {
			reference.Release()
		}
	}
}

// ask is [Manager.with] for a call that has a result.
func ask[T any](m *Manager, call func(*session) (T, error)) (result T, err error) {
	err = m.with(func(s *session) (err error) {
		result, err = call(s)
		return err
	})
	return result, err
}

// StartScan begins a scan, whose outcome the listener hears.
func (m *Manager) StartScan(settings aidl.SingleScanSettings) error {
	return m.with(func(s *session) error {
		m.ipc.Owner().Trace(traceManagerScan, "%s", m.iface)
		return s.scanner.Scan(settings)
	})
}

// AbortScan makes the scan under way fail.
func (m *Manager) AbortScan() error {
	return m.with(func(s *session) error { return s.scanner.AbortScan() })
}

// MaxSSIDsPerScan returns how many names one scan can ask for, with the wildcard.
func (m *Manager) MaxSSIDsPerScan() (int, error) {
	return ask(m, func(s *session) (int, error) { return s.scanner.GetMaxSsidsPerScan() })
}

// ScanResults returns the kernel's BSS table.
func (m *Manager) ScanResults() ([]aidl.NativeScanResult, error) {
	return ask(m, func(s *session) ([]aidl.NativeScanResult, error) { return s.scanner.GetScanResults() })
}

// StartPNOScan has the driver look for networks by itself, in place of any earlier such scan.
func (m *Manager) StartPNOScan(settings aidl.PnoSettings) error {
	return m.with(func(s *session) error { return s.scanner.StartPnoScan(settings) })
}

// StopPNOScan undoes StartPNOScan.
func (m *Manager) StopPNOScan() error {
	return m.with(func(s *session) error { return s.scanner.StopPnoScan() })
}

// PNOScanResults returns the kernel's BSS table after a match.
func (m *Manager) PNOScanResults() ([]aidl.NativeScanResult, error) {
	return ask(m, func(s *session) ([]aidl.NativeScanResult, error) { return s.scanner.GetPnoScanResults() })
}

// Signal describes the current link.
type Signal struct {
	RSSI           dot11.DBm
	TxRate, RxRate int // Mbit/s
	Freq           dot11.Freq
}

// SignalPoll measures the current link.
func (m *Manager) SignalPoll() (Signal, error) {
	v, err := m.linkNumbers(aidl.ClientInterfaceProxy.SignalPoll, 4)
	if err != nil {
		return Signal{}, err
	}
	return Signal{RSSI: dot11.DBm(v[0]), TxRate: int(v[1]), Freq: dot11.Freq(v[2]), RxRate: int(v[3])}, nil
}

// PacketCounters returns how many frames the current link has sent, and failed to.
func (m *Manager) PacketCounters() (sent, failed int, err error) {
	v, err := m.linkNumbers(aidl.ClientInterfaceProxy.GetPacketCounters, 2)
	if err != nil {
		return 0, 0, err
	}
	return int(v[0]), int(v[1]), nil
}

func (m *Manager) linkNumbers(call func(aidl.ClientInterfaceProxy) ([]int32, error), count int) ([]int32, error) {
	values, err := ask(m, func(s *session) ([]int32, error) { return call(s.client) })
	if err == nil && len(values) < count {
		err = ErrNoLink
	}
	return values, err
}
