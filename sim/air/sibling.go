package air

import "slices"

// Sibling adds another transceiver to r's device, switched off, as a chip has that works on two channels at once.
// The two have one name and one place: moving or anchoring either, or changing one of its links, does the same
// to both. Each has its own channel, power and driver, and they do not hear each other.
func (r *Radio) Sibling() *Radio {
	s := r.medium.NewRadio(r.name, r.position)
	s.anchored, s.anchorPower, s.bench = r.anchored, r.anchorPower, r.bench
	for _, o := range r.overrides {
		if !slices.Contains(r.siblings, o.peer) {
			s.editPair(o.peer, func(copied *override) {
				copied.signal, copied.hasSignal, copied.loss, copied.hasLoss = o.signal, o.hasSignal, o.loss, o.hasLoss
			})
		}
	}
	s.siblings = append([]*Radio{r}, r.siblings...)
	for _, other := range s.siblings {
		other.siblings = append(other.siblings, s)
		s.editPair(other, func(o *override) { o.signal, o.hasSignal = Sensitivity, true })
	}
	return s
}

// transceivers yields r and its siblings.
func (r *Radio) transceivers(yield func(*Radio) bool) {
	if !yield(r) {
		return
	}
	for _, s := range r.siblings {
		if !yield(s) {
			return
		}
	}
}

// eachPair calls fn for each transceiver of r's device with each of another device's.
func (r *Radio) eachPair(peer *Radio, fn func(mine, theirs *Radio)) {
	for mine := range r.transceivers {
		for theirs := range peer.transceivers {
			if !slices.Contains(mine.siblings, theirs) {
				fn(mine, theirs)
			}
		}
	}
}
