//go:build !linux || portable

package shortage

// DescriptorLimit is none that matters where a world's sockets are in memory.
func DescriptorLimit() int { return unlimited }

// OpenDescriptors counts none there.
func OpenDescriptors() int { return 0 }
