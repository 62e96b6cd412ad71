package mac80211

import (
	"time"

	"github.com/wifistack/wifistack/internal/delayed"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// Wi-Fi Direct is nearly all user space's work. A group's owner is an [accessPoint], and its
// client a [managed] station. The kernel adds an interface for discovery, and the notice of absence.

// p2pDevice only scans and exchanges management frames, on errands.
type p2pDevice struct{ basicMode }

func (p2pDevice) accepts(f *frame.Frame) bool {
	return isPublicAction(f) || f.Kind == frame.KindProbeRequest
}

// notice is the absences that a group's owner has announced in its beacon, after struct ieee80211_noa_data.
type notice struct {
	absences []frame.Absence
	// heardAt is our clock's time when the owner's showed ownerClock.
	heardAt    time.Duration
	ownerClock uint32

	waiting heldFrames
	back    *delayed.Work
}

// followNotice takes a group's new beacon, which the owner sent when its clock showed timestamp.
func (v *vif) followNotice(elements frame.Elements, timestamp uint64) {
	if kind := v.iface.Type(); kind != cfg80211.P2PGO && kind != cfg80211.P2PClient {
		return
	}
	absences := elements.Absences()
	if v.noa == nil && absences == nil {
		return
	}
	if v.noa == nil {
		v.noa = &notice{back: v.newTimer(v.ownerBack)}
	}
	v.proc.Trace(traceNotice, "absences: %d", len(absences))
	n := v.noa
	n.absences, n.heardAt, n.ownerClock = absences, v.proc.Now(), uint32(timestamp)
	v.ownerBack()
}

// left returns how much longer the owner is away.
func (n *notice) left(now time.Duration) (longest time.Duration) {
	for _, a := range n.absences {
		// The start is the one nearest to the beacon, as its 32 bits come round every 71 minutes.
		sinceStart := time.Duration(int32(n.ownerClock-a.Start)) * time.Microsecond
		longest = max(longest, a.Left(sinceStart+now-n.heardAt))
	}
	return longest
}

// waitForOwner keeps the group's frames for the end of an absence.
func (tx *txFrame) waitForOwner() error {
	const maxWaiting = 1000
	v := tx.vif.bss
	if v.noa == nil || tx.freq != 0 && tx.freq != v.channel.Freq {
		return nil
	}
	left := v.noa.left(v.proc.Now())
	if left == 0 && v.noa.waiting.Len() == 0 {
		return nil
	}
	tx.wait(&v.noa.waiting, maxWaiting)
	v.detached(func() { v.noa.back.Reset(max(left, frame.TimeUnit)) }) // tiny absences must not keep it busy
	return errTaken
}

// ownerBack sends what has waited. If another absence has begun, that waits again.
func (v *vif) ownerBack() {
	waiting := v.noa.waiting
	v.noa.waiting = heldFrames{}
	for tx := range waiting.Drain(v.proc) {
		tx.send()
	}
}

func (v *vif) dropNotice() {
	if v.noa != nil {
		v.noa.back.Stop()
		v.discard(&v.noa.waiting)
		v.noa = nil
	}
}
