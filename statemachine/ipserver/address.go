package ipserver

import (
	"encoding/binary"
	"net/netip"
	"slices"
)

const subnetBits = 24

func prefix(a, b, c byte, bits int) netip.Prefix {
	return netip.PrefixFrom(netip.AddrFrom4([4]byte{a, b, c, 0}), bits)
}

// downstreamAddress takes the first free /24 from a random point in 192.168.0.0/16, and turns to the larger private
// ranges only if that has none. The host's part of the address is random too.
func downstreamAddress(random uint32, taken []netip.Prefix) (netip.Prefix, bool) {
	// These are kept for Bluetooth tethering and Wi-Fi Direct.
	taken = append([]netip.Prefix{prefix(192, 168, 44, subnetBits), prefix(192, 168, 49, subnetBits)}, taken...)
	for _, block := range []netip.Prefix{prefix(192, 168, 0, 16), prefix(172, 16, 0, 12), prefix(10, 0, 0, 8)} {
		base := binary.BigEndian.Uint32(block.Addr().AsSlice())
		subnets := uint32(1) << (subnetBits - block.Bits())
		for n := range subnets {
			var addr [4]byte
			binary.BigEndian.PutUint32(addr[:], base|(random>>8+n)%subnets<<8)
			addr[3] = hostPart(byte(random))
			candidate := netip.PrefixFrom(netip.AddrFrom4(addr), subnetBits)
			if !slices.ContainsFunc(taken, candidate.Overlaps) {
				return candidate, true
			}
		}
	}
	return netip.Prefix{}, false
}

// hostPart avoids the network and broadcast addresses, and the .1 that most routers have.
func hostPart(random byte) byte { return min(max(random, 2), 254) }
