// Package phonenet lets the emulator's own packages, such as the shell, use a phone's resolver and HTTP client.
// Their types are internal, so no exported method of a phone may return them.
package phonenet

import (
	"github.com/wifistack/wifistack/internal/netclient"
	"github.com/wifistack/wifistack/sim"
)

// Phone is an *emulator.Phone, which this package cannot name.
type Phone interface{ Host() *sim.Host }

// Client returns the client with which a process of the phone uses its Wi-Fi network, or an error if it has none.
// Package emulator sets it.
var Client func(phone Phone, proc *sim.Process) (netclient.Client, error)
