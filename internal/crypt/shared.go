package crypt

import (
	"bytes"
	"sync"
)

// Every station of a network opens each broadcast, with the same key and to the same result. With a thousand
// stations that would be most of a world's work, so the latest results are remembered.

// opening is one that succeeded: all that the cipher was given, and what it gave.
type opening struct {
	key, nonce, aad, sealed []byte
	body                    []byte
}

// openings has a place for each packet number of a burst.
type openings [128]opening

// recent is a pool, so that worlds which run in parallel need no lock.
var recent = sync.Pool{New: func() any { return new(openings) }}

// openShared is the cipher's Open for a frame that others receive too. A nonce's length tells CCM from GCM.
func (k *aeadKey) openShared(dst, nonce, sealed, aad []byte, pn uint64) ([]byte, error) {
	latest, _ := recent.Get().(*openings)
	defer recent.Put(latest)
	o := &latest[pn%uint64(len(latest))]
	if bytes.Equal(o.key, k.material) && bytes.Equal(o.nonce, nonce) && bytes.Equal(o.aad, aad) &&
		bytes.Equal(o.sealed, sealed) {
		return append(dst, o.body...), nil
	}
	body, err := k.mode.Open(dst, nonce, sealed, aad)
	if err != nil {
		return nil, err
	}
	o.key = append(o.key[:0], k.material...)
	o.nonce = append(o.nonce[:0], nonce...)
	o.aad = append(o.aad[:0], aad...)
	o.sealed = append(o.sealed[:0], sealed...)
	o.body = append(o.body[:0], body[len(dst):]...)
	return body, nil
}
