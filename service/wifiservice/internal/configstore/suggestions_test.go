package configstore

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

const foreignSuggestions = declaration + `<WifiConfigStoreData>
<int name="Version" value="3" />
<NetworkSuggestionMap>
<NetworkSuggestionPerApp>
<string name="SuggestorPackageName">com.example.carrier</string>
<boolean name="SuggestorHasUserApproved" value="false" />
<int name="SuggestorUid" value="10077" />
<int name="SuggestorCarrierId" value="12" />
<NetworkSuggestion>
<WifiConfiguration>
<string name="SSID">&quot;Offload&quot;</string>
<byte-array name="AllowedKeyMgmt" num="1">0c</byte-array>
</WifiConfiguration>
<WifiEnterpriseConfiguration>
<int name="EapMethod" value="4" />
</WifiEnterpriseConfiguration>
</NetworkSuggestion>
</NetworkSuggestionPerApp>
</NetworkSuggestionMap>
</WifiConfigStoreData>
`

func TestSuggestionsRoundTrip(t *testing.T) {
	p := newHost(t).Spawn("system_server", 1000)
	c := described(int(wifi.NoNetwork), "Gym", dot11.WPA2, "push-ups!")
	c.Origin, c.CreatorUID, c.CreatorName = network.Suggestion, 10001, "com.example.gym"
	c.MACRandomization, c.Trusted, c.AllowAutojoin, c.Priority = wifi.RandomizationPersistent, false, false, 4
	c.Status.ConnectChoice, c.Status.ConnectChoiceRSSI = `"Home"SAE`, -50
	want := []App{
		{Package: c.CreatorName, UID: c.CreatorUID, Approved: true, MaxSize: 2, Suggestions: []Suggestion{
			{Config: c, InitialAutojoin: true, AppInteractionRequired: true, PriorityGroup: 3},
		}},
		{Package: "com.example.none", UID: 10002},
	}
	require.NoError(t, NewSuggestions(p).Save(want))
	got, err := NewSuggestions(p).Load()
	require.NoError(t, err)
	got[0].Suggestions[0].Config.Stored.XML = ""
	assert.Equal(t, want, got)
}

func TestForeignSuggestionsLoseNothing(t *testing.T) {
	host := newHost(t)
	put(t, host, SuggestionsFile, foreignSuggestions)
	store := NewSuggestions(host.Spawn("system_server", 1000))
	apps, err := store.Load()
	require.NoError(t, err)
	assert.NotEmpty(t, apps[0].Suggestions[0].Config.Stored.Unusable)
	assert.Len(t, host.Logs(0, 0), 1)
	apps[0].Approved = true
	require.NoError(t, store.Save(apps))
	assert.Equal(t, strings.Replace(foreignSuggestions, "false", "true", 1), contents(t, host.Path(SuggestionsFile)))
}

func TestDamagedSuggestionsAreLeftAlone(t *testing.T) {
	host, damaged := newHost(t), foreignSuggestions[:200]
	put(t, host, SuggestionsFile, damaged)
	var damage *LineError
	require.ErrorAs(t, NewSuggestions(host.Spawn("system_server", 1000)).Save(nil), &damage)
	assert.Equal(t, damaged, contents(t, host.Path(SuggestionsFile)))
}
