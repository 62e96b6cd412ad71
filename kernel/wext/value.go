package wext

import (
	"encoding/binary"
	"math"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
)

var order = binary.NativeEndian

// value is union iwreq_data. Its methods read and write it as one of its members.
type value [16]byte

// As a struct iw_point, it says where more data is.

func (v *value) pointer() uint64       { return order.Uint64(v[:]) }
func (v *value) length() uint16        { return order.Uint16(v[8:]) }
func (v *value) flags() uint16         { return order.Uint16(v[10:]) }
func (v *value) setLength(length int)  { order.PutUint16(v[8:], uint16(length)) }
func (v *value) setFlags(flags uint16) { order.PutUint16(v[10:], flags) }

// param is struct iw_param.
type param struct {
	Value           int32
	Fixed, Disabled bool
	Flags           uint16
}

func (v *value) param() param {
	return param{Value: int32(order.Uint32(v[:])), Fixed: v[4] != 0, Disabled: v[5] != 0, Flags: order.Uint16(v[6:])}
}

// frequency is struct iw_freq: Mantissa times ten to the Exponent hertz or, if that is small, a channel's number.
type frequency struct {
	Mantissa     int32
	Exponent     int16
	Index, Flags uint8
}

const (
	frequencyLen = 8
	megahertz    = 6 // as an exponent
)

func inMHz(freq dot11.Freq) frequency { return frequency{Mantissa: int32(freq), Exponent: megahertz} }

// parseFrequency returns 0 for "any".
func parseFrequency(b []byte) (dot11.Freq, error) {
	const last2GHz = 14
	switch mantissa, exponent := int32(order.Uint32(b)), int16(order.Uint16(b[4:])); {
	case exponent == 0 && (mantissa <= 0 || mantissa > math.MaxUint8):
		return 0, nil
	case exponent == 0 && mantissa <= last2GHz:
		return dot11.Channel(mantissa).Freq(dot11.Band2GHz), nil
	case exponent == 0:
		return dot11.Channel(mantissa).Freq(dot11.Band5GHz), nil
	case exponent < 0 || exponent > megahertz || mantissa < 0:
		return 0, linux.EINVAL
	default:
		return dot11.Freq(min(mantissa/int32(math.Pow10(int(megahertz-exponent))), math.MaxInt16)), nil
	}
}

// address is a struct sockaddr that holds a hardware address.
type address struct {
	Family uint16
	Addr   dot11.MAC
	_      [8]byte
}

func addressOf(addr dot11.MAC) address { return address{Family: linux.ARPHRD_ETHER, Addr: addr} }

func parseAddress(b []byte) (dot11.MAC, error) {
	if order.Uint16(b) != linux.ARPHRD_ETHER {
		return dot11.MAC{}, linux.EINVAL
	}
	return dot11.MAC(b[2:]), nil
}

// quality is struct iw_quality.
type quality struct {
	Quality      uint8
	Level, Noise int8
	Updated      uint8
}

// Quality runs from 0 at the weakest level to its best at 70 dB more.
const (
	weakest     = -110
	bestQuality = 70
	// measured says that there is a new quality, a new level in dBm, and no noise.
	measured = 0x01 | 0x02 | 0x08 | 0x40
)

func qualityOf(signal dot11.DBm) quality {
	return quality{Quality: uint8(min(max(signal-weakest, 0), bestQuality)), Level: int8(signal), Updated: measured}
}

// layout is a type whose fields are laid out as C's, with its padding spelt out.
type layout interface {
	uint32 | param | frequency | address | quality | statistics | ranges
}

func encode[T layout](v T) []byte {
	b, _ := binary.Append(nil, order, v) // each has a fixed size
	return b
}

// answer makes v the request's value.
func answer[T layout](r *request, v T) error {
	copy(r.value[:], encode(v))
	return nil
}
