package wifiservice

import (
	"errors"
	"slices"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/sim"
)

// callbackList is RemoteCallbackList: apps' callbacks, each kept until it is taken back or its app dies.
type callbackList struct{ entries []callbackEntry }

type callbackEntry struct {
	callback binder.Binder
	death    *binder.DeathLink
}

func (l *callbackList) index(callback binder.Binder) int {
	return slices.IndexFunc(l.entries, func(e callbackEntry) bool { return e.callback == callback })
}

// register adds a callback, unless it is there. died runs in loop, after the app's death has removed it.
func (l *callbackList) register(loop *sim.Loop, callback binder.Binder, died func()) error {
	if l.index(callback) >= 0 {
		return nil
	}
	death, err := callback.LinkToDeath(func() {
		loop.Post(func() {
			l.unregister(callback)
			died()
		})
	})
	if err != nil {
		return err
	}
	callback.Acquire()
	l.entries = append(l.entries, callbackEntry{callback, death})
	return nil
}

func (l *callbackList) unregister(callback binder.Binder) {
	if at := l.index(callback); at >= 0 {
		l.entries[at].death.Unlink()
		l.entries = slices.Delete(l.entries, at, at+1)
		callback.Release()
	}
}

func (l *callbackList) clear() {
	for len(l.entries) > 0 {
		l.unregister(l.entries[0].callback)
	}
}

// each makes a one-way call to every callback. One that fails has died, which its link will tell.
func (l *callbackList) each(p *sim.Process, tell func(binder.Binder) error) {
	for entry := range causal.Each(p, slices.Clone(l.entries)) {
		_ = tell(entry.callback)
	}
}

// asRefusal gives a failure of the phone's own the form in which it reaches an app.
func asRefusal(err error) error {
	if _, is := errors.AsType[*wifi.Error](err); err == nil || is {
		return err
	}
	return wifi.Errorf(wifi.InternalError, "%v", err)
}
