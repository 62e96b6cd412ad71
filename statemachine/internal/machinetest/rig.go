// Package machinetest is what the tests of Android 15's state machines, and the suites of their fakes, share.
package machinetest

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
	"github.com/wifistack/wifistack/statemachine/clientmode"
	"github.com/wifistack/wifistack/statemachine/warden"
)

// Rig stands where the service does. It has the Wi-Fi thread, and is a [warden.Listener] that keeps a line for
// each report, whose first word is its kind.
type Rig struct {
	Proc *sim.Process
	Loop *sim.Loop

	// These are the latest of their kinds.
	Attempt clientmode.Attempt
	Loss    clientmode.Loss
	Radio   warden.Capabilities
	AP      warden.SoftAPState
	Info    wifi.SoftAPInfo
	Clients []dot11.MAC

	lines []string
}

// NewRig returns a rig in a world of its own.
func NewRig(t *testing.T) *Rig {
	p := simtest.NewHost(t).Spawn("system_server", 1000)
	r := &Rig{Proc: p, Loop: p.NewLoop()}
	p.Go("WifiHandlerThread", r.Loop.Run)
	return r
}

// Do makes calls on the Wi-Fi thread, and returns when all is quiet. No time passes.
func (r *Rig) Do(calls func()) {
	r.Loop.Post(calls)
	r.Proc.Scheduler().Settle()
}

// Wait lets time pass.
func (r *Rig) Wait(d time.Duration) {
	r.Proc.Scheduler().Sleep(d)
	r.Proc.Scheduler().Settle()
}

// Heard returns the reports of those kinds since it was last called, between commas. It forgets all others.
func (r *Rig) Heard(kinds ...string) string {
	lines := slices.DeleteFunc(r.lines, func(line string) bool {
		kind, _, _ := strings.Cut(line, " ")
		return !slices.Contains(kinds, kind)
	})
	r.lines = nil
	return strings.Join(lines, ", ")
}

// Logcat returns all that has been logged.
func (r *Rig) Logcat() string {
	var all strings.Builder
	for _, entry := range r.Proc.Host().Logs(0, sim.NoWait) {
		fmt.Fprintln(&all, entry.Message)
	}
	return all.String()
}

func (r *Rig) note(format string, args ...any) {
	r.lines = append(r.lines, fmt.Sprintf(format, args...))
}

// OnPhaseChanged is of the kind "phase".
func (r *Rig) OnPhaseChanged(phase clientmode.Phase) { r.note("phase %s", phase) }

// OnAttemptEnded is of the kind "attempt".
func (r *Rig) OnAttemptEnded(attempt clientmode.Attempt) {
	r.Attempt = attempt
	r.note("attempt %s", attempt.Outcome)
}

// OnL2Connected is of the kind "link".
func (r *Rig) OnL2Connected(status clientmode.Status) { r.note("link %d MHz", status.Frequency) }

// OnLease is of the kind "lease".
func (r *Rig) OnLease(status clientmode.Status) { r.note("lease %s", status.IP) }

// OnDisconnected is of the kind "loss".
func (r *Rig) OnDisconnected(loss clientmode.Loss) {
	r.Loss = loss
	r.note("loss %s", loss.Cause)
}

// OnNetworkStateChanged is of the kind "network".
func (r *Rig) OnNetworkStateChanged(state wifi.DetailedState) { r.note("network %s", state) }

// OnSupplicantStateChanged is of the kind "supplicant", and also "error" if authentication failed.
func (r *Rig) OnSupplicantStateChanged(state wifi.SupplicantState, authFailed bool) {
	r.note("supplicant %s", state)
	if authFailed {
		r.note("error authenticating")
	}
}

// OnSteered implements [clientmode.Listener].
func (r *Rig) OnSteered(s clientmode.Steering) {
	r.note("steered from %s, accepted %t, imminent %t", s.Link.BSSID, s.Accepted, s.Imminent)
}

// OnRSSIChanged is of the kind "rssi".
func (r *Rig) OnRSSIChanged(rssi dot11.DBm) { r.note("rssi %d", rssi) }

// OnRoleChanged is of the kind "role".
func (r *Rig) OnRoleChanged(role warden.Role, radio warden.Capabilities) {
	r.Radio = radio
	r.note("role %s", strings.TrimPrefix(string(role), "ROLE_CLIENT_"))
}

// OnWifiStateChanged is of the kinds "wifi" and, with the previous state, "change".
func (r *Rig) OnWifiStateChanged(state, previous wifi.State) {
	r.note("wifi %s", state)
	r.note("change %s>%s", previous, state)
}

// OnSoftAPStateChanged is of the kind "hotspot".
func (r *Rig) OnSoftAPStateChanged(change warden.SoftAPState) {
	r.AP = change
	r.note("hotspot %s", change.State)
}

// OnSoftAPClientsOrInfoChanged is of the kind "clients".
func (r *Rig) OnSoftAPClientsOrInfoChanged(info wifi.SoftAPInfo, clients []dot11.MAC) {
	r.Info, r.Clients = info, clients
	r.note("clients %d", len(clients))
}

// OnBlockedClientConnecting is of the kind "blocked", and names a client by the end of its address.
func (r *Rig) OnBlockedClientConnecting(client dot11.MAC, reason wifi.BlockReason) {
	why := "by the user"
	if reason == wifi.BlockedNoMoreStations {
		why = "for want of room"
	}
	r.note("blocked %d %s", client[5], why)
}
