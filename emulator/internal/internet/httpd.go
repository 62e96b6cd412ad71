package internet

import (
	"bufio"
	"bytes"
	"crypto/tls"
	"errors"
	"io"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"time"

	"github.com/wifistack/wifistack/internal/dnsmsg"
	"github.com/wifistack/wifistack/internal/httpmsg"
	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/sim"
)

const (
	httpPort  = 80
	httpsPort = 443

	// patience is how long a client has for a request, or to close.
	patience         = 30 * time.Second
	largestRequest   = 1 << 20
	mostCertificates = 256
)

// readSize is room for a usual request. A longer one takes several reads.
const readSize = 512

func (s *Site) accept(listener *inet.Listener) {
	for {
		conn, err := listener.Accept(sim.Forever)
		if err != nil {
			return
		}
		s.proc.Go("httpd", func() { s.serve(conn) })
	}
}

// corked holds writes back until the next read or flush, so that TLS records that belong together share a segment.
type corked struct {
	*inet.Conn
	held bytes.Buffer
}

func (c *corked) Write(b []byte) (int, error) { return c.held.Write(b) }

func (c *corked) Read(b []byte) (int, error) {
	c.flush()
	return c.Conn.Read(b)
}

func (c *corked) flush() {
	_, _ = c.held.WriteTo(c.Conn) // the next read fails too
}

func addrPort(addr net.Addr) netip.AddrPort { return addr.(*net.TCPAddr).AddrPort() }

func (s *Site) serve(conn *inet.Conn) {
	defer conn.Close()
	socket := &corked{Conn: conn}
	if addrPort(conn.LocalAddr()).Port() == httpsPort {
		config := &tls.Config{
			GetCertificate: s.certificate, SessionTicketsDisabled: true, NextProtos: []string{"http/1.1"},
		}
		secured := tls.Server(socket, pki.Configure(config, s.proc.Entropy(), s.proc.Scheduler().Wall))
		s.converse(secured, "https")
		_ = secured.CloseWrite() // the handshake may have failed
	} else {
		s.converse(socket, "http")
	}
	// To close with data unread would reset the client, so the server waits for it to close too.
	s.allowTime(conn)
	socket.flush()
	_ = conn.CloseWrite()
	_, _ = bufio.NewReaderSize(conn, readSize).Discard(largestRequest)
}

func (s *Site) allowTime(conn net.Conn) {
	_ = conn.SetDeadline(s.proc.Scheduler().Wall().Add(patience)) // it cannot fail
}

// certificate is issued for whichever name the client wants.
func (s *Site) certificate(hello *tls.ClientHelloInfo) (*tls.Certificate, error) {
	name := strings.ToLower(hello.ServerName)
	if !dnsmsg.IsHostName(name) {
		name = "unnamed.example"
	}
	if s.certified[name] == nil {
		credential, err := s.Authority().Server(pki.Valid, name)
		if err != nil {
			return nil, err
		}
		if len(s.certified) >= mostCertificates {
			clear(s.certified)
		}
		s.certified[name] = new(credential.TLS())
	}
	return s.certified[name], nil
}

// converse answers requests until one is the last.
func (s *Site) converse(conn net.Conn, scheme string) {
	limited := &io.LimitedReader{R: conn}
	reader := bufio.NewReaderSize(limited, readSize)
	for {
		limited.N = largestRequest
		s.allowTime(conn)
		_, err := reader.Peek(1)
		if err != nil {
			return
		}
		request, err := readRequest(reader)
		if err != nil {
			s.reject(conn, err, limited.N == 0)
			return
		}
		request.URL.Scheme, request.URL.Host = scheme, request.Host
		response := s.route(request, addrPort(conn.RemoteAddr()).Addr(), addrPort(conn.LocalAddr()).Addr())
		response.Request, response.Close = request, request.Close || !request.ProtoAtLeast(1, 1)
		s.respond(conn, response, request.Method+" "+httpmsg.URL(request.URL))
		if response.Close {
			return
		}
	}
}

// readRequest drops the body, as no page here depends on one.
func readRequest(reader *bufio.Reader) (*http.Request, error) {
	request, err := http.ReadRequest(reader)
	if err != nil {
		return nil, err
	}
	_, err = io.Copy(io.Discard, request.Body)
	return request, err
}

func (s *Site) reject(conn net.Conn, err error, tooLarge bool) {
	status := http.StatusBadRequest
	switch {
	case tooLarge:
		status = http.StatusRequestEntityTooLarge
	case errors.Is(err, sim.ErrTimeout):
		status = http.StatusRequestTimeout
	}
	response := errorPage(status)
	response.Close = true
	s.respond(conn, response, "a broken request")
}

func (s *Site) respond(conn net.Conn, response *http.Response, asked string) {
	response.Header.Set("Date", s.proc.Scheduler().Wall().UTC().Format(http.TimeFormat))
	var message bytes.Buffer
	_ = response.Write(&message) // a buffer takes everything
	s.proc.TraceWire(&traceRespond, httpmsg.Wire(message.Bytes()), "%d for %s", response.StatusCode, asked)
	_, _ = conn.Write(message.Bytes()) // the next read fails too
}
