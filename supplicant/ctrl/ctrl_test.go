package ctrl_test

import (
	"net"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"
	"pgregory.net/rapid"

	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
	"github.com/wifistack/wifistack/sim/trace"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const path = "/sockets/wlan0"

// rig is a server that echoes commands, but for a few.
type rig struct {
	t      *testing.T
	host   *sim.Host
	daemon *sim.Process
	server *ctrl.Server
}

func serve(t *testing.T, global bool) *rig {
	r := &rig{t: t, host: simtest.NewHost(t)}
	r.daemon = r.host.Spawn("daemon", 0)
	loop := r.daemon.NewLoop()
	var err error
	r.server, err = ctrl.Listen(r.daemon, loop, ctrl.ServerConfig{Path: path, Global: global, Handle: func(command string) string {
		switch command {
		case "SLOW":
			r.daemon.Sleep(ctrl.RequestTimeout + time.Second)
		case "NOISY":
			r.server.Event(nil, ctrl.Info, "wlan0", "early")
		}
		return command
	}})
	require.NoError(t, err)
	r.daemon.Go("main", loop.Run)
	return r
}

func (r *rig) client() *ctrl.Client {
	point := &trace.Point{Layer: trace.HAL, Name: "request"}
	c, err := ctrl.Open(r.host.Spawn("client", 0), path, func(string) *trace.Point { return point })
	require.NoError(r.t, err)
	return c
}

func (r *rig) monitor() *ctrl.Client {
	c := r.client()
	require.NoError(r.t, c.Attach())
	return c
}

func (r *rig) ask(c *ctrl.Client, command string) string {
	r.t.Helper()
	reply, err := c.Request(command)
	require.NoError(r.t, err)
	return reply
}

func events(c *ctrl.Client) (all []string) {
	for {
		event, err := c.Recv(2 * time.Second)
		if err != nil {
			return all
		}
		all = append(all, event)
	}
}

func TestSizeLimits(t *testing.T) {
	r := serve(t, false)
	c := r.client()
	assert.Empty(t, r.ask(c, "\x00hidden"))
	assert.Len(t, r.ask(c, strings.Repeat("x", ctrl.MaxCommand)), ctrl.MaxReply-1)
	assert.Equal(t, ctrl.Fail, r.ask(c, strings.Repeat("x", ctrl.MaxCommand+1)))
	assert.Equal(t, ctrl.Fail, r.ask(c, strings.Repeat("x", 100<<10)))
	assert.Equal(t, "PING", r.ask(c, "PING"))
}

func TestMonitorsGetEventsAtTheirLevel(t *testing.T) {
	r := serve(t, false)
	plain, verbose, stranger := r.monitor(), r.monitor(), r.client()
	require.NoError(t, plain.Attach())
	assert.Equal(t, ctrl.OK, r.ask(verbose, "LEVEL 2"))
	assert.Equal(t, ctrl.Fail, r.ask(verbose, "LEVEL x"))
	assert.Equal(t, ctrl.Fail, r.ask(stranger, "LEVEL 2"))
	assert.Error(t, stranger.Detach())
	r.server.Event(nil, ctrl.Debug, "wlan0", "detail")
	r.server.Event(nil, ctrl.Info, "wlan0", "news")
	assert.Equal(t, []string{"<3>news"}, events(plain))
	assert.Equal(t, []string{"<2>detail", "<3>news"}, events(verbose))
	assert.Empty(t, events(stranger))

	require.NoError(t, verbose.Detach())
	assert.False(t, r.server.Monitored(ctrl.Debug))
}

func TestEventBeforeAReplyIsKept(t *testing.T) {
	r := serve(t, true)
	c := r.monitor()
	assert.Equal(t, "NOISY", r.ask(c, "NOISY"))
	assert.Equal(t, []string{"IFNAME=wlan0 <3>early"}, events(c))
}

func TestLateReplyIsNotTakenForTheNext(t *testing.T) {
	r := serve(t, false)
	c := r.monitor()
	_, err := c.Request("SLOW")
	require.ErrorIs(t, err, sim.ErrTimeout)
	assert.Equal(t, "NOISY", r.ask(c, "NOISY"))
	assert.Equal(t, []string{"<3>early"}, events(c))
}

func TestEndOfEitherSide(t *testing.T) {
	r := serve(t, false)
	closed, orphan := r.client(), r.client()
	closed.Close()
	_, err := closed.Request("PING")
	assert.ErrorIs(t, err, net.ErrClosed)
	r.daemon.Kill()
	_, err = orphan.Request("PING")
	assert.ErrorContains(t, err, path)
	assert.NoFileExists(t, r.host.Path(path))
}

func TestSecretsAreMaskedInTraces(t *testing.T) {
	for _, prefix := range []string{"SET_NETWORK 0 psk ", "IFNAME=wlan0 SET_NETWORK 12 sae_password ", "SET wpa_passphrase ", "CTRL-RSP-PASSWORD-0:"} {
		r := serve(t, false)
		r.ask(r.client(), prefix+`"open sesame"`)
		recorded := r.host.Scheduler().Recorder().Events()
		require.Len(t, recorded, 3, "open, the command, and its request")
		assert.Contains(t, recorded[1].Detail, prefix)
		assert.NotContains(t, recorded[1].Detail+string(recorded[1].Wire.Bytes)+recorded[2].Detail, "sesame")
	}
	_, found := ctrl.SecretSpan(`SET_NETWORK 0 ssid "psk "`)
	assert.False(t, found)
}

func TestEscapes(t *testing.T) {
	assert.Equal(t, `a\"\\\e\n\r\t\x00\x7f\xc3\xa9`, ctrl.Escape("a\"\\\x1b\n\r\t\x00\x7fé"))
	assert.Equal(t, "A\x04gA8q", ctrl.Unescape(`\x41\x4g\1018\q\`))
	rapid.Check(t, func(t *rapid.T) {
		raw := string(rapid.SliceOf(rapid.Byte()).Draw(t, "raw"))
		assert.Regexp(t, `^[ -~]*$`, ctrl.Escape(raw))
		assert.Equal(t, raw, ctrl.Unescape(ctrl.Escape(raw)))
	})
}

func FuzzMessage(f *testing.F) {
	for _, seed := range []string{`IFNAME=wlan0 SET_NETWORK 0 psk "x"`, "CTRL-RSP-PIN-1:", `\x4\777\`, "LEVEL 1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, message string) {
		assert.Equal(t, message, ctrl.Unescape(ctrl.Escape(message)))
		assert.LessOrEqual(t, len(ctrl.Unescape(message)), len(message))
		_, rest := ctrl.CutInterface(message)
		assert.True(t, strings.HasSuffix(message, rest))
		if span, found := ctrl.SecretSpan(message); found {
			assert.Positive(t, span.Offset)
			assert.Equal(t, len(message), span.Offset+span.Length)
		}
	})
}
