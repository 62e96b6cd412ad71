package wifi

import (
	"errors"

	"github.com/wifistack/wifistack/binder"
)

// SuggestionManager is the part of IWifiManager for network suggestions. A refusal to add or remove wraps a
// [SuggestionStatus], and changes nothing.
type SuggestionManager interface {
	// AddNetworkSuggestions adds to the caller's suggestions, or replaces those with the same identity.
	AddNetworkSuggestions(suggestions []Suggestion) error
	// RemoveNetworkSuggestions removes them, or all for an empty list. The phone leaves one that it is on.
	RemoveNetworkSuggestions(suggestions []Suggestion) error
	NetworkSuggestions() ([]Suggestion, error)
	// SuggestionApproval is the caller's own. In Android it comes to a listener.
	SuggestionApproval() (Approval, error)
	// SetSuggestionApproval is the user's answer about an app, and needs NETWORK_SETTINGS. In Android it is a
	// button of a dialog or a notification. A no removes the app's suggestions, and refuses further ones.
	SetSuggestionApproval(pkg string, approved bool) error
}

var (
	suggestionList = binder.SlicedList("networkSuggestions", binder.Value[Suggestion]("suggestion"))

	addNetworkSuggestions = changeSuggestions(contract.Method(47, "addNetworkSuggestions"),
		SuggestionManager.AddNetworkSuggestions)
	removeNetworkSuggestions = changeSuggestions(contract.Method(48, "removeNetworkSuggestions"),
		SuggestionManager.RemoveNetworkSuggestions)
	getNetworkSuggestions = newQuery(contract.Method(49, "getNetworkSuggestions"),
		SuggestionManager.NetworkSuggestions, suggestionList)
	getSuggestionApproval = newQuery(contract.Method(50, "getSuggestionUserApprovalStatus"),
		SuggestionManager.SuggestionApproval, binder.Int[Approval]("status"))
	setSuggestionApproval = newOrder2(contract.Method(51, "setSuggestionUserApproval"),
		SuggestionManager.SetSuggestionApproval, packageName, binder.Bool("approved"))
)

// statusReply is Android's status code, which is 0 for success, and then the cause in words.
type statusReply pair[SuggestionStatus, string]

func (r statusReply) Error() string { return r.b }
func (r statusReply) Unwrap() error { return r.a }

func changeSuggestions(
	m *binder.Method[Manager], serve func(SuggestionManager, []Suggestion) error,
) func(binder.Binder, []Suggestion) error {
	type reply = pair[SuggestionStatus, string]
	call := newRequest(m, func(server SuggestionManager, list []Suggestion) (reply, error) {
		err := serve(server, list)
		if status, ok := errors.AsType[SuggestionStatus](err); ok {
			return reply{status, err.Error()}, nil
		}
		return reply{}, err
	}, suggestionList, both(binder.Int[SuggestionStatus]("status"), binder.String[string]("message")))
	return func(target binder.Binder, list []Suggestion) error {
		r, err := call(target, list)
		if r.a != 0 {
			return statusReply(r)
		}
		return err
	}
}

var _ SuggestionManager = Proxy{}

// AddNetworkSuggestions implements [SuggestionManager].
func (p Proxy) AddNetworkSuggestions(list []Suggestion) error {
	return addNetworkSuggestions(p.Binder, list)
}

// RemoveNetworkSuggestions implements [SuggestionManager].
func (p Proxy) RemoveNetworkSuggestions(list []Suggestion) error {
	return removeNetworkSuggestions(p.Binder, list)
}

// NetworkSuggestions implements [SuggestionManager].
func (p Proxy) NetworkSuggestions() ([]Suggestion, error) { return getNetworkSuggestions(p.Binder) }

// SuggestionApproval implements [SuggestionManager].
func (p Proxy) SuggestionApproval() (Approval, error) { return getSuggestionApproval(p.Binder) }

// SetSuggestionApproval implements [SuggestionManager].
func (p Proxy) SetSuggestionApproval(pkg string, approved bool) error {
	return setSuggestionApproval(p.Binder, pkg, approved)
}
