package wifiservice

import (
	"github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/service/wifiservice/internal/selector"
	"github.com/wifistack/wifistack/statemachine/clientmode"
	"github.com/wifistack/wifistack/statemachine/warden"
)

// reports is the [warden.Listener]. It passes what happens below on to the parts that decide, and to apps.
type reports struct{ s *Service }

func (r reports) OnRoleChanged(role warden.Role, radio warden.Capabilities) {
	s, before := r.s, r.s.client.role
	s.client.role = role
	if before == warden.RoleNone {
		s.client.since = s.proc.Now()
	}
	s.client.radio = selector.Radio{Standard: radio.Standard, Width: radio.Width}
	if scans := role != warden.RoleNone; scans != (before != warden.RoleNone) {
		s.enableScanning(scans)
	}
	if joins := role == warden.RolePrimary; joins != (before == warden.RolePrimary) {
		s.setJoining(joins)
	}
}

func (s *Service) setJoining(on bool) {
	intent := activity.Intent{Action: wifi.ActionSupplicantConnectionChange}
	s.broadcasts.Send(intent.WithBool(wifi.ExtraConnected, on), "")
	s.locks.OnPhaseChanged(clientmode.Disconnected)
	s.factory.SetWifiEnabled(on)
	causal.Aside(s.proc, func() { s.connectivity.SetWifiEnabled(on) })
}

func (r reports) OnWifiStateChanged(state, previous wifi.State) {
	r.s.client.state = state
	r.s.broadcasts.SendSticky(stateChange(wifi.ActionWifiStateChanged, state, previous).WithNote(state))
}

func stateChange[S ~int32](action string, state, previous S) activity.Intent {
	return activity.Intent{Action: action}.WithInt(wifi.ExtraWifiState, int32(state)).
		WithInt(wifi.ExtraPreviousWifiState, int32(previous))
}

func (r reports) OnPhaseChanged(phase clientmode.Phase) {
	if phase == clientmode.Connected {
		r.s.registerConnected()
		r.s.markAgentConnected()
	}
	causal.Aside(r.s.proc, func() { r.s.connectivity.OnPhaseChanged(phase) })
	r.s.locks.OnPhaseChanged(phase)
	r.s.factory.OnPhaseChanged(phase)
}

// registerConnected remembers the user's choice over the other networks in range. The first join of a network
// is no such choice: the user may only have wanted to save it.
func (s *Service) registerConnected() {
	status := s.warden.Status()
	config := s.networks.ConfiguredNetwork(status.NetworkID)
	if config == nil {
		return
	}
	recent := s.connectivity.IsRecentlySelectedByTheUser(config)
	known := config.Status.HasEverConnected || config.Origin != network.Saved
	s.networks.UpdateNetworkAfterConnect(config.ID, s.client.byUser, s.client.byUser && recent && known, status.RSSI)
}

func (r reports) OnAttemptEnded(attempt clientmode.Attempt) {
	r.s.noteAttempt(attempt)
	r.s.connectivity.OnAttemptEnded(attempt)
	r.s.factory.OnAttemptEnded(attempt)
	r.s.suggestions.OnAttemptEnded(attempt)
}

func (r reports) OnL2Connected(status clientmode.Status) {
	if r.s.agent == nil {
		r.s.registerAgent(status)
	} else {
		r.s.updateAgent(status)
	}
	r.s.connectivity.OnL2Connected(status)
}

func (r reports) OnSteered(steering clientmode.Steering) { r.s.connectivity.OnSteered(steering) }

func (r reports) OnLease(status clientmode.Status) {
	r.s.networks.UpdateRandomizedMACExpireTime(status.NetworkID, status.Link.Lease)
	r.s.connectivity.OnLease(status)
	r.s.updateAgent(status)
}

func (r reports) OnDisconnected(loss clientmode.Loss) {
	r.s.unregisterAgent()
	r.s.connectivity.OnDisconnected(loss)
	if loss.Status.Security != "" {
		r.s.networks.UpdateNetworkAfterDisconnect(loss.Status.NetworkID)
	}
}

// OnNetworkStateChanged tells every app, so it does not say which network.
func (r reports) OnNetworkStateChanged(state wifi.DetailedState) {
	if state == wifi.ObtainingIPAddr && r.s.agent != nil && r.s.agent.connected {
		// The gateway was lost, and the next lease may be in another subnet: to apps that is another network.
		r.s.registerAgent(r.s.warden.Status())
	}
	intent := activity.Intent{Action: wifi.ActionNetworkStateChanged}.WithNote(state)
	r.s.broadcasts.SendSticky(intent.WithParcelable(wifi.ExtraNetworkInfo, &wifi.NetworkInfo{State: state}))
}

func (r reports) OnSupplicantStateChanged(state wifi.SupplicantState, authFailed bool) {
	const errorAuthenticating = 1
	intent := activity.Intent{Action: wifi.ActionSupplicantStateChanged}.WithInt(wifi.ExtraNewState, int32(state))
	if authFailed {
		intent = intent.WithInt(wifi.ExtraSupplicantError, errorAuthenticating)
	}
	r.s.broadcasts.SendSticky(intent.WithNote(state))
}

func (r reports) OnRSSIChanged(rssi dot11.DBm) {
	r.s.updateAgent(r.s.warden.Status())
	r.s.broadcasts.SendSticky(activity.Intent{Action: wifi.ActionRSSIChanged}.WithInt(wifi.ExtraNewRSSI, int32(rssi)))
}
