//go:build linux && !portable

package benchmarks

import (
	"crypto/pbkdf2"
	"crypto/sha1"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

func hashPassphrase(b *testing.B) {
	_, err := pbkdf2.Key(sha1.New, "correct-horse", []byte("HomeNet"), 4096, 32)
	require.NoError(b, err)
}

// reportHashes follows a benchmark's loop, and gives its time in passphrase hashes, which it times at once.
func reportHashes(b *testing.B) {
	start := time.Now()
	for range b.N {
		hashPassphrase(b)
	}
	b.ReportMetric(b.Elapsed().Seconds()/time.Since(start).Seconds(), "x-hash")
}

// BenchmarkFloor times work that the stack cannot avoid, with none of its code,
// so that figures from different machines can be compared.
func BenchmarkFloor(b *testing.B) {
	b.Run("passphrase", func(b *testing.B) {
		for b.Loop() {
			hashPassphrase(b)
		}
	})
	b.Run("message", func(b *testing.B) {
		pair, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_SEQPACKET|unix.SOCK_CLOEXEC, 0)
		require.NoError(b, err)
		defer func() { _, _ = unix.Close(pair[0]), unix.Close(pair[1]) }()
		message := make([]byte, 100)
		for b.Loop() {
			if _, err = unix.Write(pair[0], message); err == nil {
				_, err = unix.Read(pair[1], message)
			}
			if err != nil {
				b.Fatal(err)
			}
		}
	})
}
