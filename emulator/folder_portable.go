//go:build !linux || portable

package emulator

import "os"

func makeTemporaryDir() (string, error) { return os.MkdirTemp("", "wifistack-") }
