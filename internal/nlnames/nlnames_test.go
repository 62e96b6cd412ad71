package nlnames

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"golang.org/x/sys/unix"
)

func TestNames(t *testing.T) {
	assert.Equal(t, "TRIGGER_SCAN", Command(unix.NL80211_CMD_TRIGGER_SCAN))
	assert.Equal(t, "START_AP", Command(unix.NL80211_CMD_NEW_BEACON), "the current name wins over an alias")
	assert.Equal(t, "IFINDEX", Attributes.Name(unix.NL80211_ATTR_IFINDEX))
	assert.Equal(t, "RANDOM_ADDR", ScanFlags.Name(3))
	assert.Equal(t, "255", Command(255))
}
