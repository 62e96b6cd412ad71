package warden

import (
	"fmt"
	"io"
	"slices"
	"time"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/native/wifinative"
)

// restartsPerHour limits the restarts that deaths bring. A daemon that keeps crashing would drain the battery.
const restartsPerHour = 2

// selfRecovery is SelfRecovery: Android 15's one answer to a failure below the framework is to start again.
type selfRecovery struct {
	warden *Warden
	log    *zap.Logger
	// restarts has the times of those that count towards the limit.
	restarts []time.Duration
	// last says what was done last, and why.
	last string
}

// OnDaemonDied implements [wifinative.StatusListener].
func (r *selfRecovery) OnDaemonDied(daemon wifinative.Daemon) {
	now := r.warden.proc.Now()
	r.restarts = slices.DeleteFunc(r.restarts, func(at time.Duration) bool { return now-at > time.Hour })
	if len(r.restarts) >= restartsPerHour {
		r.disable(fmt.Sprintf("%s died, and Wi-Fi was already restarted %d times in the last hour",
			daemon, restartsPerHour))
		return
	}
	r.restarts = append(r.restarts, now)
	r.restart("WifiNative Failure: " + string(daemon) + " died")
}

// OnSubsystemRestart implements [wifinative.StatusListener].
func (r *selfRecovery) OnSubsystemRestart() { r.restart("Subsystem Restart") }

func (r *selfRecovery) restart(reason string) {
	r.note("Restarting wifi for reason: " + reason)
	r.warden.hsm.Send(cmdRecoveryRestart)
}

// disable leaves Wi-Fi off, with its switch still on, until the user touches that.
func (r *selfRecovery) disable(why string) {
	r.note("Disabling wifi: " + why + "; switch it on again")
	r.warden.hsm.Send(cmdRecoveryDisable)
}

func (r *selfRecovery) note(decision string) {
	r.last = decision
	r.warden.proc.Trace(traceRecovery, "%s", decision)
	r.log.Error(decision)
}

func (r *selfRecovery) dump(out io.Writer) {
	fmt.Fprintf(out, "\nDump of SelfRecovery\nRestarts that count towards the limit of %d an hour: %v\n",
		restartsPerHour, r.restarts)
	if r.last != "" {
		fmt.Fprintln(out, "Last decision: "+r.last)
	}
}
