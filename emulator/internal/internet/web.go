package internet

import (
	"fmt"
	"html"
	"io"
	"net/http"
	"net/netip"
	"strings"

	"github.com/wifistack/wifistack/internal/printable"
)

// route answers a request that came from one address to another.
func (s *Site) route(request *http.Request, from, to netip.Addr) *http.Response {
	v := s.visitor(from)
	if request.URL.Host == "" {
		request.URL.Host = to.String()
	}
	if to == portalAddr() {
		return s.portal(request, v)
	}
	if why, captive := s.captive(v); captive {
		return s.redirect(request, v, why)
	}
	if response, ok := connectivityCheck(request); ok {
		return response
	}
	return page(http.StatusOK, request.URL.Hostname(), paragraph("This page comes from wifistack's emulated internet."))
}

func newResponse(status int, contentType, body string) *http.Response {
	response := &http.Response{
		StatusCode: status, ProtoMajor: 1, ProtoMinor: 1, Header: http.Header{"Cache-Control": {"no-store"}},
	}
	if body != "" {
		response.Header.Set("Content-Type", contentType)
		response.Body, response.ContentLength = io.NopCloser(strings.NewReader(body)), int64(len(body))
	}
	return response
}

// markup is HTML. Text becomes part of it only through escape.
type markup string

func escape(text string) markup { return markup(html.EscapeString(printable.String(text))) }

func paragraph(text string) markup { return "<p>" + escape(text) + "</p>\n" }

func page(status int, title string, body markup) *http.Response {
	return newResponse(status, "text/html; charset=utf-8",
		fmt.Sprintf("<!DOCTYPE html>\n<title>%s</title>\n<h1>%[1]s</h1>\n%s", escape(title), body))
}

func errorPage(status int) *http.Response { return page(status, http.StatusText(status), "") }
