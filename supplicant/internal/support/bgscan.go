package support

import (
	"strconv"
	"strings"
	"time"

	"github.com/wifistack/wifistack/dot11"
)

// Bgscan is the setting bgscan="simple:SHORT:THRESHOLD:LONG". The zero value means no scans.
type Bgscan struct {
	Short, Long time.Duration // between scans, with a signal below the threshold and above it
	Threshold   dot11.DBm     // 0 makes every signal weak
}

// ParseBgscan reads the value as the file spells it, and reports whether the daemon can do what it asks.
func ParseBgscan(value string) (Bgscan, bool) {
	words := strings.Split(strings.Trim(value, `"`), ":")
	var numbers [3]int64
	if words[0] != "simple" || len(words) > 1+len(numbers) {
		return Bgscan{}, value == `""`
	}
	for i, word := range words[1:] {
		n, err := strconv.ParseInt(word, 10, 32)
		if err != nil && word != "" {
			return Bgscan{}, false
		}
		numbers[i] = n
	}
	return Bgscan{Short: interval(numbers[0]), Threshold: dot11.DBm(numbers[1]), Long: interval(numbers[2])}, true
}

func interval(seconds int64) time.Duration {
	if seconds <= 0 {
		return 30 * time.Second
	}
	return time.Duration(seconds) * time.Second
}

func simpleBgscan(value string) bool {
	_, ok := ParseBgscan(value)
	return ok
}
