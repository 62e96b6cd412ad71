package manager

import (
	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
)

// token is an object without methods. It is there to be told apart, and to die with its process.
var token = &binder.Interface[struct{}]{Descriptor: "android.os.Binder"}

// WifiLock keeps the radio from dozing, until it is released or the app or system_server dies.
type WifiLock struct {
	m     *Manager
	token binder.Binder
}

// AcquireWifiLock is Android 15's createWifiLock and acquire. It needs WAKE_LOCK. tag names the lock in dumpsys.
func (m *Manager) AcquireWifiLock(mode wifi.LockMode, tag string) (*WifiLock, error) {
	m.ctx.Process().Trace(traceAcquireLock, "%s %q", mode, tag)
	lock := &WifiLock{m, token.NewStub(m.ctx.Binder(), struct{}{})}
	err := m.tell(func(s wifi.Proxy) error { return s.AcquireWifiLock(lock.token, mode, tag) })
	if err != nil {
		return nil, err
	}
	return lock, nil
}

// Release gives the lock up. A second call does nothing.
func (l *WifiLock) Release() error {
	l.m.ctx.Process().Trace(traceReleaseLock, "")
	return l.m.tell(func(s wifi.Proxy) error { return s.ReleaseWifiLock(l.token) })
}
