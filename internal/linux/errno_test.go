package linux_test

import (
	"fmt"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/internal/linux"
)

func TestTheHostsErrorsAndLinuxsMatchByName(t *testing.T) {
	for host, ours := range map[syscall.Errno]linux.Errno{
		syscall.EAGAIN: 11, syscall.EBUSY: 16, syscall.EOPNOTSUPP: 95, syscall.ENETDOWN: 100, syscall.ETIMEDOUT: 110,
	} {
		fromFake := fmt.Errorf("a user's fake: %w", host)
		found, ok := linux.ErrnoOf(fromFake)
		assert.True(t, ok)
		assert.Equal(t, ours, found)
		assert.True(t, linux.Is(fromFake, ours))
		assert.False(t, linux.Is(fromFake, linux.EINVAL))
		assert.ErrorIs(t, fmt.Errorf("the stack: %w", ours), host)
		assert.NotErrorIs(t, ours, syscall.EINVAL)
	}
}

func TestEveryNumberSurvivesTheWayThroughTheHosts(t *testing.T) {
	for e := range linux.Errno(600) {
		assert.Equal(t, e, linux.FromHost(linux.ToHost(e)))
	}
}
