package network

import "fmt"

var stateNames = [...]string{
	"NETWORK_SELECTION_ENABLED", "NETWORK_SELECTION_TEMPORARY_DISABLED", "NETWORK_SELECTION_PERMANENTLY_DISABLED",
}

func (s State) String() string {
	if s < 0 || int(s) >= len(stateNames) {
		return fmt.Sprintf("State(%d)", int32(s))
	}
	return stateNames[s]
}

var reasonNames = [DisableReasons]string{
	DisabledAssociationRejection:  "ASSOCIATION_REJECTION",
	DisabledAuthenticationFailure: "AUTHENTICATION_FAILURE",
	DisabledDHCPFailure:           "DHCP_FAILURE",
	DisabledNoInternetTemporary:   "NO_INTERNET_TEMPORARY",
	DisabledNoCredentials:         "AUTHENTICATION_NO_CREDENTIALS",
	DisabledNoInternetPermanent:   "NO_INTERNET_PERMANENT",
	DisabledByWifiManager:         "BY_WIFI_MANAGER",
	DisabledByWrongPassword:       "BY_WRONG_PASSWORD",
	DisabledNoSubscription:        "AUTHENTICATION_NO_SUBSCRIPTION",
	DisabledPrivateEAPError:       "AUTHENTICATION_PRIVATE_EAP_ERROR",
	DisabledNetworkNotFound:       "NETWORK_NOT_FOUND",
	DisabledConsecutiveFailures:   "CONSECUTIVE_FAILURES",
	DisabledTransitionDisable:     "TRANSITION_DISABLE_INDICATION",
	DisabledUnwantedLowRSSI:       "UNWANTED_LOW_RSSI",
	DisabledRepeatedNUDFailures:   "REPEATED_NUD_FAILURES",
}

func (r DisableReason) String() string {
	switch {
	case r == DisabledNone:
		return "NETWORK_SELECTION_ENABLE"
	case r < 0 || r >= DisableReasons:
		return fmt.Sprintf("DisableReason(%d)", int32(r))
	}
	return "NETWORK_SELECTION_DISABLED_" + reasonNames[r]
}
