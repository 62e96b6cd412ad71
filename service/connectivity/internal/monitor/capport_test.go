package monitor

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/service/connectivity/probe"
)

// session has the values of the last example of RFC 8908, section 6.
const session = `{"captive": false, "user-portal-url": "https://example.org/portal.html",
	"venue-info-url": "https://flight.example.com/entertainment", "seconds-remaining": 326, "can-extend-session": true}`

func answer(body string) probe.Response {
	return probe.Response{Status: statusOK, ContentType: apiContentType, Body: []byte(body)}
}

func TestTheAPIsAnswer(t *testing.T) {
	now := time.UnixMilli(1e12).UTC()
	data, err := parseAPI(answer(session), now)
	require.NoError(t, err)
	assert.Equal(t, aidl.CaptivePortalData{
		Refreshed: now, UserPortalURL: "https://example.org/portal.html", SessionExtendable: true, ByteLimit: -1,
		VenueInfoURL: "https://flight.example.com/entertainment", Expiry: now.Add(326 * time.Second),
	}, data)

	for problem, response := range map[string]probe.Response{
		"no value for captive":    answer(`{}`),
		"missing user-portal-url": answer(`{"captive": true}`),
		"could not parse":         answer(`<html>`),
		"response code: 404":      {Status: 404},
		"invalid charset":         {Status: statusOK, ContentType: apiContentType + "; charset=latin1"},
	} {
		_, err := parseAPI(response, now)
		assert.ErrorContains(t, err, problem)
	}
}

func FuzzParseAPI(f *testing.F) {
	f.Add(session)
	f.Add(`{"captive": false, "seconds-remaining": 9223372036854775807, "bytes-remaining": -7}`)
	f.Fuzz(func(t *testing.T, body string) {
		data, err := parseAPI(answer(body), time.UnixMilli(1e12))
		if err == nil {
			assert.True(t, data.Expiry.IsZero() || !data.Expiry.Before(data.Refreshed))
			assert.True(t, !data.Captive || data.UserPortalURL != "")
			assert.GreaterOrEqual(t, data.ByteLimit, int64(-1))
		}
	})
}
