package importer

import (
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/internal/usertext"
)

// MaxTextSize is the most bytes that the text of a scan may have.
const MaxTextSize = 64 << 20

// lazyRegexp compiles a pattern at its first use. Until then it is plain data, and costs a program nothing to start.
type lazyRegexp struct {
	pattern  string
	once     sync.Once
	compiled *regexp.Regexp
}

func (l *lazyRegexp) get() *regexp.Regexp {
	l.once.Do(func() { l.compiled = regexp.MustCompile(l.pattern) })
	return l.compiled
}

// terminalCodes are the colours and cursor movements in a terminal's log.
var terminalCodes = &lazyRegexp{pattern: "\x1b\\[[0-9;?]*[A-Za-z]"}

func (s *survey) readText(r io.Reader) error {
	data, err := io.ReadAll(io.LimitReader(r, MaxTextSize+1))
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		s.notes.last = "the compressed file is cut short"
	case err != nil:
		return err
	case len(data) > MaxTextSize:
		return fmt.Errorf("this is not a pcap or pcapng capture, and the text of a scan has at most %d MiB", MaxTextSize>>20)
	}
	text := terminalCodes.get().ReplaceAllString(usertext.Decode(data), "")
	// Web pages and word processors put these in place of a space and a minus sign.
	text = strings.NewReplacer("\u00a0", " ", "\u2212", "-", "\ufeff", "").Replace(text)
	isList := false
	for _, part := range sections(text) {
		isList = isList || part.format.recognise(part.lines[0].text) == certain
		err := part.format.read(s, part.lines)
		if err != nil {
			return err
		}
	}
	if len(s.networks) == 0 {
		return s.notes.nothingFound(whyNoNetworks(text, isList))
	}
	return nil
}

var scanFailure = &lazyRegexp{
	pattern: `(?im)^(command failed: |scan aborted|failed to connect to |could not connect to |nl80211 not found).*`,
}

// emptyScans are what programs print in place of a list, in lower case.
var emptyScans = [...]struct{ words, why string }{
	{"bssid / frequency", "the list has no valid entry: run `wpa_cli scan`, wait a few seconds, " +
		"and save `wpa_cli scan_results` unchanged"},
	{"networkmanager is not running", "NetworkManager is not running: start it, or scan with `iw dev wlan0 scan`"},
	{"no scan results", "the phone has no results: run `cmd wifi start-scan`, wait a few seconds, and list them again"},
	{"location permission", "Windows refused the scan: allow location access in its privacy settings"},
	{"there are 0 networks", "Windows saw none: open its list of networks, which starts a scan, and run netsh again"},
	{"no networks found", "airport saw none: switch Wi-Fi on, and scan again"},
	{"tool is deprecated", "this macOS's airport cannot scan: " +
		"capture with the Sniffer of Wireless Diagnostics, and import that"},
}

// whyNoNetworks explains a text. isList says that it has the heading of a known list.
func whyNoNetworks(text string, isList bool) string {
	for _, foreign := range [...]struct{ magic, remedy string }{
		{"PK\x03\x04", "a zip archive: unpack it first"},
		{"BZh", "compressed with bzip2: pipe it through bzcat"},
		{"\xfd7zXZ", "compressed with xz: pipe it through xzcat"},
		{"\x28\xb5\x2f\xfd", "compressed with zstd: pipe it through zstdcat"},
		{"\x04\x22\x4d\x18", "compressed with lz4: pipe it through lz4cat"},
		{"SQLite format", "a database: if it is Kismet's, convert it with kismetdb_to_pcap"},
	} {
		if strings.HasPrefix(text, foreign.magic) {
			return "the file is " + foreign.remedy
		}
	}
	lower := strings.ToLower(text)
	switch {
	case strings.TrimSpace(text) == "":
		return "the input is empty: expected " + readable()
	case strings.Contains(text, "\x00"):
		return "the file is neither text nor pcap or pcapng: if it is a capture, convert it with `editcap -F pcapng`"
	case scanFailure.get().MatchString(text):
		failure := printable.Fit(printable.String(scanFailure.get().FindString(text)), 80)
		return fmt.Sprintf("the scan itself failed (%s): run it again, as root", failure)
	case strings.Contains(lower, "access_points"):
		return "this is a world file already: pass it to --world"
	}
	for _, empty := range emptyScans {
		if strings.Contains(lower, empty.words) {
			return empty.why
		}
	}
	if isList {
		return "the list has no valid entry: scan again, and save all that the command prints"
	}
	return "expected " + readable()
}

// noteEncoding is for a line with an SSID from a program that escapes such bytes: an editor has probably been at work.
func (s *survey) noteEncoding(l line) {
	if !utf8.ValidString(l.text) {
		s.notes.add(notUTF8, 1, fmt.Sprintf("line %d", l.number))
	}
}

// listed starts the sighting of the entry on a line. Whatever in the address is
// not a hex digit counts as redacted.
func listed(address string, line int) sighting {
	seen := sighting{rebuilt: true}
	octets := strings.FieldsFunc(address, func(r rune) bool { return r == ':' || r == '-' })
	if len(octets) != len(seen.bssid) {
		octets = nil
	}
	known := 0
	for i, digits := range octets {
		if octet, err := strconv.ParseUint(digits, 16, 8); err == nil {
			seen.bssid[i] = byte(octet)
			known++
		}
	}
	if known < len(seen.bssid) || seen.bssid.IsZero() {
		seen.redactedAt = line
	}
	return seen
}

// addListed adds the entry on a line, which has the given flags in the supplicant's words.
func (s *survey) addListed(seen sighting, flags string, line int) error {
	if len(seen.ssid) > dot11.MaxSSIDLen {
		s.notes.badEntry(line, fmt.Sprintf("an SSID of over %d bytes", dot11.MaxSSIDLen))
		return nil
	}
	capability, elements, unknown := frame.ParseSupplicantFlags(flags)
	for _, flag := range unknown {
		s.notes.add(unknownFlag, 1, flag)
	}
	seen.capability, seen.elements, seen.listedFreq = seen.capability|capability, append(seen.elements, elements...), seen.freq
	return s.add(seen)
}

var leadingNumber = &lazyRegexp{pattern: `^[-+]?[0-9]{1,7}([.,][0-9]+)?`}

// number reads the start of text, with a decimal point or comma.
func number(text string) float64 {
	n, _ := strconv.ParseFloat(strings.Replace(leadingNumber.get().FindString(text), ",", ".", 1), 64)
	return n
}

// parseFreq reads MHz or GHz, and returns 0 for anything else.
func parseFreq(text string) dot11.Freq {
	n := max(number(text), 0)
	if n < 10 {
		n *= 1000
	}
	return dot11.Freq(math.Round(n))
}

// parseSignal reads dBm, or the two scales of drivers that have none.
func parseSignal(text string) dot11.DBm {
	n := number(text)
	switch {
	case n > 100: // a negative byte, printed unsigned
		n -= 256
	case n > 0: // a percentage, from -100 to -50 dBm
		n = n/2 - 100
	}
	return dot11.DBm(min(math.Round(n), 0))
}
