package devicefs

import (
	"fmt"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"sync"
)

// Locate returns where a path on a device really is. The result never leaves root.
func Locate(root, name string) string {
	name = path.Clean("/" + name)
	if runtime.GOOS == "windows" {
		name = ForWindows(name)
	}
	return filepath.Join(root, name)
}

// ForWindows respells, like %5C, what Windows would not take as part of a file's name: a backslash, a drive's colon,
// a dot at the end, or the first letter of a device such as CON.
func ForWindows(name string) string {
	parts := strings.Split(name, "/")
	for i, part := range parts {
		parts[i] = partForWindows(part)
	}
	return strings.Join(parts, "/")
}

// windowsDevice matches the names that mean a device in every folder, whatever their ending.
var windowsDevice = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)^(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[0-9¹²³]) *(\.|$)`)
})

func partForWindows(part string) string {
	var out strings.Builder
	for i, c := range []byte(part) {
		forbidden := c < ' ' || strings.IndexByte(`<>:"\|?*`, c) >= 0
		dropped := i == len(part)-1 && (c == '.' || c == ' ')
		device := i == 0 && windowsDevice().MatchString(part)
		if forbidden || dropped || device {
			fmt.Fprintf(&out, "%%%02X", c)
		} else {
			out.WriteByte(c)
		}
	}
	return out.String()
}
