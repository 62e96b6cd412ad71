package ring

import "slices"

// Recent orders the keys of a map by their last use, so that the map can be kept within a limit. The zero value is
// empty.
type Recent[K comparable] struct{ keys []K }

// Use makes a key the latest. If that makes more than limit, it gives forget the one that has gone unused longest.
func (r *Recent[K]) Use(key K, limit int, forget func(K)) {
	r.keys = slices.DeleteFunc(r.keys, func(other K) bool { return other == key })
	r.keys = append(r.keys, key)
	if len(r.keys) > min(limit, Ceiling) {
		forget(r.keys[0])
		r.keys = slices.Delete(r.keys, 0, 1)
	}
}
