package shell

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"net/url"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/netclient"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/sim"
)

// The exit codes of curl(1).
const (
	curlBadProtocol      Status = 1
	curlBadURL           Status = 3
	curlNoHost           Status = 6
	curlNoConnection     Status = 7
	curlWeirdReply       Status = 8
	curlPartial          Status = 18
	curlHTTPError        Status = 22
	curlTimeout          Status = 28
	curlTLSFailed        Status = 35
	curlTooManyRedirects Status = 47
	curlEmptyReply       Status = 52
	curlReceiveFailed    Status = 56
	curlUntrusted        Status = 60
	curlTooLarge         Status = 63
)

// curlError is how a transfer ended. The zero value is success.
type curlError struct {
	code    Status
	message string
}

var errBadURL = curlError{curlBadURL, "URL using bad/illegal format or missing URL"}

func curlErrorf(code Status, format string, args ...any) curlError {
	return curlError{code, fmt.Sprintf(format, args...)}
}

// offline is what a request meets on a phone with no network: no resolver for a name, and no route to an address.
func offline(u *url.URL) error {
	if _, err := netip.ParseAddr(u.Hostname()); err != nil {
		return &netclient.Error{Stage: netclient.Resolving, Host: u.Hostname(), Err: netclient.ErrNoServers}
	}
	port, _ := strconv.ParseUint(cmp.Or(u.Port(), map[string]string{"http": "80", "https": "443"}[u.Scheme]), 10, 16)
	return &netclient.Error{
		Stage: netclient.Connecting, Host: u.Hostname(), Port: inet.Port(port), Err: linux.ENETUNREACH,
	}
}

// explain puts the failure of a request in curl's words.
func (t *transfer) explain(err error) curlError {
	at, ok := errors.AsType[*netclient.Error](err)
	if !ok || errors.Is(err, netclient.ErrUnsupported) {
		return errBadURL
	}
	ms := t.elapsed().Milliseconds()
	late := errors.Is(err, sim.ErrTimeout) || errors.Is(err, linux.ETIMEDOUT)
	connecting := fmt.Sprintf("Failed to connect to %s port %d after %d ms", at.Host, at.Port, ms)
	switch _, broken := errors.AsType[linux.Errno](err); {
	case at.Stage == netclient.Resolving && t.maxTime > 0 && t.elapsed() >= t.maxTime:
		return curlErrorf(curlTimeout, "Resolving timed out after %d milliseconds", ms)
	case at.Stage == netclient.Resolving:
		return curlErrorf(curlNoHost, "Could not resolve host: %s", at.Host)
	case at.Stage == netclient.Connecting && late:
		return curlErrorf(curlTimeout, "%s: Timeout was reached", connecting)
	case at.Stage == netclient.Connecting:
		return curlErrorf(curlNoConnection, "%s: Couldn't connect to server", connecting)
	case late && at.Partial != nil:
		return curlErrorf(curlTimeout, "Operation timed out after %d milliseconds with %s received", ms,
			got(at.Partial))
	case late && at.Stage == netclient.Securing:
		return curlErrorf(curlTimeout, "SSL connection timeout")
	case late:
		return curlErrorf(curlTimeout, "Operation timed out after %d milliseconds with 0 bytes received", ms)
	case at.Stage == netclient.Securing:
		return explainTLS(at)
	case errors.Is(err, netclient.ErrEmptyReply):
		return curlErrorf(curlEmptyReply, "Empty reply from server")
	case errors.Is(err, netclient.ErrNotHTTP):
		return curlErrorf(curlBadProtocol, "Received HTTP/0.9 when not allowed")
	case errors.Is(err, linux.ECONNRESET):
		return curlErrorf(curlReceiveFailed, "Recv failure: Connection reset by peer")
	case broken:
		return curlErrorf(curlReceiveFailed, "Recv failure: %v", at.Err)
	case at.Partial != nil:
		return explainBody(at)
	}
	return curlErrorf(curlWeirdReply, "Weird server reply: %v", at.Err)
}

// got says how much of a body has come.
func got(partial *netclient.Response) string {
	if whole := partial.Head.ContentLength; whole >= 0 {
		return fmt.Sprintf("%d out of %d bytes", len(partial.Body), whole)
	}
	return fmt.Sprintf("%d bytes", len(partial.Body))
}

func explainBody(at *netclient.Error) curlError {
	switch missing := at.Partial.Head.ContentLength - int64(len(at.Partial.Body)); {
	case strings.Contains(at.Err.Error(), "chunk length"): // net/http has no value for it
		return curlErrorf(curlReceiveFailed, "Illegal or missing hexadecimal sequence in chunked-encoding")
	case !errors.Is(at.Err, io.ErrUnexpectedEOF):
		return curlErrorf(curlReceiveFailed, "Failure when receiving data from the peer: %v", at.Err)
	case missing > 0:
		return curlErrorf(curlPartial, "transfer closed with %d bytes remaining to read", missing)
	}
	return curlErrorf(curlPartial, "transfer closed with outstanding read data remaining")
}

func explainTLS(at *netclient.Error) curlError {
	const problem = "SSL certificate problem: %v"
	refusal, refused := errors.AsType[*tls.CertificateVerificationError](at.Err)
	if !refused {
		return curlErrorf(curlTLSFailed, "SSL connect error: %v", at.Err)
	}
	_, misnamed := errors.AsType[x509.HostnameError](refusal.Err)
	_, unknown := errors.AsType[x509.UnknownAuthorityError](refusal.Err)
	invalid, isInvalid := errors.AsType[x509.CertificateInvalidError](refusal.Err)
	switch leaf := refusal.UnverifiedCertificates[0]; {
	case misnamed:
		return curlErrorf(curlUntrusted,
			"SSL: no alternative certificate subject name matches target host name '%s'", at.Host)
	case isInvalid && invalid.Reason == x509.Expired:
		return curlErrorf(curlUntrusted, problem, "certificate has expired, or is not yet valid")
	case unknown && string(leaf.RawIssuer) == string(leaf.RawSubject):
		return curlErrorf(curlUntrusted, problem, "self-signed certificate")
	case unknown:
		return curlErrorf(curlUntrusted, problem, "unable to get local issuer certificate")
	}
	return curlErrorf(curlUntrusted, problem, refusal.Err)
}
