package activity

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/service/permission"
)

// stub is the service as other processes see it.
type stub struct{ *Service }

func (s stub) find(object binder.Binder) *receiver {
	if at := slices.IndexFunc(s.receivers, func(r *receiver) bool { return r.object == object }); at >= 0 && object != nil {
		return s.receivers[at]
	}
	return nil
}

func (s stub) RegisterReceiver(object binder.Binder, actions []string) (*aidl.Intent, error) {
	uid := s.ipc.Caller().UID
	switch r := s.find(object); {
	case object == nil:
	case r == nil:
		r = &receiver{actions: actions, uid: uid, object: object}
		var err error
		r.link, err = object.LinkToDeath(func() { s.remove(r) })
		if err != nil {
			return nil, fmt.Errorf("register the receiver: %w", err)
		}
		s.add(r)
	case r.uid != uid:
		return nil, binder.IllegalArgumentException.Errorf("the receiver was registered by uid %d, not %d", r.uid, uid)
	default:
		added := slices.DeleteFunc(slices.Clone(actions), r.wants)
		r.actions = append(r.actions, added...)
		s.replay(r, func(action string) bool { return slices.Contains(added, action) })
	}
	for _, action := range actions {
		if at := s.stickyIndex(action); at >= 0 && s.addressed(s.stickies[at].intent, uid) {
			return &s.stickies[at].intent, nil
		}
	}
	return nil, nil
}

func (s stub) UnregisterReceiver(object binder.Binder) error {
	if r := s.find(object); r != nil {
		s.remove(r)
	}
	return nil
}

func (s stub) BroadcastIntent(intent aidl.Intent, required permission.Name, isSticky bool) error {
	caller := s.ipc.Caller()
	switch {
	case intent.Action == "":
		return binder.IllegalArgumentException.Errorf("the intent has no action")
	case caller.UID >= permission.FirstAppUID && s.protected(intent.Action):
		return binder.SecurityException.Errorf("Permission Denial: not allowed to send broadcast %s from pid=%d, uid=%d",
			printable.String(intent.Action), caller.PID, caller.UID)
	case !isSticky:
		s.Send(intent, required)
		return nil
	case required != "":
		return binder.IllegalArgumentException.Errorf("a sticky broadcast cannot require a permission")
	}
	err := s.permissions.Enforce(caller.UID, permission.BroadcastSticky, "ActivityManager")
	if err == nil {
		s.sendSticky(sticky{intent, caller.UID})
	}
	return err
}

func (s stub) protected(action string) bool {
	at := s.stickyIndex(action)
	return strings.HasPrefix(action, "android.") || at >= 0 && s.stickies[at].sender < permission.FirstAppUID
}

// Dump answers "dumpsys activity".
func (s stub) Dump(out io.Writer, _ []string) {
	if denial := s.permissions.DumpDenial(s.ipc.Caller(), "ActivityManager"); denial != "" {
		fmt.Fprint(out, denial)
		return
	}
	fmt.Fprint(out, "ACTIVITY MANAGER BROADCAST STATE (dumpsys activity broadcasts)\n  Registered Receivers:\n")
	for _, r := range s.receivers {
		fmt.Fprintf(out, "  * %s/%d\n", printable.String(s.permissions.Package(r.uid)), r.uid)
		for _, action := range r.actions {
			fmt.Fprintf(out, "      Action: %q\n", action)
		}
	}
	fmt.Fprint(out, "  Sticky broadcasts:\n")
	for _, kept := range s.stickies {
		fmt.Fprintf(out, "  * %s\n", kept.intent)
	}
}
