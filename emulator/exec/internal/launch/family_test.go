//go:build linux && !portable

package launch

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
)

// A program chooses its own name, which /proc shows as it is.
func FuzzParentIn(f *testing.F) {
	f.Add("a) S 9 (b", 1)
	f.Fuzz(func(t *testing.T, name string, parent int) {
		parentIn(name)
		assert.Equal(t, parent, parentIn(fmt.Sprintf("7 (%s) S %d 7 7\n", name, parent)))
	})
}
