package wifi

// The actions of the service's broadcasts.
const (
	ActionWifiStateChanged           = "android.net.wifi.WIFI_STATE_CHANGED"
	ActionAPStateChanged             = "android.net.wifi.WIFI_AP_STATE_CHANGED"
	ActionSupplicantConnectionChange = "android.net.wifi.supplicant.CONNECTION_CHANGE"
	ActionSupplicantStateChanged     = "android.net.wifi.supplicant.STATE_CHANGE"
	ActionNetworkStateChanged        = "android.net.wifi.STATE_CHANGE"
	ActionScanResults                = "android.net.wifi.SCAN_RESULTS"
	ActionRSSIChanged                = "android.net.wifi.RSSI_CHANGED"
	ActionConfiguredNetworksChanged  = "android.net.wifi.CONFIGURED_NETWORKS_CHANGE"
	ActionScanAvailable              = "wifi_scan_available"
)

// The names of their extras.
const (
	ExtraWifiState         = "wifi_state"
	ExtraPreviousWifiState = "previous_wifi_state"
	ExtraConnected         = "connected"
	ExtraNewState          = "newState"
	ExtraSupplicantError   = "supplicantError"
	ExtraNetworkInfo       = "networkInfo"
	ExtraLinkProperties    = "linkProperties"
	ExtraBSSID             = "bssid"
	ExtraWifiInfo          = "wifiInfo"
	ExtraResultsUpdated    = "resultsUpdated"
	ExtraNewRSSI           = "newRssi"
	ExtraConfiguration     = "wifiConfiguration"
	ExtraMultipleChanges   = "multipleChanges"
	ExtraChangeReason      = "changeReason"
	ExtraScanEnabled       = "scan_enabled"
)

// What Android 15 adds.
const (
	// ActionSuggestionPostConnection goes to the app whose [Suggestion] the phone has joined, if it asked for that
	// and may know where the phone is. ExtraSuggestion is the suggestion.
	ActionSuggestionPostConnection = "android.net.wifi.action.WIFI_NETWORK_SUGGESTION_POST_CONNECTION"
	ExtraSuggestion                = "android.net.wifi.extra.NETWORK_SUGGESTION"
	// ActionNetworkRequest tells Settings that the [PendingRequest] has changed. In Android it starts the dialog.
	ActionNetworkRequest = "com.android.settings.wifi.action.NETWORK_REQUEST"
	// ExtraAPFailureReason is the [StartFailure] that goes with [APFailed].
	ExtraAPFailureReason = "android.net.wifi.extra.WIFI_AP_FAILURE_REASON"
)

// ChangeReason says what happened to a saved network.
type ChangeReason int32

// The changes.
const (
	NetworkAdded ChangeReason = iota
	NetworkRemoved
	NetworkChanged
)

func (r ChangeReason) String() string { return enumName(r, 0, "ADDED REMOVED CONFIG_CHANGE") }
