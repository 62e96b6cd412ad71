package service

import (
	"github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/statemachine"
)

// announcer turns the state machine's reports into broadcasts. A state is
// sticky, so that an app learns it on registering; an event is not.
type announcer struct{ s *Service }

func stateChange(action string, state, previous int32) activity.Intent {
	return activity.Intent{Action: action}.WithInt(wifi.ExtraWifiState, state).
		WithInt(wifi.ExtraPreviousWifiState, previous)
}

func (a announcer) WifiStateChanged(state, previous wifi.State) {
	if state == wifi.StateEnabling {
		a.s.clientSince = a.s.proc.Now()
	}
	a.s.broadcasts.SendSticky(stateChange(wifi.ActionWifiStateChanged, int32(state), int32(previous)).WithNote(state))
}

func (a announcer) APStateChanged(state, previous wifi.APState) {
	a.s.broadcasts.SendSticky(stateChange(wifi.ActionAPStateChanged, int32(state), int32(previous)).WithNote(state))
}

func (a announcer) SupplicantConnectionChanged(connected bool) {
	intent := activity.Intent{Action: wifi.ActionSupplicantConnectionChange}
	a.s.broadcasts.Send(intent.WithBool(wifi.ExtraConnected, connected), "")
}

func (a announcer) SupplicantStateChanged(state wifi.SupplicantState, authFailed bool) {
	const errorAuthenticating = 1
	intent := activity.Intent{Action: wifi.ActionSupplicantStateChanged}.
		WithInt(wifi.ExtraNewState, int32(state)).WithNote(state)
	if authFailed {
		intent = intent.WithInt(wifi.ExtraSupplicantError, errorAuthenticating)
	}
	a.s.broadcasts.SendSticky(intent)
}

func (a announcer) NetworkStateChanged(state statemachine.NetworkState) {
	if a.s.scans != nil {
		// Every app gets this broadcast, so in Android 13 it does not say which network.
		state.Network.SSID, state.BSSID, state.Info = "", dot11.MAC{}, nil
	}
	intent := activity.Intent{Action: wifi.ActionNetworkStateChanged}.WithNote(state.Network.State).
		WithParcelable(wifi.ExtraNetworkInfo, &state.Network).WithParcelable(wifi.ExtraLinkProperties, &state.Link)
	if !state.BSSID.IsZero() {
		intent = intent.WithString(wifi.ExtraBSSID, state.BSSID.String())
	}
	if state.Info != nil {
		intent = intent.WithParcelable(wifi.ExtraWifiInfo, new(*state.Info))
	}
	a.s.broadcasts.SendSticky(intent)
}

func (a announcer) ScanAvailable(available bool) {
	state := wifi.StateDisabled
	if available {
		state = wifi.StateEnabled
	}
	intent := activity.Intent{Action: wifi.ActionScanAvailable}.WithInt(wifi.ExtraScanEnabled, int32(state))
	a.s.broadcasts.SendSticky(intent.WithNote(state))
}

func (a announcer) ScanResultsAvailable(updated bool) { a.scanResults(updated, "") }

func (a announcer) scanResults(updated bool, onlyPackage string) {
	intent := activity.Intent{Action: wifi.ActionScanResults, Package: onlyPackage}
	// Android 5.1 has no such extra, and says nothing at all of a scan that failed.
	if a.s.scans != nil || !updated {
		intent = intent.WithBool(wifi.ExtraResultsUpdated, updated)
	}
	a.s.broadcasts.Send(intent, "")
}

func (a announcer) RSSIChanged(rssi dot11.DBm) {
	a.s.broadcasts.SendSticky(activity.Intent{Action: wifi.ActionRSSIChanged}.WithInt(wifi.ExtraNewRSSI, int32(rssi)))
}

func (a announcer) ConfiguredNetworksChanged(config wifi.Configuration, reason wifi.ChangeReason) {
	intent := activity.Intent{Action: wifi.ActionConfiguredNetworksChanged}.
		WithBool(wifi.ExtraMultipleChanges, a.s.scans != nil).WithInt(wifi.ExtraChangeReason, int32(reason)).
		WithNote(reason)
	if a.s.scans == nil {
		if config.Passphrase != "" {
			config.Passphrase = wifi.HiddenPassphrase
		}
		intent = intent.WithParcelable(wifi.ExtraConfiguration, &config)
	}
	a.s.broadcasts.Send(intent, permission.AccessWifiState)
}
