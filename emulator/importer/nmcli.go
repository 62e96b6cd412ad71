package importer

import (
	"math"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// nmField is a column of `nmcli device wifi list`, by the name that -f takes.
type nmField string

const (
	nmName      nmField = "NAME"
	nmSSID      nmField = "SSID"
	nmSSIDHex   nmField = "SSID-HEX"
	nmBSSID     nmField = "BSSID"
	nmMode      nmField = "MODE"
	nmChannel   nmField = "CHAN"
	nmBand      nmField = "BAND"
	nmFreq      nmField = "FREQ"
	nmRate      nmField = "RATE"
	nmBandwidth nmField = "BANDWIDTH"
	nmSignal    nmField = "SIGNAL"
	nmBars      nmField = "BARS"
	nmSecurity  nmField = "SECURITY"
	nmWPAFlags  nmField = "WPA-FLAGS"
	nmRSNFlags  nmField = "RSN-FLAGS"
	nmDevice    nmField = "DEVICE"
	nmActive    nmField = "ACTIVE"
	nmInUse     nmField = "IN-USE"
	nmPath      nmField = "DBUS-PATH"
)

const (
	nmSecurityWord = `(?:WEP|WPA[0-9]?|WPA-EAP[-\w]*|OWE|OWE-TM|802\.1X|Enterprise)`
	nmFlagWord     = `(?:(?:pair|group)_\w+|psk|sae|owe\w*|802\.1X|wpa-eap\S*)`
	nmFlags        = `[(（].*?[)）]|` + nmFlagWord + `(?: ` + nmFlagWord + `)*`
	// nmNothing is what the table and the multiline form show for an empty value.
	nmNothing = "--"
)

// nmShapes has the pattern of each field's values, in any language.
var nmShapes = map[nmField]string{
	nmName: `AP\[[0-9]+\]`, nmSSID: `\S.*?`, nmSSIDHex: `[0-9A-F]+`, nmBSSID: addressOrRedaction,
	nmMode: `[^\s0-9]+|Sieć kratowa`, nmChannel: `[0-9]{1,3}`, nmSignal: `[0-9]{1,3}`,
	nmBand: `[0-9.,]{1,3} ?(?:GHz|ГГц)`, nmFreq: `[0-9]{4,5} ?(?:MHz|МГц)`, nmBandwidth: `[0-9]{1,3} ?(?:MHz|МГц)`,
	nmRate: `[0-9.,]+ ?\S+/\S+`, nmBars: `[*?_]{1,4}|[^\x00-\x7f]\S*`,
	nmSecurity: nmSecurityWord + `(?: ` + nmSecurityWord + `)*`, nmWPAFlags: nmFlags, nmRSNFlags: nmFlags,
	nmDevice: `\S+`, nmActive: `\S+`, nmInUse: `\*`, nmPath: `/\S+`,
}

// The default fields, and those of older releases.
var (
	nmDefault    = []nmField{nmInUse, nmBSSID, nmSSID, nmMode, nmChannel, nmRate, nmSignal, nmBars, nmSecurity}
	nmOldDefault = []nmField{nmInUse, nmSSID, nmMode, nmChannel, nmRate, nmSignal, nmBars, nmSecurity}
)

// nmFields reads the names in a heading or after -f. It reports false unless they make a list of networks.
func nmFields[Name ~string](names []Name) ([]nmField, bool) {
	var fields []nmField
	for _, name := range names {
		field := nmField(strings.ToUpper(string(name)))
		if field == "*" {
			field = nmInUse
		}
		if nmShapes[field] == "" || len(fields) == len(nmShapes) {
			return nil, false
		}
		fields = append(fields, field)
	}
	identifies := func(f nmField) bool { return f == nmSSID || f == nmSSIDHex || f == nmBSSID }
	return fields, slices.ContainsFunc(fields, identifies)
}

// nmRecord is one network, in whichever form it was printed. It has a key for each field that was asked for.
type nmRecord map[nmField]string

func (r nmRecord) has(fields ...nmField) bool {
	return slices.ContainsFunc(fields, func(f nmField) bool { _, found := r[f]; return found })
}

// withoutDashes empties the values that are shown as nothing.
func (r nmRecord) withoutDashes() nmRecord {
	for field, value := range r {
		if value == nmNothing {
			r[field] = ""
		}
	}
	return r
}

var nmAdHoc = &lazyRegexp{pattern: `(?i)^(ad.?hoc|eseti|アドホック|애드혹)`}

func (r nmRecord) entry(line int) entry {
	e := entry{
		line: line, address: r[nmBSSID], freq: parseFreq(r[nmFreq]), channel: dot11.Channel(number(r[nmChannel])),
		ghz: number(r[nmBand]), adHoc: nmAdHoc.get().MatchString(r[nmMode]),
		width: shownWidth{mhz: int(number(r[nmBandwidth]))},
	}
	if strings.EqualFold(r[nmMode], "mesh") {
		e.flags += "[MESH]"
	}
	if r[nmSignal] != "" {
		e.signal = nmLevel(number(r[nmSignal]))
		e.guess(fromPercent)
	}
	r.readSSID(&e)
	r.readSecurity(&e)
	return e
}

// nmLevel undoes nm_wifi_utils_level_to_quality, which spreads -100 to -40 dBm over 0 to 100, rounding up.
func nmLevel(percent float64) dot11.DBm {
	return dot11.DBm(math.Floor(min(percent, 100)*60/100)) - 100
}

func (r nmRecord) readSSID(e *entry) {
	name := r[nmSSID]
	switch {
	case r[nmSSIDHex] != "":
		name = string(fromHex(r[nmSSIDHex]))
	case !r.has(nmSSID, nmSSIDHex):
		e.guess(noName)
	case strings.Contains(name, "?") && strings.HasPrefix(r[nmBars], "*"): // such bars show a locale without Unicode
		e.guess(questionMarks)
	}
	e.ssid = dot11.SSID(name)
}

func (r nmRecord) readSecurity(e *entry) {
	words := strings.Fields(strings.ToUpper(r[nmSecurity]))
	says := func(word string) bool { return slices.Contains(words, word) }
	classic := dot11.AKMPSK
	if says("802.1X") || says("ENTERPRISE") {
		classic = dot11.AKM8021X
	}
	var akms []dot11.AKM
	for _, word := range words {
		switch word {
		case "802.1X", "ENTERPRISE":
		case "WEP":
			e.wep = true
		case "WPA", "WPA1":
			e.wpa = &frame.RSN{AKMs: []dot11.AKM{classic}}
		case "WPA2":
			akms = append(akms, classic)
		case "WPA3":
			akms = append(akms, dot11.AKMSAE)
		case "OWE-TM": // the open half of a pair
			e.flags += "[OWE-TRANS]"
		default:
			akms = append(akms, named(e, akmsByName, word)...)
		}
	}
	if len(akms) > 0 {
		e.rsn = &frame.RSN{AKMs: akms}
	}
	if suites := nmSuites(e, r[nmWPAFlags]); suites != nil {
		e.wpa = suites
	}
	if suites := nmSuites(e, r[nmRSNFlags]); suites != nil && !says("OWE-TM") {
		e.rsn = suites
	}
	if !r.has(nmSecurity) && e.wpa == nil && e.rsn == nil {
		e.guess(noSecurityListed)
	}
}

// nmSuites reads the likes of "pair_ccmp group_ccmp psk". It returns nil for "(none)".
func nmSuites(e *entry, flags string) *frame.RSN {
	if flags == "" || strings.ContainsAny(flags, "(（") {
		return nil
	}
	var pairwise, akms []string
	r := &frame.RSN{}
	for word := range strings.FieldsSeq(strings.ToLower(flags)) {
		switch role, cipher, _ := strings.Cut(word, "_"); role {
		case "pair":
			pairwise = append(pairwise, cipher)
		case "group":
			r.Group = named(e, ciphersByName, cipher)[0]
		default:
			akms = append(akms, word)
		}
	}
	r.Pairwise, r.AKMs = named(e, ciphersByName, pairwise...), named(e, akmsByName, akms...)
	return r
}
