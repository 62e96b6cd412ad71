// Package probe is what NetworkMonitor needs of the phone's resolver and HTTP client.
//
// It models the uses of DnsResolver and HttpURLConnection in NetworkMonitor.java of packages/modules/NetworkStack.
package probe

import (
	"net/netip"
	"time"

	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
)

// Prober sends real packets over a link. Its methods wait, and several tasks may be in them at once.
type Prober interface {
	// Resolve asks the link's name servers. If they are silent, the error is a sim.ErrTimeout.
	Resolve(link aidl.LinkProperties, host string, timeout time.Duration) ([]netip.Addr, error)
	// Get makes one request, and follows no redirect.
	Get(link aidl.LinkProperties, request Request) (Response, error)
}

// Request is an HTTP or HTTPS GET.
type Request struct {
	URL string
	// Addresses are those of the URL's host.
	Addresses []netip.Addr
	// UserAgent and Accept are headers. The second may be empty.
	UserAgent, Accept string
	// Timeout limits the wait for a connection, and each silence after that.
	Timeout time.Duration
}

// Response is a server's answer, with the headers that matter.
type Response struct {
	Status                int
	Location, ContentType string
	Body                  []byte
}
