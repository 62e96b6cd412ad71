package monitor

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"net/url"
	"time"

	"github.com/wifistack/wifistack/service/connectivity/probe"
	"github.com/wifistack/wifistack/sim/trace"
)

const (
	dnsTimeout    = 12500 * time.Millisecond
	socketTimeout = 10 * time.Second
	// userAgent is a browser's, as some portals treat nothing else to their page.
	userAgent = "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) " +
		"Chrome/60.0.3112.32 Safari/537.36"
	// shortestPage is the least that a portal's page can be. Some proxies turn a 204 into a 200 with next to nothing.
	shortestPage = 5
)

const (
	statusOK         = 200
	statusNoContent  = 204
	statusRedirects  = 300
	statusBadRequest = 400
)

// kind names a probe in the log: ValidationProbeEvent.
type kind string

const (
	probeHTTP     kind = "PROBE_HTTP"
	probeHTTPS    kind = "PROBE_HTTPS"
	probeFallback kind = "PROBE_FALLBACK"
)

var errAbandoned = errors.New("the round is over")

// note is silent once nobody waits for the round.
func (r *round) note(point *trace.Point, format string, args ...any) {
	if !r.abandoned {
		r.m.note(point, format, args...)
	}
}

func (r *round) millisSince(start time.Duration) int64 {
	return (r.m.proc.Now() - start).Milliseconds()
}

// resolve is sendDnsProbe. It is timed apart from the request, so that the log shows which of the two is at fault.
func (r *round) resolve(host string) ([]netip.Addr, error) {
	if literal, err := netip.ParseAddr(host); err == nil {
		return []netip.Addr{literal}, nil
	}
	start := r.m.proc.Now()
	addresses, err := r.m.Prober.Resolve(r.link, host, dnsTimeout)
	if err != nil {
		r.note(traceDNS, "PROBE_DNS %s %dms FAIL %v", host, r.millisSince(start), err)
		return nil, fmt.Errorf("UnknownHostException: Unable to resolve host %q", host)
	}
	r.note(traceDNS, "PROBE_DNS %s %dms OK %v", host, r.millisSince(start), addresses)
	return addresses, nil
}

// get looks the URL's host up and fetches it. took is the time of the second part.
func (r *round) get(target *url.URL, accept string) (response probe.Response, took int64, err error) {
	if r.abandoned {
		return response, 0, errAbandoned
	}
	addresses, err := r.resolve(target.Hostname())
	if err != nil || r.abandoned {
		return response, 0, cmp.Or(err, errAbandoned)
	}
	start := r.m.proc.Now()
	response, err = r.m.Prober.Get(r.link, probe.Request{
		URL: target.String(), Addresses: addresses, UserAgent: userAgent, Accept: accept, Timeout: socketTimeout,
	})
	return response, r.millisSince(start), err
}

// probe is sendDnsAndHttpProbes. The real server answers 204, so any page or redirect is somebody else's.
func (r *round) probe(k kind, address string) outcome {
	target, _ := url.Parse(address) // one of our constants
	response, took, err := r.get(target, "")
	if err != nil {
		r.note(traceProbe, "%s %s Probe failed with exception %v", k, address, err)
		return outcome{}
	}
	line := fmt.Sprintf("%s %s time=%dms ret=%d", k, address, took, response.Status)
	if response.Location != "" {
		line += " Location=" + response.Location
	}
	r.note(traceProbe, "%s", line)
	switch {
	case response.Status == statusNoContent:
		return outcome{verdict: success}
	case response.Status == statusOK && len(response.Body) < shortestPage:
		r.note(traceProbe, "%s %s 200 response with Content-length <= 4 interpreted as failed response.", k, address)
	case response.Status >= statusOK && response.Status < statusBadRequest:
		return outcome{verdict: portal, redirect: portalPage(target, response.Location)}
	}
	return outcome{}
}

// portalPage returns where a redirect leads. Without one that a browser could open, the probe's own URL shows the page.
func portalPage(probed *url.URL, location string) string {
	page, err := probed.Parse(location)
	if err != nil || page.Scheme != "http" && page.Scheme != "https" {
		return probed.String()
	}
	return page.String()
}
