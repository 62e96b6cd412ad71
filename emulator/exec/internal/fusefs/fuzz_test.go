//go:build linux && !portable

package fusefs

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/debugfs"
)

// FuzzRequests sends a folder a series of requests, with a line feed between them.
func FuzzRequests(f *testing.F) {
	ask := func(op opcode, node uint64, body []byte) []byte {
		return append(encode(inHeader{Opcode: op, Node: node}), body...)
	}
	transfer := encode(transferIn{Handle: 4, Size: 100})
	f.Add(bytes.Join([][]byte{
		ask(opLookup, rootID, []byte("phy0\x00")), ask(opLookup, 2, []byte("ps\x00")), ask(opReadDir, 2, transfer),
		ask(opOpen, 3, encode(uint32(2))), ask(opRead, 3, transfer), ask(opWrite, 3, append(transfer, "-0x1"...)),
		ask(opSetAttr, 3, encode(uint32(1))), ask(opRelease, 3, transfer), ask(opForget, 3, encode(uint64(1))),
		ask(opBatchForget, 0, encode([3]uint64{1, 2, 1})),
	}, []byte("\n")))
	f.Fuzz(func(t *testing.T, script []byte) {
		files := func() []debugfs.Entry {
			setting := debugfs.Text("ps", "0\n").Setting(func(uint64) error { return nil })
			return []debugfs.Entry{setting, debugfs.Link("driver", "../hwsim")}
		}
		served := newFolder(func(int) []debugfs.Entry { return []debugfs.Entry{debugfs.Dir("phy0", files)} })
		for message := range bytes.SplitSeq(script, []byte("\n")) {
			header, body := decode[inHeader](message)
			reply, _ := served.handle(request{header, body})
			if header.Opcode == opRead || header.Opcode == opReadDir {
				asked, _ := decode[transferIn](body)
				assert.LessOrEqual(t, len(reply), int(asked.Size))
			}
		}
		for _, n := range served.byPath {
			require.Same(t, n, served.nodes[n.id])
			require.Positive(t, n.lookups)
		}
	})
}
