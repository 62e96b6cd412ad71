package browsertest

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestABorrowedTabKeepsNothingOfTheLastTurn(t *testing.T) {
	Each(t, func(t *testing.T, b *Browser) {
		url := serve(t, b)
		first := b.Borrow(t, Phone, url)
		first.Allow("expected")
		first.Prefer(Dark)
		first.Run(`localStorage.left = "over"; sessionStorage.left = "over"; console.log("expected")`)

		second := b.Borrow(t, Laptop, url)
		assert.Same(t, first.page, second.page)
		assert.Zero(t, Eval[int](second, "localStorage.length + sessionStorage.length"))
		assert.Equal(t, Laptop.Width, Eval[int](second, "innerWidth"))
		assert.Empty(t, second.witness.allowed)
	})
}
