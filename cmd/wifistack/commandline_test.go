package main

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestQuotingForWindows(t *testing.T) {
	for name, want := range map[string]string{
		`C:\Users\ana\w.yaml`:       `C:\Users\ana\w.yaml`,
		`C:\Users\Ana O'Neil\é;(1)`: `"C:\Users\Ana O'Neil\é;(1)"`,
		`a,b.yaml`:                  `"a,b.yaml"`,
		`$(it's’).yaml`:             `'$(it''s’’).yaml'`,
		`%PATH%`:                    `'%PATH%'`,
	} {
		assert.Equal(t, want, quoteForWindows(name))
	}
}

func TestWildcardsAreThoseOfWindows(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"a1.yaml", "a[1].yaml", "b.txt"} {
		require.NoError(t, os.WriteFile(name, nil, 0o600))
	}
	assert.Equal(t, []string{"a1.yaml", "a[1].yaml"}, matchesOf("*.yaml"))
	assert.Equal(t, []string{"a[1].yaml"}, matchesOf("a[1].yaml"))
	assert.Equal(t, []string{"*.json"}, matchesOf("*.json"), "the error then names it")
}
