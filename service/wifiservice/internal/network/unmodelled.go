package network

// Unmodelled is the part of a stored network that this phone has no use for, such as a proxy.
type Unmodelled struct{}
