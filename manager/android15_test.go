package manager_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/manager"
	"github.com/wifistack/wifistack/manager/app"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/servicetest"
	"github.com/wifistack/wifistack/sim"
)

// recorder has the optional interfaces. It notes each call, and keeps the latest object that it was given.
type recorder struct {
	wifi.Manager
	calls       []string
	object      binder.Binder
	onObject    func(binder.Binder) error
	suggestions []wifi.Suggestion
	refusal     error
	pending     *wifi.PendingRequest
	softAP      wifi.SoftAPConfiguration
}

func (r *recorder) note(call ...any) error {
	r.calls = append(r.calls, fmt.Sprintf("%v", call))
	return r.refusal
}

func (r *recorder) keep(object binder.Binder, call ...any) error {
	object.Acquire()
	r.object = object
	if r.onObject != nil {
		return r.onObject(object)
	}
	return r.note(call...)
}

func (r *recorder) AllowAutojoin(id wifi.NetworkID, on bool) error { return r.note("autojoin", id, on) }
func (r *recorder) AllowAutojoinGlobal(on bool) error              { return r.note("global", on) }
func (r *recorder) IsAutojoinGlobalAllowed() (bool, error)         { return true, nil }
func (r *recorder) DisableEphemeralNetwork(ssid dot11.SSID) error  { return r.note("leave", ssid) }
func (r *recorder) SetScanThrottleEnabled(on bool) error           { return r.note("throttle", on) }
func (r *recorder) IsScanThrottleEnabled() (bool, error)           { return true, nil }

func (r *recorder) AcquireWifiLock(b binder.Binder, mode wifi.LockMode, tag string) error {
	return r.keep(b, "acquire", mode, tag)
}
func (r *recorder) ReleaseWifiLock(b binder.Binder) error { return r.note("release", b == r.object) }

func (r *recorder) AddNetworkSuggestions(list []wifi.Suggestion) error {
	r.suggestions = list
	return r.refusal
}
func (r *recorder) RemoveNetworkSuggestions(list []wifi.Suggestion) error {
	return r.note("remove", list)
}
func (r *recorder) NetworkSuggestions() ([]wifi.Suggestion, error) { return r.suggestions, nil }
func (r *recorder) SuggestionApproval() (wifi.Approval, error)     { return wifi.ApprovalPending, nil }
func (r *recorder) SetSuggestionApproval(pkg string, yes bool) error {
	return r.note("approve", pkg, yes)
}

func (r *recorder) PendingNetworkRequest() (*wifi.PendingRequest, error) { return r.pending, r.refusal }
func (r *recorder) SelectRequestedNetwork(id wifi.RequestID, s dot11.SSID) error {
	return r.note("select", id, s)
}
func (r *recorder) RejectNetworkRequest(id wifi.RequestID) error { return r.note("reject", id) }

func (r *recorder) SoftAPConfiguration() (wifi.SoftAPConfiguration, error) { return r.softAP, nil }
func (r *recorder) SetSoftAPConfiguration(c wifi.SoftAPConfiguration) error {
	r.softAP = c
	return nil
}
func (r *recorder) StartTetheredHotspot(c *wifi.SoftAPConfiguration) error {
	return r.SetWifiApEnabled(&c.APConfiguration, true)
}
func (r *recorder) SoftAPInfo() (wifi.SoftAPInfo, error)         { return onAir, nil }
func (r *recorder) SoftAPClients() ([]dot11.MAC, error)          { return []dot11.MAC{laptop}, nil }
func (r *recorder) RegisterSoftAPCallback(b binder.Binder) error { return r.keep(b, "register") }
func (r *recorder) UnregisterSoftAPCallback(b binder.Binder) error {
	return r.note("unregister", b == r.object)
}
func (r *recorder) StartLocalOnlyHotspot(b binder.Binder) error { return r.keep(b, "start") }
func (r *recorder) StopLocalOnlyHotspot(b binder.Binder) error  { return r.note("stop", b == r.object) }

var (
	laptop = dot11.MAC{2, 0, 0, 0, 0, 7}
	onAir  = wifi.SoftAPInfo{
		BSSID: dot11.MAC{2, 1}, Frequency: 5180, Width: dot11.Width80, Standard: 5, ShutdownTimeout: time.Minute,
	}
)

func start15(t *testing.T) (*servicetest.Phone, *manager.Manager, *recorder) {
	server := &recorder{}
	phone, _ := start(t, func(service wifi.Manager) wifi.Manager {
		server.Manager = service
		return server
	})
	return phone, manager.New(app.New(phone.Spawn("settings", permission.SystemUID), phone.Driver)), server
}

func second[T any](_ T, err error) error { return err }

func TestAnOlderPhoneRefusesTheNewCallsAndNamesTheRemedy(t *testing.T) {
	_, m := start(t, nil)
	hotspot := wifi.SoftAPConfiguration{APConfiguration: wifi.APConfiguration{SSID: "AP"}}
	for name, err := range map[string]error{
		"suggest":    m.AddNetworkSuggestions(wifi.Suggestion{SSID: "Cafe"}),
		"await":      second(m.AwaitNetworkRequest(time.Hour)),
		"lock":       second(m.AcquireWifiLock(wifi.LockFullLowLatency, "game")),
		"autojoin":   m.AllowAutojoinGlobal(false),
		"hotspot":    m.StartSoftAP(hotspot, time.Hour),
		"callback":   second(m.RegisterSoftAPCallback(manager.SoftAPCallback{})),
		"local-only": second(m.StartLocalOnlyHotspot(time.Hour)),
	} {
		assert.ErrorIs(t, err, wifi.Unsupported, name)
		assert.ErrorContains(t, err, "use android 15", name)
	}
}

func TestTheNewCallsReachTheService(t *testing.T) {
	_, m, server := start15(t)
	require.NoError(t, m.AllowAutojoin(3, false))
	require.NoError(t, m.AllowAutojoinGlobal(true))
	require.NoError(t, m.SetScanThrottleEnabled(false))
	require.NoError(t, m.SetSuggestionApproval("app", true))
	require.NoError(t, m.RemoveNetworkSuggestions())
	require.NoError(t, m.SelectRequestedNetwork(4, "Cam1"))
	require.NoError(t, m.RejectNetworkRequest(5))
	lock, err := m.AcquireWifiLock(wifi.LockFullHighPerf, "call")
	require.NoError(t, err)
	require.NoError(t, lock.Release())
	assert.Equal(t, []string{
		"[autojoin 3 false]", "[global true]", "[throttle false]", "[approve app true]", "[remove []]",
		"[select 4 Cam1]", "[reject 5]", "[acquire FULL_HIGH_PERF call]", "[release true]",
	}, server.calls)
}

func TestANullCallbackNeverReachesTheService(t *testing.T) {
	_, m, server := start15(t)
	service, err := m.Context().Service(wifi.ServiceName)
	require.NoError(t, err)
	assert.ErrorContains(t, wifi.Proxy{Binder: service}.RegisterSoftAPCallback(nil), "callback must not be null")
	assert.Empty(t, server.calls)
}

func TestSuggestionsCrossWholeAndARefusalKeepsItsStatus(t *testing.T) {
	_, m, server := start15(t)
	sent := wifi.Suggestion{
		SSID: "Cafe", BSSID: laptop, Security: dot11.WPA3, Passphrase: "espresso", Hidden: true, Priority: 2,
		PriorityGroup: 3, NoAutoJoin: true, Metered: true, Untrusted: true, AppInteractionRequired: true,
		NonPersistentMAC: true,
	}
	require.NoError(t, m.AddNetworkSuggestions(sent))
	got, err := m.NetworkSuggestions()
	require.NoError(t, err)
	assert.Equal(t, []wifi.Suggestion{sent}, got)

	server.refusal = fmt.Errorf("too many (%w)", wifi.SuggestionsExceedMax)
	err = m.AddNetworkSuggestions(sent)
	assert.ErrorIs(t, err, wifi.SuggestionsExceedMax)
	assert.EqualError(t, err, "too many (STATUS_NETWORK_SUGGESTIONS_ERROR_ADD_EXCEEDS_MAX_PER_APP)")
	server.refusal = binder.SecurityException.Errorf("no")
	assert.ErrorIs(t, m.AddNetworkSuggestions(sent), binder.SecurityException)
}

func TestSettingsWaitsForARequestWithAMatch(t *testing.T) {
	phone, m, server := start15(t)
	server.pending = &wifi.PendingRequest{ID: 1, Package: "cam"}
	assert.ErrorIs(t, second(m.AwaitNetworkRequest(time.Second)), sim.ErrTimeout)

	system := phone.Process("system_server")
	system.Go("scan", func() {
		system.Sleep(time.Second)
		server.pending.Matches = []wifi.ScanResult{{SSID: "Cam1"}}
		phone.Broadcasts.Send(activity.Intent{Action: wifi.ActionNetworkRequest}, "")
	})
	got, err := m.AwaitNetworkRequest(time.Minute)
	require.NoError(t, err)
	assert.Equal(t, *server.pending, got)
}

func TestStartSoftAPStoresEverySetting(t *testing.T) {
	_, m, _ := start15(t)
	config := wifi.SoftAPConfiguration{
		APConfiguration: wifi.APConfiguration{SSID: "AP", Security: dot11.WPA2, Passphrase: "tethering", Channel: 36},
		Bands:           wifi.Band5GHz, BSSID: dot11.MAC{2, 1}, MaxClients: 2, ShutdownTimeout: time.Minute,
		NoAutoShutdown: true, Blocked: []dot11.MAC{laptop}, Allowed: []dot11.MAC{{2, 8}}, ClientControlByUser: true,
	}
	require.NoError(t, m.StartSoftAP(config, time.Minute))
	state, _ := m.WifiApState()
	assert.Equal(t, wifi.APEnabled, state)
	stored, _ := m.SoftAPConfiguration()
	assert.Equal(t, config, stored)
	info, _ := m.SoftAPInfo()
	assert.Equal(t, onAir, info)
	clients, _ := m.SoftAPClients()
	assert.Equal(t, []dot11.MAC{laptop}, clients)
}

func TestSoftAPCallbackHearsOnlyWhatChanged(t *testing.T) {
	phone, m, server := start15(t)
	var heard []string
	hear := func(what ...any) { heard = append(heard, fmt.Sprint(what...)) }
	unregister, err := m.RegisterSoftAPCallback(manager.SoftAPCallback{
		OnStateChanged:            func(s wifi.APState, f wifi.StartFailure) { hear(s, f) },
		OnInfoChanged:             func(i wifi.SoftAPInfo) { hear(int(i.Frequency)) },
		OnConnectedClientsChanged: func(c []dot11.MAC) { hear(c) },
		OnBlockedClientConnecting: func(_ dot11.MAC, r wifi.BlockReason) { hear(r) },
	})
	require.NoError(t, err)
	callback := wifi.SoftAPCallbackProxy{Binder: server.object}
	require.NoError(t, callback.OnConnectedClientsOrInfoChanged(onAir, nil))
	require.NoError(t, callback.OnConnectedClientsOrInfoChanged(onAir, []dot11.MAC{laptop}))
	require.NoError(t, callback.OnBlockedClientConnecting(laptop, wifi.BlockedNoMoreStations))
	require.NoError(t, callback.OnStateChanged(wifi.APFailed, wifi.StartFailureNoChannel))
	phone.Scheduler().Settle()
	unregister()
	require.NoError(t, callback.OnStateChanged(wifi.APEnabled, 0))
	phone.Scheduler().Settle()
	assert.Equal(t, []string{"5180", "[]", "[02:00:00:00:00:07]", "NO_MORE_STAS", "FAILED NO_CHANNEL"}, heard)
	assert.Contains(t, server.calls, "[unregister true]")
}

func TestLocalOnlyHotspot(t *testing.T) {
	_, m, server := start15(t)
	assert.ErrorIs(t, second(m.StartLocalOnlyHotspot(time.Second)), sim.ErrTimeout)
	assert.Equal(t, []string{"[start]", "[stop true]"}, server.calls, "a timeout takes the request back")

	server.onObject = func(b binder.Binder) error {
		return wifi.LocalOnlyHotspotCallbackProxy{Binder: b}.OnHotspotFailed(wifi.LocalOnlyIncompatibleMode)
	}
	assert.ErrorIs(t, second(m.StartLocalOnlyHotspot(time.Second)), wifi.LocalOnlyIncompatibleMode)

	madeUp := wifi.SoftAPConfiguration{APConfiguration: wifi.APConfiguration{SSID: "AndroidShare_1234"}}
	server.onObject = func(b binder.Binder) error {
		return wifi.LocalOnlyHotspotCallbackProxy{Binder: b}.OnHotspotStarted(madeUp)
	}
	reservation, err := m.StartLocalOnlyHotspot(time.Second)
	require.NoError(t, err)
	assert.Equal(t, madeUp, reservation.Config)
	assert.ErrorIs(t, reservation.AwaitStopped(time.Second), sim.ErrTimeout)
	require.NoError(t, wifi.LocalOnlyHotspotCallbackProxy{Binder: server.object}.OnHotspotStopped())
	assert.NoError(t, reservation.AwaitStopped(time.Second))
}

// negotiating shows the connection as Android 15 does after an upgrade.
type negotiating struct {
	wifi.Manager
	idOffset wifi.NetworkID
}

func (n negotiating) ConnectionInfo() (wifi.Info, error) {
	info, err := n.Manager.ConnectionInfo()
	info.Security = dot11.WPA3
	info.NetworkID += n.idOffset
	return info, err
}

func TestJoinKnowsItsNetworkUnderAnUpgradedSecurity(t *testing.T) {
	_, m := start(t, func(service wifi.Manager) wifi.Manager { return negotiating{service, 0} })
	info, err := m.Join(home, time.Second)
	require.NoError(t, err)
	assert.Equal(t, dot11.WPA3, info.Security)

	_, m = start(t, func(service wifi.Manager) wifi.Manager { return negotiating{service, 5} })
	assert.ErrorIs(t, second(m.Join(home, time.Second)), sim.ErrTimeout, "that is another network of the same name")
}
