package radiusmsg

import (
	"fmt"
	"io"
	"slices"

	"layeh.com/radius"

	"github.com/wifistack/wifistack/sim/trace"
)

// Microsoft's attributes for keys (RFC 2548). Their encryption is that of Tunnel-Password.
const (
	microsoft   = 311
	mppeSendKey = 16
	mppeRecvKey = 17
)

func addKeys(p *radius.Packet, msk []byte, entropy io.Reader) error {
	if len(msk) == 0 {
		return nil
	}
	var salt [2]byte
	_, err := io.ReadFull(entropy, salt[:])
	if err != nil {
		return err
	}
	halves := map[byte][]byte{mppeRecvKey: msk[:len(msk)/2], mppeSendKey: msk[len(msk)/2:]}
	for _, kind := range []byte{mppeRecvKey, mppeSendKey} {
		// A salt has its top bit set, and no two in a packet are equal.
		own := []byte{salt[0] | 0x80, salt[1] ^ kind}
		sealed, err := radius.NewTunnelPassword(halves[kind], own, p.Secret, p.Authenticator[:])
		if err != nil {
			return err
		}
		value, err := radius.NewVendorSpecific(microsoft, append([]byte{kind, byte(2 + len(sealed))}, sealed...))
		if err != nil {
			return err
		}
		p.Add(typeVendor, value)
	}
	return nil
}

// sealedKey is an MS-MPPE key as it travels.
type sealedKey struct {
	kind  byte
	bytes []byte
	span  trace.Span // within the packet
}

func sealedKeys(p *radius.Packet) []sealedKey {
	var keys []sealedKey
	end := headerSize
	for _, attribute := range p.Attributes {
		end += 2 + len(attribute.Attribute)
		vendor, rest, err := radius.VendorSpecific(attribute.Attribute)
		if attribute.Type != typeVendor || err != nil || vendor != microsoft {
			continue
		}
		for len(rest) >= 2 && rest[1] >= 2 && int(rest[1]) <= len(rest) {
			if kind, value := rest[0], rest[2:rest[1]]; kind == mppeRecvKey || kind == mppeSendKey {
				keys = append(keys, sealedKey{kind, value, trace.Span{Offset: end - len(rest) + 2, Length: len(value)}})
			}
			rest = rest[rest[1]:]
		}
	}
	return keys
}

// readKeys returns the MSK, or nil if the packet lacks its first half.
func readKeys(p *radius.Packet) ([]byte, error) {
	halves := map[byte][]byte{}
	for _, key := range sealedKeys(p) {
		plain, _, err := radius.TunnelPassword(key.bytes, p.Secret, p.Authenticator[:])
		if err != nil {
			return nil, fmt.Errorf("an MS-MPPE key cannot be decrypted: %w", err)
		}
		halves[key.kind] = plain
	}
	if len(halves[mppeRecvKey]) == 0 {
		return nil, nil
	}
	return slices.Concat(halves[mppeRecvKey], halves[mppeSendKey]), nil
}

// Wire returns a packet for the trace, with its keys marked as secrets: the shared secret would open them.
func Wire(data []byte) trace.Wire {
	wire := trace.Wire{Protocol: trace.RADIUS, Bytes: data}
	if p, err := radius.Parse(data, nil); err == nil {
		for _, key := range sealedKeys(p) {
			wire.Secrets = append(wire.Secrets, key.span)
		}
	}
	return wire
}
