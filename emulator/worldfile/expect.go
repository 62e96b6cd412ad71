package worldfile

import (
	"cmp"
	"errors"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/dot11"
)

// DefaultWithin is how long an expectation waits unless it says otherwise.
const DefaultWithin = 30 * time.Second

// Expectation is an action that waits for something to be true of a phone, and
// fails if it is not: [ExpectConnected], [ExpectDisconnected], [ExpectScan],
// [ExpectInternet], [ExpectBroadcast] or [ExpectOutput].
type Expectation interface {
	Action
	// Terms returns whom and how long to watch, with Within filled in.
	Terms() Watch
}

// Watch says whom an expectation is about, and how long it has.
type Watch struct {
	Device string
	// Within is the time that it has to become true. The default is [DefaultWithin].
	Within time.Duration
	// For is how long it must then stay true.
	For time.Duration
}

// Terms implements [Expectation].
func (w Watch) Terms() Watch {
	w.Within = cmp.Or(w.Within, DefaultWithin)
	return w
}

// ExpectConnected is true while the phone has joined a network and has an address.
type ExpectConnected struct {
	// SSID and AccessPoint, if set, say which.
	SSID        dot11.SSID
	AccessPoint string
	Watch
}

// ExpectDisconnected is true while the phone has not.
type ExpectDisconnected struct{ Watch }

// ExpectScan is true while the phone's scan results hold a network that matches all that is set.
type ExpectScan struct {
	SSID        dot11.SSID
	AccessPoint string
	// Flags is text that the result's capabilities contain, like "[WPA2-PSK-CCMP]".
	Flags string
	// Absent makes it true while they hold none.
	Absent bool
	Watch
}

// ExpectBroadcast is true once the phone has sent a broadcast, counting from the
// start of the last step that is neither an expectation nor a wait, or else from boot.
type ExpectBroadcast struct {
	// Action is the intent's action, or its end: see [ExpectBroadcast.Matches].
	Action string
	// Absent makes it true while the phone has not.
	Absent bool
	Watch
}

// Matches reports whether action is the expected one. SCAN_RESULTS, in any
// letter case, matches android.net.wifi.SCAN_RESULTS.
func (e ExpectBroadcast) Matches(action string) bool {
	return strings.HasSuffix("."+strings.ToLower(action), "."+strings.ToLower(e.Action))
}

// ExpectOutput is true when a shell command's output matches a pattern.
type ExpectOutput struct {
	// Pattern is a regular expression, in which ^ and $ match at each line.
	Pattern string
	// Command is run again and again. If it is empty, the last [Shell] step's output is looked at, once.
	Command string
	// Absent makes it true when the output does not match.
	Absent bool
	Watch
}

// Matches reports whether output matches the pattern. An invalid pattern matches nothing.
func (e ExpectOutput) Matches(output string) bool {
	matched, err := regexp.MatchString("(?m)"+e.Pattern, output)
	return matched && err == nil
}

func expectationKinds() []stepKind {
	const router, absent = "The name of the access point.", "With true, expects the opposite."
	return []stepKind{
		expectKind("connected", "The phone has joined a network and has an address.", func(e *ExpectConnected) *Watch { return &e.Watch },
			append(optionalSSID(func(e *ExpectConnected) *dot11.SSID { return &e.SSID }),
				field("access_point", text[string](), func(e *ExpectConnected) *string { return &e.AccessPoint }, router),
			)...),
		expectKind("disconnected", "The phone is not connected.", func(e *ExpectDisconnected) *Watch { return &e.Watch }),
		internetKind(),
		expectKind("scan", "The phone's scan results hold a network.", func(e *ExpectScan) *Watch { return &e.Watch },
			append(optionalSSID(func(e *ExpectScan) *dot11.SSID { return &e.SSID }),
				field("access_point", text[string](), func(e *ExpectScan) *string { return &e.AccessPoint }, router),
				field("flags", text[string](), func(e *ExpectScan) *string { return &e.Flags }, "Text that its capabilities contain, like WPA2-PSK."),
				field("absent", boolean(), func(e *ExpectScan) *bool { return &e.Absent }, absent),
			)...),
		expectKind("broadcast", "The phone has sent a broadcast since the start of the last step that is neither an expectation nor a wait.",
			func(e *ExpectBroadcast) *Watch { return &e.Watch },
			need("action", text[string](), func(e *ExpectBroadcast) *string { return &e.Action }, "The intent's action or its end, like SCAN_RESULTS."),
			field("absent", boolean(), func(e *ExpectBroadcast) *bool { return &e.Absent }, absent),
		),
		expectKind("output", "A shell command's output matches a pattern.", func(e *ExpectOutput) *Watch { return &e.Watch },
			need("matches", text[string](), func(e *ExpectOutput) *string { return &e.Pattern },
				"A regular expression (RE2), in which ^ and $ match at each line."),
			field("command", text[string](), func(e *ExpectOutput) *string { return &e.Command },
				"Run again and again. Default: look once at the last shell step's output."),
			field("absent", boolean(), func(e *ExpectOutput) *bool { return &e.Absent }, absent),
		),
	}
}

func expectKind[E Expectation](word, doc string, at func(*E) *Watch, keys ...key[E]) stepKind {
	return kindOf(doc, nil, slices.Concat([]key[E]{variant[E]("expect", word)}, keys, []key[E]{
		phoneKey(func(e *E) *string { return &at(e).Device }),
		field("within", nonZero(duration()), func(e *E) *time.Duration { return &at(e).Within }, "The time that it has to become true. Default: 30s."),
		field("for", duration(), func(e *E) *time.Duration { return &at(e).For }, "How long it must then stay true."),
	})...)
}

func (c *checker) watch(path string, w Watch) {
	c.refer(path, "device", w.Device, aPhone)
	c.watchLink(path, w)
}

// watchLink is watch for what a kernel knows, and so can be asked of a command's radio too.
func (c *checker) watchLink(path string, w Watch) {
	c.referOrRadio(path, "device", w.Device, aPhone)
	c.span(path, "within", w.Within)
	c.span(path, "for", w.For)
}

func (e ExpectConnected) check(c *checker, path string) {
	c.ssid(path, e.SSID)
	c.referOrRadioIfSet(path, "access_point", e.AccessPoint, aRouter)
	c.watchLink(path, e.Watch)
}

func (e ExpectDisconnected) check(c *checker, path string) { c.watchLink(path, e.Watch) }

func (e ExpectScan) check(c *checker, path string) {
	c.ssid(path, e.SSID)
	c.referOrRadioIfSet(path, "access_point", e.AccessPoint, aRouter)
	c.watchLink(path, e.Watch)
	if e.Flags != "" && c.roleOf(e.Device) == aRadio {
		c.fail(path, "flags", "only a phone's scan results have flags: remove it")
	}
}

func (e ExpectBroadcast) check(c *checker, path string) {
	if e.Action == "" || strings.ContainsFunc(e.Action, func(r rune) bool { return !isNameRune(r) }) {
		c.fail(path, "action", "expected an intent's action, like SCAN_RESULTS, found %s", quote(e.Action))
	}
	c.watch(path, e.Watch)
}

func (e ExpectOutput) check(c *checker, path string) {
	_, err := syntax.Parse(e.Pattern, syntax.Perl)
	switch invalid, isInvalid := errors.AsType[*syntax.Error](err); {
	case isInvalid:
		c.fail(path, "matches", `not a regular expression (%s): put \ before punctuation that stands for itself`, invalid.Code)
	case e.Pattern == "":
		c.fail(path, "matches", "expected a regular expression, found nothing")
	case e.Command == "" && !c.hasOutput:
		c.fail(path, "expect", "there is no output to look at: give a command, or put a shell step before this one")
	case e.Command == "" && e.For != 0:
		c.fail(path, "for", "applies only together with command")
	}
	c.watch(path, e.Watch)
}
