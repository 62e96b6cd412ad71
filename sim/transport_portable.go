//go:build !linux || portable

package sim

func newTransport() transport { return newMemoryTransport() }
