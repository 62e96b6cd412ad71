package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestZerosInFrontOfANumberDoNotMakeItOctal(t *testing.T) {
	for _, use := range []string{"trace seed", "up seed", "run seed", "exec seed", "exec radios", "lab count"} {
		name, flag, _ := strings.Cut(use, " ")
		cmd, _, err := newRootCommand().Find([]string{name})
		require.NoError(t, err)
		for text, want := range map[string]string{"010": "10", "009": "9", "00": "0", "0x10": "16"} {
			require.NoError(t, cmd.Flags().Set(flag, text), use)
			assert.Equal(t, want, cmd.Flags().Lookup(flag).Value.String(), use)
		}
		assert.Error(t, cmd.Flags().Set(flag, "ten"), use)
	}
}
