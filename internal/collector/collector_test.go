package collector

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func rooms(liveMiB ...uint64) (percent []int) {
	p := pacer{expected: 100 << 20}
	for _, live := range liveMiB {
		percent = append(percent, p.room(live<<20))
	}
	return percent
}

func TestTheHeapGrowsFreelyToWhatIsExpected(t *testing.T) {
	assert.Equal(t, []int{3650, 200, 50}, rooms(0, 50, 100))
}

func TestABriefPeakGetsLittleRoomAndALastingOneTheUsual(t *testing.T) {
	assert.Equal(t, []int{50, 25, 12, 50}, rooms(100, 120, 200, 100))
	assert.Equal(t, []int{12, 12, 12, 12, 12, 12, 12, 50}, rooms(200, 200, 200, 200, 200, 200, 200, 200))
}
