package pki

import (
	_ "crypto/tls" // its lists must be set before ours is
	_ "unsafe"     // for go:linkname
)

// WebAssembly has no AES instructions, so crypto/tls would choose ChaCha20 there, and a seed would give other bytes
// than on a laptop. No setting orders the suites of TLS 1.3, but Go keeps these two names open for linking.

//go:linkname withAES crypto/tls.defaultCipherSuitesTLS13
var withAES []uint16

//go:linkname withoutAES crypto/tls.defaultCipherSuitesTLS13NoAES
var withoutAES []uint16

func init() { withoutAES = withAES }
