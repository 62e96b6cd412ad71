package hal

import (
	"fmt"
	"time"

	"github.com/wifistack/wifistack/sim"
)

// SupplicantService is the name under which init must know wpa_supplicant.
const SupplicantService = "wpa_supplicant"

const (
	supplicantStatus = "init.svc." + SupplicantService
	running          = "running"
	startTimeout     = 20 * time.Second
	stopTimeout      = 5 * time.Second
)

func (h *HAL) supplicantRuns() bool { return h.config.Properties.Get(supplicantStatus) == running }

// StartSupplicant has init start the daemon, unless it runs. It first makes the
// files that the daemon needs.
func (h *HAL) StartSupplicant() error {
	if h.supplicantRuns() {
		return nil
	}
	h.proc.Trace(traceStartSupplicant, "ctl.start=%s", SupplicantService)
	if err := EnsureConfigFile(h.proc.Host()); err != nil {
		return err
	}
	if err := EnsureEntropyFile(h.proc); err != nil {
		return err
	}
	if err := h.control("ctl.start", startTimeout); err != nil {
		return err
	}
	if !h.supplicantRuns() {
		return fmt.Errorf("%s exited while starting: logcat says why", SupplicantService)
	}
	return nil
}

// StopSupplicant has init kill the daemon, and returns once it is gone.
func (h *HAL) StopSupplicant() error {
	h.proc.Trace(traceStopSupplicant, "ctl.stop=%s", SupplicantService)
	return h.control("ctl.stop", stopTimeout)
}

// control sends init a request, and waits for it to publish the outcome.
func (h *HAL) control(request string, timeout time.Duration) error {
	var written sim.Cond
	answered := false
	defer h.config.Properties.Watch(supplicantStatus, func(string) {
		answered = true
		written.Broadcast()
	})()
	if err := h.config.Properties.Set(request, SupplicantService); err != nil {
		return err
	}
	h.proc.Scheduler().WaitUntil(&written, "property "+supplicantStatus, timeout, func() bool { return answered })
	if !answered {
		return fmt.Errorf("%s %s: no change after %s", request, SupplicantService, timeout)
	}
	return nil
}

// supplicantChanged ends the connection to a daemon that is gone, as a datagram
// socket gives no sign of that. The timer lets its last words be read first.
func (h *HAL) supplicantChanged(status string) {
	if conn := h.conn; conn != nil && status != running {
		h.proc.AfterFunc(0, conn.close)
	}
}
