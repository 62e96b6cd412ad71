package mac80211

import (
	"errors"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
)

// fragment sends a frame, in parts if it is over the radio's threshold (IEEE 802.11-2020 10.4).
func (tx *txFrame) fragment() error {
	room := int64(tx.vif.params.FragThreshold) - int64(tx.Len()) - phy.FCSLen
	// A scan takes a probe response as it comes, so that must stay whole.
	whole := tx.Addr1.IsGroup() || tx.Kind == frame.KindProbeResponse || tx.inSession() ||
		tx.injected != nil && !tx.injected.Fragment
	if whole || int64(len(tx.Body)) <= room {
		return tx.queue(tx.Frame)
	}
	part := tx.Frame
	for rest := tx.Body; len(rest) > 0; part.Fragment++ {
		size := min(int(room), len(rest))
		part.Body, rest = rest[:size], rest[size:]
		part.Flags = tx.Flags
		if len(rest) > 0 {
			part.Flags |= frame.MoreFragments
		}
		if err := tx.queue(part); err != nil {
			return err
		}
	}
	return nil
}

// reassembly is the fragments of one frame so far, after struct ieee80211_fragment_entry.
type reassembly struct {
	frame.Frame           // with the number of the last fragment
	key         crypt.Key // that opened them
	number      uint64    // the last one's packet number
	since       time.Duration
}

var errFragment = errors.New("the fragment does not follow the last")

// defragment takes a fragment, and lets the whole frame go on after the last.
func (in *rxFrame) defragment() error {
	const maxReassemblies, lifetime = 16, 2 * time.Second
	v, more := in.vif.bss, in.Flags&frame.MoreFragments != 0
	switch {
	case in.Fragment == 0 && !more:
		return nil
	case in.Addr1.IsGroup():
		return errFragment
	case in.Fragment == 0:
		first := &reassembly{Frame: in.Frame, key: in.key, number: in.number, since: v.proc.Now()}
		first.Body = slices.Clone(in.Body)
		v.fragments = append(v.fragments[max(0, len(v.fragments)-maxReassemblies+1):], first)
		return errTaken
	}
	at := slices.IndexFunc(v.fragments, func(r *reassembly) bool {
		return r.continuedBy(in) && v.proc.Now()-r.since <= lifetime
	})
	if at < 0 {
		return errFragment
	}
	r := v.fragments[at]
	r.Body, r.Fragment, r.number = append(r.Body, in.Body...), in.Fragment, in.number
	if more {
		return errTaken
	}
	v.fragments = slices.Delete(v.fragments, at, at+1)
	in.Header, in.Body, in.rebuilt = r.Header, r.Body, true
	in.Fragment, in.Flags = 0, in.Flags&^frame.MoreFragments
	return nil
}

// continuedBy demands the same key and the next packet number. Without that, an
// attacker could splice the fragments of different frames.
func (r *reassembly) continuedBy(in *rxFrame) bool {
	numbered := in.key != nil && !isWEP(in.key)
	return r.Addr2 == in.Addr2 && r.Kind == in.Kind && r.TID() == in.TID() && r.Sequence == in.Sequence &&
		r.Fragment+1 == in.Fragment && r.key == in.key && (!numbered || r.number+1 == in.number)
}

func (v *vif) dropFragments(from dot11.MAC) {
	v.fragments = slices.DeleteFunc(v.fragments, func(r *reassembly) bool { return r.Addr2 == from })
}
