package nlnames

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/internal/linux"
)

func TestNames(t *testing.T) {
	assert.Equal(t, "TRIGGER_SCAN", Command(linux.NL80211_CMD_TRIGGER_SCAN))
	assert.Equal(t, "START_AP", Command(linux.NL80211_CMD_NEW_BEACON), "the current name wins over an alias")
	assert.Equal(t, "IFINDEX", Attributes.Name(linux.NL80211_ATTR_IFINDEX))
	assert.Equal(t, "RANDOM_ADDR", ScanFlags.Name(3))
	assert.Equal(t, "255", Command(255))
}
