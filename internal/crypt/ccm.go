package crypt

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/subtle"
	"encoding/binary"
	"slices"
)

// ccm is the mode of RFC 3610 with CCMP's sizes. It is here because every packet
// passes through it twice, and general implementations take much longer.
// Unlike them, it does not work in place.
type ccm struct {
	block   cipher.Block
	chain   cbc
	micLen  int
	scratch [scratchBlocks * aes.BlockSize]byte
}

// cbc is the standard library's, whose SetIV crypto/tls relies on too.
type cbc interface {
	cipher.BlockMode
	SetIV(iv []byte)
}

const (
	ccmNonceLen   = 13
	scratchBlocks = 8
)

// Flags of a first block.
const (
	twoLengthBytes = 0x01
	hasAAD         = 0x40
)

type block = [aes.BlockSize]byte

var zeroBlock block

func newCCM(b cipher.Block, micLen int) *ccm {
	return &ccm{block: b, chain: cipher.NewCBCEncrypter(b, zeroBlock[:]).(cbc), micLen: micLen}
}

func (c *ccm) NonceSize() int { return ccmNonceLen }

func (c *ccm) Overhead() int { return c.micLen }

// Seal appends the encrypted body and its MIC to dst.
func (c *ccm) Seal(dst, nonce, body, aad []byte) []byte {
	start := len(dst)
	dst = slices.Grow(dst, len(body)+c.micLen)[:start+len(body)]
	c.crypt(dst[start:], body, nonce)
	mic := c.mic(nonce, body, aad)
	return append(dst, mic[:c.micLen]...)
}

// Open appends the body to dst, if it is genuine.
func (c *ccm) Open(dst, nonce, sealed, aad []byte) ([]byte, error) {
	length := len(sealed) - c.micLen
	if length < 0 || length > maxBody {
		return nil, ErrMIC
	}
	dst = slices.Grow(dst, length)[:len(dst)+length]
	body := dst[len(dst)-length:]
	c.crypt(body, sealed[:length], nonce)
	mic := c.mic(nonce, body, aad)
	if subtle.ConstantTimeCompare(mic[:c.micLen], sealed[length:]) != 1 {
		return nil, ErrMIC
	}
	return dst, nil
}

// shortBody is the length up to which the key stream is made block by block, with no allocation. The standard library
// makes eight blocks at once, but first copies the whole key schedule to the heap.
const shortBody = 400

// crypt encrypts or decrypts a body, with the key stream from block 1 on.
func (c *ccm) crypt(dst, src, nonce []byte) {
	if len(src) > shortBody {
		cipher.NewCTR(c.block, c.counters(nonce, 1, 1)).XORKeyStream(dst, src)
		return
	}
	for at := 0; at < len(src); at += len(c.scratch) {
		left := (len(src) - at + aes.BlockSize - 1) / aes.BlockSize
		stream := c.keyStream(nonce, 1+at/aes.BlockSize, min(left, scratchBlocks))
		subtle.XORBytes(dst[at:], src[at:], stream)
	}
}

// counters returns that many counter blocks, in the scratch space.
func (c *ccm) counters(nonce []byte, first, count int) []byte {
	out := c.scratch[:count*aes.BlockSize]
	for n := range count {
		counter := (*block)(out[n*aes.BlockSize:])
		counter[0] = twoLengthBytes
		*(*[ccmNonceLen]byte)(counter[1:]) = [ccmNonceLen]byte(nonce)
		binary.BigEndian.PutUint16(counter[1+ccmNonceLen:], uint16(first+n))
	}
	return out
}

// keyStream returns those blocks encrypted.
func (c *ccm) keyStream(nonce []byte, first, count int) []byte {
	stream := c.counters(nonce, first, count)
	for at := 0; at < len(stream); at += aes.BlockSize {
		c.block.Encrypt(stream[at:], stream[at:])
	}
	return stream
}

// mic is the CBC-MAC of the lengths, the AAD and the body. Block 0 of the key stream hides it.
func (c *ccm) mic(nonce, body, aad []byte) block {
	mask := block(c.keyStream(nonce, 0, 1))
	flags := hasAAD | byte(c.micLen-2)/2<<3 | twoLengthBytes
	head := binary.BigEndian.AppendUint16(append(append(c.scratch[:0], flags), nonce...), uint16(len(body)))
	head = append(binary.BigEndian.AppendUint16(head, uint16(len(aad))), aad...)
	c.chain.SetIV(zeroBlock[:])
	last := c.absorb(head)
	for chunk := range slices.Chunk(body, len(c.scratch)) {
		last = c.absorb(chunk)
	}
	subtle.XORBytes(mask[:], mask[:], last)
	return mask
}

// absorb chains data, padded with zeros, and returns the last block.
func (c *ccm) absorb(data []byte) []byte {
	out := c.scratch[:(len(data)+aes.BlockSize-1)&^(aes.BlockSize-1)]
	if len(data) < len(out) {
		clear(out[copy(out, data):])
		data = out
	}
	c.chain.CryptBlocks(out, data)
	return out[len(out)-aes.BlockSize:]
}
