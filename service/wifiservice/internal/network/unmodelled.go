package network

import "github.com/wifistack/wifistack/binder/aidl/wifi"

// Unmodelled is the part of a stored network that this phone has no use for, such as a proxy.
type Unmodelled struct {
	// XML is the network's element as it was read, unless the fields say all of it.
	// Only what has changed since is written anew.
	XML string
	// Unusable says why the network is listed but cannot be joined. It is empty if it can.
	Unusable string
	// Enterprise is what XML stood for when it was read, with the certificates that the keystore had then.
	Enterprise *wifi.EnterpriseConfig
	// Entries names those of the keystore that XML refers to, if some of them could not be read.
	Entries []string
}
