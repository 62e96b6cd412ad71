package internet_test

import (
	"bufio"
	"io"
	"net/http"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/miekg/dns"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/internal/internet"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
)

// router is a host on a line, which asks for itself.
type router struct {
	testing.TB
	proc  *sim.Process
	iface *inet.Interface
}

func newRouter(tb testing.TB, uplink worldfile.Uplink) router {
	host := simtest.NewHost(tb)
	site, err := internet.Start(host, internet.Config{
		Network: "Hotel", Authority: func() *pki.Authority { return pki.NewAuthority(1, "test") },
		Locate: func(netip.Addr) (dot11.MAC, *internet.Line) { return dot11.MAC{}, nil },
	})
	require.NoError(tb, err)
	var ns netdev.Namespace
	line, err := site.Connect(&ns, inet.New(host.Kernel(), &ns), func() internet.Policy {
		return internet.Policy{Uplink: uplink, API: true}
	})
	require.NoError(tb, err)
	return router{tb, host.Spawn("client", 0), line.Interface()}
}

// say sends bytes to a port, and returns the statuses of the responses that come before the server closes.
func (r router) say(to, text string) (statuses []int) {
	conn, err := r.iface.DialTCP(r.proc, netip.MustParseAddrPort(to))
	require.NoError(r, err)
	defer conn.Close()
	_, _ = io.WriteString(conn, text)
	for reader := bufio.NewReader(conn); ; {
		response, err := http.ReadResponse(reader, nil)
		if err != nil {
			return statuses
		}
		_, _ = io.Copy(io.Discard, response.Body)
		statuses = append(statuses, response.StatusCode)
	}
}

func (r router) ask(query []byte) (reply *dns.Msg) {
	socket, err := r.iface.ListenUDP(r.proc, 0, func(d inet.Datagram) {
		reply = new(dns.Msg)
		assert.NoError(r, reply.Unpack(d.Payload))
	})
	require.NoError(r, err)
	defer socket.Close()
	require.NoError(r, socket.SendTo(query, netip.MustParseAddrPort("1.1.1.1:53")))
	r.proc.Sleep(time.Second)
	return reply
}

func (r router) requireIdle() {
	r.proc.Sleep(5 * time.Minute)
	host := r.proc.Host()
	require.Equal(r, sim.Holdings{Tasks: []string{"accept", "accept"}}, host.Process("internet").Holdings())
	require.Zero(r, host.Kernel().Holdings().Timers)
}

func TestTheWebServerCopesWithAnyClient(t *testing.T) {
	const get, anyHost, portal = "GET /gen_204 HTTP/1.1\r\nHost: a\r\n\r\n", "192.0.2.1:80", "203.0.113.1:80"
	r := newRouter(t, worldfile.UplinkOnline)
	assert.Equal(t, []int{204, 204}, r.say(anyHost, get+get))
	assert.Equal(t, []int{200}, r.say(anyHost, "GET / HTTP/1.0\r\n\r\n"+get))
	assert.Equal(t, []int{400}, r.say(anyHost, "hello\r\n\r\n"))
	assert.Equal(t, []int{408}, r.say(anyHost, "GET / HTTP/1.1\r\n"))
	assert.Equal(t, []int{413}, r.say(anyHost, "GET /"+strings.Repeat("a", 1<<20)))
	assert.Equal(t, []int{405}, r.say(portal, "PUT /login HTTP/1.0\r\n\r\n"))
	assert.Empty(t, r.say("192.0.2.1:443", get))
	assert.Empty(t, r.say(anyHost, ""))
	r.requireIdle()
}

func TestTheResolverKnowsPublicNamesOnly(t *testing.T) {
	r := newRouter(t, worldfile.UplinkPortal)
	for _, c := range []struct {
		name           string
		kind           uint16
		rcode, records int
	}{
		{"Example.COM.", dns.TypeA, dns.RcodeSuccess, 1}, {"example.com.", dns.TypeAAAA, dns.RcodeSuccess, 0},
		{"a.INVALID.", dns.TypeA, dns.RcodeNameError, 0}, {"printer.", dns.TypeA, dns.RcodeNameError, 0},
		{"1.2.0.192.in-addr.arpa.", dns.TypePTR, dns.RcodeNameError, 0}, {".", dns.TypeNS, dns.RcodeNameError, 0},
	} {
		query, err := new(dns.Msg).SetQuestion(c.name, c.kind).Pack()
		require.NoError(t, err)
		reply := r.ask(query)
		assert.Equal(t, c.rcode, reply.Rcode, c.name)
		assert.Len(t, reply.Answer, c.records, c.name)
	}
}

func FuzzRequests(f *testing.F) {
	f.Add("POST /login?url=x HTTP/1.1\r\nHost: a\r\nContent-Length: 1\r\n\r\na")
	f.Add("CONNECT a:1 HTTP/1.1\r\n\r\nOPTIONS * HTTP/1.1\r\nHost: %\r\n\r\n")
	f.Add("\x00\x01\x01\x00\x00\x01\x00\x00\x00\x00\x00\x00\x01a\x01b\x00\x00\x01\x00\x01")
	f.Fuzz(func(t *testing.T, text string) {
		r := newRouter(t, worldfile.UplinkPortal)
		r.ask([]byte(text))
		for _, to := range []string{"192.0.2.1:80", "203.0.113.1:80", "203.0.113.1:443"} {
			r.say(to, text)
		}
		r.requireIdle()
	})
}
