package httpmsg_test

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/httpmsg"
)

func FuzzWire(f *testing.F) {
	f.Add([]byte("HTTP/1.1 302 Found\r\nSet-Cookie: a=b\r\n\r\nCookie: body"))
	f.Add([]byte("GET / HTTP/1.1\r\nCookie"))
	f.Fuzz(func(t *testing.T, message []byte) {
		wire := httpmsg.Wire(message)
		require.True(t, bytes.HasPrefix(message, wire.Bytes))
		for _, secret := range wire.Secrets {
			require.LessOrEqual(t, secret.Offset+secret.Length, len(wire.Bytes))
			assert.NotContains(t, string(wire.Bytes[secret.Offset:][:secret.Length]), "\n")
		}
	})
}
