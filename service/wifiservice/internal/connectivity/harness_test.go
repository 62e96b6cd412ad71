package connectivity

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/scanning"
	"github.com/wifistack/wifistack/service/wifiservice/internal/blocklist"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configmanager"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/service/wifiservice/internal/scorecard"
	"github.com/wifistack/wifistack/service/wifiservice/internal/selector"
	"github.com/wifistack/wifistack/sim/simtest"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

const (
	open       = "[ESS]"
	owe        = "[RSN-OWE-CCMP][ESS]"
	psk        = "[WPA2-PSK-CCMP][RSN-PSK-CCMP][ESS]"
	sae        = "[RSN-SAE-CCMP][ESS]"
	transition = "[WPA2-PSK-CCMP][RSN-PSK+SAE-CCMP][ESS]"

	// joinTime is how long the fake client takes over an attempt.
	joinTime = time.Second
)

func ap(n byte, ssid dot11.SSID, capabilities string, freq dot11.Freq, level dot11.DBm) wifi.ScanResult {
	return wifi.ScanResult{
		SSID: ssid, BSSID: dot11.MAC{2, 0, 0, 0, 1, n}, Capabilities: capabilities, Frequency: freq, Level: level,
		Standard: wifi.Standard11N, Elements: wifi.Elements(frame.Elements{}.WithHTCapabilities(frame.TwoStreamHT(0))),
	}
}

// phone is a manager with the real networks, selector and blocklist. It is itself the fake of the scanner, whose
// scans take no time, of the client and of the suggestions.
type phone struct {
	*Manager
	t *testing.T

	inRange []wifi.ScanResult
	scanErr error
	// scans has "20s" for a full scan at that time, and "20s[2412]" for a partial one.
	scans    []string
	settings scanning.Settings
	listen   func([]wifi.ScanResult, bool)
	pnoLists []scanning.PNOSettings
	found    scanning.Callback

	status clientmode.Status
	// offline keeps a link from being validated.
	offline bool
	// fails says how attempts end at an access point, by the last byte of its address.
	fails map[byte]clientmode.Outcome
	// requests has "connect Home 1", and the like. 0 is any access point.
	requests   []string
	requestsAt []time.Duration
	recoveries int

	suggested []*network.Config
}

func newPhone(t *testing.T, inRange ...wifi.ScanResult) *phone {
	p := simtest.NewHost(t).Spawn("system_server", permission.SystemUID)
	loop, card := p.NewLoop(), scorecard.New(p)
	p.Go("WifiHandlerThread", loop.Run)
	monitor := blocklist.New(p, card)
	networks := configmanager.New(p, loop, monitor, &permission.Table{})
	require.NoError(t, networks.LoadFromStore())
	f := &phone{t: t, inRange: inRange, status: clientmode.Idle(), fails: map[byte]clientmode.Outcome{}}
	f.Manager = New(p, loop, Config{
		Networks: networks, Blocklist: monitor, Card: card, Suggestions: f, Scanner: f, Client: f,
		Radio:   func() selector.Radio { return selector.Radio{Standard: wifi.Standard11AX, Width: dot11.Width160} },
		Recover: func() { f.recoveries++ },
	})
	f.HandleScreenStateChanged(true)
	return f
}

func (f *phone) save(config wifi.Configuration) *network.Config {
	if config.Security != "" && config.Passphrase == "" {
		config.Passphrase = "correct-horse"
	}
	result, err := f.Networks.UpdateBeforeSaveNetwork(wifi.NoNetwork, network.FromConfiguration(config), 1000)
	require.NoError(f.t, err)
	return f.Networks.ConfiguredNetwork(result.ID)
}

func (f *phone) saveWPA2(ssid dot11.SSID) *network.Config {
	return f.save(wifi.Configuration{SSID: ssid, Security: dot11.WPA2})
}

// start switches Wi-Fi on, and lets the given time pass.
func (f *phone) start(d time.Duration) {
	f.SetWifiEnabled(true)
	f.OnPhaseChanged(clientmode.Disconnected)
	f.wait(d)
}

func (f *phone) wait(d time.Duration) {
	f.proc.Scheduler().Sleep(d)
	f.proc.Scheduler().Settle()
}

// choose is the user's tap on a network.
func (f *phone) choose(config *network.Config) {
	require.NoError(f.t, f.Networks.UpdateBeforeConnect(config.ID, 1000, true))
	f.PrepareForForcedConnection(config.ID)
	f.StartConnectToNetwork(config.ID, dot11.MAC{})
	f.wait(joinTime)
	f.Networks.UpdateNetworkAfterConnect(config.ID, true, true, f.status.RSSI)
}

func (f *phone) drop(cause clientmode.LossCause, reason dot11.Reason) {
	last := f.status
	f.status = clientmode.Idle()
	f.OnDisconnected(clientmode.Loss{Status: last, Cause: cause, Reason: reason})
	f.OnAttemptEnded(clientmode.Attempt{
		Network: last.NetworkID, SSID: last.SSID, BSSID: last.BSSID, Outcome: clientmode.LinkEnded,
	})
	f.OnPhaseChanged(clientmode.Disconnected)
}

func (f *phone) dump() string {
	var out strings.Builder
	f.Dump(&out)
	return out.String()
}

func (f *phone) StartScan(settings scanning.Settings, done func([]wifi.ScanResult, error)) {
	full, note := len(settings.Freqs) == 0, fmt.Sprintf("%.0fs", f.proc.Now().Seconds())
	if !full {
		note += fmt.Sprintf("%d", settings.Freqs)
	}
	f.scans, f.settings = append(f.scans, note), settings
	results := slices.DeleteFunc(f.CachedResults(), func(r wifi.ScanResult) bool {
		return !full && !slices.Contains(settings.Freqs, r.Frequency)
	})
	done(results, f.scanErr)
	if f.scanErr == nil {
		f.listen(results, full)
	}
}

func (f *phone) RegisterScanListener(listen func([]wifi.ScanResult, bool)) { f.listen = listen }
func (f *phone) CachedResults() []wifi.ScanResult                          { return slices.Clone(f.inRange) }
func (f *phone) StopPNO()                                                  { f.found = nil }

func (f *phone) StartPNO(settings scanning.PNOSettings, found func([]wifi.ScanResult, error)) {
	f.pnoLists, f.found = append(f.pnoLists, settings), found
}

func (f *phone) Status() clientmode.Status { return f.status }

func (f *phone) StartConnectToNetwork(id wifi.NetworkID, bssid dot11.MAC) {
	f.join("connect", id, bssid)
}
func (f *phone) StartRoamToNetwork(id wifi.NetworkID, bssid dot11.MAC) { f.join("roam", id, bssid) }

func (f *phone) join(verb string, id wifi.NetworkID, bssid dot11.MAC) {
	config := f.Networks.ConfiguredNetwork(id)
	f.requests = append(f.requests, fmt.Sprintf("%s %s %d", verb, config.SSID, bssid[5]))
	f.requestsAt = append(f.requestsAt, f.proc.Now())
	r := f.inRange[slices.IndexFunc(f.inRange, func(r wifi.ScanResult) bool {
		return r.SSID == config.SSID && (bssid.IsZero() || r.BSSID == bssid)
	})]
	f.loop.Post(func() {
		f.status = clientmode.Idle()
		f.status.Target, f.status.TargetBSSID = id, r.BSSID
		f.OnPhaseChanged(clientmode.Transitioning)
	})
	f.loop.AfterFunc(joinTime, func() {
		ended := clientmode.Attempt{Network: id, SSID: r.SSID, BSSID: r.BSSID, Outcome: f.fails[r.BSSID[5]]}
		f.status = clientmode.Idle()
		if ended.Outcome != "" {
			f.OnAttemptEnded(ended)
			f.OnPhaseChanged(clientmode.Disconnected)
			return
		}
		f.status.Connected, f.status.Info = true, wifi.Info{
			NetworkID: id, SSID: r.SSID, BSSID: r.BSSID, RSSI: r.Level, Frequency: r.Frequency,
			SupplicantState: wifi.SupplicantCompleted,
		}
		ended.Outcome = clientmode.Success
		f.OnL2Connected(f.status)
		f.OnLease(f.status)
		f.OnAttemptEnded(ended)
		f.Networks.UpdateNetworkAfterConnect(id, false, false, r.Level)
		f.OnPhaseChanged(clientmode.Connected)
		if !f.offline {
			f.OnInternetValidated(f.status.Info, true)
		}
	})
}

func (f *phone) Name() string                                { return "NetworkSuggestionNominator" }
func (f *phone) ScanOptimizationNetworks() []*network.Config { return f.suggested }

func (f *phone) Nominate(results []wifi.ScanResult, onConnectable func(wifi.ScanResult, *network.Config)) {
	for _, r := range results {
		for _, config := range f.suggested {
			if config.SSID == r.SSID {
				onConnectable(r, config)
			}
		}
	}
}

func (f *phone) suggest(config wifi.Configuration) {
	suggestion := network.FromConfiguration(config)
	suggestion.Origin = network.Suggestion
	result, err := f.Networks.UpdateBeforeSaveNetwork(wifi.NoNetwork, suggestion, 1000)
	require.NoError(f.t, err)
	f.suggested = append(f.suggested, f.Networks.ConfiguredNetwork(result.ID))
}
