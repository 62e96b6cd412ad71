package crypt

import (
	"math/bits"

	"github.com/wifistack/wifistack/dot11"
)

// mix returns the RC4 key of one frame (12.5.2.5). Its first three bytes are the frame's IV.
func mix(key []byte, transmitter dot11.MAC, tsc uint64) []byte {
	var tk [8]uint16
	for i := range tk {
		tk[i] = le.Uint16(key[2*i:])
	}
	return phase2(tk, phase1(tk, transmitter, uint32(tsc>>16)), uint16(tsc))
}

// phase1 mixes in the transmitter, so that two senders with one key never share a stream.
func phase1(tk [8]uint16, ta dot11.MAC, tscHigh uint32) [5]uint16 {
	ttak := [5]uint16{uint16(tscHigh), uint16(tscHigh >> 16), le.Uint16(ta[0:]), le.Uint16(ta[2:]), le.Uint16(ta[4:])}
	for round := range 8 {
		for i := range ttak {
			ttak[i] += substitute(ttak[(i+4)%5] ^ tk[(2*i+round%2)%8])
		}
		ttak[4] += uint16(round)
	}
	return ttak
}

// phase2 mixes in the part of the packet number that changes with every frame.
func phase2(tk [8]uint16, ttak [5]uint16, tscLow uint16) []byte {
	ppk := [6]uint16{ttak[0], ttak[1], ttak[2], ttak[3], ttak[4], ttak[4] + tscLow}
	for i := range ppk {
		ppk[i] += substitute(ppk[(i+5)%6] ^ tk[i])
	}
	rest := [6]uint16{tk[6], tk[7]}
	for i := range ppk {
		ppk[i] += bits.RotateLeft16(ppk[(i+5)%6]^rest[i], -1)
	}
	// The second byte avoids the IVs that give WEP's keys away.
	high := byte(tscLow >> 8)
	seed := append(make([]byte, 0, 16), high, (high|0x20)&0x7f, byte(tscLow), byte((ppk[5]^tk[0])>>1))
	for _, word := range ppk {
		seed = le.AppendUint16(seed, word)
	}
	return seed
}

func substitute(v uint16) uint16 { return sbox[byte(v)] ^ bits.ReverseBytes16(sbox[v>>8]) }

// sbox is the standard's table: each entry of AES's S-box, times 2 and times 3 in AES's field.
var sbox = func() (table [256]uint16) {
	times2 := func(b byte) byte { return b<<1 ^ 0x1b*(b>>7) }
	// The powers of 3 are all the field's elements but 0, which makes inverses easy to find.
	powers := [255]byte{1}
	for i := 1; i < len(powers); i++ {
		powers[i] = times2(powers[i-1]) ^ powers[i-1]
	}
	var inverses [256]byte
	for i, power := range powers {
		inverses[power] = powers[(255-i)%255]
	}
	for i, inverse := range inverses {
		s := byte(0x63)
		for shift := range 5 {
			s ^= bits.RotateLeft8(inverse, shift)
		}
		table[i] = uint16(times2(s))<<8 | uint16(times2(s)^s)
	}
	return table
}()
