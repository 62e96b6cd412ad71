package crypt

import (
	"crypto/subtle"
	"math/bits"

	"github.com/wifistack/wifistack/internal/frame"
)

// Where Michael's keys are in a TKIP key's material, and their length, which is also the MIC's.
const (
	txMichaelAt = 16
	rxMichaelAt = 24
	michaelLen  = 8
)

// tkipKey is a key of TKIP (12.5.2), the repair of WEP that old hardware could
// run: RC4 with a new key for each frame, a packet number (TSC) and a MIC.
type tkipKey struct {
	base
	lowest counters // the lowest TSC that is no replay
	opened counters // the TSC of the last frame opened, which counts once Michael agrees
}

func newTKIP(b base, rsc uint64) Key {
	if rsc == 0 {
		// Some senders start at 0, and Linux lets them.
		return &tkipKey{base: b}
	}
	return &tkipKey{base: b, lowest: countersAt(rsc + 1)}
}

func (k *tkipKey) Seal(dst []byte, f frame.Frame) ([]byte, error) {
	err := k.advance(&f)
	if err != nil {
		return nil, err
	}
	seed := mix(k.material, f.Addr2, k.sent)
	dst = appendHeader(dst, &f, extIVLen+icvLen)
	dst = append(dst, seed[0], seed[1], seed[2], k.id<<6|extIV)
	dst = le.AppendUint32(dst, uint32(k.sent>>16))
	return sealRC4(dst, seed, f.Body), nil
}

func (k *tkipKey) Number(f frame.Frame) uint64 {
	if !hasExtIV(&f) {
		return 0
	}
	return uint64(le.Uint32(f.Body[ivLen:]))<<16 | uint64(f.Body[0])<<8 | uint64(f.Body[2])
}

func (k *tkipKey) Open(f frame.Frame) (frame.Frame, error) {
	if !k.owns(&f, icvLen) {
		return frame.Frame{}, ErrUnprotected
	}
	tsc := k.Number(f)
	if tsc < *k.lowest.of(&f.Header) {
		return frame.Frame{}, ErrReplay
	}
	body, ok := openRC4(mix(k.material, f.Addr2, tsc), f.Body[extIVLen:])
	if !ok {
		return frame.Frame{}, ErrMIC
	}
	*k.opened.of(&f.Header) = tsc
	return decrypted(f, body), nil
}

func (k *tkipKey) Sign(f frame.Frame) frame.Frame {
	f.Body = append(f.Body, packetMIC(k.material[txMichaelAt:], f)...)
	return f
}

func (k *tkipKey) Verify(f frame.Frame) (frame.Frame, error) {
	length := len(f.Body) - michaelLen
	if length < 0 {
		// Not ErrMichael, which would count towards countermeasures.
		return frame.Frame{}, ErrUnprotected
	}
	mic := f.Body[length:]
	f.Body = f.Body[:length]
	if subtle.ConstantTimeCompare(packetMIC(k.material[rxMichaelAt:], f), mic) != 1 {
		return frame.Frame{}, ErrMichael
	}
	lowest := k.lowest.of(&f.Header)
	*lowest = max(*lowest, *k.opened.of(&f.Header)+1)
	return f, nil
}

// packetMIC covers a packet's addresses, priority and body (12.5.2.3.2).
func packetMIC(key []byte, f frame.Frame) []byte {
	to, from := f.Destination(), f.Source()
	message := append(append(to[:], from[:]...), f.TID(), 0, 0, 0)
	return michael(key, append(message, f.Body...))
}

// michael follows 12.5.2.3.3. It pads message in place.
func michael(key, message []byte) []byte {
	message = append(message, 0x5a, 0, 0, 0, 0, 0, 0, 0)
	l, r := le.Uint32(key), le.Uint32(key[4:])
	for ; len(message) >= 4; message = message[4:] {
		l ^= le.Uint32(message)
		r ^= bits.RotateLeft32(l, 17)
		l += r
		r ^= l&0xff00ff00>>8 | l&0x00ff00ff<<8
		l += r
		r ^= bits.RotateLeft32(l, 3)
		l += r
		r ^= bits.RotateLeft32(l, -2)
		l += r
	}
	return le.AppendUint32(le.AppendUint32(nil, l), r)
}
