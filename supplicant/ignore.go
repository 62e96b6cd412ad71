package supplicant

import (
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

const (
	// maxIgnored addresses fit one reply.
	maxIgnored = 200
	// ignoreMemory is how long an entry outlives its time, so that a repeat counts for more.
	ignoreMemory = time.Hour
)

// ignoreList holds the access points to keep away from, newest first, after bssid_ignore.c.
// It only orders the choice: one that is on it is still better than none.
type ignoreList []*ignored

type ignored struct {
	bssid    dot11.MAC
	requests int           // how often a client has asked for it
	until    time.Duration // the end of the time that a client asked for
	failed   bool          // an attempt has failed there since the last connection
}

func (l ignoreList) index(bssid dot11.MAC) int {
	return slices.IndexFunc(l, func(e *ignored) bool { return e.bssid == bssid })
}

// entry finds an access point's entry, or makes one.
func (l *ignoreList) entry(bssid dot11.MAC) *ignored {
	if i := l.index(bssid); i >= 0 {
		return (*l)[i]
	}
	kept := (*l)[:min(len(*l), maxIgnored-1)]
	*l = slices.Insert(kept, 0, &ignored{bssid: bssid})
	return (*l)[0]
}

// expire follows wpa_bssid_ignore_update.
func (l *ignoreList) expire(now time.Duration) {
	*l = slices.DeleteFunc(*l, func(e *ignored) bool { return !e.failed && now > e.until+ignoreMemory })
}

// request is a client's wish. Each repeat lasts longer.
func (l *ignoreList) request(bssid dot11.MAC, now time.Duration) (span time.Duration) {
	spans := [...]time.Duration{10 * time.Second, 2 * time.Minute, 30 * time.Minute}
	l.expire(now)
	e := l.entry(bssid)
	span = spans[min(e.requests, len(spans)-1)]
	e.requests++
	e.until = now + span
	return span
}

// noteFailure puts an access point first on the list, and so last in the choice.
func (l *ignoreList) noteFailure(bssid dot11.MAC) {
	e := l.entry(bssid)
	e.failed = true
	others := slices.DeleteFunc(*l, func(other *ignored) bool { return other == e })
	*l = slices.Insert(others, 0, e)
}

// noteSuccess forgives every failure, and forgets the access point that was joined.
func (l *ignoreList) noteSuccess(bssid dot11.MAC) {
	for _, e := range *l {
		e.failed = false
	}
	*l = slices.DeleteFunc(*l, func(e *ignored) bool { return e.bssid == bssid || e.requests == 0 })
}

// requested reports whether a client's wish to ignore an access point is in force.
func (l ignoreList) requested(bssid dot11.MAC, now time.Duration) bool {
	i := l.index(bssid)
	return i >= 0 && now < l[i].until
}

// penalty is 0 for most. It is higher the more lately an access point failed, and highest on a client's wish.
func (l ignoreList) penalty(bssid dot11.MAC, now time.Duration) int {
	switch i := l.index(bssid); {
	case l.requested(bssid, now):
		return len(l) + 1
	case i >= 0 && l[i].failed:
		return len(l) - i
	}
	return 0
}

// ignoreCommand follows wpa_supplicant_ctrl_iface_bssid_ignore.
func (s *station) ignoreCommand(args string, hasArgs bool) string {
	if !hasArgs {
		s.ignored.expire(s.proc.Now())
		var reply strings.Builder
		for _, e := range s.ignored {
			reply.WriteString(e.bssid.String() + "\n")
		}
		return reply.String()
	}
	word, _, _ := strings.Cut(args, " ")
	if word == "clear" {
		s.ignored = nil
		return ctrl.OK
	}
	bssid, err := dot11.ParseMAC(word)
	if err == nil {
		span := s.ignored.request(bssid, s.proc.Now())
		s.log.Info(s.name + ": Ignoring " + bssid.String() + " for " + span.String())
	}
	return s.outcome("BSSID_IGNORE", err)
}
