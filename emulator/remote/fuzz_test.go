package remote

import (
	"encoding/json"
	"io"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/sim/simtest"
)

// pieces is a client that sends its bytes a few at a time, and then hangs up.
type pieces struct {
	connection
	left []byte
	size int
}

func (p *pieces) Recv(time.Duration) ([]byte, error) {
	if len(p.left) == 0 {
		return nil, io.EOF
	}
	piece := p.left[:min(p.size, len(p.left))]
	p.left = p.left[len(piece):]
	return piece, nil
}

// FuzzRequest only reads requests, as carrying one out may write any file.
func FuzzRequest(f *testing.F) {
	f.Add(uint8(7), []byte(`{"service":"shell","device":"a","words":["cHM=","/w=="],"working_dir":"Lw=="}`+"\n"))
	proc := simtest.NewHost(f).Kernel()
	f.Fuzz(func(t *testing.T, size uint8, sent []byte) {
		first, err := session{proc: proc, socket: &pieces{left: sent, size: int(size) + 1}}.read()
		if err != nil {
			return
		}
		line, err := json.Marshal(first)
		require.NoError(t, err)
		again, err := session{proc: proc, socket: &pieces{left: append(line, '\n'), size: maxRequest}}.read()
		if len(line) < maxRequest {
			require.NoError(t, err)
			assert.Equal(t, first.Words, again.Words)
		}
	})
}
