//go:build !portable

package exec

import (
	"errors"
	"fmt"
	"syscall"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/internal/shortage"
)

// The descriptors that a session takes beside its world's.
const (
	radioDescriptors = 2 // both hold the packet socket of its interface
	// sessionDescriptors is room for the program's own, for the namespaces and mounts, for the numbers that are held
	// while the command starts, and for the command's sockets.
	sessionDescriptors = 128
)

// shortageIn returns the shortage behind an error, or nil. It advises a limit for the whole session.
func shortageIn(err error, config *Config) *shortage.Error {
	short, known := errors.AsType[*shortage.Error](err)
	switch {
	case known:
	case errors.Is(err, syscall.EMFILE): // which call met the limit is chance, and its own remedy would mislead
		short = &shortage.Error{Cause: fmt.Errorf("cannot start the command: %w", syscall.EMFILE)}
	default:
		return nil
	}
	need := emulator.Descriptors(config.World) + config.Radios*radioDescriptors + sessionDescriptors
	if need > shortage.DescriptorLimit() {
		short.Descriptors = max(short.Descriptors, need)
	}
	return short
}
