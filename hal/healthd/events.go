package healthd

import (
	"bytes"
	"errors"
	"time"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/sim"
)

// What wakes healthd, apart from Binder: the alarm and the kernel's uevents.

const (
	fastInterval = time.Minute      // on a charger, to catch overheating
	slowInterval = 10 * time.Minute // on battery, to catch running out
	maxUevent    = 2047
)

func (d *daemon) wakealarmInit(awake func() bool) {
	d.proc.Trace(traceAlarmInit, "")
	d.alarm = d.loop.NewTimer(d.wakealarmEvent)
	d.awakePoll = d.loop.NewTimer(func() {
		if awake == nil || awake() {
			d.periodicChores()
		}
	})
	d.wakealarmSetInterval(fastInterval)
}

func (d *daemon) wakealarmSetInterval(interval time.Duration) {
	d.proc.Trace(traceSetInterval, "%s", interval)
	d.interval = interval
	d.alarm.Repeat(interval, interval)
}

// setInterval sets the pace. While the alarm is slow, a phone that is awake
// anyway still polls at the fast rate. Without a battery there is nothing to watch.
func (d *daemon) setInterval(interval time.Duration) {
	if !d.monitor.hasBattery {
		return
	}
	if interval != d.interval {
		d.wakealarmSetInterval(interval)
	}
	d.awakePoll.Stop()
	if interval == slowInterval {
		d.awakePoll.Repeat(fastInterval, fastInterval)
	}
}

func (d *daemon) wakealarmEvent() {
	d.proc.Trace(traceAlarm, "every %s", d.interval)
	d.periodicChores()
}

// periodicChores is all that healthd does unasked. As in Android, the battery is the only chore.
func (d *daemon) periodicChores() {
	d.proc.Trace(traceChores, "")
	d.batteryUpdate()
}

func (d *daemon) ueventInit(kernel Kernel) error {
	d.proc.Trace(traceUeventInit, "")
	socket, err := kernel.OpenUevents(d.proc)
	if err != nil {
		return err
	}
	d.loop.Watch(socket, func() { d.ueventEvent(socket) })
	return nil
}

func (d *daemon) ueventEvent(socket *sim.Socket) {
	event, err := socket.Recv(sim.NoWait)
	switch {
	case errors.Is(err, sim.ErrTimeout):
	case err != nil:
		d.klog.Error("uevent socket failed; polling only", zap.Error(err))
		socket.Close()
	case aboutPowerSupply(event):
		d.proc.Trace(traceUevent, "SUBSYSTEM=power_supply")
		d.batteryUpdate()
	}
}

// aboutPowerSupply is all the parsing that healthd does: it takes the figures from sysfs.
func aboutPowerSupply(uevent []byte) bool {
	if len(uevent) > maxUevent {
		return false
	}
	for field := range bytes.SplitSeq(uevent, []byte{0}) {
		if len(field) == 0 {
			break
		}
		if string(field) == "SUBSYSTEM=power_supply" {
			return true
		}
	}
	return false
}
