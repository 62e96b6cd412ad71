package printable_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/internal/printable"
)

func TestNothingReachesATerminalRaw(t *testing.T) {
	for raw, want := range map[string]string{
		"Café 東京":      "Café 東京",
		"a\x1b[2Jb":    `a\x1b[2Jb`,
		"one\r\ntwo":   `one\r\ntwo`,
		"\xff\x00":     `\xff\x00`,
		"abc\u202edef": `abc\xe2\x80\xaedef`,
	} {
		assert.Equal(t, want, printable.String(raw))
	}
	assert.Equal(t, "one\n\\x1btwo", printable.Lines("one\n\x1btwo"))
}

const (
	family   = "👨\u200d👩\u200d👧"
	scotland = "🏴\U000E0067\U000E0062\U000E0073\U000E0063\U000E0074\U000E007F"
)

func TestJoinersAreKeptWhereTheyShapeWhatIsSeen(t *testing.T) {
	for _, text := range []string{
		family, scotland, "🏳\ufe0f\u200d🌈", "👩🏽\u200d💻", "❤\ufe0f\u200d🔥", "🙂\u200d↔\ufe0f", "1\ufe0f\u20e3", "🇯🇵",
		"وای\u200cفای", "خانه\u200cی\u200cما", "ශ්\u200dරී", "葛\U000E0100",
	} {
		assert.Equal(t, text+`\n`, printable.String(text+"\n"))
		assert.Equal(t, `"`+text+`"`, printable.Quote(text))
	}
}

func TestWhatCouldDisguiseANameIsSpelledOut(t *testing.T) {
	for raw, want := range map[string]string{
		"Ho\u200dme":            `Ho\xe2\x80\x8dme`,
		"Ho\u200cme":            `Ho\xe2\x80\x8cme`,
		"Home\ufe0f":            `Home\xef\xb8\x8f`,
		"5\ufe0f":               `5\xef\xb8\x8f`,
		"Home\u3164":            `Home\xe3\x85\xa4`,
		"Ho\u034fme":            `Ho\xcd\x8fme`,
		"Home\u2800":            `Home\xe2\xa0\x80`,
		"\u2067a\u200f":         `\xe2\x81\xa7a\xe2\x80\x8f`,
		"👨\u200d":               `👨\xe2\x80\x8d`,
		"❤\ufe0f\ufe0f":         "❤\ufe0f" + `\xef\xb8\x8f`,
		"🏴\U000E0068\U000E007F": `🏴\xf3\xa0\x81\xa8\xf3\xa0\x81\xbf`,
		"وا\u200cی":             `وا\xe2\x80\x8cی`, // an alef joins nothing after it anyway
		"وای\u200c":             `وای\xe2\x80\x8c`,
	} {
		assert.Equal(t, want, printable.String(raw))
	}
}

func TestAJoinedEmojiIsOnePicture(t *testing.T) {
	for _, picture := range []string{family, scotland, "❤\ufe0f", "👍🏽", "🇯🇵"} {
		assert.Equal(t, 2, printable.Width(picture), picture)
	}
	assert.Equal(t, "a"+family+"…", printable.Fit("a"+family+family, 4))
	assert.Equal(t, 6, printable.Width("وای\u200cفای"))
}

func TestAnchorSetsEachRightToLeftNameApart(t *testing.T) {
	for text, want := range map[string]string{
		"HomeNet, 2437 MHz":  "HomeNet, 2437 MHz",
		"בית, 2437 MHz":      "<בית<, 2437 MHz",
		"בית 2437":           "<בית< 2437",
		"רשת 5 שלי: בית":     "<רשת 5 שלי<: <בית<",
		"בית  -45  وای-فای ": "<בית<  -45  <وای-فای< ",
	} {
		assert.Equal(t, want, strings.ReplaceAll(printable.Anchor(text), "\u200e", "<"))
	}
}

func TestColumnsCountWideAndCombiningCharacters(t *testing.T) {
	assert.Equal(t, 4, printable.Width("東京"))
	assert.Equal(t, 4, printable.Width("Cafe\u0301"))
	assert.Equal(t, "東京  ", printable.Pad("東京", 6))
	assert.Equal(t, "東…", printable.Fit("東京都", 4))
	assert.Equal(t, "abc…", printable.Fit("abcde", 4))
	assert.Equal(t, "abcd", printable.Fit("abcd", 4))
}
