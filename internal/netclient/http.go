package netclient

import (
	"bytes"
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"io"
	"net/http"
	"net/netip"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/wifistack/wifistack/internal/httpmsg"
	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/kernel/inet"
)

const defaultMaxBody = 1 << 20

// Options are the limits of a request. A zero duration is no limit.
type Options struct {
	// Addrs, if set, are the server's addresses, so that there is no lookup. They are tried in turn.
	Addrs []netip.Addr
	// ConnectTimeout limits each TCP handshake, ReadTimeout each silence after it, and Timeout the whole.
	ConnectTimeout, ReadTimeout, Timeout time.Duration
	// MaxBody is how much of the body is read. The default is 1 MiB.
	MaxBody int
	// Insecure accepts any certificate.
	Insecure bool
}

// Do makes one request, and does not follow a redirect. Its error is an [*Error].
func (c Client) Do(request *http.Request, options Options) (*Response, error) {
	at := &Error{Host: request.URL.Hostname()}
	response, err := c.begin(options.Timeout).do(request, options, at)
	if err != nil {
		at.Err = err
		if at.Stage != Resolving { // the resolver has said why
			c.Process.Trace(&traceFailed, "%v", at)
		}
		return nil, at
	}
	return response, nil
}

// do keeps in at how far it has got.
func (c call) do(request *http.Request, options Options, at *Error) (*Response, error) {
	var err error
	at.Port, err = portOf(request.URL)
	if err != nil {
		return nil, err
	}
	addrs := options.Addrs
	if len(addrs) == 0 {
		addrs, err = c.lookup(at.Host)
	}
	if err != nil {
		return nil, err
	}

	at.Stage = Connecting
	socket, peer, err := c.dialAny(addrs, at.Port, options)
	if err != nil {
		return nil, err
	}
	defer socket.Close()

	var stream io.ReadWriter = socket
	if request.URL.Scheme == "https" {
		at.Stage = Securing
		stream, err = c.secure(socket, at.Host, options)
	}
	if err != nil {
		return nil, err
	}

	at.Stage = Exchanging
	sent, err := c.send(stream, request)
	if err != nil {
		return nil, err
	}
	response, err := readResponse(stream, request, cmp.Or(options.MaxBody, defaultMaxBody))
	if response == nil {
		return nil, err
	}
	response.Peer, response.Sent = peer, sent
	c.Process.TraceWire(&traceResponse, httpmsg.Wire(response.Received), "%s", httpmsg.Outcome(response.Head))
	if err != nil {
		at.Partial = response
		return nil, err
	}
	return response, nil
}

func portOf(u *url.URL) (inet.Port, error) {
	usual := "80"
	switch u.Scheme {
	case "http":
	case "https":
		usual = "443"
	default:
		return 0, fmt.Errorf("%w: the scheme must be http or https", ErrUnsupported)
	}
	port, err := strconv.ParseUint(cmp.Or(u.Port(), usual), 10, 16)
	if err != nil || port == 0 {
		return 0, fmt.Errorf("%w: the port must be 1 to 65535", ErrUnsupported)
	}
	return inet.Port(port), nil
}

func (c call) dialAny(
	addrs []netip.Addr, port inet.Port, options Options,
) (socket *conn, peer netip.AddrPort, err error) {
	for _, addr := range addrs {
		peer = netip.AddrPortFrom(addr, uint16(port))
		socket, err = c.dial(peer, options)
		if err == nil {
			break
		}
	}
	return socket, peer, err
}

func (c call) secure(socket *conn, host string, options Options) (*tls.Conn, error) {
	// Without a pool, crypto/tls would trust the real machine's roots.
	config := &tls.Config{
		ServerName: host, RootCAs: x509.NewCertPool(), InsecureSkipVerify: options.Insecure,
		NextProtos: []string{"http/1.1"},
		// These are for TLS 1.2. With ChaCha20 among them, their order would depend on the host's processor.
		CipherSuites: []uint16{
			tls.TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256, tls.TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256,
			tls.TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384, tls.TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384,
		},
	}
	if c.Roots != nil {
		config.RootCAs = cmp.Or(c.Roots(), config.RootCAs)
	}
	secured := tls.Client(socket, pki.Configure(config, c.Process.Entropy(), c.Process.Scheduler().Wall))
	err := secured.Handshake()
	if err != nil {
		return nil, err
	}
	c.Process.Trace(&traceHandshake, "%s with %s", tls.VersionName(secured.ConnectionState().Version), host)
	return secured, nil
}

// send writes the request in one piece, so that a short one is one segment. It returns its head.
func (c call) send(stream io.Writer, request *http.Request) ([]byte, error) {
	request = request.Clone(request.Context())
	request.Close = request.Header.Get("Connection") == ""
	// A server's redirect may hold a space, which would end the request's target early.
	request.URL.RawQuery = strings.ReplaceAll(request.URL.RawQuery, " ", "+")
	if request.Body != nil && request.Body != http.NoBody {
		// Given a body of unknown length, net/http would probe it from a goroutine.
		body, err := io.ReadAll(request.Body)
		if err != nil {
			return nil, err
		}
		request.Body, request.ContentLength = http.NoBody, int64(len(body))
		if len(body) > 0 {
			request.Body = io.NopCloser(bytes.NewReader(body))
		}
	}
	var message bytes.Buffer
	err := request.Write(&message)
	if err != nil {
		return nil, err
	}
	wire := httpmsg.Wire(message.Bytes())
	c.Process.TraceWire(&traceRequest, wire, "%s %s", cmp.Or(request.Method, http.MethodGet), httpmsg.URL(request.URL))
	_, err = stream.Write(message.Bytes())
	return wire.Bytes, err
}
