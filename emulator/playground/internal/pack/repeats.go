package pack

import "encoding/binary"

const (
	// shortestRepeat is the least that is worth a reference. gzip does better with anything shorter.
	shortestRepeat = 32
	// candidates is how many earlier places are tried for the longest repeat.
	candidates = 8
	// spacing is how far apart the places are that are remembered. A repeat is followed back from there.
	spacing = 4
	// hashed is how many bytes two places must share to be compared.
	hashed   = 24
	hashBits = 22
)

// findRepeats is LZ77 with no limit to how far it looks back. It returns three parts: the bytes that are new, pairs
// of how many of those to take and how many to repeat then, and for each repeat how far back it begins.
func findRepeats(data []byte) [3][]byte {
	var fresh, lengths, distances []byte
	seen := newHistory(data)
	start := 0 // of the bytes that are new
	for at := 0; at+shortestRepeat <= len(data); {
		from, length := seen.longest(at)
		back := 0
		for length > 0 && at-back > start && from-back > 0 && data[at-back-1] == data[from-back-1] {
			back++
		}
		if back+length < shortestRepeat {
			at++
			continue
		}
		at, from, length = at-back, from-back, length+back
		fresh = append(fresh, data[start:at]...)
		lengths = binary.AppendUvarint(lengths, uint64(at-start))
		lengths = binary.AppendUvarint(lengths, uint64(length))
		distances = binary.AppendUvarint(distances, uint64(at-from))
		at += length
		start = at
	}
	return [3][]byte{append(fresh, data[start:]...), lengths, distances}
}

// history chains the places that begin alike, newest first. Place 0 stands for none.
type history struct {
	data           []byte
	newest, before []int32
	known          int // places up to here are in the chains
}

func newHistory(data []byte) *history {
	return &history{data: data, newest: make([]int32, 1<<hashBits), before: make([]int32, len(data)/spacing+1)}
}

func (h *history) hash(at int) uint64 {
	const golden = 0x9e3779b97f4a7c15
	var sum uint64
	for i := 0; i < hashed; i += 8 {
		sum = (sum ^ sum>>32 ^ binary.LittleEndian.Uint64(h.data[at+i:])) * golden
	}
	return sum >> (64 - hashBits)
}

// longest returns the earlier place that has most in common with one.
func (h *history) longest(at int) (from, length int) {
	for ; h.known < at; h.known += spacing {
		hash := h.hash(h.known)
		h.before[h.known/spacing] = h.newest[hash]
		h.newest[hash] = int32(h.known)
	}
	earlier := int(h.newest[h.hash(at)])
	for tries := candidates; tries > 0 && earlier > 0; tries-- {
		if n := commonPrefix(h.data[earlier:], h.data[at:]); n > length {
			from, length = earlier, n
		}
		earlier = int(h.before[earlier/spacing])
	}
	return from, length
}

func commonPrefix(long, short []byte) int {
	n := 0
	for n < len(short) && long[n] == short[n] {
		n++
	}
	return n
}
