package manager

import (
	"time"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/sim"
)

// session is something that the service holds for the app, and of whose start and end a callback tells.
type session struct {
	m       *Manager
	stub    binder.Binder
	link    *binder.DeathLink
	changed sim.Cond
	started bool
	ended   error // why, once it has
}

// open makes the request. The session ends if system_server dies, as the next one knows nothing of it.
func (s *session) open(request func(wifi.Proxy) error) error {
	err := s.m.tell(func(service wifi.Proxy) (err error) {
		s.link, err = service.LinkToDeath(func() { s.end(binder.ErrDeadObject) })
		if err != nil {
			return err
		}
		return request(service)
	})
	if err != nil {
		s.end(err)
	}
	return err
}

func (s *session) start() {
	s.started = s.ended == nil
	s.changed.Broadcast()
}

func (s *session) end(why error) {
	if s.ended == nil {
		s.ended = why
		s.changed.Broadcast()
		s.link.Unlink()
	}
}

// close ends the session from the app's side, unless it is over.
func (s *session) close(why error, request func(wifi.Proxy, binder.Binder) error) error {
	if s.ended != nil {
		return nil
	}
	s.end(why)
	return s.m.tell(func(service wifi.Proxy) error { return request(service, s.stub) })
}

// awaitStart returns nil while the session is on, and why it ended once it has.
func (s *session) awaitStart(what string, timeout time.Duration) error {
	err := s.await(what, timeout, func() bool { return s.started || s.ended != nil })
	if err != nil {
		return err
	}
	return s.ended
}

func (s *session) awaitEnd(what string, timeout time.Duration) error {
	return s.await(what, timeout, func() bool { return s.ended != nil })
}

func (s *session) await(what string, timeout time.Duration, done func() bool) error {
	inTime := s.m.ctx.Process().Scheduler().WaitUntil(&s.changed, what, timeout, done)
	if !inTime {
		return timeoutError{what, timeout}
	}
	return nil
}
