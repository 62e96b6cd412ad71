package air

import "github.com/wifistack/wifistack/dot11"

// bench is how a test rig has wired a radio up, apart from its place on the map.
type bench struct {
	room   uint32
	groups uint64
	asleep bool
	least  dot11.DBm // the loss of the shortest path; 0 for that of a metre of free space
}

// SetRoom puts the radio in a shielded room, where it hears only the others in
// that room. All radios start in room 0.
func (r *Radio) SetRoom(room uint32) {
	for t := range r.transceivers {
		t.bench.room = room
	}
}

// SetGroups makes the radio a member of one group for each bit that is set. Two
// radios hear each other only if they share a group. All radios start with 1.
func (r *Radio) SetGroups(groups uint64) {
	for t := range r.transceivers {
		t.bench.groups = groups
	}
}

// Groups returns what SetGroups has set.
func (r *Radio) Groups() uint64 { return r.bench.groups }

// SetAsleep has the radio neither receive nor acknowledge. It can still send, and hears when that is acknowledged.
func (r *Radio) SetAsleep(asleep bool) {
	for t := range r.transceivers {
		t.bench.asleep = asleep
	}
}

// SetLeastLoss sets what the radio's frames lose on the way to a radio within a
// metre, on any channel. No longer path loses less. Zero undoes that.
func (r *Radio) SetLeastLoss(loss dot11.DBm) {
	for t := range r.transceivers {
		t.bench.least = loss
	}
}

// LeastLoss returns what SetLeastLoss has set.
func (r *Radio) LeastLoss() dot11.DBm { return r.bench.least }

// wiredTo reports whether anything that r sends can get to another radio.
func (r *Radio) wiredTo(to *Radio) bool {
	return r.bench.room == to.bench.room && r.bench.groups&to.bench.groups != 0
}

// loss corrects the loss that the map gives for a distance.
func (b *bench) loss(onMap, distance float64) float64 {
	if b.least != 0 && distance <= 1 {
		return float64(b.least)
	}
	return max(onMap, float64(b.least))
}
