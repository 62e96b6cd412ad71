package suggestions

import (
	"cmp"
	"slices"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configstore"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

// find returns the place of the app's suggestion that has the identity of s, or -1: WifiNetworkSuggestion.equals.
func find(app configstore.App, s wifi.Suggestion) int {
	return slices.IndexFunc(app.Suggestions, func(kept configstore.Suggestion) bool {
		c := kept.Config
		return c.SSID == s.SSID && c.BSSID == s.BSSID && c.Security[0].Type == cmp.Or(s.Security, dot11.Open)
	})
}

// insert adds a suggestion to the app's, or replaces one. The user's say about that one survives.
func insert(app *configstore.App, s wifi.Suggestion) {
	next := asStored(*app, s)
	at := find(*app, s)
	if at < 0 {
		app.Suggestions = append(app.Suggestions, next)
		return
	}
	old := app.Suggestions[at]
	next.Config.Status.ConnectChoice = old.Config.Status.ConnectChoice
	next.Config.Status.ConnectChoiceRSSI = old.Config.Status.ConnectChoiceRSSI
	if old.Config.AllowAutojoin != old.InitialAutojoin {
		next.Config.AllowAutojoin = old.Config.AllowAutojoin
	}
	app.Suggestions[at] = next
}

func asStored(app configstore.App, s wifi.Suggestion) configstore.Suggestion {
	c := network.FromConfiguration(wifi.Configuration{
		SSID: s.SSID, BSSID: s.BSSID, Security: s.Security, Passphrase: s.Passphrase, Hidden: s.Hidden,
		Priority: s.Priority, NoAutoJoin: s.NoAutoJoin, Metered: s.Metered, Private: true,
		MACRandomization: wifi.RandomizationPersistent, Enterprise: s.Enterprise,
	})
	c.Origin, c.CreatorUID, c.CreatorName, c.Trusted = network.Suggestion, app.UID, app.Package, !s.Untrusted
	if s.NonPersistentMAC {
		c.MACRandomization = wifi.RandomizationNonPersistent
	}
	return configstore.Suggestion{
		Config: c, InitialAutojoin: !s.NoAutoJoin, AppInteractionRequired: s.AppInteractionRequired,
		PriorityGroup: s.PriorityGroup,
	}
}

func asGiven(s configstore.Suggestion) wifi.Suggestion {
	c := s.Config
	return wifi.Suggestion{
		SSID: c.SSID, BSSID: c.BSSID, Security: c.Security[0].Type, Passphrase: c.Passphrase, Hidden: c.Hidden,
		Priority: priority(s), PriorityGroup: s.PriorityGroup, NoAutoJoin: !s.InitialAutojoin, Metered: c.Metered,
		Untrusted: !c.Trusted, AppInteractionRequired: s.AppInteractionRequired,
		NonPersistentMAC: c.MACRandomization == wifi.RandomizationNonPersistent, Enterprise: c.Enterprise,
	}
}

// priority takes the -1 that a real phone stores for none as 0.
func priority(s configstore.Suggestion) int32 { return max(s.Config.Priority, 0) }
