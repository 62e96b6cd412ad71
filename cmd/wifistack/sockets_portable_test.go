//go:build !linux || portable

package main_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// buildTags make the program under test what this test binary is.
const buildTags = "portable"

func TestExecSaysThatItNeedsLinux(t *testing.T) {
	t.Parallel()
	for _, args := range [][]string{{"exec"}, {"exec", "--", "iw", "dev"}, {"exec", "--http", ":0", "--", "iw"}} {
		r := try(t, args...)
		assert.Equal(t, 1, r.status)
		assert.Regexp(t, "^wifistack: exec needs Linux, .*; .+\n$", r.stderr)
	}
	assert.Regexp(t, `exec .*\(needs Linux\)`, wifistack(t, "--help"))
}

func TestUpOffersThePhonesOwnWpaCLI(t *testing.T) {
	t.Parallel()
	w := up(t, t.TempDir())
	assert.Regexp(t, `^  wifistack shell --dir .* wpa_cli status$`, w.await("wpa_cli"))
	assert.Contains(t, w.shell("wpa_cli", "status"), "address=02:00:00:02:00:01\n")
}
