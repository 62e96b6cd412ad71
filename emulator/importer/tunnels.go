package importer

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/ippacket"
)

// tunnelled reads the datagrams in which an access point streams what it hears to another machine.
func tunnelled(p ippacket.Packet) (packet, bool) {
	switch udp := p.Datagram(); udp.To {
	case 37008:
		return tzsp(udp.Payload)
	case 5000:
		return peekRemote(udp.Payload)
	default:
		return packet{}, false
	}
}

// tzsp reads the TaZmen Sniffer Protocol, which MikroTik's routers send.
func tzsp(b []byte) (packet, bool) {
	const version, holds80211 = 1, 18
	const padding, end, signal, fcsError, channel = 0, 1, 10, 17, 18
	if len(b) < 4 || b[0] != version || be.Uint16(b[2:]) != holds80211 {
		return packet{}, false
	}
	var p packet
	for b = b[4:]; len(b) > 2 && b[0] != end; {
		if b[0] == padding {
			b = b[1:]
			continue
		}
		value := b[min(1+int(b[1]), len(b)-1)] // its last byte, which holds all that is of use here
		switch b[0] {
		case signal:
			p.signal = dot11.DBm(int8(value))
		case fcsError:
			p.failedFCS = value != 0
		case channel:
			p.freq = channelFreq(dot11.Channel(value))
		}
		b = after(b, 2+uint32(b[1]))
	}
	p.frame = after(b, 1)
	return p, true
}

// peekRemote reads the two forms of OmniPeek's header, which Cisco's access points send in sniffer mode.
func peekRemote(b []byte) (packet, bool) {
	const magic, newLen, legacyLen, flagFailedFCS = 0x00ffabcd, 55, 20, 2
	switch {
	case len(b) >= newLen && be.Uint32(b) == magic:
		p := packet{frame: after(b, be.Uint32(b[5:])), freq: dot11.Freq(be.Uint32(b[17:])), signal: dot11.DBm(int8(b[31]))}
		if p.freq == 0 {
			p.freq = channelFreq(dot11.Channel(b[16]))
		}
		p.failedFCS = b[45]&flagFailedFCS != 0
		return p, true
	case len(b) >= legacyLen && int(be.Uint16(b[2:])) == len(b)-legacyLen: // only its length marks this one
		return packet{frame: b[legacyLen:], freq: channelFreq(dot11.Channel(b[17])), signal: dot11.DBm(int8(b[0])), failedFCS: b[6]&flagFailedFCS != 0}, true
	}
	return packet{}, false
}
