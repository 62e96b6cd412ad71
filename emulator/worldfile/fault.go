package worldfile

import (
	"math"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/sim/air"
)

// Fault is a control that makes something go wrong: [FailNL80211], [DropFrames],
// [DelayFrames], [CorruptFrames], [HangCommand], [FailDriverLoad], [HangDriver],
// [SilenceDHCP], [Reject], [SilenceRADIUS], [RefuseDHCP], [ExhaustDHCP],
// [DuplicateAddress], [SilenceARP] or [Kill]. [ClearFaults] is one too.
type Fault interface {
	Control
	fault()
}

// Rule says when a fault strikes. The zero value is every time, until [ClearFaults].
type Rule struct {
	// Times ends the fault after it has struck so often.
	Times int
	// Probability, above 0 and up to 1, is the chance that it strikes, drawn from the world's seed.
	Probability float64
	// For ends the fault after this long.
	For time.Duration
}

// Frames chooses frames on the air. What is unset matches any.
type Frames struct {
	Kind air.Kind
	// From and To name phones or access points.
	From, To string
}

// NL80211Command is a value of enum nl80211_commands, such as unix.NL80211_CMD_TRIGGER_SCAN.
type NL80211Command uint8

// FailNL80211 has the kernel of a phone or an access point refuse a command.
type FailNL80211 struct {
	Command NL80211Command
	Errno   syscall.Errno
	Device  string
	Rule
}

// DropFrames loses frames, with all their retries.
type DropFrames struct {
	Frames
	Rule
}

// DelayFrames holds frames back.
type DelayFrames struct {
	Frames
	By time.Duration
	Rule
}

// CorruptFrames damages the bodies of frames, in a way that the FCS misses.
type CorruptFrames struct {
	Frames
	Rule
}

// HangCommand has a phone's wpa_supplicant leave a control command unanswered.
type HangCommand struct {
	// Command is the first word, in capitals, like SCAN. Empty stands for any.
	Command string
	Device  string
	Rule
}

// FailDriverLoad makes loading a phone's wlan driver fail.
type FailDriverLoad struct {
	Device string
	Rule
}

// HangDriver stops a phone's wlan driver until its watchdog restarts it.
type HangDriver struct{ Device string }

// SilenceDHCP has a DHCP server ignore requests.
type SilenceDHCP struct {
	// AccessPoint is empty for all of them.
	AccessPoint string
	Rule
}

// Process is the name of an emulated daemon, as ps shows it.
type Process string

var processes = []Process{
	"wpa_supplicant", "wificond", "netd", "hostapd", "healthd", "system_server", "servicemanager", "wifi_hal",
}

// Kill kills a process of a phone or an access point.
type Kill struct {
	Process Process
	Device  string
}

// ClearFaults ends every fault that is still in force.
type ClearFaults struct{}

func faultKinds() []stepKind {
	const anyDevice = "A phone or an access point. Default: the first phone."
	return slices.Concat([]stepKind{
		kindOf("Has a kernel refuse an nl80211 command.", []string{"command", "errno"}, withRule(func(f *FailNL80211) *Rule { return &f.Rule },
			variant[FailNL80211]("fault", "nl80211"),
			need("command", nl80211Command(), func(f *FailNL80211) *NL80211Command { return &f.Command }, "With or without NL80211_CMD_."),
			need("errno", errno(), func(f *FailNL80211) *syscall.Errno { return &f.Errno }, "What the caller gets."),
			field("device", text[string](), func(f *FailNL80211) *string { return &f.Device }, anyDevice),
		)...),
		frameKind("drop", "Loses frames, with all their retries.", func(f *DropFrames) (*Frames, *Rule) { return &f.Frames, &f.Rule }),
		frameKind("delay", "Holds frames back.", func(f *DelayFrames) (*Frames, *Rule) { return &f.Frames, &f.Rule },
			need("by", aboveZero(duration()), func(f *DelayFrames) *time.Duration { return &f.By }, "For how long.")),
		frameKind("corrupt", "Damages frames in a way that the FCS misses.", func(f *CorruptFrames) (*Frames, *Rule) { return &f.Frames, &f.Rule }),
		kindOf("Has wpa_supplicant leave a control command unanswered.", []string{"command"}, withRule(func(f *HangCommand) *Rule { return &f.Rule },
			variant[HangCommand]("fault", "hang"),
			field("command", convert(text[string](), strings.ToUpper, strings.ToUpper), func(f *HangCommand) *string { return &f.Command },
				"Its first word, like SCAN. Default: any."),
			phoneKey(func(f *HangCommand) *string { return &f.Device }),
		)...),
		kindOf("Makes loading the wlan driver fail.", []string{"device"}, withRule(func(f *FailDriverLoad) *Rule { return &f.Rule },
			variant[FailDriverLoad]("fault", "driver-load"),
			phoneKey(func(f *FailDriverLoad) *string { return &f.Device }),
		)...),
		kindOf("Stops the wlan driver until its watchdog restarts it.", []string{"device"},
			variant[HangDriver]("fault", "driver-hang"),
			phoneKey(func(f *HangDriver) *string { return &f.Device }),
		),
		routerFaultKind[SilenceDHCP]("dhcp", "Has a DHCP server ignore requests."),
	}, routerFaultKinds(), []stepKind{
		kindOf("Kills a process.", []string{"process", "device"},
			variant[Kill]("fault", "kill"),
			need("process", choice(processes), func(f *Kill) *Process { return &f.Process }, "An access point has only hostapd."),
			field("device", text[string](), func(f *Kill) *string { return &f.Device }, anyDevice),
		),
		kindOf("Ends every fault that is still in force.", nil, variant[ClearFaults]("fault", "clear")),
	})
}

func withRule[T any](at func(*T) *Rule, keys ...key[T]) []key[T] {
	return append(keys,
		field("times", integer[int](1, math.MaxInt32, ""), func(t *T) *int { return &at(t).Times },
			"Ends the fault after it has struck so often."),
		field("probability", nonZero(fraction()), func(t *T) *float64 { return &at(t).Probability },
			"The chance that it strikes, drawn from the seed. Default: always."),
		field("for", nonZero(duration()), func(t *T) *time.Duration { return &at(t).For }, "Ends the fault after this long."),
	)
}

func frameKind[F Fault](word, doc string, at func(*F) (*Frames, *Rule), more ...key[F]) stepKind {
	frames := func(f *F) *Frames { chosen, _ := at(f); return chosen }
	keys := append([]key[F]{
		variant[F]("fault", word),
		field("frame", choice(air.Kinds()), func(f *F) *air.Kind { return &frames(f).Kind }, "Default: any kind."),
		field("from", text[string](), func(f *F) *string { return &frames(f).From }, "The sender's name. Default: any."),
		field("to", text[string](), func(f *F) *string { return &frames(f).To }, "The receiver's name. Default: any."),
	}, more...)
	return kindOf(doc, []string{"frame"}, withRule(func(f *F) *Rule { _, rule := at(f); return rule }, keys...)...)
}

func (c *checker) rule(path string, r Rule) {
	c.between(path, "times", r.Times, 0, math.MaxInt32)
	c.fraction(path, "probability", r.Probability)
	c.span(path, "for", r.For)
}

func (c *checker) frames(path string, f Frames, r Rule) {
	checkChoice(c, path, "frame", f.Kind, air.Kinds())
	c.referIfSet(path, "from", f.From, eitherOne)
	c.referIfSet(path, "to", f.To, eitherOne)
	c.rule(path, r)
}

// anyDevice checks a device key that may also name an access point.
func (c *checker) anyDevice(path, name string) {
	if name == "" {
		c.referOrRadio(path, "device", name, aPhone)
	}
	c.referIfSet(path, "device", name, eitherOne)
}

func (f FailNL80211) check(c *checker, path string) {
	if f.Command == 0 || f.Errno == 0 {
		c.fail(path, "", "the fault needs a command and an errno")
	}
	if everyRadio := c.world.CommandRadios && f.Device == execMachine; !everyRadio {
		c.anyDevice(path, f.Device)
	}
	c.rule(path, f.Rule)
}

func (f DropFrames) check(c *checker, path string)    { c.frames(path, f.Frames, f.Rule) }
func (f CorruptFrames) check(c *checker, path string) { c.frames(path, f.Frames, f.Rule) }

func (f DelayFrames) check(c *checker, path string) {
	if f.By <= 0 {
		c.fail(path, "by", "expected a time above zero, like 200ms")
	}
	c.span(path, "by", f.By)
	c.frames(path, f.Frames, f.Rule)
}

func (f HangCommand) check(c *checker, path string) {
	if strings.Trim(f.Command, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-") != "" {
		c.fail(path, "command", "expected one word in capitals, like SCAN, found %s", quote(f.Command))
	}
	c.refer(path, "device", f.Device, aPhone)
	c.rule(path, f.Rule)
}

func (f FailDriverLoad) check(c *checker, path string) {
	c.refer(path, "device", f.Device, aPhone)
	c.rule(path, f.Rule)
}

func (f HangDriver) check(c *checker, path string) { c.referOrRadio(path, "device", f.Device, aPhone) }

func (f SilenceDHCP) check(c *checker, path string) { atRouter(f).check(c, path) }

func (f Kill) check(c *checker, path string) {
	if !slices.Contains(processes, f.Process) {
		c.fail(path, "process", "expected %s, found %s", printable.Alternatives(processes), quote(string(f.Process)))
	}
	if f.Device == "" || c.roleOf(f.Device) == aRadio {
		c.refer(path, "device", f.Device, aPhone)
	}
	c.anyDevice(path, f.Device)
	if c.roles[f.Device] == aRouter && f.Process != "hostapd" {
		c.fail(path, "process", "an access point runs only hostapd")
	}
}

func (ClearFaults) check(*checker, string) {}

// The faults with a Rule get these methods from it.
func (Rule) control()        {}
func (Rule) fault()          {}
func (HangDriver) control()  {}
func (HangDriver) fault()    {}
func (Kill) control()        {}
func (Kill) fault()          {}
func (ClearFaults) control() {}
func (ClearFaults) fault()   {}
