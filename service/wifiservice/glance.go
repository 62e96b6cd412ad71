package wifiservice

import (
	"maps"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/internal/glance"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

// Glance is for onlookers, and takes no step.
func (s *Service) Glance() glance.Wifi {
	seen := glance.Wifi{Found: s.scanner.CachedResults()}
	status := s.warden.Status()
	for _, saved := range s.networks.SavedNetworks() {
		seen.Saved = append(seen.Saved, glance.Saved{
			Configuration: saved.Configuration(), Failure: s.failures[saved.ID],
			Joining: saved.ID == status.Target, Linked: saved.ID == status.NetworkID,
		})
	}
	return seen
}

// noteAttempt keeps the reason of a failure for Glance, until that network is joined or forgotten.
func (s *Service) noteAttempt(attempt clientmode.Attempt) {
	maps.DeleteFunc(s.failures, func(id wifi.NetworkID, _ glance.Failure) bool {
		return s.networks.ConfiguredNetwork(id) == nil
	})
	if attempt.Outcome == clientmode.Success {
		delete(s.failures, attempt.Network)
	}
	if cause := causeOf(attempt.Outcome); cause != "" {
		s.failures[attempt.Network] = glance.Failure{Cause: cause, Detail: attempt.Detail, Time: s.proc.Now()}
	}
}

// causeOf returns "" for an outcome that is no failure to join.
func causeOf(outcome clientmode.Outcome) glance.Cause {
	switch outcome {
	case clientmode.NetworkNotFound:
		return glance.NotFound
	case clientmode.WrongPassword, clientmode.EAPFailure:
		return glance.Credentials
	case clientmode.AssociationRejected, clientmode.AccessPointFull:
		return glance.Refused
	case clientmode.AssociationTimedOut, clientmode.AuthenticationTimedOut, clientmode.RemoteDisconnection,
		clientmode.NoResponse:
		return glance.Unfinished
	case clientmode.DHCPFailure:
		return glance.NoLease
	case clientmode.ConnectNetworkFailed:
		return glance.Unusable
	case clientmode.Success, clientmode.LocalDisconnection, clientmode.LinkEnded:
	}
	return ""
}
