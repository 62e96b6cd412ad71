//go:build !portable

package main_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// limited runs the program on four threads, under the limit that flags of ulimit set.
func limited(t *testing.T, limit string, args ...string) result {
	t.Helper()
	script := "ulimit " + limit + ` && GOMAXPROCS=4 exec "$0" "$@"`
	return finish(t, command(t, "sh", append([]string{"-c", script, binary}, args...)...))
}

// crowd is a world in which phones of each release join a router.
func crowd(phones int, steps string) string {
	text := "access_points: [{ssid: Hall}]\ndevices:\n"
	for i := range phones {
		text += fmt.Sprintf("  - {android: %q, networks: [{ssid: Hall}]}\n", []string{"5.1", "13", "15"}[i%3])
	}
	return text + "steps: [{expect: connected}, " + steps + "]\n"
}

func TestSeedsAreFittedToTheLimitOnDescriptors(t *testing.T) {
	t.Parallel()
	file := write(t, "crowd.yaml", crowd(6, "{shell: svc wifi disable}, {shell: svc wifi enable}, {expect: connected}"))
	args := []string{"run", file, "--seeds", "1-6", "--json"}
	want := wifistack(t, args...)
	for _, limit := range []string{"-n 64", "-n 128", "-S -n 16"} {
		assert.Equal(t, want, limited(t, limit, args...).ok(t), limit)
	}
}

func TestAWorldThatCannotFitSaysOnceWhatItNeeds(t *testing.T) {
	t.Parallel()
	large, small := write(t, "large.yaml", crowd(12, "{wait: 1s}")), write(t, "small.yaml", crowd(1, "{wait: 1s}"))
	junit := filepath.Join(t.TempDir(), "report.xml")
	r := limited(t, "-n 64", "run", large, small, "--seeds", "1-3", "--junit", junit)
	assert.Equal(t, 3, r.status)
	assert.Equal(t, "?     "+large+"  (3 of 3 seeds not run)\nok    "+small+"  (3 seeds)\n", r.stdout)
	assert.Contains(t, read(t, junit), `<testsuites tests="6" failures="0" errors="3">`)
	assert.Contains(t, r.stderr, "this machine could not carry out 3 of 6 runs: "+large+": too many open files")
	advice := regexp.MustCompile(`ulimit (-n \d+)`).FindAllStringSubmatch(r.stderr, -1)
	require.Len(t, advice, 1, r.stderr)
	limited(t, advice[0][1], "run", large, "--seeds", "1-3").ok(t)

	larger := write(t, "larger.yaml", crowd(18, "{wait: 1s}"))
	assert.Contains(t, limited(t, "-n 64", "run", large, larger, large).stderr, larger, "the advice serves every file")

	r = limited(t, "-n 64", "run", large, write(t, "fails.yaml", neverConnects))
	assert.Equal(t, 1, r.status, "a real failure counts for more")
	assert.Equal(t, 1, strings.Count(r.stdout, "FAIL"))
}

func TestTheAdvisedLimitAllowsForTheStepsToCome(t *testing.T) {
	t.Parallel()
	steps := "{wait: 1s}"
	for i := range 30 {
		steps += fmt.Sprintf(", {add: {ssid: Annex%d}}", i)
	}
	file := write(t, "growing.yaml", crowd(1, steps))
	r := limited(t, "-n 32", "run", file)
	advice := regexp.MustCompile(`ulimit (-n \d+)`).FindStringSubmatch(r.stderr)
	require.NotNil(t, advice, r.stderr)
	limited(t, advice[1], "run", file).ok(t)
}

func TestAShortageIsNeverAFailedScenario(t *testing.T) {
	t.Parallel()
	file := write(t, "busy.yaml", crowd(3, `{fault: kill, process: wpa_supplicant}, {wait: 20s}, {expect: connected},
  {add: {ssid: Annex}}, {shell: cmd wifi start-softap Shared open, device: phone3}, {shell: wpa_cli status},
  {shell: cmd wifi add-network Annex open}, {wait: 5s}`))
	want := wifistack(t, "run", file, "--json")
	// Each limit is met somewhere else, from the boot to the last step. The last is on the size of a file.
	limits := []string{"-f 0"}
	for n := 24; n <= 42; n++ {
		limits = append(limits, fmt.Sprint("-n ", n))
	}
	statuses := map[int]bool{}
	for _, limit := range limits {
		r := limited(t, limit, "run", file, "--json")
		statuses[r.status] = true
		if r.status == 0 {
			assert.Equal(t, want, r.stdout, limit)
			continue
		}
		assert.Empty(t, r.stdout, limit)
		assert.Equal(t, 1, strings.Count(r.stderr, "raise the limit with ulimit"), "%s: %s", limit, r.stderr)
	}
	assert.Equal(t, map[int]bool{0: true, 3: true}, statuses)
}

func TestAnEmulatedShortageIsAFailure(t *testing.T) {
	t.Parallel()
	r := try(t, "run", write(t, "fault.yaml", `steps:
  - {fault: nl80211, command: TRIGGER_SCAN, errno: ENOMEM}
  - {expect: connected}
`))
	assert.Equal(t, 1, r.status, r.stderr)
	assert.Contains(t, r.stdout, "FAIL")
}
