package connectivity

import (
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/service/wifiservice/internal/blocklist"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

const (
	// recentChoice is LAST_SELECTED_NETWORK_EXPIRATION_AGE_MILLIS.
	recentChoice = 30 * time.Second
	// A network that the user turns down is given another chance if it has had internet this often, in percent.
	usuallyOnline = 60
)

// IsRecentlySelectedByTheUser reports whether a network was asked for by name within the last 30 s.
func (m *Manager) IsRecentlySelectedByTheUser(config *network.Config) bool {
	return m.Networks.LastSelectedNetwork() == config.ID &&
		m.proc.Now()-m.Networks.LastSelectedTimeStamp() < recentChoice
}

// OnInternetValidated handles CMD_NETWORK_STATUS: whatever was held against the link for a lack of internet is
// forgiven. first is set once for each connection.
func (m *Manager) OnInternetValidated(link wifi.Info, first bool) {
	m.proc.Trace(traceValidated, "%s", m.log.Note("\"%s\" %s has internet", link.SSID, link.BSSID))
	if first {
		m.Card.LookupBSSID(link.SSID, link.BSSID).Validations++
	}
	m.Blocklist.HandleNetworkValidationSuccess(link.BSSID, link.SSID)
	m.Networks.UpdateNetworkSelectionStatus(link.NetworkID, network.DisabledNone)
	m.Networks.SetNetworkValidatedInternetAccess(link.NetworkID, true)
}

// OnValidationFailed handles NETWORK_STATUS_UNWANTED_VALIDATION_FAILED. The link stays, as it may yet be signed in to
// or recover, but selection now prefers any other network.
func (m *Manager) OnValidationFailed(link wifi.Info, redirectURL string) {
	config := m.Networks.ConfiguredNetwork(link.NetworkID)
	if config == nil {
		return
	}
	m.Networks.IncrementNetworkNoInternetAccessReports(config.ID)
	found := "has no internet"
	if redirectURL != "" {
		found = "has a captive portal at " + printable.String(redirectURL)
		m.Networks.NoteCaptivePortalDetected(config.ID)
	}
	note := func(consequence string) {
		m.proc.Trace(traceNotValidated, "%s", m.log.Warn("\"%s\" %s %s: %s", link.SSID, link.BSSID, found, consequence))
	}
	switch {
	case config.NoInternetAccessExpected:
		note("the user has accepted that")
	case !config.Status.HasEverValidatedInternetAccess:
		note("it has never had internet, so auto-join is off until it has; the user can still connect to it")
		m.Networks.UpdateNetworkSelectionStatus(config.ID, network.DisabledNoInternetPermanent)
	case m.IsRecentlySelectedByTheUser(config):
		note("the user has just chosen it, so it stays enabled")
	default:
		note("it has had internet before, so it is avoided for a while")
		if config.Status.Reason != network.DisabledNoInternetPermanent {
			m.Networks.UpdateNetworkSelectionStatus(config.ID, network.DisabledNoInternetTemporary)
		}
		m.blameBSSID(link, blocklist.NetworkValidationFailure)
	}
}

// OnAutomaticReconnectDisabled handles NETWORK_STATUS_UNWANTED_DISABLE_AUTOJOIN: the user will not stay on a network
// without internet.
func (m *Manager) OnAutomaticReconnectDisabled(link wifi.Info) {
	percent := m.Card.LookupBSSID(link.SSID, link.BSSID).PercentInternetAvailability()
	m.proc.Trace(traceNotValidated, "%s", m.log.Note(
		"\"%s\" is not to be joined again; the chance of internet at %s is %d%%", link.SSID, link.BSSID, percent))
	m.Networks.SetNetworkValidatedInternetAccess(link.NetworkID, false)
	reason := network.DisabledNoInternetPermanent
	if percent >= usuallyOnline {
		reason = network.DisabledNoInternetTemporary
	}
	m.Networks.UpdateNetworkSelectionStatus(link.NetworkID, reason)
}
