package ring

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAnEmptyBufferKeepsRoomOnlyForASmallBurst(t *testing.T) {
	for burst, kept := range map[int]int{maxIdle: maxIdle, maxIdle + 1: 0} {
		var b Buffer[int]
		for range 2 {
			for n := range burst {
				b.Push(n)
			}
			for n := range burst {
				got, _ := b.Pop()
				assert.Equal(t, n, got)
			}
			assert.Len(t, b.slots, kept)
		}
	}
}
