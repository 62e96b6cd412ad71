// Package wpaconf reads from wpa_supplicant.conf the one fact that the daemon
// cannot tell: GET update_config answers 0 both for a file that forbids saving
// and for one that does not say.
package wpaconf

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/internal/devicefs"
	"github.com/wifistack/wifistack/sim"
)

// ForbidsSaving reports whether a file on the device says update_config=0.
// One that cannot be read says nothing.
func ForbidsSaving(files sim.Files, devicePath string) bool {
	return new(Reader).ForbidsSaving(files, devicePath)
}

// Reader is for one who asks often: it reads the file into the same memory each time.
type Reader struct{ buffer bytes.Buffer }

// ForbidsSaving is as the function of that name.
func (r *Reader) ForbidsSaving(files sim.Files, devicePath string) bool {
	data, err := devicefs.ReadInto(&r.buffer, files, devicePath)
	return err == nil && forbidsSaving(data)
}

// forbidsSaving goes by the last such line, as the daemon does. It is asked before every save, so it searches
// for the name and does not take a large file apart.
func forbidsSaving(text []byte) (forbids bool) {
	text = bytes.TrimPrefix(text, []byte("\ufeff"))
	if !bytes.Contains(bytes.TrimSpace(text), newline) {
		text = bytes.ReplaceAll(text, []byte("\r"), newline)
	}
	for {
		before, after, found := bytes.Cut(text, []byte("update_config="))
		if !found {
			return forbids
		}
		indent := before[bytes.LastIndex(before, newline)+1:]
		value, rest, _ := bytes.Cut(after, newline)
		if len(bytes.TrimSpace(indent)) == 0 {
			forbids = isZero(string(value))
		}
		text = rest
	}
}

var newline = []byte("\n")

func isZero(value string) bool {
	if end := strings.IndexAny(value, "#\x00"); end >= 0 {
		value = value[:end]
	}
	number, _ := strconv.ParseInt(strings.TrimSpace(value), 0, 64) // no digits count as 0
	return int32(number) == 0
}
