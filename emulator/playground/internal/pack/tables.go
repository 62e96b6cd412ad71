package pack

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"slices"
)

const (
	blockSize = 64 << 10
	// A word is taken for an offset if it has at most offsetBits, and more than lowBits.
	offsetBits = 25
	lowBits    = 12
)

// flattenTables flattens each block of memory that compresses better so. It returns a byte for each, 1 if it did.
//
// Half of Go's data describes its functions and types, in records that point into other tables at ever higher offsets.
func flattenTables(memory []byte) []byte {
	var flattened []byte
	for block := range slices.Chunk(memory, blockSize) {
		flat := flatten(block)
		if compressedSize(flat) >= compressedSize(block) {
			flattened = append(flattened, 0)
			continue
		}
		copy(block, flat)
		flattened = append(flattened, 1)
	}
	return flattened
}

// flatten replaces the low bits of each offset by their difference from the last one that had the same high bits.
func flatten(block []byte) []byte {
	var last [1 << (offsetBits - lowBits)]uint32
	flat := bytes.Clone(block)
	for at := 0; at+4 <= len(block); at += 4 {
		word := binary.LittleEndian.Uint32(block[at:])
		high := word >> lowBits
		if high == 0 || int(high) >= len(last) {
			continue
		}
		binary.LittleEndian.PutUint32(flat[at:], high<<lowBits|(word-last[high])%(1<<lowBits))
		last[high] = word
	}
	return flat
}

func compressedSize(block []byte) int {
	var out bytes.Buffer
	const level = 2
	zip, _ := flate.NewWriter(&out, level) // the level is valid, and a buffer takes all that is written
	_, _ = zip.Write(block)
	_ = zip.Close()
	return out.Len()
}
