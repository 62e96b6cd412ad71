package printable

import (
	"iter"
	"regexp"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

// The sequences in which an invisible character changes what is drawn. Anywhere else it could only make one name look
// like another. They follow Unicode's UTS #51 for emoji, and UAX #31 for the joiners.
const (
	pictograph = `[©®‼⁉™ℹ↔-↪⌚-⏺Ⓜ▪-➿⤴⤵⬅-⭕〰〽㊗㊙\x{1F000}-\x{1FAFF}]`
	// An emoji may have a skin tone, or a selector that asks for it as text or as a picture.
	emoji       = pictograph + `[\x{FE0E}\x{FE0F}\x{1F3FB}-\x{1F3FF}]?`
	joinedEmoji = emoji + `(?:\x{200D}` + emoji + `)*`
	keycap      = `[0-9#*]\x{FE0F}\x{20E3}`
	// Tags spell gbeng, gbsct or gbwls. No other flag is drawn, so other tags would be hidden text.
	taggedFlag = `\x{1F3F4}\x{E0067}\x{E0062}` +
		`(?:\x{E0065}\x{E006E}\x{E0067}|\x{E0073}\x{E0063}\x{E0074}|\x{E0077}\x{E006C}\x{E0073})\x{E007F}`

	// Persian parts two letters that would join. The first must be one that joins to its left.
	joiningLetter = `[\x{0626}\x{0628}\x{062A}-\x{062E}\x{0633}-\x{063F}\x{0641}-\x{0647}\x{0649}\x{064A}` +
		`\x{0678}-\x{0687}\x{069A}-\x{06BF}\x{06C1}\x{06C2}\x{06CC}\x{06CE}\x{06D0}\x{06D1}]`
	partedLetters = `(?:` + joiningLetter + `[\x{064B}-\x{0652}]*\x{200C})+[\x{0622}-\x{064A}\x{0671}-\x{06D3}]`
	// In the scripts of India and Sri Lanka, a joiner after a virama chooses the form of a conjunct.
	conjunct = `[\x{094D}\x{09CD}\x{0A4D}\x{0ACD}\x{0B4D}\x{0BCD}\x{0C4D}\x{0CCD}\x{0D4D}\x{0DCA}][\x{200C}\x{200D}]`
	// Japanese names and Mongolian choose among a letter's shapes.
	letterShape = `\p{Han}[\x{FE00}-\x{FE02}\x{E0100}-\x{E01EF}]|[\x{1820}-\x{18AA}][\x{180B}-\x{180D}]`
)

var sequence = sync.OnceValue(func() *regexp.Regexp {
	kinds := []string{taggedFlag, joinedEmoji, keycap, partedLetters, conjunct, letterShape}
	return regexp.MustCompile(`^(?:` + strings.Join(kinds, "|") + `)`)
})

// units cuts text into what must stay together: one of the sequences above, or else a character or an invalid byte.
// With each it tells whether it can be shown as it is.
func units(text string) iter.Seq2[string, bool] {
	return func(yield func(string, bool) bool) {
		for len(text) > 0 {
			r, size := utf8.DecodeRuneInString(text)
			visible := !suspect(r)
			startsNone := r < utf8.RuneSelf && !strings.HasPrefix(text[size:], "\uFE0F")
			if !startsNone {
				if found := sequence().FindString(text); found != "" {
					size, visible = len(found), true
				}
			}
			if !yield(text[:size], visible) {
				return
			}
			text = text[size:]
		}
	}
}

// suspect reports whether a character, on its own, is not seen for what it is.
func suspect(r rune) bool {
	const blankBraille = '\u2800'
	if r < utf8.RuneSelf {
		return !unicode.IsPrint(r)
	}
	return r == utf8.RuneError || r == blankBraille || !unicode.IsPrint(r) ||
		unicode.In(r, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point)
}
