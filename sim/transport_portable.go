//go:build !linux || portable

package sim

func newTransport() transport { return &memoryTransport{bound: map[Addr]*memorySocket{}} }
