// Package stephook lets the playground stand around each step that package scenario plays. The hook travels in a
// context, as those of net/http/httptrace do, so that it is no part of scenario's API.
package stephook

import (
	"context"

	"github.com/wifistack/wifistack/emulator/worldfile"
)

// Hook must call play once, and return when that has.
type Hook func(step worldfile.Step, play func())

type key struct{}

// With returns a context whose steps go through a hook.
func With(ctx context.Context, hook Hook) context.Context {
	return context.WithValue(ctx, key{}, hook)
}

// Of returns a context's hook, or one that only plays.
func Of(ctx context.Context) Hook {
	if hook, ok := ctx.Value(key{}).(Hook); ok {
		return hook
	}
	return func(_ worldfile.Step, play func()) { play() }
}
