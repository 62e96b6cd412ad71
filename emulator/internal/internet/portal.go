package internet

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"time"

	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/sim"
)

const (
	portalHost = "portal.example"
	loginPath  = "/login"
	apiPath    = "/api"
	// APIURL is what DHCP's option 114 names (RFC 8910).
	APIURL = "https://" + portalHost + apiPath

	// longestReturn bounds the URL that a redirect carries along.
	longestReturn = 1024
)

func portalAddr() netip.Addr { return netip.AddrFrom4([4]byte{203, 0, 113, 1}) }

// captive reports whether the portal holds a visitor back, and why.
func (s *Site) captive(v visitor) (why string, captive bool) {
	ends, signedIn := s.signIns[v.mac]
	switch {
	case v.Uplink != worldfile.UplinkPortal || signedIn && s.proc.Now() < ends:
		return "", false
	case signedIn:
		return "its sign-in has expired", true
	}
	return "it has not signed in", true
}

// redirect answers in the place of the server that was asked.
func (s *Site) redirect(request *http.Request, v visitor, why string) *http.Response {
	s.proc.Trace(&traceRedirect, "%v is sent to the sign-in page: %s", v.addr, why)
	login := "http://" + portalHost + loginPath
	if wanted := request.URL.String(); len(wanted) <= longestReturn {
		login += "?url=" + url.QueryEscape(wanted)
	}
	response := page(http.StatusFound, "Sign in", `<p><a href="`+escape(login)+`">Go to the sign-in page.</a></p>`+"\n")
	response.Header.Set("Location", login)
	return response
}

// portal is the portal's own web server.
func (s *Site) portal(request *http.Request, v visitor) *http.Response {
	path := request.URL.Path
	reads := request.Method == http.MethodGet || request.Method == http.MethodHead
	login := path == loginPath || path == "/"
	api := path == apiPath && v.API && request.URL.Scheme == "https"
	switch {
	case login && reads:
		return s.loginPage(request, v)
	case login && request.Method == http.MethodPost:
		return s.signIn(v)
	case api && reads:
		return s.api(v)
	case login:
		return notAllowed("GET, HEAD, POST")
	case api:
		return notAllowed("GET, HEAD")
	}
	return errorPage(http.StatusNotFound)
}

func notAllowed(allowed string) *http.Response {
	response := errorPage(http.StatusMethodNotAllowed)
	response.Header.Set("Allow", allowed)
	return response
}

func (s *Site) loginPage(request *http.Request, v visitor) *http.Response {
	if v.Uplink != worldfile.UplinkPortal {
		return s.noSignIn()
	}
	body := paragraph("Accept the terms to use this network.")
	if wanted := request.URL.Query().Get("url"); wanted != "" {
		body += paragraph("You asked for " + wanted)
	}
	body += `<form method="post" action="` + loginPath + `">` + "\n"
	body += `<button name="accept" value="yes">Accept</button>` + "\n</form>\n"
	return page(http.StatusOK, "Sign in to "+string(s.Network), body)
}

func (s *Site) noSignIn() *http.Response {
	return page(http.StatusOK, string(s.Network), paragraph("This network needs no sign-in."))
}

// signIn lets a hardware address through, so one that changes must sign in again.
func (s *Site) signIn(v visitor) *http.Response {
	if v.Uplink != worldfile.UplinkPortal {
		return s.noSignIn()
	}
	now, ends, lasts := s.proc.Now(), sim.Forever, ""
	if v.Session > 0 && v.Session < sim.Forever-now {
		ends, lasts = now+v.Session, fmt.Sprintf(" for %v", v.Session)
	}
	s.signIns[v.mac] = ends
	s.proc.Trace(&traceSignIn, "%v (%v) is signed in%s", v.addr, v.mac, lasts)
	return page(http.StatusOK, "Welcome to "+string(s.Network), paragraph("You are signed in"+lasts+"."))
}

// apiState is RFC 8908's answer.
type apiState struct {
	Captive          bool   `json:"captive"`
	UserPortalURL    string `json:"user-portal-url,omitempty"`
	SecondsRemaining int64  `json:"seconds-remaining,omitempty"`
	CanExtendSession bool   `json:"can-extend-session,omitempty"`
}

func (s *Site) api(v visitor) *http.Response {
	var state apiState
	if v.Uplink == worldfile.UplinkPortal {
		state.UserPortalURL = "https://" + portalHost + loginPath
		_, state.Captive = s.captive(v)
		if ends := s.signIns[v.mac]; !state.Captive && ends != sim.Forever {
			// Rounded up, so that a client that asks again after that long finds the session over.
			state.SecondsRemaining, state.CanExtendSession = int64((ends-s.proc.Now()-1)/time.Second)+1, true
		}
	}
	text, _ := json.Marshal(state) // its fields are plain
	s.proc.Trace(&traceAPI, "%v: %s", v.addr, text)
	return newResponse(http.StatusOK, "application/captive+json", string(text)+"\n")
}
