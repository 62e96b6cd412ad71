// Package pack makes a WebAssembly module small enough to download. The page's playground_unpack.js undoes it.
//
// gzip is the only compression that every browser can undo when the server does not help, and alone it leaves the
// stack half as large again as it may be. It looks back 32 KB only, and in code each address or offset spoils what
// would be a long match. So these steps come before it, each in a file of its own:
//
//  1. The operands that vary are taken out of the code, into a stream for each kind (split.go).
//  2. What remains is mostly the same few phrases, and each gets a code of one byte (phrases.go).
//  3. Go's tables of rising offsets become tables of differences (tables.go).
//  4. In each stream, whatever repeats something far back is replaced by a reference (repeats.go).
package pack

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
)

// magic begins what gzip holds. After it come the module's length and the streams.
const magic = "pack"

// Pack returns the file to download, and its length once gzip is undone.
func Pack(m Module) (packed []byte, inflated int, err error) {
	s, err := split(m)
	if err != nil {
		return nil, 0, err
	}
	phrases := findPhrases(s.skeleton)
	s.streams[rareBytes] = phrases.rare
	tables := flattenTables(s.streams[memory])

	plain := binary.AppendUvarint([]byte(magic), uint64(len(m.Bytes())))
	for _, stream := range append([][]byte{phrases.dictionary, phrases.text, tables}, s.streams[:]...) {
		plain = binary.AppendUvarint(plain, uint64(len(stream)))
		for _, part := range findRepeats(stream) {
			plain = appendVector(plain, part)
		}
	}
	var out bytes.Buffer
	zip, err := gzip.NewWriterLevel(&out, gzip.DefaultCompression)
	if err != nil {
		return nil, 0, err
	}
	_, err = zip.Write(plain)
	err = errors.Join(err, zip.Close())
	return out.Bytes(), len(plain), err
}

// appendVector appends bytes after their length.
func appendVector(to, content []byte) []byte {
	return append(binary.AppendUvarint(to, uint64(len(content))), content...)
}
