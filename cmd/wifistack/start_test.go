package main_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Every command waits for every package's initialiser, and most of that time goes on touching new memory.
func TestPackagesBuildLittleAtTheStart(t *testing.T) {
	const mostForOne, mostForAll = 64 << 10, 400 << 10
	cmd := command(t, binary, "--version")
	cmd.Env = append(os.Environ(), "GODEBUG=inittrace=1")
	total := 0
	for line := range strings.Lines(finish(t, cmd).stderr) {
		var name string
		var at, took float64
		var bytes int
		_, err := fmt.Sscanf(line, "init %s @%f ms, %f ms clock, %d bytes", &name, &at, &took, &bytes)
		require.NoError(t, err, line)
		assert.Less(t, bytes, mostForOne, "make the tables of %s static, or build them with sync.OnceValue", name)
		total += bytes
	}
	assert.Positive(t, total)
	assert.Less(t, total, mostForAll)
}
