package sim_test

import (
	"bytes"
	"io"
	"os"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/sim"
)

func TestFullSocketParksTheWriterAndLosesNothing(t *testing.T) {
	p, _ := process(t)
	dir := "/" + strings.Repeat("long", 40)
	require.NoError(t, os.Mkdir(p.Host().Path(dir), 0o700))
	server, err := p.ListenDatagram(dir + "/ctrl")
	require.NoError(t, err)
	client, err := p.DialDatagram(dir + "/ctrl")
	require.NoError(t, err)

	const count = 2000
	p.Go("writer", func() {
		for i := range count {
			assert.NoError(t, client.Send([]byte(strconv.Itoa(i)), sim.Forever))
		}
	})
	var from sim.Addr
	for i := range count {
		var message []byte
		message, from, err = server.RecvFrom(time.Second)
		require.NoError(t, err)
		require.Equal(t, strconv.Itoa(i), string(message))
	}
	require.NoError(t, server.SendTo([]byte("OK"), from, sim.NoWait))
	reply, err := client.Recv(sim.NoWait)
	require.NoError(t, err)
	assert.Equal(t, "OK", string(reply))

	server.Close()
	require.ErrorIs(t, client.Send(nil, sim.NoWait), syscall.ECONNREFUSED)
	assert.NoFileExists(t, p.Host().Path(dir+"/ctrl"))
}

func TestPeerSeesQueuedMessagesAndThenTheDeath(t *testing.T) {
	p, _ := process(t)
	other := p.Host().Spawn("other", 0)
	mine, theirs, err := p.SocketPair(other, "pair")
	require.NoError(t, err)
	require.NoError(t, mine.Send([]byte("never read"), sim.NoWait))
	require.NoError(t, theirs.Send([]byte("last words"), sim.NoWait))
	other.Kill()

	message, err := mine.Recv(sim.Forever)
	require.NoError(t, err)
	assert.Equal(t, "last words", string(message))
	_, err = mine.Recv(sim.Forever)
	require.ErrorIs(t, err, io.EOF)
	require.ErrorIs(t, mine.Send([]byte("x"), sim.Forever), syscall.EPIPE)
}

func TestStreamCarriesMoreThanItsBuffer(t *testing.T) {
	p, _ := process(t)
	listener, err := p.Listen("/stream")
	require.NoError(t, err)
	sent := bytes.Repeat([]byte("0123456789"), 200_000)
	p.Go("client", func() {
		conn, err := p.Dial("/stream")
		if assert.NoError(t, err) {
			assert.NoError(t, conn.Send(sent, sim.Forever))
			conn.Close()
		}
	})
	conn, err := listener.Accept(time.Second)
	require.NoError(t, err)
	var got []byte
	for err == nil {
		var part []byte
		part, err = conn.Recv(time.Second)
		got = append(got, part...)
	}
	require.ErrorIs(t, err, io.EOF)
	assert.True(t, bytes.Equal(sent, got))
}

func TestEmptyMessageDoesNotShiftLaterOnes(t *testing.T) {
	p, _ := process(t)
	mine, theirs, err := p.SocketPair(p, "pair")
	require.NoError(t, err)
	sent := []string{"", "one", "", "", "two"}
	for _, message := range sent {
		require.NoError(t, mine.Send([]byte(message), sim.NoWait))
	}
	for _, want := range sent {
		got, err := theirs.Recv(sim.NoWait)
		require.NoError(t, err)
		assert.Equal(t, want, string(got))
	}
}
