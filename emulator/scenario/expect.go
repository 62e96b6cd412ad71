package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

// How often an expectation is looked at, besides after each broadcast.
const (
	glance  = 100 * time.Millisecond // for what is read off the kernel
	inquiry = time.Second            // for what takes a call
)

// longestRoam leaves time for a whole EAP exchange, with some frames lost.
const longestRoam = 5 * time.Second

// probe looks at a phone or a radio once. It reports whether the expectation holds, and what it saw.
type probe func() (holds bool, seen string)

// trial is an expectation that is ready to be checked.
type trial struct {
	terms  worldfile.Watch
	wanted string
	// look is asked until it holds. Then keep, if set, takes its place.
	look, keep probe
	// period is how often to look: never again, for 0.
	period time.Duration
	// explain adds what may be the reason to what was seen.
	explain func(seen string) string
}

func (p *player) expect(expectation worldfile.Expectation) *Failure {
	device := expectation.Terms().Device
	phone, err := p.world.Phone(device)
	if err == nil {
		return p.expectOfPhone(phone, expectation)
	}
	if device == "" {
		return &Failure{Expected: "a phone", Happened: err.Error()}
	}
	radio, err := p.watchRadio(device)
	if err != nil {
		return &Failure{Expected: "a phone or a radio", Happened: err.Error()}
	}
	return radio.expect(expectation)
}

func (p *player) expectOfPhone(phone *emulator.Phone, expectation worldfile.Expectation) *Failure {
	check := trial{terms: expectation.Terms()}
	check.wanted, check.look, check.period = p.probeFor(phone, expectation)
	check.explain = func(seen string) string { return phone.Explain(errors.New(seen)).Error() }
	if _, isConnected := expectation.(worldfile.ExpectConnected); isConnected {
		check.keep = p.acrossRoams(phone, check.look)
	}
	return p.try(check)
}

func (p *player) try(t trial) *Failure {
	if t.period == 0 {
		t.terms.Within, t.terms.For = 0, 0
	} else {
		t.wanted += fmt.Sprintf(" within %v", t.terms.Within)
	}
	if reached, seen := p.watch(t.look, true, t.terms.Within, t.period); !reached {
		return &Failure{Expected: t.wanted, Happened: t.explain(seen)}
	}
	if t.terms.For == 0 {
		return nil
	}
	if t.keep == nil {
		t.keep = t.look
	}
	began := p.world.Now()
	if broke, seen := p.watch(t.keep, false, t.terms.For, t.period); broke {
		lasted := (p.world.Now() - began).Round(time.Millisecond)
		return &Failure{
			Expected: fmt.Sprintf("%s, and for %v", t.wanted, t.terms.For),
			Happened: fmt.Sprintf("after %v %s", lasted, seen),
		}
	}
	return nil
}

// acrossRoams lets a roam finish before it looks. To apps the phone is connected throughout, as it keeps its address.
func (p *player) acrossRoams(phone *emulator.Phone, look probe) probe {
	return func() (bool, string) {
		sched := p.world.Scheduler()
		for deadline := sched.Now() + longestRoam; phone.Status().Roaming && sched.Now() < deadline; {
			sched.Wait(&p.news, "a roam", time.Millisecond)
			sched.Settle()
		}
		return look()
	}
}

// watch looks until the probe gives the goal, or the time is up.
func (p *player) watch(look probe, goal bool, limit, period time.Duration) (reached bool, seen string) {
	sched := p.world.Scheduler()
	for deadline := sched.Now() + limit; ; {
		// Whatever is under way at this instant finishes first, so that every layer agrees.
		sched.Settle()
		sched.SetCause(0)
		holds, seen := look()
		if holds == goal || sched.Now() >= deadline || p.ctx.Err() != nil {
			return holds == goal, seen
		}
		sched.Wait(&p.news, "an expectation", min(period, deadline-sched.Now()))
	}
}

// probeFor returns an expectation in words, its probe, and how often to look: never again, for 0.
func (p *player) probeFor(phone *emulator.Phone, expectation worldfile.Expectation) (string, probe, time.Duration) {
	name := phone.Name()
	switch e := expectation.(type) {
	case worldfile.ExpectConnected:
		return connectionWanted(name, e), func() (bool, string) {
			s := phone.Status()
			joined := s.Connected() && cmp.Or(e.SSID, s.SSID) == s.SSID
			return joined && p.isThrough(s.AccessPoint, e.AccessPoint), describe(s)
		}, glance
	case worldfile.ExpectDisconnected:
		return name + " to be disconnected", func() (bool, string) {
			s := phone.Status()
			return !s.Connected(), describe(s)
		}, glance
	case worldfile.ExpectInternet:
		return p.internetProbe(phone, e)
	case worldfile.ExpectScan:
		return scanWanted(name, e), func() (bool, string) { return p.lookAtScan(phone, e) }, inquiry
	case worldfile.ExpectBroadcast:
		return fmt.Sprintf("%s %s send %s", name, choose(e.Absent, "not to", "to"), e.Action), func() (bool, string) {
			actions := p.heard[phone].actions
			return slices.ContainsFunc(actions, e.Matches) != e.Absent, "it sent " + cmp.Or(strings.Join(actions, ", "), "nothing")
		}, inquiry
	case worldfile.ExpectOutput:
		wanted := fmt.Sprintf("the output%s %s match /%s/", phrase(" of ", e.Command), choose(e.Absent, "not to", "to"), e.Pattern)
		if e.Command == "" {
			return wanted, func() (bool, string) {
				return e.Matches(p.output) != e.Absent, "the command ran" + quoteOutput(p.output)
			}, 0
		}
		return wanted, func() (bool, string) { return lookAtOutput(phone, e) }, inquiry
	}
	return "an expectation", func() (bool, string) {
		return false, fmt.Sprintf("%T is none; pass a value, not a pointer", expectation)
	}, 0
}

func connectionWanted(name string, e worldfile.ExpectConnected) string {
	return name + " to be connected" + phrase(" to ", e.SSID.String()) + phrase(" through ", e.AccessPoint)
}

func scanWanted(name string, e worldfile.ExpectScan) string {
	wanted := fmt.Sprintf("%s's scan results to hold %s network", name, choose(e.Absent, "no", "a"))
	return wanted + phrase(" named ", e.SSID.String()) + phrase(" from ", e.AccessPoint) + phrase(" with ", e.Flags)
}

func (h *hearing) add(action string) {
	if !slices.Contains(h.actions, action) {
		h.actions = append(h.actions, action)
	}
}

func describe(s emulator.PhoneStatus) string {
	switch {
	case s.Connected():
		return fmt.Sprintf("it was connected to %s through %s, as %s", s.SSID, s.AccessPoint, s.IP)
	case !s.BSSID.IsZero():
		return fmt.Sprintf("it had joined %s through %s, but had no address", s.SSID, s.AccessPoint)
	case s.Roaming:
		return "it had kept its address, but had no link"
	case s.Hotspot != "" && s.WifiOn:
		return fmt.Sprintf("it was not connected, and had the hotspot %s", s.Hotspot)
	case s.Hotspot != "":
		return fmt.Sprintf("it was the hotspot %s", s.Hotspot)
	case !s.WifiOn:
		return "its Wi-Fi was off"
	}
	return "it was not connected"
}

func (p *player) lookAtScan(phone *emulator.Phone, e worldfile.ExpectScan) (bool, string) {
	results, err := phone.Wifi().ScanResults()
	if err != nil {
		return false, err.Error()
	}
	found := slices.ContainsFunc(results, func(r wifi.ScanResult) bool {
		return cmp.Or(e.SSID, r.SSID) == r.SSID && strings.Contains(r.Capabilities, e.Flags) &&
			p.isFrom(r.BSSID, e.AccessPoint)
	})
	return found != e.Absent, listResults(results, func(r wifi.ScanResult) string {
		return fmt.Sprintf(`%s %s "%s"`, r.BSSID, r.Capabilities, r.SSID)
	})
}

// listResults words what a scan has found, for a failure.
func listResults[R any](results []R, line func(R) string) string {
	const most = 10
	seen := fmt.Sprintf("they held %d", len(results))
	for _, r := range results[:min(len(results), most)] {
		seen += "\n" + line(r)
	}
	return seen
}

func lookAtOutput(phone *emulator.Phone, e worldfile.ExpectOutput) (bool, string) {
	output, err := shell.Run(phone, e.Command)
	// A status other than 0 is an answer, as from pidof; a command that does not exist is not.
	if exit, exited := errors.AsType[*shell.ExitError](err); err != nil && (!exited || exit.Status == shell.NotFound) {
		return false, err.Error()
	}
	return e.Matches(output) != e.Absent, "it ran" + quoteOutput(output)
}

func phrase(lead, text string) string { return choose(text == "", "", lead+text) }

func choose(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}
