package dissect_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/internal/dissect"
	"github.com/wifistack/wifistack/sim/trace"
)

func TestANameThatTheSupplicantEscapedIsDecoded(t *testing.T) {
	for sent, want := range map[string]string{
		`Caf\xc3\xa9`: "Café (sent with escapes)",
		`\xf0\x9f\x91\xa9\xe2\x80\x8d\xf0\x9f\x92\xbb`: "👩\u200d💻 (sent with escapes)",
		`a\xe2\x80\xae`: `a\xe2\x80\xae`,
		`\xff\x1b\x`:    `\xff\x1b\x`,
		`\\xc3\\xa9`:    `\\xc3\\xa9`,
	} {
		fields := dissect.Wire(trace.Wire{Protocol: trace.Control, Bytes: []byte("id=0\nssid=" + sent + "\n")})
		assert.Equal(t, want, fields[1].Value)
	}
}
