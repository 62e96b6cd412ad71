package outfile_test

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/outfile"
)

func TestOnlyTheSameFileIsReplaced(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.Mkdir("folder", 0o700))
	require.NoError(t, os.WriteFile("old", nil, 0o600))
	require.NoError(t, os.WriteFile("other", nil, 0o600))
	assert.True(t, outfile.Replaces("folder/../old", "old"))
	assert.True(t, outfile.Replaces("./new", "new"))
	assert.False(t, outfile.Replaces("other", "old"))
	assert.False(t, outfile.Replaces("folder/new", "new"))
	assert.False(t, outfile.Replaces(os.DevNull, os.DevNull))
	assert.False(t, outfile.Replaces("", ""))
}
