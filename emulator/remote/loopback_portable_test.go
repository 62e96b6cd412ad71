//go:build (!linux || portable) && !js

package remote

import (
	"context"
	"encoding/json"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/sim"
)

// advertise listens, and leaves in dir the file that a world on that port would.
func advertise(t *testing.T, dir string) (net.Listener, address) {
	listener, err := net.Listen("tcp4", loopback(0).String())
	require.NoError(t, err)
	t.Cleanup(func() { listener.Close() })
	own := address{Port: uint16(listener.Addr().(*net.TCPAddr).Port), Client: "knock", Server: "enter"}
	text, err := json.Marshal(own)
	require.NoError(t, err)
	require.NoError(t, os.Mkdir(filepath.Join(dir, socketDir), 0o700))
	require.NoError(t, os.WriteFile(filepath.Join(dir, socketDir, addressName), text, 0o600))
	return listener, own
}

// listenAsWorld returns the connections that clients make to a world in dir.
func listenAsWorld(t *testing.T, dir string) net.Listener {
	listener, own := advertise(t, dir)
	return admitting{listener, own}
}

type admitting struct {
	net.Listener
	own address
}

func (l admitting) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	return conn, l.own.admit(conn)
}

// whileServed runs the built-in world, and calls outside with a client of it.
func whileServed(t *testing.T, outside func(Client)) {
	w, err := emulator.Boot(worldfile.Builtin(), emulator.Options{Clock: sim.Real, Dir: t.TempDir()})
	require.NoError(t, err)
	require.NoError(t, Serve(w))
	ctx, done := context.WithCancel(t.Context())
	go func() {
		defer done()
		outside(Client{Dir: w.Dir(), Stdout: io.Discard, Stderr: io.Discard})
	}()
	require.NoError(t, w.Run(ctx))
	require.NoError(t, w.Close())
	assert.NoDirExists(t, filepath.Join(w.Dir(), socketDir))
}

func list(t *testing.T, c Client) string {
	var out strings.Builder
	c.Stdout = &out
	status, err := c.Control(t.Context(), []string{"list"})
	assert.NoError(t, err)
	assert.Equal(t, shell.OK, status)
	return out.String()
}

func TestOnlyAClientWithThePasswordIsServed(t *testing.T) {
	removal, err := json.Marshal(request{Service: controlService, Words: [][]byte{[]byte("remove"), []byte("home")}})
	require.NoError(t, err)
	whileServed(t, func(c Client) {
		world, err := c.readAddress()
		assert.NoError(t, err)
		ask := func(first password) string {
			conn, err := net.Dial("tcp4", loopback(world.Port).String())
			if !assert.NoError(t, err) {
				return ""
			}
			defer conn.Close()
			_, _ = io.WriteString(conn, string(first)+string(removal)+"\n") // the server may hang up
			answer, _ := io.ReadAll(conn)
			return string(answer)
		}
		assert.Empty(t, ask(""))
		assert.Empty(t, ask(world.Server))
		assert.Contains(t, list(t, c), "HomeNet")
		assert.Contains(t, ask(world.Client), `{"status":0}`)
		assert.NotContains(t, list(t, c), "HomeNet")
	})
}

func TestWhatHasTakenACrashedWorldsPortGetsNoRequest(t *testing.T) {
	dir := t.TempDir()
	listener, stale := advertise(t, dir)
	heard := make(chan []byte)
	go func() {
		defer close(heard)
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		defer conn.Close()
		_, _ = io.WriteString(conn, `{"status":0}`+"\n")
		all, _ := io.ReadAll(io.LimitReader(conn, maxRequest))
		heard <- all
	}()
	_, err := Client{Dir: dir}.Shell(t.Context(), "", []string{"cmd", "wifi", "add-network", "A", "wpa2", "a secret"})
	assert.ErrorIs(t, err, ErrNotRunning)
	assert.True(t, strings.HasPrefix(string(stale.Client), string(<-heard)))
}

func TestADamagedAddressIsNoWorld(t *testing.T) {
	dir := t.TempDir()
	advertise(t, dir)
	for _, text := range []string{"", "{", "{}", `{"port":70000}`} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, socketDir, addressName), []byte(text), 0o600))
		_, err := Client{Dir: dir}.Control(t.Context(), []string{"list"})
		assert.ErrorIs(t, err, ErrNotRunning, text)
	}
}

func TestRudeClientsHoldNobodyUp(t *testing.T) {
	whileServed(t, func(c Client) {
		const dump = `{"service":"shell","words":["ZHVtcHN5cw=="]}` + "\n" // whose answer is never read
		for _, text := range []string{"", `{"serv`, dump, strings.Repeat("x", 4*maxRequest)} {
			conn, err := c.dial()
			if !assert.NoError(t, err) {
				return
			}
			t.Cleanup(func() { conn.Close() })
			_, _ = io.WriteString(conn, text)
		}
		assert.Contains(t, list(t, c), "HomeNet")

		var complaint strings.Builder
		c.Stderr = &complaint
		status, err := c.Shell(t.Context(), "", []string{strings.Repeat("x", 16*maxRequest)})
		assert.NoError(t, err)
		assert.Equal(t, shell.Usage, status)
		assert.Contains(t, complaint.String(), "the command line is too long")
	})
}

func TestASenderWaitsForASlowClientAndLosesNothing(t *testing.T) {
	sched, err := sim.New(sim.Config{Clock: sim.Real})
	require.NoError(t, err)
	defer sched.Close()
	dir := t.TempDir()
	p := sched.NewHost("world", filepath.Join(dir, socketDir)).Spawn("remote", 0)
	require.NoError(t, p.Host().Files().MkdirAll("/"))
	const messages, size = 8 * unsentLimit, 16 << 10
	full := make(chan struct{})
	require.NoError(t, listen(p, func(client connection) {
		p.Go("sender", func() {
			defer client.Close()
			sent, message := 0, make([]byte, size)
			for client.Send(message, sim.NoWait) == nil {
				sent++
			}
			close(full)
			for ; sent < messages; sent++ {
				assert.NoError(t, client.Send(message, sim.Forever))
			}
		})
	}))
	ctx, done := context.WithCancel(t.Context())
	go func() {
		defer done()
		conn, err := Client{Dir: dir}.dial()
		if !assert.NoError(t, err) {
			return
		}
		defer conn.Close()
		<-full
		n, err := io.Copy(io.Discard, conn)
		assert.NoError(t, err)
		assert.EqualValues(t, messages*size, n)
	}()
	sched.Run(ctx)
}
