//go:build linux && !portable

package release

import (
	"encoding/json"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

var shownSteps = promise{"steps-shown.txt", "Record a step of that name where the work is done, and do not mark it " +
	"Minor if it was shown. A step with a better name goes beside it."}

// profiles are the values of --android whose traces are observed.
var profiles = []string{"5.1", "13", "15"}

func TestNoStepOfATraceIsLost(t *testing.T) {
	t.Parallel()
	p := product(t)
	shownSteps.keep(t, observeSteps(t, p, traceJobs(t, p)))
}

func TestTheStepGuardCanFail(t *testing.T) {
	// One step is renamed, and the other only leaves the default view.
	broken := product(t).edited(t, "s/wifi_command/wifi_command2/\n/↓ cfg80211_scan /d")
	err := shownSteps.check(t, firstRelease, observeSteps(t, broken, []string{"scan"}))
	shownSteps.assertLost(t, err, "trace scan --android 5.1 shows wifi_command",
		"trace scan --android 5.1 --json has wifi_command", "trace scan --android 13 shows cfg80211_scan")
	assert.NotContains(t, err.Error(), "trace scan --android 13 --json has cfg80211_scan\n")
}

// stepLine is a line of the default view. After the arrow come perhaps a device, then the name and the detail.
var stepLine = regexp.MustCompile(`(?m)^ *[\d.]+ +\w+ +[↓↑·] (?:[\w.-]+: )?(.*)$`)

func observeSteps(t *testing.T, p program, jobs []string) facts {
	observed := facts{}
	for _, job := range jobs {
		for _, profile := range profiles {
			args := []string{"trace", job, "--android", profile}
			command := strings.Join(args, " ")
			names := stepNames(t, p.run(t, append(args, "--json")...))
			for name := range names {
				observed.add("%s --json has %s", command, name)
			}
			for _, line := range stepLine.FindAllStringSubmatch(p.run(t, args...), -1) {
				name := leadingName(line[1], names)
				assert.NotEmpty(t, name, "%s shows a step that is not in its --json: %s", command, line[0])
				observed.add("%s shows %s", command, name)
			}
		}
	}
	return observed
}

func stepNames(t *testing.T, jsonLines string) facts {
	names := facts{}
	for line := range strings.Lines(jsonLines) {
		var step struct{ Name string }
		assert.NoError(t, json.Unmarshal([]byte(line), &step))
		names[step.Name] = true
	}
	return names
}

// leadingName returns the longest of names that text begins with. Names and details both have spaces.
func leadingName(text string, names facts) (longest string) {
	for name := range names {
		if len(name) > len(longest) && strings.HasPrefix(text+" ", name+" ") {
			longest = name
		}
	}
	return longest
}
