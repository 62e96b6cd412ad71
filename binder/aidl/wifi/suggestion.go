package wifi

import (
	"cmp"
	"fmt"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
)

// Suggestion is a network that an app offers, and that the phone may join if it sees fit: WifiNetworkSuggestion.
// An app's suggestions are told apart by SSID, BSSID and security.
type Suggestion struct {
	SSID dot11.SSID
	// BSSID, if set, is the only access point to use.
	BSSID dot11.MAC
	// Security is open, which is the default, owe, wpa2, wpa3, enterprise or wpa3-enterprise.
	Security   dot11.Security
	Passphrase string
	// Enterprise is for the last two. It must name both an authority and the server.
	Enterprise *EnterpriseConfig
	Hidden     bool
	// Of an app's suggestions in range, only those with the highest Priority in their PriorityGroup are considered.
	Priority, PriorityGroup int32
	// NoAutoJoin leaves the network for the user to choose, until the user allows auto-join.
	NoAutoJoin bool
	Metered    bool
	// Untrusted marks a network that is joined only while an untrusted one is asked for.
	Untrusted bool
	// AppInteractionRequired asks for [ActionSuggestionPostConnection].
	AppInteractionRequired bool
	// NonPersistentMAC shows the network a new address now and then.
	NonPersistentMAC bool
}

// String leaves out the passphrase.
func (s Suggestion) String() string {
	text := fmt.Sprintf("\"%s\" %s", s.SSID, cmp.Or(s.Security, dot11.Open))
	if !s.BSSID.IsZero() {
		text += " at " + s.BSSID.String()
	}
	return text
}

// Validate reports, as an [*Error], why the network cannot be suggested.
func (s Suggestion) Validate() error {
	switch {
	case s.BSSID.IsGroup():
		return Errorf(InvalidArguments, "%s is a group address; give an access point's, or none", s.BSSID)
	case s.Priority < 0 || s.PriorityGroup < 0:
		return Errorf(InvalidArguments, "a priority and its group are 0 or more")
	case s.NoAutoJoin && s.Passphrase == "" && !s.Security.NeedsPassphrase() && !s.Security.IsEnterprise():
		return Errorf(InvalidArguments, "the user cannot choose a suggestion without a passphrase; allow auto-join")
	}
	return validateFromApp(s.SSID, s.Security, s.Passphrase, s.Enterprise)
}

// validateFromApp allows only the kinds that the builders of a suggestion and of a specifier have.
func validateFromApp(ssid dot11.SSID, security dot11.Security, passphrase string, e *EnterpriseConfig) error {
	switch security {
	case dot11.WEP:
		return Errorf(Unsupported, "an app cannot ask for WEP; use open, owe, wpa2 or wpa3")
	case dot11.WPA, dot11.WPA2WPA3:
		return Errorf(InvalidArguments, "an app cannot ask for %s; use wpa2, which also joins that", security)
	case dot11.WPA2WPA3Enterprise:
		return Errorf(InvalidArguments, "an app cannot ask for %s; use enterprise, which also joins that", security)
	default:
	}
	err := cmp.Or(validate(ssid, security, passphrase), validateEnterprise(security, e))
	if err == nil && e != nil && !e.ValidatesServer() {
		return Errorf(InvalidArguments, "an app's enterprise network must validate its server; "+
			"give both a CA certificate and a domain")
	}
	return err
}

// WriteToParcel implements [binder.Parcelable].
func (s *Suggestion) WriteToParcel(p *binder.Parcel) {
	writeSSID(p, s.SSID)
	writeMAC(p, "BSSID", s.BSSID)
	p.WriteString("security", string(s.Security))
	p.WriteSecret("preSharedKey", s.Passphrase)
	p.WriteBool("hiddenSSID", s.Hidden)
	p.WriteInt32("priority", s.Priority)
	p.WriteInt32("priorityGroup", s.PriorityGroup)
	p.WriteBool("isInitialAutoJoinEnabled", !s.NoAutoJoin)
	p.WriteBool("metered", s.Metered)
	p.WriteBool("trusted", !s.Untrusted)
	p.WriteBool("isAppInteractionRequired", s.AppInteractionRequired)
	p.WriteBool("nonPersistentMacRandomization", s.NonPersistentMAC)
	enterpriseConfig.Write(p, s.Enterprise)
}

// ReadFromParcel implements [binder.Parcelable].
func (s *Suggestion) ReadFromParcel(p *binder.Parcel) {
	*s = Suggestion{
		SSID: readSSID(p), BSSID: readMAC(p), Security: dot11.Security(p.ReadString()), Passphrase: p.ReadString(),
		Hidden: p.ReadBool(), Priority: p.ReadInt32(), PriorityGroup: p.ReadInt32(), NoAutoJoin: !p.ReadBool(),
		Metered: p.ReadBool(), Untrusted: !p.ReadBool(), AppInteractionRequired: p.ReadBool(),
		NonPersistentMAC: p.ReadBool(), Enterprise: enterpriseConfig.Read(p),
	}
}

// SuggestionStatus says why suggestions were refused: WifiManager.STATUS_NETWORK_SUGGESTIONS_ERROR_*. It is an error
// itself, for use with errors.Is. Adding one twice, which was 3, has been an update since Android 11.
type SuggestionStatus int32

// The refusals.
const (
	SuggestionsInternal      SuggestionStatus = 1
	SuggestionsAppDisallowed SuggestionStatus = 2 // the user said no
	SuggestionsExceedMax     SuggestionStatus = 4 // an app may have 1024
	SuggestionsRemoveInvalid SuggestionStatus = 5
	SuggestionsAddInvalid    SuggestionStatus = 7
)

func (s SuggestionStatus) Error() string {
	return "STATUS_NETWORK_SUGGESTIONS_ERROR_" + enumName(s, 1,
		"INTERNAL APP_DISALLOWED ADD_DUPLICATE ADD_EXCEEDS_MAX_PER_APP REMOVE_INVALID ADD_NOT_ALLOWED ADD_INVALID")
}

// Approval is the user's answer to an app's suggestions: WifiManager.STATUS_SUGGESTION_APPROVAL_*.
type Approval int32

// The answers.
const (
	ApprovalUnknown Approval = iota // the app has suggested nothing
	ApprovalPending
	ApprovedByUser
	RejectedByUser
)

func (a Approval) String() string {
	return enumName(a, 0, "UNKNOWN PENDING APPROVED_BY_USER REJECTED_BY_USER")
}
