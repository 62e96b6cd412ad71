package wifiservice

import (
	"errors"
	"fmt"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/permission"
)

var _ interface {
	wifi.Manager
	wifi.PolicyManager
	wifi.LockManager
	wifi.SuggestionManager
	wifi.RequestManager
	wifi.SoftAPManager
} = (*Service)(nil)

// enforceSuggesting is enforceChange, with a refusal in the words of suggestions.
func (c caller) enforceSuggesting() error {
	err := c.enforceChange()
	if errors.Is(err, wifi.NotAuthorized) {
		return fmt.Errorf("%w: %s", wifi.SuggestionsAppDisallowed, err.Error())
	}
	return err
}

// AddNetworkSuggestions implements [wifi.SuggestionManager].
func (s *Service) AddNetworkSuggestions(list []wifi.Suggestion) error {
	c := s.enter(traceAddSuggestions)
	return s.runIf(c.enforceSuggesting(), func() error { return s.suggestions.Add(list, c.uid) })
}

// RemoveNetworkSuggestions implements [wifi.SuggestionManager].
func (s *Service) RemoveNetworkSuggestions(list []wifi.Suggestion) error {
	c := s.caller()
	return s.runIf(c.enforceSuggesting(), func() error { return s.suggestions.Remove(list, c.uid) })
}

// NetworkSuggestions implements [wifi.SuggestionManager].
func (s *Service) NetworkSuggestions() ([]wifi.Suggestion, error) {
	return read(s, func() []wifi.Suggestion { return s.suggestions.Get(s.caller().pkg()) })
}

// SuggestionApproval implements [wifi.SuggestionManager].
func (s *Service) SuggestionApproval() (wifi.Approval, error) {
	return read(s, func() wifi.Approval { return s.suggestions.Approval(s.caller().pkg()) })
}

// SetSuggestionApproval implements [wifi.SuggestionManager].
func (s *Service) SetSuggestionApproval(pkg string, approved bool) error {
	return s.runIf(s.caller().enforceSettings(), func() error { return s.suggestions.Answer(pkg, approved) })
}

// PendingNetworkRequest implements [wifi.RequestManager].
func (s *Service) PendingNetworkRequest() (*wifi.PendingRequest, error) {
	return callIf(s, s.caller().enforceSettings(), func() (*wifi.PendingRequest, error) {
		return s.factory.Pending(), nil
	})
}

// SelectRequestedNetwork implements [wifi.RequestManager].
func (s *Service) SelectRequestedNetwork(id wifi.RequestID, ssid dot11.SSID) error {
	return s.runIf(s.caller().enforceSettings(), func() error { return s.factory.Select(id, ssid) })
}

// RejectNetworkRequest implements [wifi.RequestManager].
func (s *Service) RejectNetworkRequest(id wifi.RequestID) error {
	return s.runIf(s.caller().enforceSettings(), func() error { return s.factory.Reject(id) })
}

// AcquireWifiLock implements [wifi.LockManager].
func (s *Service) AcquireWifiLock(token binder.Binder, mode wifi.LockMode, tag string) error {
	c := s.caller()
	return s.runIf(c.enforce(permission.WakeLock), func() error { return s.locks.Acquire(token, mode, tag, c.uid) })
}

// ReleaseWifiLock implements [wifi.LockManager].
func (s *Service) ReleaseWifiLock(token binder.Binder) error {
	return s.runIf(s.caller().enforce(permission.WakeLock), func() error {
		s.locks.Release(token)
		return nil
	})
}
