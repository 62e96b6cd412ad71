package pki

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/hkdf"
	"crypto/sha512"
	"encoding/asn1"
	"io"
	"math/big"
	"strconv"
)

// steady returns a signer for key whose signatures all have one length. RSA's have already.
func steady(key crypto.Signer) crypto.Signer {
	if key, ok := key.(*ecdsa.PrivateKey); ok {
		return steadySigner{key}
	}
	return key
}

// steadySigner is ECDSA with a nonce that follows from the key and the digest.
//
// DER writes a number in as few bytes as it can, so a P-256 signature has 70, 71
// or 72 bytes by chance. A byte more changes a frame's time on the air, and with it
// all that follows. This signer tries nonces until both numbers fill their width.
// Its arithmetic does not take constant time.
type steadySigner struct{ key *ecdsa.PrivateKey }

func (s steadySigner) Public() crypto.PublicKey { return s.key.Public() }

func (s steadySigner) Sign(_ io.Reader, digest []byte, _ crypto.SignerOpts) ([]byte, error) {
	secret, err := s.key.Bytes()
	if err != nil {
		return nil, err
	}
	order, width := s.key.Params().N, len(secret)
	fills := func(n *big.Int) bool { return n.BitLen()/8+1 == width }
	d := new(big.Int).SetBytes(secret)
	z := new(big.Int).SetBytes(digest)
	z.Rsh(z, uint(max(8*len(digest)-order.BitLen(), 0)))

	for attempt := 0; ; attempt++ {
		nonce, err := hkdf.Key(sha512.New, secret, digest, strconv.Itoa(attempt), width)
		if err != nil {
			return nil, err
		}
		nonce[0] >>= 8*width - order.BitLen()
		ephemeral, err := ecdsa.ParseRawPrivateKey(s.key.Curve, nonce)
		if err != nil {
			continue // not below the order
		}
		point, err := ephemeral.PublicKey.Bytes()
		if err != nil {
			return nil, err
		}
		// r = (kG).x and s = (z + rd) / k, modulo the order.
		k := new(big.Int).SetBytes(nonce)
		r := new(big.Int).SetBytes(point[1 : 1+width])
		r.Mod(r, order)
		proof := new(big.Int).Mul(r, d)
		proof.Add(proof, z).Mul(proof, k.ModInverse(k, order)).Mod(proof, order)
		if !fills(proof) {
			proof.Sub(order, proof) // -s is as good as s
		}
		if fills(r) && fills(proof) {
			return asn1.Marshal(struct{ R, S *big.Int }{r, proof})
		}
	}
}
