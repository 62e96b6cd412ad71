package connectivitytest

import (
	"errors"
	"fmt"
	"net/netip"
	"strings"
	"time"

	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/service/connectivity/probe"
	"github.com/wifistack/wifistack/sim"
)

// Uplink is what a [Web] does with a probe.
type Uplink int

// The uplinks.
const (
	Online   Uplink = iota
	Portal          // HTTP is redirected to PortalURL, and HTTPS is refused
	NoRoute         // names resolve, and every connection is refused
	Silent          // nothing answers, not even DNS
	HTTPOnly        // HTTPS times out
)

// PortalURL is where a [Portal] sends the phone.
const PortalURL = "http://portal.example/login"

// Latency is how long a [Web] takes over each answer.
const Latency = 10 * time.Millisecond

// Web is a [probe.Prober] with no network behind it. Change its fields at any time.
type Web struct {
	Uplink Uplink
	// Pages are answers by URL, which take the place of the uplink's.
	Pages map[string]probe.Response
	// Requests lists what was fetched, oldest first.
	Requests []probe.Request

	proc *sim.Process
}

// NewWeb returns a web that is online, for the probes of process p.
func NewWeb(p *sim.Process) *Web { return &Web{proc: p, Pages: map[string]probe.Response{}} }

// Resolve implements [probe.Prober].
func (w *Web) Resolve(_ aidl.LinkProperties, host string, timeout time.Duration) ([]netip.Addr, error) {
	if w.Uplink == Silent {
		w.proc.Sleep(timeout)
		return nil, fmt.Errorf("look %s up: %w", host, sim.ErrTimeout)
	}
	w.proc.Sleep(Latency)
	return []netip.Addr{netip.AddrFrom4([4]byte{203, 0, 113, 1})}, nil
}

// Get implements [probe.Prober].
func (w *Web) Get(_ aidl.LinkProperties, request probe.Request) (probe.Response, error) {
	const noContent, found = 204, 302
	w.Requests = append(w.Requests, request)
	w.proc.Sleep(Latency)
	page, special := w.Pages[request.URL]
	secure := strings.HasPrefix(request.URL, "https:")
	switch {
	case special:
		return page, nil
	case w.Uplink == Silent, w.Uplink == HTTPOnly && secure:
		w.proc.Sleep(request.Timeout - Latency)
		return probe.Response{}, sim.ErrTimeout
	case w.Uplink == NoRoute, w.Uplink == Portal && secure:
		return probe.Response{}, errors.New("connection refused")
	case w.Uplink == Portal:
		return probe.Response{Status: found, Location: PortalURL}, nil
	}
	return probe.Response{Status: noContent}, nil
}
