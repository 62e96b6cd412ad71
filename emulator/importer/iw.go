package importer

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

var (
	iwHeading = &lazyRegexp{pattern: `(?i)^BSS\s+(?:(` + addressPattern + `)(?:$|[\s(])|(.*?)\s*\(on \S+\))`}
	iwEscape  = &lazyRegexp{pattern: `(?i)\\x[0-9a-f]{2}`}
	iwBits    = &lazyRegexp{pattern: `\(0x([0-9a-f]{4})\)`}
)

// iwEntry is one network in the output of `iw dev X scan`. It goes by the words
// that start each line and not by indentation, which rarely survives a paste.
type iwEntry struct {
	sighting
	line    int
	channel dot11.Freq
	widths  iwWidth
	// section is the key of the last line that was not an item, marked "*", of another.
	section string

	hasSSID, hasCapability bool
	rsn, wpa               *frame.RSN
	// flags are what else the entry shows, in the supplicant's words.
	flags                    string
	hasWPS, selected, button bool
	// repeating is true in the second set of elements that `iw scan -b` prints.
	repeating bool
}

// iwScan is the output of `iw dev X scan`.
type iwScan struct{}

func (iwScan) command() string { return "iw dev wlan0 scan" }

func (iwScan) recognise(text string) evidence {
	if iwHeading.get().MatchString(strings.TrimSpace(text)) {
		return certain
	}
	return foreign
}

func (iwScan) read(s *survey, lines []line) error {
	var entry *iwEntry
	for _, l := range lines {
		line := strings.TrimSpace(l.text)
		if strings.Contains(strings.ToUpper(line), "SSID:") {
			s.noteEncoding(l)
		}
		if heading := iwHeading.get().FindStringSubmatch(line); heading != nil {
			if err := s.addIW(entry); err != nil {
				return err
			}
			entry = &iwEntry{sighting: listed(heading[1]+heading[2], l.number), line: l.number}
		} else if entry != nil && !entry.repeating {
			entry.read(line)
		}
	}
	return s.addIW(entry)
}

func (e *iwEntry) read(line string) {
	item, isItem := strings.CutPrefix(line, "*")
	key, value, _ := strings.Cut(item, ":")
	key, value = strings.ToLower(strings.TrimSpace(key)), strings.TrimSpace(value)
	e.widths.read(key, strings.ToLower(value))
	if isItem {
		e.readItem(key, strings.ToLower(value))
		return
	}
	e.section = key
	switch key {
	case "ssid":
		// iw escapes spaces at either end. A second SSID is part of another element.
		if !e.hasSSID {
			unescape := func(escape string) string { return string(fromHex(escape[2:])) }
			e.hasSSID, e.ssid = true, dot11.SSID(iwEscape.get().ReplaceAllStringFunc(value, unescape))
		}
	case "freq":
		e.freq = parseFreq(value)
	case "ds parameter set":
		e.channel = channelFreq(dot11.Channel(number(strings.TrimPrefix(strings.ToLower(value), "channel "))))
	case "signal":
		e.signal = parseSignal(value)
	case "capability":
		e.hasCapability, e.capability = true, iwCapability(strings.ToLower(value))
	case "country":
		e.country = dot11.Country(strings.ToUpper(value[:min(2, len(value))]))
	case "rsn":
		e.rsn = &frame.RSN{Group: dot11.CipherCCMP}
	case "wpa":
		e.wpa = &frame.RSN{Group: dot11.CipherTKIP}
	case "wps":
		e.hasWPS = true
	case "p2p":
		e.flags += "[P2P]"
	case "mesh id":
		e.flags += "[MESH]"
	case "hotspot 2.0 indication":
		e.flags += "[HS20]"
	case "owe transition mode":
		e.flags += "[OWE-TRANS]"
	case "extended capabilities": // older versions list them on this line
		if strings.Contains(strings.ToLower(value), "utf-8 ssid") {
			e.flags += "[UTF-8]"
		}
	case "information elements from beacon frame":
		e.repeating = e.hasSSID
	case "unknown ie (244)": // with -u
		e.elements = e.elements.With(frame.IDRSNX, fromHex(value)...)
	}
}

func (e *iwEntry) readItem(key, value string) {
	switch {
	case e.section == "rsn":
		readSuites(e.rsn, key, value)
	case e.section == "wpa":
		readSuites(e.wpa, key, value)
	case key == "selected registrar":
		e.selected = value != "0x0"
	case key == "device password id":
		e.button = number(value) == 4
	case key == "primary channel":
		e.channel = cmp.Or(e.channel, channelFreq(dot11.Channel(number(value))))
	case key == "utf-8 ssid":
		e.flags += "[UTF-8]"
	}
}

func (s *survey) addIW(e *iwEntry) error {
	if e == nil {
		return nil
	}
	e.freq = cmp.Or(e.freq, e.channel)
	if !e.hasSSID && !e.hasCapability && e.freq == 0 {
		s.notes.badEntry(e.line, "only an address")
		return nil
	}
	e.width = e.widths.on(e.freq)
	if !e.hasCapability {
		e.capability = frame.CapESS
		if e.rsn == nil && e.wpa == nil {
			s.notes.add(noSecurity, 1, fmt.Sprintf("line %d", e.line))
		}
	}
	if e.rsn != nil {
		e.capability, e.elements = e.capability|frame.CapPrivacy, e.elements.WithRSN(withDefaults(*e.rsn))
		if e.freq.Band() == dot11.Band6GHz && e.rsn.HasAKM(dot11.AKMSAE) && e.elements.RSNX() == 0 {
			e.flags += "[SAE-H2E]" // which 6 GHz requires, and iw does not print
		}
	}
	if e.wpa != nil {
		e.capability, e.elements = e.capability|frame.CapPrivacy, e.elements.WithWPA(withDefaults(*e.wpa))
	}
	switch {
	case e.selected && e.button:
		e.flags += "[WPS-PBC]"
	case e.selected:
		e.flags += "[WPS-PIN]"
	case e.hasWPS:
		e.flags += "[WPS]"
	}
	return s.addListed(e.sighting, e.flags, e.line)
}

// bitsIn returns the number at the end of the likes of "ESS Privacy (0x0411)".
func bitsIn(value string) (uint16, bool) {
	match := iwBits.get().FindStringSubmatch(value)
	if match == nil {
		return 0, false
	}
	bits, _ := strconv.ParseUint(match[1], 16, 16)
	return uint16(bits), true
}

func iwCapability(value string) frame.Capability {
	if bits, ok := bitsIn(value); ok {
		return frame.Capability(bits)
	}
	var capability frame.Capability
	for word := range strings.FieldsSeq(value) {
		capability |= map[string]frame.Capability{"ess": frame.CapESS, "ibss": frame.CapIBSS, "privacy": frame.CapPrivacy}[word]
	}
	return capability
}

// fromHex returns the bytes up to the first mistake.
func fromHex(digits string) []byte {
	b, _ := hex.DecodeString(strings.NewReplacer(" ", "", "-", "").Replace(digits))
	return b
}
