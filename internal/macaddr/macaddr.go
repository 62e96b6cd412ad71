// Package macaddr makes the random hardware addresses that a phone shows in place of its own.
package macaddr

import (
	"math/rand/v2"

	"github.com/wifistack/wifistack/dot11"
)

// Random returns a unicast address that is marked as locally administered, so that it is no maker's.
func Random(random *rand.Rand) (address dot11.MAC) {
	const groupBit, localBit = 0x01, 0x02
	bits := random.Uint64()
	for i := range address {
		address[i] = byte(bits >> (8 * i))
	}
	address[0] = address[0]&^groupBit | localBit
	return address
}
