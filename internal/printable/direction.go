package printable

import (
	"regexp"
	"sync"
)

// A bare name ends at its last right-to-left letter, and holds nothing that a sentence would put between two names.
// The viewer's bidi.js finds names by the same rule.
var rightToLeftName = sync.OnceValue(func() *regexp.Regexp {
	const letter = `\x{0590}-\x{08FF}\x{FB1D}-\x{FDFF}\x{FE70}-\x{FEFC}\x{10800}-\x{10FFF}\x{1E800}-\x{1EFFF}`
	const inner = ` ?[\pM\x{200C}\x{200D}\d_.'&-]`
	return regexp.MustCompile(`[` + letter + `](?:(?:` + inner + `)* ?[` + letter + `])*`)
})

// Anchor puts a left-to-right mark on each side of every name in Hebrew, Arabic and the like. A terminal that
// reorders such text then leaves the numbers and columns around it in their places. Terminals know the mark better
// than they know Unicode's isolates. It is for a terminal only: in a file, the marks would spoil a search.
func Anchor(s string) string {
	return rightToLeftName().ReplaceAllString(s, "\u200E${0}\u200E")
}
