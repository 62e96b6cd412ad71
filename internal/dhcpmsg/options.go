package dhcpmsg

import (
	"encoding/binary"
	"errors"
	"maps"
	"math"
	"net/netip"
	"slices"
	"time"
)

// Code names an option.
type Code uint8

// The options of RFC 2132, unless another is named.
const (
	Pad                  Code = 0
	SubnetMask           Code = 1
	Router               Code = 3
	DomainNameServer     Code = 6
	HostName             Code = 12
	DomainName           Code = 15
	InterfaceMTU         Code = 26
	BroadcastAddress     Code = 28
	VendorSpecific       Code = 43
	RequestedAddress     Code = 50
	LeaseTime            Code = 51
	MessageType          Code = 53
	ServerIdentifier     Code = 54
	ParameterRequestList Code = 55
	ErrorMessage         Code = 56
	MaxMessageSize       Code = 57
	RenewalTime          Code = 58
	RebindingTime        Code = 59
	VendorClass          Code = 60
	ClientIdentifier     Code = 61
	RapidCommit          Code = 80  // RFC 4039
	CaptivePortal        Code = 114 // RFC 8910
	End                  Code = 255
)

// Options holds each option's value.
type Options map[Code][]byte

// Has reports whether an option is there, even with no value.
func (o Options) Has(code Code) bool {
	_, ok := o[code]
	return ok
}

// Addrs returns the addresses in an option, or none if it is malformed.
func (o Options) Addrs(code Code) (addrs []netip.Addr) {
	if len(o[code])%4 != 0 {
		return nil
	}
	for addr := range slices.Chunk(o[code], 4) {
		addrs = append(addrs, netip.AddrFrom4([4]byte(addr)))
	}
	return addrs
}

// Addr returns the one address in an option, or else the zero value.
func (o Options) Addr(code Code) netip.Addr {
	if len(o[code]) != 4 {
		return netip.Addr{}
	}
	return netip.AddrFrom4([4]byte(o[code]))
}

// Duration returns an option that counts seconds, or otherwise if it is absent or malformed.
func (o Options) Duration(code Code, otherwise time.Duration) time.Duration {
	if len(o[code]) != 4 {
		return otherwise
	}
	return time.Duration(binary.BigEndian.Uint32(o[code])) * time.Second
}

// SetDuration sets an option that counts seconds.
func (o Options) SetDuration(code Code, d time.Duration) {
	o[code] = binary.BigEndian.AppendUint32(nil, uint32(min(d/time.Second, math.MaxUint32)))
}

// Request sets the options that a client asks for, in its order of preference.
func (o Options) Request(codes ...Code) {
	o[ParameterRequestList] = make([]byte, len(codes))
	for i, code := range codes {
		o[ParameterRequestList][i] = byte(code)
	}
}

// Requests reports whether the client asks for an option. One that has no list takes anything (RFC 2131, 3.5).
func (o Options) Requests(code Code) bool {
	return !o.Has(ParameterRequestList) || slices.Contains(o[ParameterRequestList], byte(code))
}

// appendTo writes the options in the order of their codes. A long value goes in parts (RFC 3396).
func (o Options) appendTo(b []byte) []byte {
	for _, code := range slices.Sorted(maps.Keys(o)) {
		if len(o[code]) == 0 {
			b = append(b, byte(code), 0)
		}
		for part := range slices.Chunk(o[code], math.MaxUint8) {
			b = append(b, byte(code), byte(len(part)))
			b = append(b, part...)
		}
	}
	return append(b, byte(End))
}

func parseOptions(b []byte) (Options, error) {
	options := Options{}
	for len(b) > 0 {
		switch code := Code(b[0]); {
		case code == End:
			return options, nil
		case code == Pad:
			b = b[1:]
		case len(b) < 2 || len(b) < 2+int(b[1]):
			return nil, errors.New("a DHCP option is cut short")
		default:
			end := 2 + int(b[1])
			options[code] = append(options[code], b[2:end]...)
			b = b[end:]
		}
	}
	return nil, errors.New("the DHCP options have no end")
}
