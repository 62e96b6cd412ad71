//go:build !portable

package sim_test

import (
	"bytes"
	"io"
	"net"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
)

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
