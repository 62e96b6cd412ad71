package pack

import (
	"encoding/binary"
	"slices"
)

const (
	codeCount = 256
	// A byte that is less than this share of the skeleton gives up its code to a phrase.
	rareShare = 10_000
	// Counting every seventh pair is enough to find a common one.
	sampling = 7
)

// phrasebook is a skeleton in byte-pair encoding.
type phrasebook struct {
	// dictionary has the symbols that each code stands for, after their number.
	dictionary []byte
	text       []byte
	rare       []byte
}

func findPhrases(skeleton []symbol) phrasebook {
	var counts [firstMark + streamCount]int
	for _, s := range skeleton {
		counts[s]++
	}
	var phrases [][]symbol
	var codes [len(counts)]byte
	// At most half of the codes go to single bytes, however evenly those are spread.
	threshold := max(len(skeleton)/rareShare, slices.Sorted(slices.Values(counts[:firstMark]))[codeCount/2])
	isRare := func(s symbol) bool { return s < firstMark && counts[s] <= threshold }
	for s := range symbol(len(counts)) {
		if !isRare(s) {
			codes[s] = byte(len(phrases))
			phrases = append(phrases, []symbol{s})
		}
	}

	book := phrasebook{text: make([]byte, len(skeleton))}
	for i, s := range skeleton {
		if isRare(s) {
			book.rare = append(book.rare, byte(s))
			s = rareBytes.mark()
		}
		book.text[i] = codes[s]
	}
	for len(phrases) < codeCount {
		first, second := commonestPair(book.text)
		book.text = replacePair(book.text, first, second, byte(len(phrases)))
		phrases = append(phrases, slices.Concat(phrases[first], phrases[second]))
	}

	for _, phrase := range phrases {
		book.dictionary = binary.AppendUvarint(book.dictionary, uint64(len(phrase)))
		for _, s := range phrase {
			book.dictionary = binary.AppendUvarint(book.dictionary, uint64(s))
		}
	}
	return book
}

func commonestPair(text []byte) (first, second byte) {
	counts := make([]int32, codeCount*codeCount)
	for i := 0; i+1 < len(text); i += sampling {
		counts[binary.BigEndian.Uint16(text[i:])]++
	}
	pair := slices.Index(counts, slices.Max(counts))
	return byte(pair / codeCount), byte(pair)
}

// replacePair works in place.
func replacePair(text []byte, first, second, code byte) []byte {
	shorter := text[:0]
	for i := 0; i < len(text); i++ {
		b := text[i]
		if b == first && i+1 < len(text) && text[i+1] == second {
			b = code
			i++
		}
		shorter = append(shorter, b)
	}
	return shorter
}
