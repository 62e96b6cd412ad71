package main_test

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/testenv"
)

const neverConnects = "steps: [{expect: connected, within: 1s}]\n"

func TestTheReplayLineRunsWhateverTheFileIsCalled(t *testing.T) {
	t.Parallel()
	bash, dir := testenv.Program(t, "bash", "bash"), t.TempDir()
	inDir := func(program string, args ...string) result {
		cmd := command(t, program, args...)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "PATH="+filepath.Dir(binary))
		return finish(t, cmd)
	}
	for _, name := range []string{
		"-x.json", "--json", "-", "two words", `it's "$HOME" \n *;#!`, "~", "café 📶",
		"-tab\there", "line\nbreak's \\", "\x1b[31m1", "latin\xe9a", "right\u202eleft",
	} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(neverConnects), 0o600))
		args := []string{"--seed", "7", "--android", "13", "--", name}
		first := inDir(binary, append([]string{"run"}, args...)...)
		_, line, found := strings.Cut(first.stdout, "replay:   ")
		require.True(t, found, first)
		assert.Equal(t, first, inDir(bash, "-c", line), "%q", line)

		record := inDir(binary, append([]string{"run", "--json"}, args...)...)
		runs := jsonLines[struct{ Failure struct{ Replay string } }](t, record.stdout)
		assert.Equal(t, strings.TrimSuffix(line, "\n"), runs[0].Failure.Replay)
	}
}

func TestJUnitTellsErrorsFromFailures(t *testing.T) {
	t.Parallel()
	type counts struct {
		Tests    string `xml:"tests,attr"`
		Failures string `xml:"failures,attr"`
		Errors   string `xml:"errors,attr"`
	}
	var report struct {
		counts
		Suites []struct {
			counts
			Failures []string `xml:"testcase>failure"`
			Errors   []string `xml:"testcase>error"`
		} `xml:"testsuite"`
	}
	junit := filepath.Join(t.TempDir(), "report.xml")
	r := try(t, "run", "--seeds", "1-2", "--junit", junit,
		write(t, "passes.yaml", "steps: [{wait: 1s}]\n"),
		write(t, "fails.yaml", neverConnects),
		write(t, "breaks.yaml", "steps: [{capture: start, file: /dev/full}, {wait: 1s}]\n"))
	assert.Equal(t, 1, r.status)
	require.NoError(t, xml.Unmarshal([]byte(read(t, junit)), &report))

	assert.Equal(t, counts{"6", "2", "2"}, report.counts)
	require.Len(t, report.Suites, 3)
	passes, fails, breaks := report.Suites[0], report.Suites[1], report.Suites[2]
	assert.Equal(t, counts{"2", "0", "0"}, passes.counts)
	assert.Equal(t, counts{"2", "2", "0"}, fails.counts)
	assert.Equal(t, counts{"2", "0", "2"}, breaks.counts)
	assert.Len(t, fails.Failures, 2)
	assert.Empty(t, append(fails.Errors, breaks.Failures...))
	require.Len(t, breaks.Errors, 2)
	assert.Contains(t, breaks.Errors[0], "no space left on device")
}
