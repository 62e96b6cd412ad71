package dissect

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"fmt"
	"net"
	"slices"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/printable"
)

const (
	maxHex       = 32 // bytes: enough for a nonce
	summaryWidth = 100
)

func decimal(v uint64) string { return strconv.FormatUint(v, 10) }

func hexNumber(v uint64) string { return fmt.Sprintf("%#x", v) }

func unit(name string) func(uint64) string {
	return func(v uint64) string { return decimal(v) + " " + name }
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

func hexBytes(b []byte) string {
	switch {
	case len(b) >= 8 && bytes.Count(b, []byte{0}) == len(b):
		return count(len(b), "zero byte")
	case len(b) > maxHex:
		return fmt.Sprintf("%x… (%d bytes)", b[:maxHex/2], len(b))
	}
	return hex.EncodeToString(b)
}

func byteCount(b []byte) string { return count(len(b), "byte") }

func text(b []byte) string { return printable.String(string(b)) }

func cString(b []byte) string {
	b, _, _ = bytes.Cut(b, []byte{0})
	return text(b)
}

func ssid(b []byte) string { return `"` + dot11.SSID(b).String() + `"` }

func mac(b []byte) string { return net.HardwareAddr(b).String() }

func ip(b []byte) string { return net.IP(b).String() }

// each formats an array whose items have the given size.
func each(size int, format func([]byte) string) func([]byte) string {
	return func(b []byte) string {
		if len(b)%size != 0 {
			return hexBytes(b)
		}
		var items []string
		for item := range slices.Chunk(b, size) {
			items = append(items, format(item))
		}
		return strings.Join(items, ", ")
	}
}

// brief joins the words that are not empty, as far as they fit on a line.
func brief(words []string, separator string) string {
	words = slices.DeleteFunc(slices.Clone(words), func(word string) bool { return word == "" })
	return printable.Fit(strings.Join(words, separator), summaryWidth)
}

// phrase is the summary made of several parts, any of which may be empty.
func phrase(parts ...string) string { return brief(parts, ", ") }

// names gives small numbers their names. Unlike a map, it needs no building when the program starts.
type names []string

// of returns the name, or nothing.
func (n names) of(v uint64) string {
	if v >= uint64(len(n)) {
		return ""
	}
	return n[v]
}

// name returns the name alone, or the number if it has none.
func (n names) name(v uint64) string { return cmp.Or(n.of(v), decimal(v)) }

// numbered returns the name and the number, like "SAE (3)".
func (n names) numbered(v uint64) string {
	if name := n.of(v); name != "" {
		return fmt.Sprintf("%s (%d)", name, v)
	}
	return decimal(v)
}

// bits names the bits of a number, from the lowest.
type bits []string

// list returns the names of the bits that are set.
func (b bits) list(v uint64) string {
	var set []string
	for i, name := range b {
		if name != "" && v>>i&1 != 0 {
			set = append(set, name)
		}
	}
	return strings.Join(set, ", ")
}

// flags returns the number and its bits, like "0x11 (ESS, Privacy)".
func (b bits) flags(v uint64) string { return withBits(v, b.list(v)) }

func withBits(v uint64, set string) string {
	if set == "" {
		return hexNumber(v)
	}
	return hexNumber(v) + " (" + set + ")"
}
