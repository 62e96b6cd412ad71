package eap

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"crypto/sha512"
	"crypto/tls"
	"fmt"
	"net"
	"slices"
)

// The server takes its keys from TLS by hand, because crypto/tls exports none for
// a peer without the extended master secret. FreeRADIUS admits those, and iwd is one.

// keyLog receives a handshake's secret, as a line of the format of SSLKEYLOGFILE.
type keyLog struct{ clientRandom, masterSecret []byte }

func (l *keyLog) Write(line []byte) (int, error) {
	_, err := fmt.Sscanf(string(line), "CLIENT_RANDOM %x %x", &l.clientRandom, &l.masterSecret)
	return len(line), err
}

// helloTap notes the server's random number, which is in the first record that it sends.
type helloTap struct {
	net.Conn
	serverRandom []byte
}

func (t *helloTap) Write(records []byte) (int, error) {
	const start, end = 11, 43 // after the record's header, the message's, and the version
	if t.serverRandom == nil && len(records) >= end {
		t.serverRandom = bytes.Clone(records[start:end])
	}
	return t.Conn.Write(records)
}

// export returns key material that only the tunnel's two ends know. It is the PRF of RFC 5246, as RFC 5705 uses it.
func (s *Server) export(label string, size int) []byte {
	hash := sha256.New
	switch s.tunnel.tls.ConnectionState().CipherSuite {
	case tls.TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384, tls.TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384:
		hash = sha512.New384
	}
	sign := func(data []byte) []byte {
		mac := hmac.New(hash, s.keyLog.masterSecret)
		mac.Write(data)
		return mac.Sum(nil)
	}
	seed := slices.Concat([]byte(label), s.keyLog.clientRandom, s.hello.serverRandom)
	var key []byte
	for chain := sign(seed); len(key) < size; chain = sign(chain) {
		key = append(key, sign(slices.Concat(chain, seed))...)
	}
	return key[:size]
}
