package netclient_test

import (
	"bufio"
	"crypto/tls"
	"encoding/binary"
	"errors"
	"io"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/miekg/dns"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/httpmsg"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/netclient"
	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/netdev/netdevtest"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
)

var serverAddr = netip.MustParseAddr("10.0.0.2")

// rig is a client, and a host on its hub that says what a test tells it to.
type rig struct {
	testing.TB
	netclient.Client
	server  *inet.Interface
	queries int
}

func newRig(tb testing.TB) *rig {
	host, hub := simtest.NewHost(tb), &netdevtest.Hub{}
	plug := func(addr netip.Addr) *inet.Interface {
		var ns netdev.Namespace
		hub.Plug(tb, host.Kernel(), &ns)
		iface, err := inet.New(host.Kernel(), &ns).Interface("wlan0")
		require.NoError(tb, err)
		iface.SetAddr(netip.PrefixFrom(addr, 24), netip.Addr{})
		return iface
	}
	return &rig{TB: tb, server: plug(serverAddr), Client: netclient.Client{
		Process: host.Spawn("app", 0), Interface: plug(serverAddr.Prev()), DNS: []netip.Addr{serverAddr},
	}}
}

func (r *rig) serveUDP(answer func(query []byte) []byte) {
	var socket *inet.Binding
	socket, err := r.server.ListenUDP(r.Process, 53, func(d inet.Datagram) {
		r.queries++
		assert.NoError(r, socket.Reply(d, answer(d.Payload)))
	})
	require.NoError(r, err)
}

func (r *rig) serveTCP(port inet.Port, serve func(net.Conn)) {
	listener, err := r.server.ListenTCP(r.Process, port)
	require.NoError(r, err)
	r.Process.Go("server", func() {
		for {
			conn, _ := listener.Accept(sim.Forever)
			serve(conn)
			_ = conn.Close()
		}
	})
}

// answering makes a DNS server that starts from a plain reply.
func (r *rig) answering(change func(*dns.Msg), records ...string) func([]byte) []byte {
	return func(payload []byte) []byte {
		var query dns.Msg
		require.NoError(r, query.Unpack(payload))
		reply := new(dns.Msg).SetReply(&query)
		for _, text := range records {
			record, err := dns.NewRR(text)
			require.NoError(r, err)
			reply.Answer = append(reply.Answer, record)
		}
		change(reply)
		payload, err := reply.Pack()
		require.NoError(r, err)
		return payload
	}
}

func saying(response string) func(net.Conn) {
	return func(conn net.Conn) {
		_, _ = http.ReadRequest(bufio.NewReader(conn))
		_, _ = io.WriteString(conn, response)
	}
}

func (r *rig) get(url string, options netclient.Options) (*netclient.Response, error) {
	request, err := http.NewRequest(http.MethodGet, url, nil)
	require.NoError(r, err)
	return r.Do(request, options)
}

func stage(err error) netclient.Stage {
	failure, _ := errors.AsType[*netclient.Error](err)
	return failure.Stage
}

func TestALookupFollowsAliasesAndNothingElse(t *testing.T) {
	r := newRig(t)
	r.serveUDP(r.answering(func(*dns.Msg) {},
		"other.example. A 192.0.2.9", "A.example. CNAME b.example.", "b.example. A 192.0.2.1"))
	addrs, err := r.Lookup("a.example", 0)
	require.NoError(t, err)
	assert.Equal(t, []netip.Addr{netip.MustParseAddr("192.0.2.1")}, addrs)
}

func TestALookupFailsAsAndroidsDoes(t *testing.T) {
	for name, c := range map[string]struct {
		change  func(*dns.Msg)
		want    error
		queries int
		took    time.Duration
	}{
		"NXDOMAIN":         {func(m *dns.Msg) { m.Rcode = dns.RcodeNameError }, netclient.ErrNoSuchHost, 1, 0},
		"no address":       {func(*dns.Msg) {}, netclient.ErrNoSuchHost, 1, 0},
		"SERVFAIL":         {func(m *dns.Msg) { m.Rcode = dns.RcodeServerFailure }, netclient.ErrServerFailure, 2, 0},
		"another id":       {func(m *dns.Msg) { m.Id++ }, sim.ErrTimeout, 2, 10 * time.Second},
		"another question": {func(m *dns.Msg) { m.Question[0].Name = "b." }, sim.ErrTimeout, 2, 10 * time.Second},
	} {
		r, heard := newRig(t), 0
		r.OnQuery = func(error) { heard++ }
		r.serveUDP(r.answering(c.change))
		_, err := r.Lookup("a.example", 0)
		require.ErrorIs(t, err, c.want, name)
		assert.Equal(t, []int{c.queries, c.queries}, []int{r.queries, heard}, name)
		assert.Equal(t, c.took, r.Process.Now().Truncate(time.Second), name)
	}

	r := newRig(t)
	_, err := r.Lookup("a.example", 0)
	require.ErrorIs(t, err, linux.ECONNREFUSED)
	_, err = r.Lookup("a b", 0)
	require.ErrorIs(t, err, netclient.ErrNoSuchHost)
	r.DNS = nil
	_, err = r.Lookup("a.example", 0)
	require.ErrorIs(t, err, netclient.ErrNoServers)
}

func TestATruncatedAnswerIsFetchedByTCP(t *testing.T) {
	r := newRig(t)
	r.serveUDP(r.answering(func(m *dns.Msg) { m.Truncated = true }))
	r.serveTCP(53, func(conn net.Conn) {
		query := make([]byte, 512)
		n, _ := conn.Read(query)
		reply := r.answering(func(*dns.Msg) {}, "a.example. A 192.0.2.1")(query[2:n])
		_, _ = conn.Write(append(binary.BigEndian.AppendUint16(nil, uint16(len(reply))), reply...))
	})
	addrs, err := r.Lookup("a.example", 0)
	require.NoError(t, err)
	assert.Len(t, addrs, 1)
}

func TestEachKindOfBodyIsReadAndBounded(t *testing.T) {
	for _, c := range []struct{ interim, head, body string }{
		{"", "HTTP/1.1 200 OK\r\nZ: 1\r\nContent-Length: 5\r\n\r\n", "hello"},
		{"", "HTTP/1.0 200 OK\n\n", "hello"},
		{
			"HTTP/1.1 103 Early Hints\r\n\r\n",
			"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n", "5\r\nhello\r\n0\r\n\r\n",
		},
	} {
		r := newRig(t)
		r.serveTCP(80, saying(c.interim+c.head+c.body))
		response, err := r.get("http://10.0.0.2/", netclient.Options{MaxBody: 5})
		require.NoError(t, err)
		assert.Equal(t, []string{c.head, "hello"}, []string{string(response.Received), string(response.Body)})
		assert.False(t, response.Truncated)
		response, err = r.get("http://10.0.0.2/", netclient.Options{MaxBody: 2})
		require.NoError(t, err)
		assert.Equal(t, "he", string(response.Body))
		assert.True(t, response.Truncated)
	}
}

func TestABrokenResponseIsAnError(t *testing.T) {
	for response, want := range map[string]string{
		"": "empty reply", "SSH-2.0\x1b\r\n": "not HTTP", "HTTP/x\r\n": "malformed",
		"HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nshort":        "unexpected EOF",
		"HTTP/1.1 200 OK\r\n" + strings.Repeat("A: b\r\n", 50_000): "too long",
	} {
		r := newRig(t)
		r.serveTCP(80, saying(response))
		_, err := r.get("http://10.0.0.2/", netclient.Options{})
		require.ErrorContains(t, err, want)
		assert.Equal(t, netclient.Exchanging, stage(err))
		assert.NotContains(t, err.Error(), "\x1b")
	}
}

func TestLimitsRunOnTheWorldsClock(t *testing.T) {
	r := newRig(t)
	r.serveUDP(func([]byte) []byte { return nil })
	_, err := r.server.ListenTCP(r.Process, 80) // and never accept
	require.NoError(t, err)
	for url, at := range map[string]netclient.Stage{
		"http://a.example/": netclient.Resolving, "http://10.0.0.3/": netclient.Connecting,
		"https://10.0.0.2:80/": netclient.Securing, "http://10.0.0.2/": netclient.Exchanging,
	} {
		began := r.Process.Now()
		_, err = r.get(url, netclient.Options{Timeout: time.Second})
		require.ErrorIs(t, err, sim.ErrTimeout, url)
		assert.Equal(t, at, stage(err), url)
		assert.Equal(t, time.Second, r.Process.Now()-began, url)
	}
	_, err = r.get("http://10.0.0.2/", netclient.Options{ReadTimeout: time.Minute})
	require.ErrorIs(t, err, sim.ErrTimeout)
	_, err = r.get("ftp://10.0.0.2/", netclient.Options{})
	require.ErrorIs(t, err, netclient.ErrUnsupported)
}

func TestHTTPSChecksTheAuthorityAndTheName(t *testing.T) {
	r, authority := newRig(t), pki.NewAuthority(1, "test")
	credential, err := authority.Server(pki.Valid, "a.example")
	require.NoError(t, err)
	r.serveTCP(443, func(conn net.Conn) {
		config := &tls.Config{Certificates: []tls.Certificate{credential.TLS()}}
		saying("HTTP/1.1 204 No Content\r\n\r\n")(tls.Server(conn, config))
	})
	options := netclient.Options{Addrs: []netip.Addr{serverAddr.Next(), serverAddr}}
	refused := func(url string) {
		_, err := r.get(url, options)
		_, ok := errors.AsType[*tls.CertificateVerificationError](err)
		assert.True(t, ok, "%s: %v", url, err)
	}
	refused("https://a.example/")
	r.Roots = authority.Pool
	refused("https://b.example/")
	response, err := r.get("https://a.example/", options)
	require.NoError(t, err)
	assert.Equal(t, "10.0.0.2:443", response.Peer.String())
	options.Insecure = true
	_, err = r.get("https://b.example/", options)
	require.NoError(t, err)
}

func TestAResponseWhoseBodyIsCutShortIsKept(t *testing.T) {
	r := newRig(t)
	r.serveTCP(80, saying("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\npart"))
	_, err := r.get("http://10.0.0.2/?a b", netclient.Options{})
	require.ErrorIs(t, err, io.ErrUnexpectedEOF)
	var failure *netclient.Error
	require.ErrorAs(t, err, &failure)
	assert.Equal(t, http.StatusOK, failure.Partial.Head.StatusCode)
	assert.Equal(t, "part", string(failure.Partial.Body))
	assert.Contains(t, string(failure.Partial.Sent), "GET /?a+b HTTP/1.1\r\n")
}

func TestCredentialsAreMaskedInTheTrace(t *testing.T) {
	wire := httpmsg.Wire([]byte("GET / HTTP/1.1\r\nAuthorization: Basic c2VjcmV0\r\nHost: a\r\n\r\nbody")).Masked()
	assert.NotContains(t, string(wire.Bytes), "c2VjcmV0")
	assert.True(t, strings.HasSuffix(string(wire.Bytes), "\r\nHost: a\r\n\r\n"))
}

func FuzzServersAnswers(f *testing.F) {
	f.Add([]byte("\x81\x80\x00\x01\x00\x01\x00\x00\x00\x00\x01a\x00\x00\x01\x00\x01"+
		"\xc0\x0c\x00\x01\x00\x01\x00\x00\x00\x01\x00\x04\x0a\x00\x00\x02"),
		"HTTP/1.1 302 Found\r\nLocation: /b\r\n\r\nbody")
	f.Fuzz(func(t *testing.T, answer []byte, response string) {
		r := newRig(t)
		r.serveUDP(func(query []byte) []byte { return append(query[:2:2], answer...) })
		r.serveTCP(80, saying(response))
		got, err := r.get("http://a/", netclient.Options{Timeout: time.Minute, MaxBody: 100})
		assert.LessOrEqual(t, r.Process.Now(), time.Minute)
		if err == nil {
			assert.LessOrEqual(t, len(got.Body), 100)
			assert.Contains(t, response, string(got.Received))
		}
	})
}
