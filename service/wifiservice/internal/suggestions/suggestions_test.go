package suggestions_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/wifiservice/internal/blocklist"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configmanager"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configstore"
	"github.com/wifistack/wifistack/service/wifiservice/internal/connectivity"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/service/wifiservice/internal/scorecard"
	"github.com/wifistack/wifistack/service/wifiservice/internal/suggestions"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

var _ connectivity.Suggestions = (*suggestions.Manager)(nil)

type phone struct {
	*suggestions.Manager
	t        *testing.T
	host     *sim.Host
	apps     permission.Table
	networks *configmanager.Manager
	uid      sim.UID // of the package "app"

	left    []wifi.NetworkID
	sent    []activity.Intent
	changes int
}

func (p *phone) Disconnect(id wifi.NetworkID, _ string) error {
	p.left = append(p.left, id)
	return nil
}

func (p *phone) Send(intent activity.Intent, _ permission.Name) { p.sent = append(p.sent, intent) }

func newPhone(t *testing.T) *phone {
	p := &phone{t: t, host: simtest.NewHost(t)}
	p.uid = p.apps.Install("app", permission.ChangeWifiState).UID()
	p.boot()
	return p
}

func (p *phone) boot() {
	proc := p.host.Spawn("system_server", permission.SystemUID)
	p.networks = configmanager.New(proc, proc.NewLoop(), blocklist.New(proc, scorecard.New(proc)), &p.apps)
	require.NoError(p.t, p.networks.LoadFromStore())
	p.Manager = suggestions.New(proc, suggestions.Config{
		Networks: p.networks, Permissions: &p.apps, Connection: p, Broadcasts: p, OnChanged: func() { p.changes++ },
	})
}

func approved(t *testing.T, list ...wifi.Suggestion) *phone {
	p := newPhone(t)
	p.add(list...)
	require.NoError(t, p.Answer("app", true))
	return p
}

func (p *phone) add(list ...wifi.Suggestion) { require.NoError(p.t, p.Add(list, p.uid)) }

// nominated returns the access points that are nominated, each as its SSID and the end of its address.
func (p *phone) nominated(results ...wifi.ScanResult) (names []string) {
	p.Nominate(results, func(r wifi.ScanResult, c *network.Config) {
		assert.Same(p.t, p.networks.ConfiguredNetwork(c.ID), c)
		names = append(names, fmt.Sprint(r.SSID, "/", r.BSSID[5]))
	})
	return names
}

// only returns the one network that WifiConfigManager holds.
func (p *phone) only() *network.Config {
	require.Len(p.t, p.networks.ConfiguredNetworks(), 1)
	return p.networks.ConfiguredNetworks()[0]
}

func (p *phone) dump() string {
	var out strings.Builder
	p.Dump(&out)
	return out.String()
}

func suggest(ssid dot11.SSID) wifi.Suggestion {
	return wifi.Suggestion{SSID: ssid, Security: dot11.WPA2, Passphrase: "espresso"}
}

func heard(ssid dot11.SSID, n byte) wifi.ScanResult {
	return wifi.ScanResult{SSID: ssid, BSSID: dot11.MAC{2, 5: n}, Capabilities: "[WPA2-PSK-CCMP][ESS]", Level: -50}
}

func TestSuggestionsAreStoredAsGiven(t *testing.T) {
	full := wifi.Suggestion{
		SSID: "Caf\xe9", BSSID: dot11.MAC{2, 1}, Security: dot11.WPA3, Passphrase: "espresso", Hidden: true,
		Priority: 2, PriorityGroup: 3, NoAutoJoin: true, Metered: true, Untrusted: true, AppInteractionRequired: true,
		NonPersistentMAC: true,
	}
	list := []wifi.Suggestion{full, suggest("Bar"), {SSID: "Park", Security: dot11.Open}}
	p := approved(t, list...)
	p.boot()
	assert.Equal(t, list, p.Get("app"))
	assert.Equal(t, []string{"app"}, p.Packages())
	assert.Equal(t, wifi.ApprovedByUser, p.Approval("app"))
	assert.Equal(t, []string{"Bar/1"}, p.nominated(heard("Bar", 1)))
	assert.Empty(t, p.networks.SavedNetworks())
	assert.NotContains(t, p.dump(), "espresso")
}

func TestAddingAgainIsAnUpdateInPlace(t *testing.T) {
	p := approved(t, suggest("Cafe"))
	p.nominated(heard("Cafe", 1))
	p.networks.UpdateNetworkSelectionStatus(p.only().ID, network.DisabledByWrongPassword)
	updated := suggest("Cafe")
	updated.Metered = true
	p.add(updated)
	assert.True(t, p.only().Metered)
	assert.Empty(t, p.nominated(heard("Cafe", 1)), "the passphrase is still the wrong one")

	updated.Passphrase = "ristretto"
	p.add(updated)
	assert.Equal(t, []wifi.Suggestion{updated}, p.Get("app"))
	assert.Equal(t, "ristretto", p.only().Passphrase)
	assert.NotEmpty(t, p.nominated(heard("Cafe", 1)))
}

func TestARefusalChangesNothing(t *testing.T) {
	p := newPhone(t)
	assert.ErrorIs(t, p.Remove(nil, p.uid), wifi.SuggestionsRemoveInvalid)
	p.add()
	assert.Equal(t, wifi.ApprovalUnknown, p.Approval("app"))
	p.add(suggest("Cafe"))
	assert.ErrorIs(t, p.Add([]wifi.Suggestion{suggest("Bar"), suggest("")}, p.uid), wifi.SuggestionsAddInvalid)
	assert.ErrorIs(t, p.Remove([]wifi.Suggestion{suggest("Cafe"), suggest("Bar")}, p.uid),
		wifi.SuggestionsRemoveInvalid)
	other := p.apps.Install("other").UID()
	assert.ErrorIs(t, p.Remove([]wifi.Suggestion{suggest("Cafe")}, other), wifi.SuggestionsRemoveInvalid)
	assert.ErrorIs(t, p.Answer("absent", true), wifi.InvalidArguments)
	assert.Equal(t, []wifi.Suggestion{suggest("Cafe")}, p.Get("app"))
}

func TestAnAppMayHave1024(t *testing.T) {
	p := newPhone(t)
	var list []wifi.Suggestion
	for i := range 1025 {
		list = append(list, suggest(dot11.SSID(fmt.Sprint(i))))
	}
	p.add(list[:1024]...)
	assert.ErrorIs(t, p.Add(list[1023:], p.uid), wifi.SuggestionsExceedMax)
	p.add(list[0]) // an update takes no room
	assert.Len(t, p.Get("app"), 1024)
}

func TestADamagedStoreIsLeftAlone(t *testing.T) {
	p := newPhone(t)
	path := p.host.Path(configstore.SuggestionsFile)
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
	require.NoError(t, os.WriteFile(path, []byte("<broken"), 0o600))
	p.boot()
	err := p.Add([]wifi.Suggestion{suggest("Cafe")}, p.uid)
	assert.ErrorIs(t, err, wifi.SuggestionsInternal)
	assert.ErrorContains(t, err, configstore.SuggestionsFile)
	assert.Empty(t, p.Get("app"))
	data, _ := os.ReadFile(path)
	assert.Equal(t, "<broken", string(data))
}

func TestNothingIsJoinedBeforeTheUserApproves(t *testing.T) {
	p := newPhone(t)
	questions := func() int { return strings.Count(p.dump(), "waiting for the user") }
	p.add(suggest("Cafe"))
	assert.Equal(t, wifi.ApprovalPending, p.Approval("app"))
	assert.Equal(t, 1, questions(), "the dialog")
	assert.Empty(t, p.nominated(heard("Cafe", 1)))
	assert.Empty(t, p.networks.ConfiguredNetworks())
	assert.Empty(t, p.ScanOptimizationNetworks())
	p.host.Scheduler().Sleep(10*time.Minute - time.Second)
	p.nominated(heard("Cafe", 1))
	assert.Equal(t, 2, questions(), "and one notification")
	p.host.Scheduler().Sleep(time.Second)
	p.nominated(heard("Cafe", 1))
	assert.Equal(t, 3, questions())

	p.changes = 0
	require.NoError(t, p.Answer("app", true))
	assert.Equal(t, 1, p.changes)
	assert.Len(t, p.ScanOptimizationNetworks(), 1)
	assert.Equal(t, []string{"Cafe/1"}, p.nominated(heard("Cafe", 1)))
}

func TestSettingsNeedsNoApproval(t *testing.T) {
	p := newPhone(t)
	require.NoError(t, p.Add([]wifi.Suggestion{suggest("Cafe")}, permission.ShellUID))
	assert.Equal(t, wifi.ApprovedByUser, p.Approval("com.android.shell"))
}

func TestTheUsersNoRemovesTheApp(t *testing.T) {
	p := approved(t, suggest("Cafe"))
	p.nominated(heard("Cafe", 1))
	require.NoError(t, p.Answer("app", false))
	assert.Len(t, p.left, 1)
	assert.Empty(t, p.networks.ConfiguredNetworks())
	p.boot()
	assert.Empty(t, p.Get("app"))
	assert.Equal(t, wifi.RejectedByUser, p.Approval("app"))
	assert.ErrorIs(t, p.Add([]wifi.Suggestion{suggest("Cafe")}, p.uid), wifi.SuggestionsAppDisallowed)
	require.NoError(t, p.Answer("app", true))
	p.add(suggest("Cafe"))
	assert.NotEmpty(t, p.nominated(heard("Cafe", 1)))
}

func TestRemovalDisconnectsAndKeepsTheApproval(t *testing.T) {
	p := approved(t, suggest("Cafe"), suggest("Bar"), suggest("Pub"))
	p.nominated(heard("Cafe", 1))
	id := p.only().ID
	require.NoError(t, p.Remove([]wifi.Suggestion{suggest("Bar")}, p.uid))
	assert.Empty(t, p.left)
	assert.Len(t, p.Get("app"), 2)
	require.NoError(t, p.Remove(nil, p.uid))
	assert.Equal(t, []wifi.NetworkID{id}, p.left)
	assert.Empty(t, p.networks.ConfiguredNetworks())
	assert.Equal(t, wifi.ApprovedByUser, p.Approval("app"))
}

func TestASuggestionAndASavedNetworkOfOneNameStayApart(t *testing.T) {
	p := approved(t, suggest("Cafe"))
	saved := network.FromConfiguration(wifi.Configuration{SSID: "Cafe", Security: dot11.WPA2, Passphrase: "the-user's"})
	_, err := p.networks.AddOrUpdateNetwork(saved, permission.SystemUID)
	require.NoError(t, err)
	assert.NotEmpty(t, p.nominated(heard("Cafe", 1)))
	require.NoError(t, p.Remove(nil, p.uid))
	assert.Equal(t, "the-user's", p.only().Passphrase)
}

func TestPriorityCountsWithinAnAppsGroup(t *testing.T) {
	low, high, apart := suggest("Low"), suggest("High"), suggest("Apart")
	high.Priority, apart.PriorityGroup = 5, 1
	p := approved(t, low, high, apart)
	require.NoError(t, p.Add([]wifi.Suggestion{suggest("Shell")}, permission.ShellUID))
	all := []wifi.ScanResult{heard("Low", 1), heard("High", 2), heard("High", 3), heard("Apart", 4), heard("Shell", 5)}
	assert.Equal(t, []string{"High/2", "High/3", "Apart/4", "Shell/5"}, p.nominated(all...))
	assert.Equal(t, []string{"Low/1"}, p.nominated(heard("Low", 1)))

	p.networks.UserTemporarilyDisabledNetwork("High", permission.SystemUID)
	assert.Equal(t, []string{"Low/1"}, p.nominated(all[:3]...), "one that cannot be joined outranks nothing")
}

func TestMatching(t *testing.T) {
	first, second := suggest("Cafe"), suggest("Cafe")
	first.BSSID, second.BSSID = heard("", 1).BSSID, heard("", 2).BSSID
	p := approved(t, first)
	sae, open := heard("Cafe", 1), heard("Cafe", 1)
	sae.Capabilities, open.Capabilities = "[RSN-SAE-CCMP][ESS]", "[ESS]"
	assert.Empty(t, p.nominated(open, heard("Cafe", 2), heard("Bar", 1)))
	assert.Equal(t, []string{"Cafe/1"}, p.nominated(sae), "WPA2 is upgraded")
	assert.Equal(t, first.BSSID, p.only().BSSID)

	p.add(second)
	assert.Equal(t, []string{"Cafe/1", "Cafe/2"}, p.nominated(heard("Cafe", 1), heard("Cafe", 2), heard("Cafe", 3)))
	assert.Zero(t, p.only().BSSID)
}

func TestAnUntrustedSuggestionWaitsForARequest(t *testing.T) {
	s := suggest("Cafe")
	s.Untrusted = true
	p := approved(t, s)
	assert.Empty(t, p.nominated(heard("Cafe", 1)))
	assert.Contains(t, p.dump(), "untrusted, and nobody has asked")
	p.SetUntrustedConnectionAllowed(true)
	assert.NotEmpty(t, p.nominated(heard("Cafe", 1)))
	assert.False(t, p.only().Trusted)
}

func TestTheUsersAutojoinOutlastsUpdatesAndReboots(t *testing.T) {
	s := suggest("Cafe")
	s.NoAutoJoin = true
	p := approved(t, s)
	assert.Empty(t, p.nominated(heard("Cafe", 1)))
	require.NoError(t, p.AllowAutojoin(p.only(), true))
	p.add(s)
	assert.NotEmpty(t, p.nominated(heard("Cafe", 1)))
	p.boot()
	assert.NotEmpty(t, p.nominated(heard("Cafe", 1)))
	assert.Equal(t, []wifi.Suggestion{s}, p.Get("app"))
}

func TestWhatIsLearntOutlastsTheNetwork(t *testing.T) {
	p := approved(t, suggest("Cafe"))
	p.nominated(heard("Cafe", 1))
	cafe := p.only()
	p.networks.SetNetworkCandidateScanResult(cafe.ID, heard("Cafe", 1), cafe.Security[0])
	result, err := p.networks.UpdateBeforeSaveNetwork(wifi.NoNetwork,
		network.FromConfiguration(wifi.Configuration{SSID: "Home"}), permission.SystemUID)
	require.NoError(t, err)
	home := p.networks.ConfiguredNetwork(result.ID)
	p.networks.SetLegacyUserConnectChoice(home, -60)

	p.boot()
	assert.Equal(t, home.Key(), p.ScanOptimizationNetworks()[0].Status.ConnectChoice)
	require.NoError(t, p.networks.RemoveNetwork(p.networks.SavedNetworks()[0].ID, permission.SystemUID))
	assert.Empty(t, p.ScanOptimizationNetworks()[0].Status.ConnectChoice)
}

func TestScansAskForApprovedHiddenNetworks(t *testing.T) {
	hidden := suggest("Hidden")
	hidden.Hidden = true
	p := approved(t, hidden, suggest("Cafe"))
	assert.Equal(t, []dot11.SSID{"Hidden"}, p.HiddenNetworks())
	require.NoError(t, p.SetHasUserApproved("app", false))
	assert.Empty(t, p.HiddenNetworks())
}

func TestPostConnectionBroadcastNeedsTheFlagSuccessAndLocation(t *testing.T) {
	s := suggest("Cafe")
	p := approved(t, s)
	p.nominated(heard("Cafe", 1))
	end := func(outcome clientmode.Outcome) {
		p.OnAttemptEnded(clientmode.Attempt{Network: p.only().ID, BSSID: heard("", 1).BSSID, Outcome: outcome})
	}
	p.apps.Installed("app").Grant(permission.AccessFineLocation)
	end(clientmode.Success)
	s.AppInteractionRequired = true
	p.add(s)
	end(clientmode.DHCPFailure)
	p.apps.SetLocationEnabled(false)
	end(clientmode.Success)
	require.Empty(t, p.sent)

	p.apps.SetLocationEnabled(true)
	end(clientmode.Success)
	require.Len(t, p.sent, 1)
	var got wifi.Suggestion
	require.True(t, p.sent[0].ParcelableExtra(wifi.ExtraSuggestion, &got))
	assert.Equal(t, s, got)
	assert.Equal(t, "app", p.sent[0].Package)
}
