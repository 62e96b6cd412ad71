package sim_test

import (
	"bytes"
	"io"
	"net"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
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
	require.ErrorIs(t, client.Send(nil, sim.NoWait), unix.ECONNREFUSED)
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
	require.ErrorIs(t, mine.Send([]byte("x"), sim.Forever), unix.EPIPE)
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

func TestBindReplacesOnlyAnAbandonedSocket(t *testing.T) {
	p, _ := process(t)
	outside, err := net.ListenPacket("unixgram", p.Host().Path("/ctrl"))
	require.NoError(t, err)
	_, err = p.ListenDatagram("/ctrl")
	require.ErrorIs(t, err, unix.EADDRINUSE)

	require.NoError(t, outside.Close())
	_, err = p.ListenDatagram("/ctrl")
	require.NoError(t, err)

	require.NoError(t, os.WriteFile(p.Host().Path("/file"), []byte("keep"), 0o600))
	_, err = p.ListenDatagram("/file")
	require.ErrorIs(t, err, unix.EADDRINUSE)
}

func TestOutsideProgramIsServedOnTheRealClock(t *testing.T) {
	host := simtest.NewHostWith(t, sim.Config{Clock: sim.Real})
	p := host.Spawn("echo", 0)
	listener, err := p.Listen("/echo")
	require.NoError(t, err)
	answer := make(chan string, 1)
	go func() {
		defer close(answer)
		if conn, err := net.Dial("unix", host.Path("/echo")); assert.NoError(t, err) {
			defer conn.Close()
			_, _ = conn.Write([]byte("x"))
			all, _ := io.ReadAll(conn)
			answer <- string(all)
		}
	}()

	conn, err := listener.Accept(time.Minute)
	require.NoError(t, err)
	loop := p.NewLoop()
	loop.Watch(conn, func() {
		if message, err := conn.Recv(sim.NoWait); err == nil {
			assert.NoError(t, conn.Send(bytes.Repeat(message, 1<<20), time.Minute))
			conn.Close()
			loop.Quit()
		}
	})
	loop.Run()
	assert.Len(t, <-answer, 1<<20)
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

func TestFloodFromOutsideLeavesRoomForTimersAndLosesNothing(t *testing.T) {
	host := simtest.NewHostWith(t, sim.Config{Clock: sim.Real})
	p := host.Spawn("echo", 0)
	fds, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_SEQPACKET|unix.SOCK_CLOEXEC, 0)
	require.NoError(t, err)
	defer unix.Close(fds[1])
	socket, err := p.Adopt(fds[0], "flooded")
	require.NoError(t, err)

	// Each message that is read is replaced, so the socket never runs empty until the timer has fired.
	const backlog = 100
	sent, received, flooding := 0, 0, true
	send := func() {
		_, err := unix.Write(fds[1], []byte("x"))
		require.NoError(t, err)
		sent++
	}
	for range backlog {
		send()
	}
	p.AfterFunc(time.Millisecond, func() { flooding = false })
	for received < sent {
		_, err := socket.Recv(time.Minute)
		require.NoError(t, err)
		received++
		if flooding {
			send()
		}
	}
	assert.False(t, flooding)
}
