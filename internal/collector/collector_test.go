package collector

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestABriefPeakGetsLittleRoomAndALastingOneTheUsual(t *testing.T) {
	h := history{100 << 20, 100 << 20, 100 << 20}
	var rooms []int
	for _, liveMiB := range []uint64{100, 200, 100, 124, 200, 200, 200, 200} {
		rooms = append(rooms, h.room(liveMiB<<20))
	}
	assert.Equal(t, []int{55, 15, 55, 25, 15, 15, 15, 55}, rooms)
}

func TestASmallHeapMayGrowFreely(t *testing.T) {
	var h history
	assert.Equal(t, 3100, h.room(0))
	assert.Equal(t, 300, h.room(32<<20))
}
