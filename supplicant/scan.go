package supplicant

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

const (
	defaultScanInterval = 5 * time.Second
	// settleDelay lets the kernel finish with one network before the search for the next.
	settleDelay    = 100 * time.Millisecond
	scanRetryDelay = time.Second
	scanTimeout    = 30 * time.Second
)

// scanner is a station's scanning state.
type scanner struct {
	interval time.Duration
	timer    *sim.Timer // until the next search for a network to join
	manual   *scanJob   // a client's request, until the next turn of the loop
	job      *scanJob   // our own scan, queued or running
	foreign  bool       // another program's scan holds the radio
	lastID   int
	hidden   int          // where the next scan's share of the hidden networks begins
	bands    []dot11.Band // none means all
	pno      bool         // our scheduled scan is running
	// stray says that the kernel refused to stop the scheduled scan, which may so still run.
	stray bool
	// background says that bgscan wants a search although there is a connection.
	background bool
	// flush says that the next scan is to empty the kernel's table too.
	flush bool
	// triggered is when the kernel accepted our last scan.
	triggered time.Duration
	// count is the number of scans that it has accepted.
	count int
}

type scanPhase uint8

const (
	scanQueued    scanPhase = iota
	scanTriggered           // the kernel has accepted it
	scanRunning             // and announced it
)

type scanJob struct {
	Scan
	phase   scanPhase
	id      int  // for use_id=1
	manual  bool // a client asked for it
	passive bool // and wants no probe sent
	join    bool // its results may lead to a connection
	again   bool // a search fell due meanwhile, which this scan may not satisfy
	flushed bool // FLUSH came meanwhile, so its results are not wanted
	timeout *sim.Timer
}

// purpose says in a trace what the results are for.
func (job *scanJob) purpose() string {
	if job.join {
		return "the results may lead to a connection"
	}
	return "the results are only to be listed"
}

// requestScan follows wpa_supplicant_req_scan. It only plans: [station.scan]
// runs in a later turn of the loop. Of two requests, the earlier stands.
func (s *station) requestScan(delay time.Duration) {
	timer, manual := s.scanner.timer, s.scanner.manual
	if s.proc.Tracing() {
		s.proc.Trace(pointRequestScan, "due in %s", delay)
	}
	switch {
	case manual != nil && delay == 0:
		// A scan whose results are only listed cannot stand in for a planned search.
		if manual.join && timer.Pending() {
			s.depleteTimeout(0)
		}
		// Like eloop, serve what is due before reading the client's next command.
		s.loop.Post(s.scan)
	case timer.Pending():
		s.depleteTimeout(delay)
	default:
		timer.Reset(delay)
	}
}

// depleteTimeout follows eloop_deplete_timeout: it moves the planned scan, but only to an earlier time.
func (s *station) depleteTimeout(delay time.Duration) {
	timer := s.scanner.timer
	left := timer.Remaining()
	if left > delay {
		s.proc.Trace(pointDeplete, "the scan due in %s is due in %s", left, delay)
		timer.Reset(delay)
	}
}

// scan follows wpa_supplicant_scan. It serves a client's request if one waits, and else searches for a network.
func (s *station) scan() {
	job := s.scanner.manual
	s.scanner.manual = nil
	if job == nil {
		job = s.newSearch()
	} else if job.join {
		s.scanner.timer.Stop()
	}
	if job == nil {
		return
	}
	job.Scan = s.scanParams(job)
	if s.proc.Tracing() {
		s.proc.Trace(pointScan, "%s", job.Scan)
	}
	if s.log.shows(ctrl.Debug) {
		s.log.Detail(ctrl.Debug, "%s: Starting AP scan: %s", s.name, job.Scan)
	}
	if s.link == nil {
		causal.Aside(s.proc, func() { s.setState(stateScanning) })
	}
	s.triggerScan(job)
}

// newSearch returns a scan for a network to join, or nil if there is no call for one.
func (s *station) newSearch() *scanJob {
	wanted := s.link == nil || s.reassociate || s.scanner.background
	s.scanner.background = false
	switch running := s.scanner.job; {
	case s.state == stateInterfaceDisabled || s.next != nil || !wanted:
	case s.idle || !s.hasEnabledNetwork():
		if running == nil {
			s.rest()
		}
	case s.apScan() == driverJoins:
		s.say("ap_scan=0 leaves it to the driver to join a network, and this one does not: set ap_scan=1")
		s.rest()
	case s.scanner.pno && !s.reassociate:
	case running != nil && running.flushed:
		s.requestScan(settleDelay)
	case running != nil:
		running.join = true
		running.again = true
	default:
		return &scanJob{join: true}
	}
	return nil
}

// triggerScan follows wpa_supplicant_trigger_scan. The job becomes the
// station's one scan, and waits for the radio.
func (s *station) triggerScan(job *scanJob) {
	if s.proc.Tracing() {
		s.proc.Trace(pointTriggerScan, "jobs that want the radio first: %d", len(s.works)+bit(s.scanner.foreign))
	}
	s.scanner.job = job
	s.addWork(workScan, func() { s.startScan(job) })
}

// startScan follows wpas_trigger_scan_cb. It runs when the scan has the radio.
func (s *station) startScan(job *scanJob) {
	err := s.takeScanAddress()
	if err != nil {
		s.say("Failed to assign random MAC address for a scan: %s", err)
		s.scanFailed(err)
		return
	}
	job.Flush = job.Flush || s.scanner.flush
	if s.proc.Tracing() {
		s.proc.Trace(pointStartScan, "from %s, to end within %s", s.device.Addr(), scanTimeout)
	}
	err = s.driverScan(job.Scan)
	if err != nil {
		s.scanFailed(err)
		return
	}
	job.phase = scanTriggered
	s.scanner.flush = false
	s.scanner.triggered = s.proc.Now()
	s.scanner.count++
	job.timeout = s.loop.AfterFunc(scanTimeout, func() {
		_ = s.device.AbortScan() // it may have ended unheard
		s.scanFailed(linux.ETIMEDOUT)
	})
}

// driverScan follows wpa_drv_scan: the call through the [Device] interface, whatever is behind it.
func (s *station) driverScan(scan Scan) error {
	if s.proc.Tracing() {
		s.proc.Trace(pointCallDriver, "the driver is %T", s.device)
	}
	return s.device.Scan(scan)
}

func (s *station) scanFailed(err error) {
	job := s.endScan()
	retry := !job.manual || job.again
	if retry {
		s.requestScan(scanRetryDelay)
	} else if job.join && s.link == nil && !s.idle && s.hasEnabledNetwork() {
		s.requestScan(s.scanner.interval)
	}
	s.emit(scanRefused{err, retry})
	s.resumeSteering(job)
	s.rest()
}

func (s *station) endScan() *scanJob {
	job := s.scanner.job
	if job != nil {
		job.timeout.Stop()
		s.scanner.job = nil
		s.endWork(workScan)
	}
	return job
}

func (s *station) stopScanning() {
	s.endScan()
	s.scanner.timer.Stop()
	s.scanner.manual = nil
	s.scanner.foreign = false
	s.scanner.pno = false
}

// discardScan cuts short a scan that has begun, so that nothing that it heard is kept.
func (s *station) discardScan() {
	if job := s.scanner.job; job != nil && job.phase != scanQueued {
		job.flushed = true
		s.abortScan()
	}
}

// abortScan reports whether there was a scan of ours to cut short.
func (s *station) abortScan() bool {
	job := s.scanner.job
	if job == nil || job.phase == scanQueued {
		return false
	}
	err := s.device.AbortScan()
	return err == nil
}
