//go:build linux && !portable

package release

import (
	"cmp"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/emulator/worldfile"
)

var commands = promise{"commands.txt",
	"Put it back as it was, in the help too. A new spelling or a new default needs a new name beside the old one."}

func TestNoCommandOrFlagIsLost(t *testing.T) {
	t.Parallel()
	commands.keep(t, observeCommands(t, product(t)))
}

func TestTheCommandGuardCanFail(t *testing.T) {
	broken := product(t).edited(t, `
		/^  import /d
		/ --junit FILE/d
		s/-v, --verbose/    --verbose/
		s/(default 1)/(default 2)/
		/^battery/d
		/^  unplug /d
		s/ \[loss=\]//`)
	commands.assertLost(t, commands.check(t, firstRelease, observeCommands(t, broken)),
		"wifistack import", "wifistack run --junit takes a value", "wifistack run --verbose is also -v",
		"wifistack trace --seed defaults to 1", "wifistack trace battery", "ctl unplug", "ctl link takes loss=")

	observed := facts{}
	addShellCommands(observed, "ps [-A] [NAME]\n", "  add-network <ssid> open [-h]\n")
	commands.assertLost(t, commands.check(t, firstRelease, observed),
		"shell dmesg", "shell cmd wifi add-network takes -m")
	assert.Subset(t, observed.sorted(), []string{"shell ps takes -A", "shell cmd wifi add-network takes -h"})
}

func observeCommands(t *testing.T, p program) facts {
	observed := facts{}
	addCommand(t, observed, p)
	for _, job := range traceJobs(t, p) {
		observed.add("wifistack trace %s", job)
	}
	addControlVerbs(observed, p.run(t, "ctl", "--help"))
	addControlMeanings(t, observed)
	addShellCommands(observed, shellOutput(t, p, "help"), shellOutput(t, p, "cmd wifi help"))
	return observed
}

// helpSection returns the lines under a heading of the help.
func helpSection(help, heading string) string {
	_, rest, _ := strings.Cut(help, "\n"+heading+"\n")
	section, _, _ := strings.Cut(rest, "\n\n")
	return section
}

var (
	subcommandLine = regexp.MustCompile(`(?m)^  (\S+)`)
	flagLine       = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)( \S+)? .*?(?:\(default (.*)\))?$`)
)

// addCommand adds a command, its flags and the commands below it, from their help.
func addCommand(t *testing.T, observed facts, p program, words ...string) {
	name := strings.Join(append([]string{"wifistack"}, words...), " ")
	observed.add("%s", name)
	help := p.run(t, append(words, "--help")...)
	flags := helpSection(help, "Flags:") + "\n" + helpSection(help, "Global Flags:")
	for _, match := range flagLine.FindAllStringSubmatch(flags, -1) {
		shorthand, flag, value, preset := match[1], name+" "+match[2], match[3], match[4]
		if value == "" {
			observed.add("%s is a switch", flag)
		} else {
			observed.add("%s takes a value", flag)
		}
		if shorthand != "" {
			observed.add("%s is also %s", flag, shorthand)
		}
		observed.add("%s defaults to %s", flag, cmp.Or(preset, "nothing"))
	}
	for _, match := range subcommandLine.FindAllStringSubmatch(helpSection(help, "Available Commands:"), -1) {
		addCommand(t, observed, p, append(words, match[1])...)
	}
}

// traceJobs asks what a shell would offer after "wifistack trace".
func traceJobs(t *testing.T, p program) (jobs []string) {
	for line := range strings.Lines(p.run(t, "__complete", "trace", "")) {
		if !strings.HasPrefix(line, ":") {
			jobs = append(jobs, strings.Fields(line)[0])
		}
	}
	return jobs
}

var (
	controlLine = regexp.MustCompile(`(?m)^  ((?:fault|capture) \S+|[a-z]\S*)(.*)$`)
	controlKey  = regexp.MustCompile(`[a-z_]+=`)
)

func addControlVerbs(observed facts, help string) {
	verbs, _, _ := strings.Cut(help, "\nUsage:")
	for _, match := range controlLine.FindAllStringSubmatch(verbs, -1) {
		observed.add("ctl %s", match[1])
		for _, key := range controlKey.FindAllString(match[2], -1) {
			observed.add("ctl %s takes %s", match[1], key)
		}
	}
}

// addControlMeanings adds what each word of some commands stands for, which its place decides.
func addControlMeanings(t *testing.T, observed facts) {
	for line := range strings.Lines(readFile(t, input(t, "ctl.txt"))) {
		line = strings.TrimSpace(line)
		control, err := worldfile.ParseControl(strings.Fields(line))
		if assert.NoError(t, err, "ctl %s", line) {
			observed.addValue("ctl "+line+": it", reflect.ValueOf(&control).Elem())
		}
	}
}

// shellOutput returns what a command prints on a phone.
func shellOutput(t *testing.T, p program, line string) string {
	world := filepath.Join(t.TempDir(), "shell.yaml")
	writeFile(t, world, "steps: [{shell: "+line+"}]\n")
	var printed strings.Builder
	cmd := p.command(t, "run", "--verbose", world)
	cmd.Stderr = &printed
	err := cmd.Run()
	assert.NoError(t, err, "%s: %s", line, &printed)
	return printed.String()
}

var (
	// A command's entry is a line, and those below it that are indented further.
	shellEntry  = regexp.MustCompile(`(?m)^([a-z]\S*)(.*(?:\n .*)*)`)
	wifiEntry   = regexp.MustCompile(`(?m)^  ([a-z]\S*)(.*(?:\n(?:   |\t).*)*)`)
	shellOption = regexp.MustCompile(`[\s\[|](-\w+)`)
)

func addShellCommands(observed facts, help, wifiHelp string) {
	add := func(prefix string, entries [][]string) {
		for _, entry := range entries {
			observed.add("%s %s", prefix, entry[1])
			for _, option := range shellOption.FindAllStringSubmatch(entry[2], -1) {
				observed.add("%s %s takes %s", prefix, entry[1], option[1])
			}
		}
	}
	add("shell", shellEntry.FindAllStringSubmatch(help, -1))
	add("shell cmd wifi", wifiEntry.FindAllStringSubmatch(wifiHelp, -1))
}
