package factory_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/bindertest"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/scanning"
	"github.com/wifistack/wifistack/service/wifiservice/internal/blocklist"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configmanager"
	"github.com/wifistack/wifistack/service/wifiservice/internal/factory"
	"github.com/wifistack/wifistack/service/wifiservice/internal/scorecard"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

const scanTime = time.Second

// phone is a factory, and all its neighbours but WifiConfigManager.
type phone struct {
	*factory.Factory
	t        *testing.T
	host     *bindertest.Host
	system   *binder.Process
	apps     permission.Table
	networks *configmanager.Manager

	inRange, cached []wifi.ScanResult
	scans           []scanning.Settings
	status          clientmode.Status
	attempts        []clientmode.Attempt
	left            []wifi.NetworkID
	pauses          []bool
	notices         int
}

func newPhone(t *testing.T, inRange ...wifi.ScanResult) *phone {
	p := &phone{t: t, host: bindertest.NewHost(t), inRange: inRange, status: clientmode.Idle()}
	p.boot()
	return p
}

func (p *phone) boot() {
	p.system = p.host.Open("system_server", permission.SystemUID)
	proc := p.system.Owner()
	loop := proc.NewLoop()
	proc.Go("wifi", loop.Run)
	p.networks = configmanager.New(proc, loop, blocklist.New(proc, scorecard.New(proc)), &p.apps)
	require.NoError(p.t, p.networks.LoadFromStore())
	p.Factory = factory.New(proc, loop, factory.Config{
		Networks: p.networks, Permissions: &p.apps, Connection: p, Scanner: p, AutoJoin: p, Broadcasts: p,
	})
	p.SetWifiEnabled(true)
}

func (p *phone) Status() clientmode.Status { return p.status }

func (p *phone) StartConnectToNetwork(id wifi.NetworkID, bssid dot11.MAC) {
	p.attempts = append(p.attempts, clientmode.Attempt{
		Network: id, SSID: p.networks.ConfiguredNetwork(id).SSID, BSSID: bssid,
	})
}

func (p *phone) Disconnect(id wifi.NetworkID, _ string) error {
	p.left = append(p.left, id)
	return nil
}

func (p *phone) StartScan(settings scanning.Settings, done func([]wifi.ScanResult, error)) {
	p.scans = append(p.scans, settings)
	p.system.Owner().AfterFunc(scanTime, func() {
		var results []wifi.ScanResult
		for _, r := range p.inRange {
			r.Timestamp = p.host.Scheduler().Now()
			results = append(results, r)
		}
		done(results, nil)
	})
}

func (p *phone) CachedResults() []wifi.ScanResult            { return p.cached }
func (p *phone) SetSpecificNetworkRequestInProgress(on bool) { p.pauses = append(p.pauses, on) }
func (p *phone) Send(activity.Intent, permission.Name)       { p.notices++ }

func (p *phone) sleep(d time.Duration) {
	p.host.Scheduler().Sleep(d)
	p.host.Scheduler().Settle()
}

// end ends the latest attempt.
func (p *phone) end(outcome clientmode.Outcome) {
	attempt := p.attempts[len(p.attempts)-1]
	attempt.Outcome, p.status = outcome, clientmode.Idle()
	phase := clientmode.Disconnected
	if outcome == clientmode.Success {
		p.status.NetworkID, p.status.SSID, p.status.BSSID = attempt.Network, attempt.SSID, attempt.BSSID
		phase = clientmode.Connected
	}
	p.OnAttemptEnded(attempt)
	p.OnPhaseChanged(phase)
}

// request is a request, and what its app has heard.
type request struct {
	factory.Request
	heard []string
}

func (r *request) OnAvailable(info wifi.Info) {
	r.heard = append(r.heard, fmt.Sprint("available ", info.SSID))
}
func (r *request) OnUnavailable(f wifi.RequestFailure, _ string) {
	r.heard = append(r.heard, f.String())
}
func (r *request) OnLost() { r.heard = append(r.heard, "lost") }

func (p *phone) ask(pkg string, specifier wifi.NetworkSpecifier) *request {
	r := &request{}
	r.Request = factory.Request{Specifier: specifier, UID: p.apps.Install(pkg).UID(), Listener: r}
	p.NeedNetworkFor(&r.Request)
	return r
}

// pick has the user pick a network after the next scan.
func (p *phone) pick(ssid dot11.SSID) {
	p.sleep(scanTime)
	require.NotNil(p.t, p.Pending())
	require.NoError(p.t, p.Select(p.Pending().ID, ssid))
}

func (p *phone) join(pkg string, specifier wifi.NetworkSpecifier) *request {
	r := p.ask(pkg, specifier)
	p.pick(specifier.SSID)
	p.end(clientmode.Success)
	return r
}

func address(n byte) dot11.MAC { return dot11.MAC{2, 5: n} }

func camera(ssid dot11.SSID, n byte, level dot11.DBm) wifi.ScanResult {
	return wifi.ScanResult{SSID: ssid, BSSID: address(n), Capabilities: "[WPA2-PSK-CCMP][ESS]", Level: level}
}

func named(ssid dot11.SSID) wifi.NetworkSpecifier {
	return wifi.NetworkSpecifier{SSID: ssid, Security: dot11.WPA2, Passphrase: "lens-cap"}
}
