package monitor

import (
	"encoding/json"
	"errors"
	"fmt"
	"mime"
	"net/url"
	"strings"
	"time"

	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/service/connectivity/probe"
)

const (
	apiContentType = "application/captive+json"
	apiMaxLength   = 4096
	apiRedirects   = 20
	// longestSession keeps a portal's number of seconds from overflowing.
	longestSession = 100 * 365 * 24 * time.Hour
)

// askAPI is sendCapportApiProbe. It returns nil if the network has no API, or that gives no answer to go by.
func (r *round) askAPI() *aidl.CaptivePortalData {
	if r.link.CaptivePortalAPI == "" {
		return nil
	}
	r.note(traceAPI, "Fetching captive portal data from %s", r.link.CaptivePortalAPI)
	response, err := r.fetchAPI()
	if err != nil {
		r.note(traceAPI, "I/O error reading capport data: %v", err)
		return nil
	}
	data, err := parseAPI(response, r.m.proc.Scheduler().Wall())
	if err != nil {
		r.note(traceAPI, "Unusable capport API response: %v", err)
		return nil
	}
	r.note(traceAPI, "%s", data)
	return &data
}

func (r *round) fetchAPI() (probe.Response, error) {
	target, location := new(url.URL), r.link.CaptivePortalAPI
	for range apiRedirects + 1 {
		var err error
		target, err = target.Parse(location)
		if err != nil {
			return probe.Response{}, err
		}
		if target.Scheme != "https" { // RFC 8908, section 4
			return probe.Response{}, fmt.Errorf("invalid captive portal API protocol: %s", target.Scheme)
		}
		response, _, err := r.get(target, apiContentType)
		redirected := response.Status >= statusRedirects && response.Status < statusBadRequest
		if err != nil || !redirected || response.Location == "" {
			return response, err
		}
		location = response.Location
	}
	return probe.Response{}, errors.New("too many redirects")
}

// parseAPI reads the answer of RFC 8908, section 5.
func parseAPI(response probe.Response, now time.Time) (none aidl.CaptivePortalData, _ error) {
	if response.Status != statusOK {
		return none, fmt.Errorf("non-200 API response code: %d", response.Status)
	}
	_, parameters, _ := mime.ParseMediaType(response.ContentType)
	if charset := parameters["charset"]; charset != "" && !strings.EqualFold(charset, "utf-8") {
		return none, fmt.Errorf("invalid charset for capport API: %s", charset)
	}
	answer := struct {
		Captive          *bool  `json:"captive"`
		UserPortalURL    string `json:"user-portal-url"`
		VenueInfoURL     string `json:"venue-info-url"`
		CanExtendSession bool   `json:"can-extend-session"`
		SecondsRemaining int64  `json:"seconds-remaining"`
		BytesRemaining   int64  `json:"bytes-remaining"`
	}{SecondsRemaining: -1, BytesRemaining: -1}
	err := json.Unmarshal(response.Body[:min(len(response.Body), apiMaxLength)], &answer)
	switch {
	case err != nil:
		return none, fmt.Errorf("could not parse capport API JSON: %w", err)
	case answer.Captive == nil:
		return none, errors.New("could not parse capport API JSON: no value for captive")
	case *answer.Captive && answer.UserPortalURL == "":
		return none, errors.New("missing user-portal-url from capport response")
	}
	now = now.UTC().Truncate(time.Millisecond)
	data := aidl.CaptivePortalData{
		Refreshed: now, Captive: *answer.Captive, UserPortalURL: answer.UserPortalURL,
		VenueInfoURL: answer.VenueInfoURL, SessionExtendable: answer.CanExtendSession,
		ByteLimit: max(answer.BytesRemaining, -1),
	}
	if answer.SecondsRemaining >= 0 {
		seconds := min(time.Duration(answer.SecondsRemaining), longestSession/time.Second)
		data.Expiry = now.Add(seconds * time.Second)
	}
	return data, nil
}
