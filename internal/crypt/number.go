package crypt

import (
	"encoding/binary"
	"slices"

	"github.com/wifistack/wifistack/internal/frame"
)

// An encrypted body starts with an IV. All ciphers but WEP extend it, for a packet number of 48 bits.
const (
	ivLen    = 4
	extIVLen = 8
	keyIDAt  = 3
	extIV    = 0x20

	maxPN   = 1<<48 - 1
	maxBody = 1<<16 - 1 // CCM's two-byte length field; no frame on the air comes near it
)

var le = binary.LittleEndian

// advance takes the packet number with which to seal f.
func (b *base) advance(f *frame.Frame) error {
	switch {
	case b.sent == maxPN:
		return ErrExhausted
	case len(f.Body) > maxBody:
		return ErrTooLong
	}
	b.sent++
	return nil
}

// appendHeader marks f as encrypted and appends its header, with room for the body and the cipher's overhead.
func appendHeader(dst []byte, f *frame.Frame, overhead int) []byte {
	f.Flags |= frame.Protected
	return f.Append(slices.Grow(dst, f.Len()+len(f.Body)+overhead))
}

// hasExtIV reports whether f is encrypted and starts with an extended IV.
func hasExtIV(f *frame.Frame) bool {
	return f.IsProtected() && len(f.Body) >= extIVLen && f.Body[keyIDAt]&extIV != 0
}

// owns reports whether f has an extended IV that names this key, and room for a trailer.
func (b *base) owns(f *frame.Frame, trailerLen int) bool {
	return hasExtIV(f) && len(f.Body) >= extIVLen+trailerLen && f.Body[keyIDAt]>>6 == b.id
}

// decrypted returns f with its plain body.
func decrypted(f frame.Frame, body []byte) frame.Frame {
	f.Flags &^= frame.Protected
	f.Body = body
	return f
}

// Frames of different priorities overtake each other, so each traffic identifier
// has a replay counter. Data without QoS and management frames have one more each.
const (
	plainDataCounter  = 16
	managementCounter = 17
)

// counters holds a packet number for each class of traffic.
type counters [managementCounter + 1]uint64

func countersAt(pn uint64) counters {
	var c counters
	for i := range c {
		c[i] = pn
	}
	return c
}

// of returns the counter of a frame's class.
func (c *counters) of(h *frame.Header) *uint64 {
	switch {
	case h.Kind.IsManagement():
		return &c[managementCounter]
	case h.Kind.IsQoS():
		return &c[h.TID()]
	}
	return &c[plainDataCounter]
}
