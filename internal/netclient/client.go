// Package netclient is what a process needs to use one network: a resolver, and a client for HTTP and HTTPS. Both
// send real packets through kernel/inet, and wait on the world's clock. Nothing here can reach a real network.
//
// The resolver models res_send.cpp in Android's DnsResolver, but runs in the asking process, asks only for IPv4
// addresses and has no cache. The HTTP client makes one HTTP/1.1 request a connection, with net/http's types and
// parsers. net/http's own transport needs goroutines and the wall clock.
package netclient

import (
	"cmp"
	"crypto/x509"
	"errors"
	"fmt"
	"net/netip"
	"time"

	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/sim"
)

// Client is a process's access to one network. Its methods block the calling task.
type Client struct {
	Process   *sim.Process
	Interface *inet.Interface
	DNS       []netip.Addr
	// Roots returns the authorities that HTTPS trusts. Without it, none is trusted.
	Roots func() *x509.CertPool
	// OnQuery, if set, hears of each query that was put to a DNS server: nil if that answered, or else why not.
	OnQuery func(error)
}

// Stage is how far a request got.
type Stage uint8

// The stages, in order.
const (
	Resolving Stage = iota
	Connecting
	Securing
	Exchanging
)

// The causes of an [Error], beside [sim.ErrTimeout], the errnos of sockets and the errors of crypto/tls.
var (
	ErrNoServers     = errors.New("the network has no DNS server")
	ErrNoSuchHost    = errors.New("no such host")
	ErrServerFailure = errors.New("the DNS server failed")
	ErrUnsupported   = errors.New("unsupported URL")
	ErrNotHTTP       = errors.New("the reply is not HTTP")
	ErrEmptyReply    = errors.New("empty reply from server")
)

// Error is the failure of a lookup or a request.
type Error struct {
	Stage Stage
	Host  string
	Port  inet.Port // zero for a lookup alone
	// Partial is the response, if only its body was cut short.
	Partial *Response
	Err     error
}

func (e *Error) Error() string {
	host, cause := printable.String(e.Host), printable.String(e.Err.Error())
	switch e.Stage {
	case Resolving:
		return fmt.Sprintf("cannot resolve %s: %s", host, cause)
	case Connecting:
		return fmt.Sprintf("cannot connect to %s port %d: %s", host, e.Port, cause)
	case Securing:
		return fmt.Sprintf("TLS with %s failed: %s", host, cause)
	default:
		return fmt.Sprintf("HTTP with %s failed: %s", host, cause)
	}
}

func (e *Error) Unwrap() error { return e.Err }

// call is one lookup or request, with its limit.
type call struct {
	Client
	deadline time.Duration // on the process's clock
}

func (c Client) begin(timeout time.Duration) call {
	begun := call{Client: c, deadline: sim.Forever}
	if now := c.Process.Now(); timeout > 0 && timeout < sim.Forever-now {
		begun.deadline = now + timeout
	}
	return begun
}

// within returns how long a step may take: limit, where zero is none, or what the call has left.
func (c call) within(limit time.Duration) time.Duration {
	left := sim.Forever
	if c.deadline != sim.Forever {
		left = max(c.deadline-c.Process.Now(), 0)
	}
	return min(cmp.Or(limit, sim.Forever), left)
}

// over returns why the call may not go on, or nil.
func (c call) over() error {
	if c.within(0) == 0 {
		return sim.ErrTimeout
	}
	return nil
}
