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
	scratch [8 * aes.BlockSize]byte
}

// cbc is the standard library's, whose SetIV crypto/tls relies on too.
type cbc interface {
	cipher.BlockMode
	SetIV(iv []byte)
}

const ccmNonceLen = 13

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
	stream, mask := c.keyStream(nonce)
	start := len(dst)
	dst = slices.Grow(dst, len(body)+c.micLen)[:start+len(body)]
	stream.XORKeyStream(dst[start:], body)
	mic := c.mic(nonce, body, aad, mask)
	return append(dst, mic[:c.micLen]...)
}

// Open appends the body to dst, if it is genuine.
func (c *ccm) Open(dst, nonce, sealed, aad []byte) ([]byte, error) {
	length := len(sealed) - c.micLen
	if length < 0 || length > maxBody {
		return nil, ErrMIC
	}
	stream, mask := c.keyStream(nonce)
	dst = append(dst, sealed[:length]...)
	body := dst[len(dst)-length:]
	stream.XORKeyStream(body, body)
	mic := c.mic(nonce, body, aad, mask)
	if subtle.ConstantTimeCompare(mic[:c.micLen], sealed[length:]) != 1 {
		return nil, ErrMIC
	}
	return dst, nil
}

// keyStream returns the stream for the body, and the block before it, which hides the MIC.
func (c *ccm) keyStream(nonce []byte) (stream cipher.Stream, mask block) {
	counter := append(append(append(c.scratch[:0], twoLengthBytes), nonce...), 0, 1)
	stream = cipher.NewCTR(c.block, counter)
	counter[aes.BlockSize-1] = 0
	c.block.Encrypt(counter, counter)
	return stream, block(counter)
}

// mic is the CBC-MAC of the lengths, the AAD and the body, under a mask.
func (c *ccm) mic(nonce, body, aad []byte, mask block) block {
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
