package sim_test

import (
	"errors"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/sim"
)

// fill sends until the socket is full, and returns how many messages it took.
func fill(t *testing.T, socket *sim.Socket, size int) (taken int) {
	for ; ; taken++ {
		err := socket.Send(make([]byte, size), sim.NoWait)
		if errors.Is(err, sim.ErrTimeout) {
			return taken
		}
		require.NoError(t, err)
	}
}

// The counts are the same on every host, and with -tags portable.
func TestTheWorldDecidesWhenASocketIsFull(t *testing.T) {
	p, _ := process(t)
	for size, want := range map[int]int{0: 208, 100: 175, 705: 88, 3800: 25, 7900: 13, 33_000: 4, 200_000: 1} {
		mine, theirs, err := p.SocketPair(p, "pair")
		require.NoError(t, err)
		assert.Equal(t, want, fill(t, mine, size), "messages of %d bytes", size)
		assert.GreaterOrEqual(t, mine.Backlog().Unread, mine.Backlog().Limit, "the host's socket filled first")
		assert.True(t, theirs.Backlog().HasInput)

		_, err = theirs.Recv(sim.NoWait)
		require.NoError(t, err)
		assert.Equal(t, 1, fill(t, mine, size))
		theirs.Close()
		assert.Zero(t, mine.Backlog().Unread)
	}
}

func TestAServerQueuesElevenDatagramsAndItsClientsMore(t *testing.T) {
	p, _ := process(t)
	server, err := p.ListenDatagram("/ctrl")
	require.NoError(t, err)
	client, err := p.DialDatagram("/ctrl")
	require.NoError(t, err)
	assert.Equal(t, 11, fill(t, client, 4))

	_, from, err := server.RecvFrom(sim.NoWait)
	require.NoError(t, err)
	for range 100 {
		require.NoError(t, server.SendTo([]byte("event"), from, sim.NoWait))
	}
}

func TestTheSendBufferBoundsAMessage(t *testing.T) {
	p, _ := process(t)
	mine, _, err := p.SocketPair(p, "pair")
	require.NoError(t, err)
	require.NoError(t, mine.SetSendBuffer(8192))
	require.ErrorIs(t, mine.Send(make([]byte, 16384), sim.NoWait), syscall.EMSGSIZE)
	assert.Equal(t, 6, fill(t, mine, 1000))
}

func TestBindingAndDiallingFailAsOnLinux(t *testing.T) {
	p, _ := process(t)
	require.NoError(t, p.Host().Files().Replace("/file", nil))
	server, err := p.ListenDatagram("/ctrl")
	require.NoError(t, err)

	for path, want := range map[string]syscall.Errno{
		"/ctrl": syscall.EADDRINUSE, "/file": syscall.EADDRINUSE,
		"/absent/ctrl": syscall.ENOENT, "/file/ctrl": syscall.ENOTDIR,
	} {
		_, err := p.ListenDatagram(path)
		assert.ErrorIs(t, err, want, path)
	}
	_, err = p.Dial("/ctrl")
	require.ErrorIs(t, err, syscall.EPROTOTYPE)
	require.ErrorIs(t, server.Send(nil, sim.NoWait), syscall.ENOTCONN)

	server.Close()
	_, err = p.DialDatagram("/ctrl")
	assert.ErrorIs(t, err, syscall.ENOENT)
}
