//go:build linux && !portable

package seccomp

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestNumbersKeepAwayFromOtherThreads(t *testing.T) {
	upTo := func(count int) (numbers []int) {
		for number := range count {
			numbers = append(numbers, number)
		}
		return numbers
	}
	for name, test := range map[string]struct {
		table
		want []int
	}{
		"one thread":            {table{open: upTo(3)}, []int{112, 56, 1008, 896, 496, 240}},
		"one, at the edge":      {table{open: upTo(120)}, []int{120, 1008, 896, 496, 240}},
		"several":               {table{open: upTo(3), shared: true}, []int{1008, 896, 496, 240, 112, 56}},
		"several, close to 240": {table{open: upTo(220), shared: true}, []int{1008, 896, 496}},
		"several, close to all": {table{open: upTo(900), shared: true}, nil},
		"several, with a past": {
			table{open: upTo(900), shared: true, grown: true}, []int{65520, 16368, 8176, 4080, 2032},
		},
	} {
		best, _ := test.preference()
		assert.Equal(t, test.want, test.vacancies(best, 0), name)
	}
}
