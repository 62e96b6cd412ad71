package cfg80211

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
)

type schedScan struct {
	iface   *Interface
	owner   Owner
	flush   bool
	started time.Duration // of the round in progress
}

func (d *Description) checkSchedule(s Schedule) error {
	tooLong := func(m MatchSet) bool { return len(m.SSID) > dot11.MaxSSIDLen }
	if len(s.Plans) == 0 || len(s.Plans) > d.MaxScanPlans || len(s.Matches) > d.MaxMatchSets || slices.ContainsFunc(s.Matches, tooLong) {
		return linux.EINVAL
	}
	for n, plan := range s.Plans {
		endless, last := plan.Iterations == 0, n == len(s.Plans)-1
		if endless != last || plan.Iterations > d.MaxPlanIterations ||
			plan.Interval <= 0 || plan.Interval > time.Duration(d.MaxPlanInterval)*time.Second {
			return linux.EINVAL
		}
	}
	return nil
}

func (c control) StartSchedScan(params ScanParams, schedule Schedule, owner Owner) error {
	i, w := c.i, c.i.wiphy
	switch err := i.need(Station); {
	case err != nil:
		return err
	case w.desc.MaxSchedScanSSIDs == 0:
		return linux.EOPNOTSUPP
	case w.schedScan != nil:
		return linux.EINPROGRESS
	}
	if err := w.desc.checkSchedule(schedule); err != nil {
		return err
	}
	request, err := i.checkScan(params, w.desc.MaxSchedScanSSIDs)
	if err != nil {
		return err
	}
	if len(params.Freqs) == 0 {
		six := (&scan{iface: i, request: request}).sixGHzRound()
		request.Channels = append(slices.DeleteFunc(request.Channels, is6GHz), six...)
	}
	i.proc.Trace(pointSchedScan, "every %s, %d match sets", schedule.Plans[0].Interval, len(schedule.Matches))
	if err := i.ops.StartSchedScan(&SchedScanRequest{ScanRequest: *request, Schedule: schedule}); err != nil {
		return err
	}
	w.schedScan = &schedScan{iface: i, owner: owner, flush: params.Flags&ScanFlush != 0, started: i.proc.Now()}
	i.emit(ScanChanged{State: SchedScanStarted})
	return nil
}

func (c control) StopSchedScan(caller Owner) error {
	s := c.i.wiphy.schedScan
	if s == nil || s.owner != 0 && s.owner != caller {
		return linux.ENOENT
	}
	s.iface.stopSchedScan()
	return nil
}

func (i *Interface) ownSchedScan() *schedScan {
	if s := i.wiphy.schedScan; s != nil && s.iface == i {
		return s
	}
	return nil
}

func (i *Interface) stopSchedScan() {
	if i.ownSchedScan() != nil {
		i.ops.StopSchedScan()
		i.SchedScanStopped()
	}
}

// SchedScanResults reports that a round of the scheduled scan heard a match.
func (i *Interface) SchedScanResults() {
	s := i.ownSchedScan()
	if s == nil {
		return
	}
	if s.flush {
		i.wiphy.table.expire(s.started)
		s.started = i.proc.Now()
	}
	i.proc.Trace(pointSchedScanResults, "%d in the BSS table", len(i.wiphy.table))
	i.emit(ScanChanged{State: SchedScanResults})
}

// SchedScanStopped reports that the driver gave up the scheduled scan.
func (i *Interface) SchedScanStopped() {
	if i.ownSchedScan() != nil {
		i.wiphy.schedScan = nil
		i.emit(ScanChanged{State: SchedScanStopped})
	}
}
