package supplicant

import (
	"github.com/wifistack/wifistack/supplicant/internal/support"
)

// startBgscan follows bgscan_simple.c: while connected, the station looks for a better
// access point, more often when the signal is weak. It measures the signal at the short
// interval, which leaves the kernel's one signal monitor to SIGNAL_MONITOR.
func (s *station) startBgscan() {
	if s.state != stateCompleted {
		return
	}
	l := s.link
	l.bgscan.Stop()
	value, ok := l.network.Get("bgscan")
	if !ok {
		value, _ = s.config.Get("bgscan")
	}
	plan, _ := support.ParseBgscan(value)
	if plan == (support.Bgscan{}) {
		return
	}
	last := s.proc.Now()
	l.bgscan = s.loop.NewTimer(func() {
		stats, measured := s.linkStats()
		weak := measured && stats.Signal < plan.Threshold
		if weak || plan.Threshold == 0 || s.proc.Now()-last >= plan.Long {
			last = s.proc.Now()
			s.scanner.background = true
			s.requestScan(0)
		}
	})
	l.bgscan.Repeat(plan.Short, plan.Short)
}
