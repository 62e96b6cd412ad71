package network

// Unmodelled is the part of a stored network that this phone has no use for, such as a proxy.
type Unmodelled struct {
	// XML is the network's element as it was read, unless the fields say all of it.
	// Only what has changed since is written anew.
	XML string
	// Unusable says why the network is listed but cannot be joined. It is empty if it can.
	Unusable string
}
