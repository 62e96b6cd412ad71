package frame_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn/rsntest"
)

// rebuilt returns an Action frame's body as each parser that accepts it builds it again.
func rebuilt(body []byte) (all [][]byte) {
	add := func(m interface{ Append(b []byte) []byte }, err error) {
		if err == nil {
			all = append(all, m.Append(nil))
		}
	}
	add(frame.ParseNeighborRequest(body))
	add(frame.ParseNeighborResponse(body))
	add(frame.ParseBTMQuery(body))
	add(frame.ParseBTMRequest(body))
	add(frame.ParseBTMResponse(body))
	return all
}

func TestRoamingFramesOfStockPrograms(t *testing.T) {
	recording := rsntest.Load(t, "FT-PSK")
	actions := recording.Of(frame.KindAction)
	require.Len(t, actions, 7)
	for _, f := range actions {
		assert.Equal(t, [][]byte{f.Body}, rebuilt(f.Body))
	}

	neighbor := frame.NeighborReport{
		BSSID: dot11.MAC{2, 4: 9}, Class: 115, Channel: 36, PHY: frame.PHYVHT, Subelements: frame.Elements{},
		Info: frame.InfoReachable | frame.InfoSameSecurity | frame.InfoSameKeyScope | frame.InfoRadioMeasure |
			frame.InfoMobilityDomain,
	}
	assert.Contains(t, must(frame.ParseNeighborResponse(actions[1].Body)).Reports, neighbor)
	assert.Equal(t, dot11.Freq(5180), neighbor.Freq())
	assert.Equal(t, frame.BTMQuery{Token: 1, Reason: 16, Candidates: []frame.NeighborReport{neighbor}},
		must(frame.ParseBTMQuery(actions[2].Body)))
	assert.Equal(t, frame.BTMRequest{
		Token:    1,
		Mode:     frame.BTMPreferredList | frame.BTMAbridged | frame.BTMTermination | frame.BTMESSDisassocImminent,
		Validity: 200, TerminationMinutes: 7, SessionURL: "http://portal.example/",
		Candidates: []frame.NeighborReport{neighbor.WithPreference(3).WithPreference(255)},
	}, must(frame.ParseBTMRequest(actions[5].Body)))
	assert.Equal(t, frame.BTMRejectNoCandidates, must(frame.ParseBTMResponse(actions[6].Body)).Status)

	beacon := must(frame.ParseBeacon(recording.Of(frame.KindBeacon)[0].Body)).Elements
	domain, _ := beacon.MobilityDomain()
	measures, _ := beacon.RMCapabilities()
	assert.Equal(t, frame.MobilityDomain{ID: frame.DomainID{0x4f, 0x57}}, domain)
	assert.Equal(t, frame.Elements(beacon.Get(frame.IDRMCapabilities)), frame.Elements{}.WithRMCapabilities(measures))
	assert.Equal(t, frame.RMNeighborReport, measures)
	assert.True(t, beacon.HasExtendedCapability(frame.ExtCapBSSTransition))
}

func TestExtendedCapabilitiesGrowToFit(t *testing.T) {
	base := []byte{4}
	assert.Equal(t, frame.Elements{127, 3, 4, 0, 8}, frame.Elements{}.WithExtendedCapabilities(base, 19))
	assert.Equal(t, frame.Elements{127, 1, 5}, frame.Elements{}.WithExtendedCapabilities(base, 0))
	assert.Equal(t, []byte{4}, base)
	assert.Empty(t, frame.Elements{}.WithExtendedCapabilities(nil))
}

func FuzzRoaming(f *testing.F) {
	for _, action := range rsntest.Load(f, "FT-PSK").Of(frame.KindAction) {
		f.Add(action.Body)
	}
	f.Add(frame.BTMResponse{Target: dot11.MAC{2}}.Append(nil))
	response := rsntest.Load(f, "FT-SAE").Of(frame.KindReassocResponse)[0]
	f.Add([]byte(must(frame.ParseAssocResponse(response.Body)).Elements))
	f.Fuzz(func(t *testing.T, b []byte) {
		for _, again := range rebuilt(b) {
			require.Equal(t, [][]byte{again}, rebuilt(again))
		}
		es := frame.Elements(b)
		if fte, err := es.FastTransition(); err == nil {
			require.Equal(t, fte, must(frame.Elements{}.WithFastTransition(fte).FastTransition()))
		}
		for _, report := range es.NeighborReports() {
			report.Freq()
			report.Preference()
		}
		es.MobilityDomain()
		es.RMCapabilities()
		es.Timeout(frame.TimeoutKeyLifetime)
	})
}
