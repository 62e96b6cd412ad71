package browsertest

import (
	"errors"
	"testing"
)

func findChromium(tb testing.TB) string {
	tb.Helper()
	tb.Skip("WebAssembly cannot start a browser")
	return ""
}

func startChromium(string) (process, error) { return nil, errors.ErrUnsupported }
