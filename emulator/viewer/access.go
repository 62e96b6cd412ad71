package viewer

import (
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"strconv"
	"strings"
)

// splitAddress reads PORT, :PORT or HOST:PORT. No host means loopback.
func splitAddress(address string) (host, port string, err error) {
	full := address
	if !strings.Contains(full, ":") {
		full = ":" + full
	}
	host, port, err = net.SplitHostPort(full)
	if _, portErr := strconv.ParseUint(port, 10, 16); errors.Join(err, portErr) != nil {
		return "", "", fmt.Errorf("%q is not an address; give a port such as 8080, or HOST:PORT", address)
	}
	if host == "" {
		host = "127.0.0.1"
	}
	return host, port, nil
}

// guard keeps other sites' pages from using a visitor's browser to reach the world.
// named is the host that the server was told to listen on.
func guard(named string, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Cache-Control", "no-store")
		header.Set("Content-Security-Policy", "frame-ancestors 'none'")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("X-Content-Type-Options", "nosniff")
		switch {
		case !isOwnHost(r, named):
			http.Error(w, "this server does not go by that name; use the address that wifistack printed",
				http.StatusForbidden)
		case !isOwnOrigin(r):
			http.Error(w, "requests from other origins are refused", http.StatusForbidden)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// isOwnHost defeats DNS rebinding, where another site points its own name at us.
// The port is not compared, so that it can be forwarded.
func isOwnHost(r *http.Request, named string) bool {
	host, _, err := net.SplitHostPort(r.Host)
	if err != nil {
		host = strings.Trim(r.Host, "[]")
	}
	if strings.EqualFold(host, "localhost") || strings.EqualFold(host, named) {
		return true
	}
	addr, err := netip.ParseAddr(host)
	local, ok := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
	return err == nil && (addr.IsLoopback() || ok && addr == local.AddrPort().Addr().Unmap())
}

// isOwnOrigin lets another site do one thing only: link to the page.
func isOwnOrigin(r *http.Request) bool {
	if origin := r.Header.Get("Origin"); origin != "" && !strings.EqualFold(origin, "http://"+r.Host) {
		return false
	}
	switch r.Header.Get("Sec-Fetch-Site") {
	case "", "none", "same-origin":
		return true
	}
	return r.Method == http.MethodGet && r.URL.Path == "/" && r.Header.Get("Sec-Fetch-Dest") == "document"
}
