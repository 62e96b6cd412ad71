package air

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/wifistack/wifistack/dot11"
)

// index finds the radios that want a frame without looking at the others: by
// address where the filter names one, and otherwise by channel and map square.
type index struct {
	addrs, bssids byAddress
	squares       map[square][]*Radio
	members       [interests]int // lets a search skip an interest that nobody has
	search        uint64
	found         []*Radio // reused by each search
}

// interest is a class of frames that a radio takes from any sender.
type interest uint32

const (
	inBeacons interest = iota
	inRequests
	inSurveyRequests
	inNeighbours
	inGroups
	inEverything
	interests
)

// square is a piece of the map, two reaches wide, so that four cover a radio's range.
type square struct {
	x, y int32
	freq dot11.Freq
	want interest
}

func gridLine(metres float64) int32 {
	return int32(max(-1e9, min(1e9, math.Floor(metres/(2*reach)))))
}

func newIndex() index {
	return index{addrs: byAddress{}, bssids: byAddress{}, squares: map[square][]*Radio{}}
}

// channelsFor returns where r has an interest: on a channel that is 0 for none, and on some further ones.
func (r *Radio) channelsFor(want interest) (first dot11.Freq, further []dot11.Freq) {
	switch {
	case want == inBeacons, want == inSurveyRequests && r.filter.SurveyRequests:
		return r.survey, nil
	case want == inRequests && r.filter.Requests, want == inNeighbours && r.filter.Beacons,
		want == inGroups && r.filter.Groups, want == inEverything && r.filter.All:
		return r.freq, r.also
	}
	return 0, nil
}

// squares yields the places in the index where r belongs.
func (r *Radio) squares(yield func(square) bool) {
	for want := range interests {
		first, further := r.channelsFor(want)
		if first == 0 {
			continue
		}
		key := square{gridLine(r.position.X), gridLine(r.position.Y), first, want}
		if !yield(key) {
			return
		}
		for _, key.freq = range further {
			if !yield(key) {
				return
			}
		}
	}
}

func (x *index) place(r *Radio) {
	for key := range r.squares {
		x.squares[key] = append(x.squares[key], r)
		x.members[key.want]++
	}
}

func (x *index) unplace(r *Radio) {
	for key := range r.squares {
		removeFrom(x.squares, key, r)
		x.members[key.want]--
	}
}

func removeFrom[K comparable](lists map[K][]*Radio, key K, r *Radio) {
	if rest := remove(lists[key], r); len(rest) > 0 {
		lists[key] = rest
	} else {
		delete(lists, key)
	}
}

// byAddress has integer keys, which Go's maps find fastest.
type byAddress map[uint64][]*Radio

func addressKey(addr []byte) uint64 {
	return uint64(binary.BigEndian.Uint16(addr))<<32 | uint64(binary.BigEndian.Uint32(addr[2:]))
}

func (b byAddress) update(r *Radio, before, after []dot11.MAC) {
	for _, addr := range before {
		removeFrom(b, addressKey(addr[:]), r)
	}
	for _, addr := range after {
		key := addressKey(addr[:])
		b[key] = append(b[key], r)
	}
}

// addressee returns the radio that a unicast frame is for: the nearest, if
// several on the channel claim its address.
func (x *index) addressee(sender *Radio, freq dot11.Freq, frame []byte) (best *Radio) {
	if !isUnicast(frame) {
		return nil
	}
	for _, r := range x.addrs[addressKey(frame[receiverAt:])] {
		listens := r != sender && r.listensOn(freq) && !r.bench.asleep && sender.wiredTo(r)
		if listens && (best == nil || sender.SignalAt(r, freq) > sender.SignalAt(best, freq)) {
			best = r
		}
	}
	return best
}

// bystanders returns the radios, other than its addressee, whose filters pass a
// frame. The result is good until the next search.
func (x *index) bystanders(t *Transmission) []*Radio {
	x.search++
	x.found = x.found[:0]
	t.Sender.picked = x.search
	if t.Receiver != nil {
		t.Receiver.picked = x.search
	}
	if frame := t.Bytes; len(frame) >= headerLen && !isUnicast(frame) {
		for _, r := range x.bssids[addressKey(frame[transmitterAt:])] {
			if r.tunedTo(t.Freq) {
				x.pick(r)
			}
		}
		switch {
		case frame[0] == controlBeacon || frame[0] == controlProbeResponse:
			x.pickNear(t, inBeacons)
			x.pickNear(t, inNeighbours)
		case kindOf(frame).IsManagement():
			x.pickNear(t, inRequests)
			x.pickNear(t, inSurveyRequests)
		default:
			x.pickNear(t, inGroups)
		}
	}
	x.pickNear(t, inEverything)
	return x.found
}

func (x *index) pickNear(t *Transmission, want interest) {
	if x.members[want] == 0 {
		return
	}
	left, bottom := gridLine(t.Sender.position.X-reach), gridLine(t.Sender.position.Y-reach)
	for i := range int32(4) {
		for _, r := range x.squares[square{left + i%2, bottom + i/2, t.Freq, want}] {
			x.pick(r)
		}
	}
	// A link's set signal holds at any distance.
	for _, o := range t.Sender.overrides {
		if first, further := o.peer.channelsFor(want); first == t.Freq || slices.Contains(further, t.Freq) {
			x.pick(o.peer)
		}
	}
}

func (x *index) pick(r *Radio) {
	if r.picked != x.search {
		r.picked = x.search
		x.found = append(x.found, r)
	}
}
