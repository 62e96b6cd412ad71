package wifinative

import (
	"errors"
	"fmt"
	"time"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/supplicant"
	"github.com/wifistack/wifistack/binder/servicemanager"
	"github.com/wifistack/wifistack/sim"
)

const (
	// The daemon gets 5 s to publish its service: CONNECT_TO_SUPPLICANT_RETRY_TIMES and _INTERVAL_MS.
	supplicantTries         = 50
	supplicantRetryInterval = 100 * time.Millisecond
	// supplicantDeathWait is WAIT_FOR_DEATH_TIMEOUT_MS.
	supplicantDeathWait = 50 * time.Millisecond
)

var errNoSupplicant = errors.New("the supplicant is not running: switch Wi-Fi on")

// supplicantHal is SupplicantStaIfaceHal with SupplicantStaIfaceHalAidlImpl: the framework's side of
// wpa_supplicant. It belongs to the Wi-Fi thread, and its methods wait for the daemon.
type supplicantHal struct {
	ipc    *binder.Process
	proc   *sim.Process
	loop   *sim.Loop
	log    *zap.Logger
	died   func()
	report func(Iface, Event)

	daemon *supplicantSession // nil unless connected
	keys   pmkCache           // it outlives the daemon
}

// supplicantSession is what one life of the daemon has handed out.
type supplicantSession struct {
	supplicant.Proxy
	death  *binder.DeathLink
	ended  sim.Cond
	ifaces []*staIface
}

// newSupplicantHal does not contact the daemon. died and report run on loop.
func newSupplicantHal(ipc *binder.Process, loop *sim.Loop, died func(), report func(Iface, Event)) *supplicantHal {
	proc := ipc.Owner()
	return &supplicantHal{
		ipc: ipc, proc: proc, loop: loop, log: proc.Logger("SupplicantStaIfaceHalAidlImpl"),
		died: died, report: report, keys: pmkCache{},
	}
}

// connect finds the service of a daemon that init has been told to start.
func (h *supplicantHal) connect() error {
	if h.daemon != nil {
		return nil
	}
	h.proc.Trace(pointSupplicantStart, "%s", supplicant.ServiceName)
	service, err := h.awaitService()
	if err != nil {
		return fmt.Errorf("find the supplicant's service: %w", err)
	}
	s := &supplicantSession{Proxy: supplicant.Proxy{Binder: service}}
	s.death, err = service.LinkToDeath(func() {
		s.ended.Broadcast()
		h.loop.Post(func() { h.serviceDied(s) })
	})
	if err != nil {
		service.Release()
		return fmt.Errorf("watch the supplicant: %w", err)
	}
	h.daemon = s
	h.log.Info("Obtained ISupplicant binder.")
	return nil
}

func (h *supplicantHal) awaitService() (binder.Binder, error) {
	for try := 1; ; try++ {
		service, err := servicemanager.CheckService(h.ipc, supplicant.ServiceName)
		if !errors.Is(err, binder.ErrNameNotFound) || try == supplicantTries {
			return service, err
		}
		h.proc.Sleep(supplicantRetryInterval)
	}
}

func (h *supplicantHal) serviceDied(s *supplicantSession) {
	if h.daemon != s {
		return
	}
	h.proc.Trace(pointSupplicantDied, "interfaces lost: %d", len(s.ifaces))
	h.log.Warn("ISupplicant binder died.")
	h.daemon = nil
	s.release()
	h.died()
}

// terminate gives the daemon a moment to end, so that the next connect does not find it still there.
func (h *supplicantHal) terminate() {
	s := h.daemon
	if s == nil {
		return
	}
	h.daemon = nil
	defer s.release()
	h.proc.Trace(pointSupplicantTerminate, "interfaces: %d", len(s.ifaces))
	h.log.Info("Terminate supplicant service")
	err := s.Terminate()
	if err != nil {
		return // it is dead already
	}
	dead := func() bool { return !s.Alive() }
	ended := h.proc.Scheduler().WaitUntil(&s.ended, "wpa_supplicant to end", supplicantDeathWait, dead)
	if !ended {
		h.log.Warn("Timed out waiting for confirmation of supplicant death")
	}
}

func (s *supplicantSession) release() {
	for _, i := range s.ifaces {
		i.release()
	}
	s.ifaces = nil
	s.death.Unlink()
	s.Release()
}
