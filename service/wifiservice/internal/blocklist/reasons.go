package blocklist

// Reason is why an access point is blocked.
type Reason uint8

// The reasons, in Android's order. That of a scorer, which only an app can bring, is left out.
const (
	APUnableToHandleNewSTA Reason = iota
	NetworkValidationFailure
	WrongPassword
	EAPFailure
	AssociationRejection
	AssociationTimeout
	AuthenticationFailure
	DHCPFailure
	AbnormalDisconnect
	BSSTransition
	FastReconnect
	NonlocalDisconnectConnecting
	NoResponse
	reasons
)

type bssidRule struct {
	name string
	// threshold is the number of failures that leads to the first block.
	threshold int
	// lowRSSI means that a weak signal may be to blame, so that a better one ends the block.
	lowRSSI bool
	// sparesOnlyAP means that a network's only access point is not blocked.
	sparesOnlyAP bool
}

var bssidRules = [reasons]bssidRule{
	APUnableToHandleNewSTA:       {name: "AP_UNABLE_TO_HANDLE_NEW_STA", threshold: 1},
	NetworkValidationFailure:     {name: "NETWORK_VALIDATION_FAILURE", threshold: 1, lowRSSI: true},
	WrongPassword:                {name: "WRONG_PASSWORD", threshold: 1, sparesOnlyAP: true},
	EAPFailure:                   {name: "EAP_FAILURE", threshold: 1, lowRSSI: true, sparesOnlyAP: true},
	AssociationRejection:         {name: "ASSOCIATION_REJECTION", threshold: 3, lowRSSI: true, sparesOnlyAP: true},
	AssociationTimeout:           {name: "ASSOCIATION_TIMEOUT", threshold: 3, lowRSSI: true, sparesOnlyAP: true},
	AuthenticationFailure:        {name: "AUTHENTICATION_FAILURE", threshold: 3, lowRSSI: true, sparesOnlyAP: true},
	DHCPFailure:                  {name: "DHCP_FAILURE", threshold: 2, lowRSSI: true},
	AbnormalDisconnect:           {name: "ABNORMAL_DISCONNECT", threshold: 3, lowRSSI: true},
	BSSTransition:                {name: "FRAMEWORK_DISCONNECT_MBO_OCE"},
	FastReconnect:                {name: "FRAMEWORK_DISCONNECT_FAST_RECONNECT"},
	NonlocalDisconnectConnecting: {name: "NONLOCAL_DISCONNECT_CONNECTING", threshold: 2, lowRSSI: true},
	NoResponse:                   {name: "FAILURE_NO_RESPONSE", threshold: 1, lowRSSI: true, sparesOnlyAP: true},
}

func (r Reason) String() string { return "REASON_" + bssidRules[r].name }
