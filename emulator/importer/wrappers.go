package importer

import (
	"encoding/binary"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/capture"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/ippacket"
	"github.com/wifistack/wifistack/internal/radiotap"
)

var le, be = binary.LittleEndian, binary.BigEndian

// packet is an 802.11 frame with what the capturing radio said of it. Zero stands for unknown.
type packet struct {
	frame             []byte
	freq              dot11.Freq
	signal            dot11.DBm
	hasFCS, failedFCS bool
}

// unwrap reports false for a packet that is not 802.11. A damaged wrapper gives an empty frame.
func unwrap(link capture.Link, b []byte) (packet, bool) {
	switch link {
	case capture.LinkSLL:
		if len(b) >= 16 {
			return cooked(be.Uint16(b[2:]), b[16:])
		}
	case capture.LinkSLL2:
		if len(b) >= 20 {
			return cooked(be.Uint16(b[8:]), b[20:])
		}
	case capture.LinkPKTAP, capture.LinkDarwinPKTAP:
		if len(b) >= 12 {
			return radio(capture.Link(le.Uint32(b[8:])), after(b, le.Uint32(b)))
		}
	case capture.LinkPPI:
		return ppi(b)
	case capture.LinkEthernet:
		ethernet, _ := frame.ParseEthernet(b)
		return tunnelled(ippacket.InEthernet(ethernet))
	case capture.LinkRawIP:
		return tunnelled(ippacket.Parse(b))
	default:
	}
	return radio(link, b)
}

func radio(link capture.Link, b []byte) (packet, bool) {
	switch link {
	case capture.Link80211:
		return packet{frame: b}, true
	case capture.LinkRadiotap:
		r, _ := radiotap.ParseReception(b)
		return packet{frame: r.Frame, freq: r.Freq, signal: r.Signal, hasFCS: r.HasFCS, failedFCS: r.FailedFCS}, true
	case capture.LinkPrism, capture.LinkAVS: // drivers write either under both types
		const avsMagic = 0x8021100
		if len(b) >= 4 && be.Uint32(b)>>4 == avsMagic {
			return avs(b), true
		}
		return prism(b), true
	default:
		return packet{}, false
	}
}

// cooked reads what Linux's "any" interface gives, by the ARPHRD_ type of the real one.
func cooked(hardware uint16, b []byte) (packet, bool) {
	const first = 801
	links := [...]capture.Link{capture.Link80211, capture.LinkPrism, capture.LinkRadiotap}
	if at := int(hardware) - first; at >= 0 && at < len(links) {
		return radio(links[at], b)
	}
	return packet{}, false
}

// after returns what follows a header of a length that the packet itself states.
func after(b []byte, length uint32) []byte { return b[min(uint64(length), uint64(len(b))):] }

// ppi reads CACE's Per-Packet Information, which Kismet and AirPcap write.
func ppi(b []byte) (packet, bool) {
	const common, commonLen, aligned = 2, 20, 1
	const flagFCS, flagFailedFCS = 1, 4
	if len(b) < 8 || le.Uint16(b[2:]) < 8 || int(le.Uint16(b[2:])) > len(b) {
		return packet{}, true
	}
	fields := b[8:le.Uint16(b[2:])]
	p, ok := radio(capture.Link(le.Uint32(b[4:])), b[8+len(fields):])
	for len(fields) >= 4 {
		value, length := fields[4:], uint32(le.Uint16(fields[2:]))
		if le.Uint16(fields) == common && len(value) >= commonLen {
			p.hasFCS, p.failedFCS = value[8]&flagFCS != 0, value[8]&flagFailedFCS != 0
			p.freq, p.signal = dot11.Freq(le.Uint16(value[12:])), dot11.DBm(int8(value[18]))
		}
		if b[1]&aligned != 0 {
			length += -length & 3
		}
		fields = after(value, length)
	}
	return p, ok
}

// prism reads the header of wlan-ng, in the byte order of the machine that wrote it.
func prism(b []byte) packet {
	const headerLen, channel, rssi, signal = 144, 56, 68, 92 // where the items have their values
	if len(b) < headerLen {
		return packet{}
	}
	order := binary.ByteOrder(le)
	if b[0] == 0 {
		order = be
	}
	// Drivers differ in which of two items has dBm; the other is zero or on a positive scale.
	level := min(int32(order.Uint32(b[rssi:])), int32(order.Uint32(b[signal:])))
	return packet{frame: b[headerLen:], freq: channelFreq(dot11.Channel(order.Uint32(b[channel:]))), signal: dot11.DBm(level)}
}

func avs(b []byte) packet {
	const headerLen, channel, signalType, signal, inDBm = 64, 28, 44, 48, 2
	if len(b) < headerLen {
		return packet{}
	}
	p := packet{frame: after(b, be.Uint32(b[4:]))}
	switch n := be.Uint32(b[channel:]); { // a channel, MHz or kHz
	case n < 256:
		p.freq = channelFreq(dot11.Channel(n))
	case n < 10_000:
		p.freq = dot11.Freq(n)
	default:
		p.freq = dot11.Freq(n / 1000)
	}
	if be.Uint32(b[signalType:]) == inDBm {
		p.signal = dot11.DBm(int32(be.Uint32(b[signal:])))
	}
	return p
}
