// Package nlnames gives nl80211's numbers their names, for logs and traces.
// The names are those of linux/nl80211.h, without their common prefix.
package nlnames

import "strconv"

//go:generate go run ./gen

// Enum holds the names of one C enum, indexed by value.
type Enum []string

// Name returns the name of a value, or its number if it has none.
func (e Enum) Name(value uint32) string {
	if uint64(value) < uint64(len(e)) && e[value] != "" {
		return e[value]
	}
	return strconv.FormatUint(uint64(value), 10)
}

// Command returns a command's name, like "TRIGGER_SCAN".
func Command(command uint8) string { return Commands.Name(uint32(command)) }
