// Package locks keeps the radio awake for apps that cannot wait for it to wake, such as a game or a call.
//
// It models WifiLockManager.java in packages/modules/Wifi, without work sources, battery blame, listeners, or the
// exemptions for apps that project to a car. Android accepts the two modes that do nothing; here they are refused.
package locks

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/wifiservice/internal/locallog"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

// Radio is what locks act on.
type Radio interface {
	SetPowerSave(allowed bool) error
	SetLowLatencyMode(enable bool) error
}

// Manager is WifiLockManager. Call its methods on the Wi-Fi thread.
type Manager struct {
	proc  *sim.Process
	loop  *sim.Loop
	log   *locallog.Log
	radio Radio
	apps  *permission.Table

	locks              []*lock
	acquired, released int
	forced             wifi.LockMode
	screenOn           bool
	connected          bool

	mode wifi.LockMode
	// inDoubt is set while the radio has failed to leave mode, which it may have lost by going off.
	inDoubt bool
}

// lock is always for low latency.
type lock struct {
	token binder.Binder
	link  *binder.DeathLink // holds the reference to token
	uid   sim.UID
	tag   string
}

const logSize = 32

// New returns a manager for a phone that is not connected, and whose screen is on. loop is the Wi-Fi thread.
func New(p *sim.Process, loop *sim.Loop, radio Radio, apps *permission.Table) *Manager {
	return &Manager{
		proc: p, loop: loop, log: locallog.New(p, "WifiLockManager", logSize), radio: radio, apps: apps, screenOn: true,
	}
}

// Acquire holds a lock for the app uid, until token is released or dies.
func (m *Manager) Acquire(token binder.Binder, mode wifi.LockMode, tag string, uid sim.UID) error {
	switch {
	case mode != wifi.LockFullHighPerf && mode != wifi.LockFullLowLatency:
		return wifi.Errorf(wifi.InvalidArguments, "a %s lock does nothing; use %s", mode, wifi.LockFullLowLatency)
	case m.find(token) != nil:
		return wifi.Errorf(wifi.Busy, "the token already holds a lock; release that, or use another")
	}
	link, err := token.LinkToDeath(func() {
		m.loop.Post(func() { m.release(token, "the app died") })
	})
	if err != nil {
		return wifi.Errorf(wifi.InternalError, "cannot watch the lock's owner: %v", err)
	}
	m.locks = append(m.locks, &lock{token, link, uid, tag})
	m.acquired++
	m.proc.Trace(traceAcquire, "%s", m.log.Note("acquireWifiLock: %s %q for uid %d", mode, tag, uid))
	m.reconsider()
	return nil
}

// Release does nothing if token holds no lock.
func (m *Manager) Release(token binder.Binder) { m.release(token, "the app let go") }

func (m *Manager) release(token binder.Binder, why string) {
	held := m.find(token)
	if held == nil {
		return
	}
	m.locks = slices.DeleteFunc(m.locks, func(l *lock) bool { return l == held })
	held.link.Unlink()
	m.released++
	m.proc.Trace(traceRelease, "%s", m.log.Note("releaseLock: %s: %q of uid %d", why, held.tag, held.uid))
	m.reconsider()
}

func (m *Manager) find(token binder.Binder) *lock {
	if at := slices.IndexFunc(m.locks, func(l *lock) bool { return l.token == token }); at >= 0 {
		return m.locks[at]
	}
	return nil
}

// Force puts a mode in force whenever the phone is connected, whatever locks there are: forceHiPerfMode and
// forceLowLatencyMode. [wifi.NoLocksHeld] ends that.
func (m *Manager) Force(mode wifi.LockMode) error {
	m.forced = mode
	err := m.updateOpMode()
	if err != nil {
		m.forced = wifi.NoLocksHeld
	}
	return err
}

// SetScreenOn tells the manager whether anybody is looking.
func (m *Manager) SetScreenOn(on bool) {
	m.screenOn = on
	m.reconsider()
}

// OnPhaseChanged follows the connection. It must also hear Disconnected when Wi-Fi goes off.
func (m *Manager) OnPhaseChanged(phase clientmode.Phase) {
	if phase != clientmode.Transitioning { // which a roam is
		m.connected = phase == clientmode.Connected
		m.reconsider()
	}
}

// OnImportanceChanged is for an app that has come to the foreground, or left it.
func (m *Manager) OnImportanceChanged() { m.reconsider() }

// Mode returns the mode in force.
func (m *Manager) Mode() wifi.LockMode { return m.mode }

// strongestMode follows getStrongestLockMode.
func (m *Manager) strongestMode() (mode wifi.LockMode, why string) {
	switch {
	case !m.connected:
		return wifi.NoLocksHeld, "not connected"
	case m.forced != wifi.NoLocksHeld:
		return m.forced, "forced from the shell"
	case len(m.locks) == 0:
		return wifi.NoLocksHeld, "no app holds a lock"
	case !m.screenOn:
		return wifi.NoLocksHeld, "the screen is off"
	case !slices.ContainsFunc(m.locks, func(l *lock) bool { return !m.apps.Background(l.uid) }):
		return wifi.NoLocksHeld, "every holder is in the background"
	}
	return wifi.LockFullLowLatency, "an app in the foreground holds a lock"
}

// reconsider is for a change that has nobody to report to. The next one tries again.
func (m *Manager) reconsider() {
	err := m.updateOpMode()
	if err != nil {
		m.log.Note("%v", err)
	}
}

func (m *Manager) updateOpMode() error {
	mode, why := m.strongestMode()
	if mode == m.mode && !m.inDoubt {
		return nil
	}
	m.proc.Trace(traceOpMode, "%s", m.log.Note("%s: %s", mode, why))
	err := m.apply(m.mode, false)
	m.inDoubt = err != nil
	if err != nil {
		return fmt.Errorf("leave the mode %s: %w", m.mode, err)
	}
	m.mode = wifi.NoLocksHeld
	err = m.apply(mode, true)
	if err != nil {
		return fmt.Errorf("enter the mode %s: %w", mode, err)
	}
	m.mode = mode
	return nil
}

// apply enters or leaves a mode. It does not stop half-way in.
func (m *Manager) apply(mode wifi.LockMode, enter bool) error {
	switch mode {
	case wifi.LockFullHighPerf:
		return m.radio.SetPowerSave(!enter)
	case wifi.LockFullLowLatency:
		err := m.radio.SetLowLatencyMode(enter)
		if err != nil {
			return err
		}
		err = m.radio.SetPowerSave(!enter)
		if err != nil && enter {
			return errors.Join(err, m.radio.SetLowLatencyMode(false))
		}
		return err
	default:
		return nil
	}
}

// Dump writes the manager's part of dumpsys wifi.
func (m *Manager) Dump(out io.Writer) {
	_, why := m.strongestMode()
	fmt.Fprintln(out, "Dump of WifiLockManager")
	fmt.Fprintf(out, "Locks acquired: 0 full high perf, %d full low latency\n", m.acquired)
	fmt.Fprintf(out, "Locks released: 0 full high perf, %d full low latency\n", m.released)
	fmt.Fprintf(out, "mCurrentOpMode %s (%s)\nLocks held:\n", m.mode, why)
	for _, l := range m.locks {
		fmt.Fprintf(out, "    WifiLock{%q type=%d uid=%d}\n", l.tag, wifi.LockFullLowLatency, l.uid)
	}
	m.log.Dump(out)
}
