package configmanager

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configstore"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/sim"
)

const (
	settings = permission.SystemUID
	app      = permission.FirstAppUID
	otherApp = permission.FirstAppUID + 1
)

// phone has a manager, and stands for its blocklist and its listener. A failure of DHCP disables for a minute.
type phone struct {
	*Manager
	BaseListener
	t      testing.TB
	sched  *sim.Scheduler
	host   *sim.Host
	events []string
}

func newPhone(t testing.TB, seed sim.Seed) *phone {
	sched, err := sim.New(sim.Config{Seed: seed})
	require.NoError(t, err)
	t.Cleanup(sched.Close)
	return &phone{t: t, sched: sched, host: sched.NewHost("phone", t.TempDir())}
}

func booted(t testing.TB) *phone {
	p := newPhone(t, 1)
	require.NoError(t, p.restart())
	return p
}

// restart kills system_server, if it runs, and starts it.
func (p *phone) restart() error {
	if p.Manager != nil {
		p.proc.Kill()
	}
	proc := p.host.Spawn("system_server", settings)
	loop := proc.NewLoop()
	proc.Go("wifi", loop.Run)
	p.Manager = New(proc, loop, p, &permission.Table{})
	p.AddOnNetworkUpdateListener(p)
	return p.LoadFromStore()
}

func (p *phone) UpdateNetworkSelectionStatus(c *network.Config, reason network.DisableReason) bool {
	switch reason {
	case network.DisabledNone:
		enable(c)
	case network.DisabledDHCPFailure:
		c.Status.State, c.Status.DisabledUntil = network.TemporarilyDisabled, p.sched.Now()+time.Minute
	default:
		c.Status.State = network.PermanentlyDisabled
	}
	c.Status.Reason = reason
	return true
}

func (p *phone) ShouldEnableNetwork(c *network.Config) bool {
	return c.Status.State == network.TemporarilyDisabled && p.sched.Now() >= c.Status.DisabledUntil
}

func (p *phone) ClearBSSIDBlocklistForSSID(dot11.SSID) {}
func (p *phone) ClearBSSIDBlocklist()                  { p.heard("unblocked all") }
func (p *phone) HandleNetworkRemoved(ssid dot11.SSID)  { p.heard("unblocked", ssid) }
func (p *phone) OnNetworkAdded(c *network.Config)      { p.heard("added", c.ID) }
func (p *phone) OnNetworkRemoved(c *network.Config)    { p.heard("removed", c.ID) }
func (p *phone) OnNetworkEnabled(c *network.Config)    { p.heard("enabled", c.ID) }

func (p *phone) OnNetworkUpdated(c, _ *network.Config, credential bool) {
	p.heard("updated", c.ID, credential)
}

func (p *phone) OnNetworkTemporarilyDisabled(c *network.Config, _ network.DisableReason) {
	p.heard("paused", c.ID)
}

func (p *phone) OnNetworkPermanentlyDisabled(c *network.Config, _ network.DisableReason) {
	p.heard("disabled", c.ID)
}

func (p *phone) heard(words ...any) {
	p.events = append(p.events, strings.TrimSpace(fmt.Sprintln(words...)))
}

func (p *phone) expect(events ...string) {
	p.t.Helper()
	assert.Equal(p.t, events, p.events)
	p.events = nil
}

func described(ssid dot11.SSID, security dot11.Security, passphrase string) *network.Config {
	return network.FromConfiguration(wifi.Configuration{SSID: ssid, Security: security, Passphrase: passphrase})
}

func wpa2(ssid dot11.SSID) *network.Config { return described(ssid, dot11.WPA2, "correct-horse") }

func (p *phone) save(c *network.Config, uid sim.UID) *network.Config {
	p.t.Helper()
	result, err := p.UpdateBeforeSaveNetwork(wifi.NoNetwork, c, uid)
	require.NoError(p.t, err)
	p.events = nil
	return p.ConfiguredNetwork(result.ID)
}

func (p *phone) put(path, contents string) {
	require.NoError(p.t, os.MkdirAll(filepath.Dir(p.host.Path(path)), 0o700))
	require.NoError(p.t, os.WriteFile(p.host.Path(path), []byte(contents), 0o600))
}

func (p *phone) read(path string) string {
	data, err := os.ReadFile(p.host.Path(path))
	require.NoError(p.t, err)
	return string(data)
}

func TestAddedNetworkStartsDisabledAndSavedOneEnabled(t *testing.T) {
	p := booted(t)
	result, err := p.AddOrUpdateNetwork(wpa2("Home"), app)
	require.NoError(t, err)
	assert.Equal(t, Result{ID: 0, New: true, CredentialChanged: true}, result)
	assert.Equal(t, network.DisabledByWifiManager, p.ConfiguredNetwork(0).Status.Reason)
	_, err = p.UpdateBeforeSaveNetwork(wifi.NoNetwork, wpa2("Office"), app)
	require.NoError(t, err)
	p.expect("added 0", "added 1", "enabled 1")
}

func TestUpdateKeepsMaskedPassphraseAndResetsHistoryOnlyForCredentials(t *testing.T) {
	p := booted(t)
	home := p.save(wpa2("Home"), settings)
	p.UpdateNetworkAfterConnect(home.ID, true, false, -50)
	listed := home.Configuration()
	listed.Metered = true
	_, err := p.AddOrUpdateNetwork(network.FromConfiguration(listed), settings)
	require.NoError(t, err)
	assert.True(t, home.Metered && home.Status.HasEverConnected && home.Current)
	assert.Equal(t, "correct-horse", home.Passphrase)

	_, err = p.UpdateNetwork(home.ID, described("Moved", dot11.Open, ""), settings)
	require.NoError(t, err)
	assert.False(t, home.Status.HasEverConnected)
	assert.Empty(t, home.Passphrase)
	assert.Same(t, home, p.ConfiguredNetworkByKey(`"Moved"NONE`))
	assert.Empty(t, p.ConfiguredNetworksForSSID("Home"))
	p.expect("updated 0 false", "updated 0 true")
}

func TestInvalidRequestsChangeNothing(t *testing.T) {
	p := booted(t)
	home, office := p.save(wpa2("Home"), settings), p.save(described("Office", dot11.Open, ""), settings)
	for _, c := range []*network.Config{
		{}, described("Home", dot11.WPA2, "short"), described("New", dot11.WPA2, ""),
		described("New", dot11.WPA3, wifi.HiddenPassphrase),
	} {
		_, err := p.AddOrUpdateNetwork(c, settings)
		require.ErrorIs(t, err, wifi.InvalidArguments)
	}
	_, err := p.UpdateNetwork(office.ID, wpa2("Home"), settings)
	require.ErrorContains(t, err, "network 0 is already")
	_, err = p.UpdateNetwork(office.ID, described("Office", dot11.WPA3, wifi.HiddenPassphrase), settings)
	require.ErrorIs(t, err, wifi.InvalidArguments)
	require.ErrorIs(t, p.RemoveNetwork(7, settings), wifi.NoSuchNetwork)
	assert.Equal(t, "correct-horse", home.Passphrase)
	assert.Len(t, p.SavedNetworks(), 2)
	p.expect()
}

func TestUpgradableTypesMerge(t *testing.T) {
	for _, c := range []struct {
		first, second *network.Config
		want          string
	}{
		{wpa2("x"), described("x", dot11.WPA3, "correct-horse"), "wpa2-psk/wpa3-sae"},
		{described("x", dot11.WPA3, "correct-horse"), wpa2("x"), "wpa2-psk/wpa3-sae"},
		{wpa2("x"), described("x", dot11.WPA3, "tiny"), "wpa3-sae"},
		{wpa2("x"), wpa2("x"), "wpa2-psk/wpa3-sae^"},
		{described("x", dot11.Open, ""), described("x", dot11.OWE, ""), "open/owe"},
		{described("x", dot11.OWE, ""), described("x", dot11.Open, ""), "open/owe"},
	} {
		p := booted(t)
		assert.Same(t, p.save(c.first, settings), p.save(c.second, settings))
		require.NoError(t, p.restart())
		require.Len(t, p.SavedNetworks(), 1)
		assert.Equal(t, c.want, p.ConfiguredNetwork(0).SecurityWords())
	}
}

func TestOnlyCreatorAndSettingsMayModify(t *testing.T) {
	p := booted(t)
	home := p.save(wpa2("Home"), app)
	require.NoError(t, p.DisableNetwork(home.ID, app))
	_, updateErr := p.AddOrUpdateNetwork(wpa2("Home"), otherApp)
	unmasked := wpa2("Home")
	unmasked.MACRandomization = wifi.RandomizationNone
	_, macErr := p.AddOrUpdateNetwork(unmasked, app)
	for _, err := range []error{
		updateErr, macErr, p.RemoveNetwork(0, otherApp),
		p.EnableNetwork(0, false, otherApp), p.DisableNetwork(0, otherApp),
	} {
		require.ErrorIs(t, err, binder.SecurityException)
	}
	require.NoError(t, p.UpdateBeforeConnect(0, otherApp, true))
	assert.Equal(t, home.ID, p.LastSelectedNetwork())
	require.NoError(t, p.RemoveNetwork(0, settings))
	assert.Equal(t, wifi.NoNetwork, p.LastSelectedNetwork())
	p.expect("disabled 0", "unblocked Home", "removed 0")
}

func TestAppsShareALimitAndTheLeastUsefulGoes(t *testing.T) {
	p := booted(t)
	p.save(wpa2("the user's"), settings)
	for i := range maxAppNetworks {
		p.save(wpa2(dot11.SSID(fmt.Sprint(i))), app)
	}
	_, err := p.AddOrUpdateNetwork(described("open goes first", dot11.Open, ""), app)
	require.ErrorContains(t, err, "limit")
	p.sched.Sleep(time.Second)
	p.UpdateNetworkAfterConnect(1, false, false, -50)
	_, err = p.AddOrUpdateNetwork(wpa2("new"), otherApp)
	require.NoError(t, err)
	p.expect("unblocked 1", "removed 2", "added 201")
	require.NoError(t, p.restart())
	assert.Len(t, p.SavedNetworks(), maxAppNetworks+1)
	assert.Empty(t, p.ConfiguredNetworksForSSID("1"))
}

func TestEphemeralNetworksAreNeitherStoredNorListed(t *testing.T) {
	p := booted(t)
	suggested, asked := wpa2("Home"), wpa2("Home")
	suggested.Origin, suggested.CreatorName, asked.Origin = network.Suggestion, "com.example", network.Specifier
	p.UpdateNetworkAfterConnect(p.save(suggested, app).ID, false, false, -50)
	p.save(asked, app)
	require.NoError(t, p.SaveToStore())
	assert.Len(t, p.ConfiguredNetworks(), 2)
	assert.Empty(t, p.SavedNetworks())
	assert.Nil(t, p.SavedNetworkForScanResult(seen("Home", 1, -50)))
	assert.NoFileExists(t, p.host.Path(configstore.SharedFile))

	_, err := p.AddOrUpdateNetwork(wpa2("Home"), settings)
	require.NoError(t, err)
	p.expect("unblocked Home", "removed 1", "added 2")
	_, err = p.AddOrUpdateNetwork(asked, settings)
	require.ErrorContains(t, err, "is saved")
	p.RemoveAllEphemeralNetworks()
	assert.Equal(t, p.SavedNetworks(), p.ConfiguredNetworks())
}

func TestRequestsSurviveAKillAndFindingsWaitTenSeconds(t *testing.T) {
	p := booted(t)
	for _, ssid := range []dot11.SSID{"Home", "Off", "Manual", "Gone"} {
		p.save(wpa2(ssid), settings)
	}
	require.NoError(t, p.DisableNetwork(1, settings))
	require.NoError(t, p.AllowAutojoin(2, false))
	require.NoError(t, p.RemoveNetwork(3, settings))
	p.UpdateNetworkAfterConnect(0, false, false, -50)
	require.NoError(t, p.restart())
	require.Len(t, p.SavedNetworks(), 3)
	assert.False(t, p.ConfiguredNetwork(0).Status.HasEverConnected)
	assert.Equal(t, network.PermanentlyDisabled, p.ConfiguredNetwork(1).Status.State)
	assert.False(t, p.ConfiguredNetwork(2).AllowAutojoin)

	require.NoError(t, p.EnableNetwork(1, false, settings))
	p.UpdateNetworkAfterConnect(0, false, false, -50)
	p.IncrementNumRebootsSinceLastUse()
	p.sched.Sleep(writeDelay + time.Millisecond)
	assert.Zero(t, p.proc.Holdings().Timers)
	require.NoError(t, p.restart())
	assert.True(t, p.ConfiguredNetwork(0).Status.HasEverConnected)
	assert.Zero(t, p.ageIndexOfNetwork(p.ConfiguredNetwork(0)))
	assert.Equal(t, network.Enabled, p.ConfiguredNetwork(1).Status.State)
	assert.EqualValues(t, 1, p.ConfiguredNetwork(2).RebootsSinceLastUse)
}

func TestChangeThatCannotBeSavedIsRefused(t *testing.T) {
	p := booted(t)
	home := p.save(wpa2("Home"), settings)
	before := home.Clone()
	dir := filepath.Dir(p.host.Path(configstore.SharedFile))
	require.NoError(t, os.RemoveAll(dir))
	require.NoError(t, os.WriteFile(dir, nil, 0o600)) // which stops root too

	_, addErr := p.AddOrUpdateNetwork(wpa2("Office"), settings)
	_, updateErr := p.AddOrUpdateNetwork(described("Home", dot11.WPA2, "new password"), settings)
	for _, err := range []error{
		addErr, updateErr, p.RemoveNetwork(0, settings), p.DisableNetwork(0, settings), p.AllowAutojoin(0, false),
	} {
		require.ErrorContains(t, err, "write "+configstore.SharedFile)
		assert.NotContains(t, err.Error(), dir)
	}
	assert.Equal(t, []*network.Config{before}, p.ConfiguredNetworks())
	p.expect()
	require.NoError(t, p.UpdateBeforeConnect(0, settings, true), "a saved network can still be joined")
}

func TestDamagedStoreRefusesChanges(t *testing.T) {
	p := newPhone(t, 1)
	p.put(configstore.UserFile, "\n<oops")
	var damage *configstore.LineError
	require.ErrorAs(t, Provision(p.host, []wifi.Configuration{{SSID: "Cafe"}}), &damage)
	require.ErrorAs(t, p.restart(), &damage)
	_, err := p.AddOrUpdateNetwork(wpa2("Home"), settings)
	require.ErrorContains(t, err, configstore.UserFile+":2:")
	require.Error(t, p.SaveToStore())
	assert.Equal(t, "\n<oops", p.read(configstore.UserFile))
	assert.NoDirExists(t, filepath.Dir(p.host.Path(configstore.SharedFile)))
}

func TestForeignNetworkIsListedButNotJoined(t *testing.T) {
	p := newPhone(t, 1)
	sample, err := os.ReadFile("../configstore/testdata/android15.xml")
	require.NoError(t, err)
	const method, authority = `<int name="EapMethod"`, `<string name="CaCert">keystore://CACERT_uni</string>`
	p.put(configstore.SharedFile, strings.Replace(string(sample), method, authority+method, 1))
	require.NoError(t, p.restart())
	campus, vault := p.ConfiguredNetwork(1), p.ConfiguredNetwork(2)
	assert.Nil(t, p.SavedNetworkForScanResult(wifi.ScanResult{SSID: "Campus", Capabilities: "[RSN-EAP/SHA1-CCMP]"}))
	require.ErrorIs(t, p.UpdateBeforeConnect(campus.ID, settings, true), wifi.Unsupported)

	listed := campus.Configuration()
	listed.Metered = true
	assert.True(t, p.save(network.FromConfiguration(listed), settings).Metered)
	assert.Contains(t, p.read(configstore.SharedFile), "tr0ub4dor")
	require.ErrorContains(t, p.UpdateBeforeConnect(campus.ID, settings, true),
		"has no "+configstore.KeystoreDir+"CACERT_uni")
	p.save(described("Vault", dot11.WPA3, "known now"), settings)
	require.NoError(t, p.UpdateBeforeConnect(vault.ID, settings, true))

	var dump strings.Builder
	p.Dump(&dump)
	assert.Contains(t, dump.String(), `- DSBLE ID: 4 SSID: "bell\x07"`)
	assert.Contains(t, dump.String(), "WifiConfigManager - Last selected network ID 2")
	assert.NotRegexp(t, "chips|known now|tr0ub4dor", dump.String())
}

func TestTemporarilyDisabledNetworkComesBack(t *testing.T) {
	p := booted(t)
	p.save(wpa2("Home"), settings)
	p.save(wpa2("Wrong"), settings)
	p.Manager.UpdateNetworkSelectionStatus(0, network.DisabledDHCPFailure)
	p.Manager.UpdateNetworkSelectionStatus(1, network.DisabledByWrongPassword)
	assert.False(t, p.TryEnableNetwork(0))
	p.sched.Sleep(time.Minute)
	assert.True(t, p.TryEnableNetwork(0))
	p.Manager.UpdateNetworkSelectionStatus(0, network.DisabledDHCPFailure)
	p.EnableTemporaryDisabledNetworks()
	p.expect("paused 0", "disabled 1", "enabled 0", "paused 0", "unblocked all", "enabled 0")
	require.NoError(t, p.restart())
	assert.Equal(t, network.DisabledByWrongPassword, p.ConfiguredNetwork(1).Status.Reason)
}

func TestASecurityThatTheStoreRulesOutIsNotUsed(t *testing.T) {
	p := booted(t)
	home := p.save(wpa2("Home"), settings)
	assert.Same(t, home, p.SavedNetworkForScanResult(seen("Home", 1, -50)))
	home.Params(dot11.WPA2).Disabled = true
	p.saveLater(home)
	require.NoError(t, p.SaveToStore())
	require.NoError(t, p.restart())
	assert.Nil(t, p.SavedNetworkForScanResult(seen("Home", 1, -50)))
	assert.NotNil(t, p.SavedNetworkForScanResult(wifi.ScanResult{SSID: "Home", Capabilities: "[RSN-SAE-CCMP]"}))
}

func BenchmarkAddAThousand(b *testing.B) {
	for b.Loop() {
		p := booted(b)
		for i := range 1000 {
			p.save(wpa2(dot11.SSID(fmt.Sprint(i))), settings)
		}
		require.NoError(b, p.SaveToStore())
	}
}
