// Package codec writes to Parcels what several contracts have in common.
//
// It models the uses of InetAddress.getAddress in Android's parcelables.
package codec

import (
	"net/netip"

	"github.com/wifistack/wifistack/binder"
)

// Address is an IP address as its bytes, of which there are none if it is not valid.
func Address(name string) binder.Codec[netip.Addr] {
	return binder.Codec[netip.Addr]{
		Write: func(p *binder.Parcel, addr netip.Addr) {
			p.WriteBytes(name, addr.AsSlice())
			p.Describe(addr)
		},
		Read: func(p *binder.Parcel) netip.Addr {
			raw := p.ReadBytes()
			addr, ok := netip.AddrFromSlice(raw)
			if !ok && len(raw) > 0 {
				p.Fail(binder.BadParcelableException.Errorf("%s has %d bytes, not 4 or 16", name, len(raw)))
			}
			return addr
		},
	}
}
