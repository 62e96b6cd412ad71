package manager

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/manager/app"
)

// SoftAPConfiguration returns all that Android 15 has stored about the hotspot.
func (m *Manager) SoftAPConfiguration() (wifi.SoftAPConfiguration, error) {
	return ask(m, wifi.Proxy.SoftAPConfiguration)
}

// SetSoftAPConfiguration stores the settings. A hotspot that is on takes those that need no restart: the limit on
// clients, their lists and the timeout.
func (m *Manager) SetSoftAPConfiguration(config wifi.SoftAPConfiguration) error {
	return m.tell(func(s wifi.Proxy) error { return s.SetSoftAPConfiguration(config) })
}

// StartTetheredHotspot starts Android 15's hotspot, with the stored settings if config is nil. It returns at once,
// and WIFI_AP_STATE_CHANGED reports the progress. [Manager.StopHotspot] stops it.
func (m *Manager) StartTetheredHotspot(config *wifi.SoftAPConfiguration) error {
	m.ctx.Process().Trace(traceStartTetheredHotspot, "")
	return m.tell(func(s wifi.Proxy) error { return s.StartTetheredHotspot(config) })
}

// StartSoftAP is [Manager.StartHotspot] with all of Android 15's settings. It stores them.
func (m *Manager) StartSoftAP(config wifi.SoftAPConfiguration, timeout time.Duration) error {
	err := config.Validate()
	if err == nil {
		m.aside(func() { err = m.SetSoftAPConfiguration(config) })
	}
	if err != nil {
		return err
	}
	on, err := m.hotspotIsOn()
	if on {
		err = m.StopHotspot(timeout)
	}
	if err != nil {
		return err
	}
	return m.awaitHotspot(config.SSID, timeout, func() error { return m.StartTetheredHotspot(&config) })
}

// SoftAPInfo describes Android 15's hotspot. It is the zero value while that is off.
func (m *Manager) SoftAPInfo() (wifi.SoftAPInfo, error) { return ask(m, wifi.Proxy.SoftAPInfo) }

// SoftAPClients returns the stations that have joined Android 15's hotspot.
func (m *Manager) SoftAPClients() ([]dot11.MAC, error) { return ask(m, wifi.Proxy.SoftAPClients) }

// SoftAPCallback is WifiManager.SoftApCallback. Its functions run on the app's main thread, and any may be nil.
type SoftAPCallback struct {
	// OnStateChanged has a failure that means something only for [wifi.APFailed].
	OnStateChanged            func(wifi.APState, wifi.StartFailure)
	OnInfoChanged             func(wifi.SoftAPInfo)
	OnConnectedClientsChanged func([]dot11.MAC)
	OnBlockedClientConnecting func(dot11.MAC, wifi.BlockReason)
}

// RegisterSoftAPCallback tells callback how Android 15's hotspot is, and then of each change, until unregister is
// called or system_server dies. It needs NETWORK_SETTINGS.
func (m *Manager) RegisterSoftAPCallback(callback SoftAPCallback) (unregister func(), err error) {
	listener := &softAPListener{ctx: m.ctx, callback: callback}
	stub := wifi.NewSoftAPCallbackStub(m.ctx.Binder(), listener)
	err = m.tell(func(s wifi.Proxy) error { return s.RegisterSoftAPCallback(stub) })
	if err != nil {
		return nil, err
	}
	return func() {
		listener.callback = SoftAPCallback{} // for the calls that are on their way
		// A dead service has already forgotten it.
		_ = m.tell(func(s wifi.Proxy) error { return s.UnregisterSoftAPCallback(stub) })
	}, nil
}

// softAPListener is WifiManager.SoftApCallbackProxy: it works out what has changed.
type softAPListener struct {
	ctx      *app.Context
	callback SoftAPCallback
	told     bool // of the info and the clients, at least once
	info     wifi.SoftAPInfo
	clients  []dot11.MAC
}

func (l *softAPListener) OnStateChanged(state wifi.APState, failure wifi.StartFailure) error {
	l.ctx.Post(func() {
		if l.callback.OnStateChanged != nil {
			l.callback.OnStateChanged(state, failure)
		}
	})
	return nil
}

func (l *softAPListener) OnConnectedClientsOrInfoChanged(info wifi.SoftAPInfo, clients []dot11.MAC) error {
	newInfo, newClients := !l.told || info != l.info, !l.told || !slices.Equal(clients, l.clients)
	l.told, l.info, l.clients = true, info, slices.Clone(clients)
	l.ctx.Post(func() {
		if newInfo && l.callback.OnInfoChanged != nil {
			l.callback.OnInfoChanged(info)
		}
		if newClients && l.callback.OnConnectedClientsChanged != nil {
			l.callback.OnConnectedClientsChanged(clients)
		}
	})
	return nil
}

func (l *softAPListener) OnBlockedClientConnecting(client dot11.MAC, reason wifi.BlockReason) error {
	l.ctx.Post(func() {
		if l.callback.OnBlockedClientConnecting != nil {
			l.callback.OnBlockedClientConnecting(client, reason)
		}
	})
	return nil
}
