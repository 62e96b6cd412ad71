package worldfile

import (
	"encoding/hex"
	"github.com/wifistack/wifistack/internal/frame"
	"strconv"
	"strings"
)

// Format returns w as a world file. Zero values are left out.
func (w World) Format() []byte {
	return []byte(strings.TrimPrefix(worldValue().write(w), "\n") + "\n")
}

// quoteIfNeeded leaves bare only what any YAML reader takes for that same text.
func quoteIfNeeded(text string) string {
	switch strings.ToLower(text) {
	case "", "y", "n", "yes", "no", "on", "off", "true", "false", "null":
		return strconv.Quote(text)
	}
	first := text[0] | 0x20
	if first < 'a' || first > 'z' || strings.HasSuffix(text, " ") ||
		strings.ContainsFunc(text, func(r rune) bool { return r != ' ' && !isNameRune(r) }) {
		return strconv.Quote(text) // Go's escapes are all YAML's too
	}
	return text
}

// writeElements puts each element on a line: its id, its length and its content.
func writeElements(elements []byte) string {
	if len(elements) == 0 {
		return ""
	}
	var block strings.Builder
	block.WriteString("|")
	for len(elements) > 0 {
		length := len(frame.Elements(elements).First())
		header := min(2, length)
		block.WriteString("\n" + strings.TrimSpace(hex.EncodeToString(elements[:header])+" "+hex.EncodeToString(elements[header:length])))
		elements = elements[length:]
	}
	return block.String()
}
