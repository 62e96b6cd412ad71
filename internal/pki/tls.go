package pki

import (
	"crypto/tls"
	"crypto/x509"
	"io"
	"math/rand/v2"
	"time"
)

// Configure makes config take its time and its random numbers from a world, and returns it.
// It reads 32 bytes of entropy, once. Give it certificates from [Credential.TLS].
//
// Handshakes then have the same sizes on every run. They have the same bytes too
// where GODEBUG has cryptocustomrand=1; elsewhere Go draws the ephemeral keys itself.
func Configure(config *tls.Config, entropy io.Reader, now func() time.Time) *tls.Config {
	var seed [32]byte
	_, _ = io.ReadFull(entropy, seed[:]) // a world's stream does not end
	config.Rand = evenReader{rand.NewChaCha8(seed)}
	config.Time = now
	// ML-KEM is left out because it takes no random numbers from a caller.
	config.CurvePreferences = []tls.CurveID{tls.X25519, tls.CurveP256, tls.CurveP384, tls.CurveP521}
	config.SessionTicketsDisabled = true
	if config.RootCAs == nil {
		config.RootCAs = x509.NewCertPool() // the real machine's roots are no part of a world
	}
	return config
}

// evenReader undoes what Go's crypto does to keep callers from relying on its
// output: half of the time, it first reads one byte and drops it.
type evenReader struct{ stream io.Reader }

func (r evenReader) Read(p []byte) (int, error) {
	if len(p) == 1 {
		p[0] = 0xff
		return 1, nil
	}
	return r.stream.Read(p)
}
