// Package activity delivers broadcasts: from system services and apps, to the
// receivers that have registered for them.
//
// It models the broadcast half of ActivityManagerService and BroadcastQueue in
// frameworks/base of Android 5.1, and sends PowerManagerService's screen
// broadcasts too. Delivery starts on the sender's thread, not on a queue's. In
// place of Android's list of protected broadcasts, apps may send no action that
// starts with "android." and none that the system has made sticky.
package activity

import (
	"slices"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/binder/servicemanager"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/sim"
)

// Service is ActivityManagerService. Its methods are for the other services in
// its process, and never wait.
type Service struct {
	ipc         *binder.Process
	permissions *permission.Table
	receivers   []*receiver // oldest first; replaced, never changed, so that a delivery can range over it
	stickies    []sticky
	screenOff   bool
}

type receiver struct {
	actions []string
	uid     sim.UID
	gone    bool

	listen func(aidl.Intent) // or, over Binder:
	object binder.Binder
	link   *binder.DeathLink // holds the reference to object
}

type sticky struct {
	intent aidl.Intent
	sender sim.UID
}

// Start publishes the service in process ipc. The screen starts on.
func Start(ipc *binder.Process, permissions *permission.Table) (*Service, error) {
	s := &Service{ipc: ipc, permissions: permissions}
	if err := servicemanager.AddService(ipc, aidl.ServiceName, aidl.NewManagerStub(ipc, stub{s})); err != nil {
		return nil, err
	}
	return s, nil
}

// Send broadcasts intent to the receivers that hold required, or to all if that is "".
func (s *Service) Send(intent aidl.Intent, required permission.Name) {
	owner := s.ipc.Owner()
	// The sender goes on beside the broadcast, not after it.
	causal.Aside(owner, func() {
		if owner.Tracing() {
			owner.Trace(pointBroadcast, "%s", intent.Brief())
		}
		for r := range causal.Each(owner, s.receivers) {
			if r.wants(intent.Action) {
				s.deliver(r, intent, required, false)
			}
		}
	})
}

// SendSticky broadcasts intent to all, and keeps it for receivers that register
// later, in place of the last one with its action.
func (s *Service) SendSticky(intent aidl.Intent) { s.sendSticky(sticky{intent, s.ipc.Owner().UID()}) }

func (s *Service) sendSticky(kept sticky) {
	if at := s.stickyIndex(kept.intent.Action); at >= 0 {
		s.stickies[at] = kept
	} else {
		s.stickies = append(s.stickies, kept)
	}
	s.Send(kept.intent, "")
}

func (s *Service) stickyIndex(action string) int {
	return slices.IndexFunc(s.stickies, func(kept sticky) bool { return kept.intent.Action == action })
}

// Listen registers a receiver inside system_server for the actions, or for
// every broadcast if there are none. fn gets the sticky ones before Listen
// returns. It runs on the sender's thread and must not wait.
func (s *Service) Listen(fn func(aidl.Intent), actions ...string) (stop func()) {
	r := &receiver{actions: slices.Clone(actions), uid: s.ipc.Owner().UID(), listen: fn}
	s.add(r)
	return func() { s.remove(r) }
}

// ScreenOn reports whether the screen is on.
func (s *Service) ScreenOn() bool { return !s.screenOff }

// SetScreenOn sends SCREEN_ON or SCREEN_OFF, if that is a change.
func (s *Service) SetScreenOn(on bool) {
	if on == s.ScreenOn() {
		return
	}
	action := aidl.ActionScreenOff
	s.screenOff = !on
	if on {
		action = aidl.ActionScreenOn
	}
	s.Send(aidl.Intent{Action: action}, "")
}

func (r *receiver) wants(action string) bool {
	return r.listen != nil && len(r.actions) == 0 || slices.Contains(r.actions, action)
}

func (s *Service) add(r *receiver) {
	s.receivers = append(slices.Clip(s.receivers), r)
	s.replay(r, r.wants)
}

func (s *Service) replay(r *receiver, wanted func(action string) bool) {
	for _, kept := range s.stickies {
		if wanted(kept.intent.Action) {
			s.deliver(r, kept.intent, "", true)
		}
	}
}

func (s *Service) remove(r *receiver) {
	r.gone = true
	r.link.Unlink()
	s.receivers = slices.DeleteFunc(slices.Clone(s.receivers), func(other *receiver) bool { return other == r })
}

func (s *Service) addressed(intent aidl.Intent, uid sim.UID) bool {
	return intent.Package == "" || intent.Package == s.permissions.Package(uid)
}

func (s *Service) deliver(r *receiver, intent aidl.Intent, required permission.Name, initialSticky bool) {
	switch {
	case r.gone, !s.addressed(intent, r.uid):
	case required != "" && !s.permissions.Check(r.uid, required):
		s.warn("Permission Denial: receiver requires "+string(required), r, intent, nil)
	case r.listen != nil:
		intent.InitialSticky = initialSticky
		r.listen(intent)
	default:
		err := aidl.ReceiverProxy{Binder: r.object}.PerformReceive(intent, initialSticky)
		if err != nil && r.object.Alive() {
			s.warn("Failure sending broadcast", r, intent, err)
		}
	}
}

func (s *Service) warn(message string, r *receiver, intent aidl.Intent, err error) {
	s.ipc.Owner().Logger("BroadcastQueue").Warn(message,
		zap.String("action", intent.Action), zap.Uint32("uid", uint32(r.uid)), zap.Error(err))
}
