package dissect_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/sim/trace"
)

func TestTheFramesOfADirectLink(t *testing.T) {
	ap, from, to := dot11.MAC{2, 5: 1}, dot11.MAC{2, 5: 2}, dot11.MAC{2, 5: 3}
	link := frame.Elements(nil).WithLinkIdentifier(ap, from, to).WithAID(7)
	for want, m := range map[string]frame.TDLS{
		"TDLS setup request":                         {Action: frame.TDLSSetupRequest},
		"TDLS setup response, request declined (37)": {Action: frame.TDLSSetupResponse, Status: 37},
		"TDLS setup confirm, success (0)":            {Action: frame.TDLSSetupConfirm},
		"TDLS teardown, TDLS peer unreachable (25)":  {Action: frame.TDLSTeardown, Status: 25},
		"TDLS discovery request":                     {Action: frame.TDLSDiscoveryRequest},
	} {
		m.Elements = link
		packet := frame.Ethernet{Destination: to, Source: from, Type: frame.EtherTypeTDLS, Payload: m.Append(nil)}
		f := frame.Frame{Header: packet.ToAP(frame.KindData, ap), Body: packet.AppendBody(nil)}
		assertLines(t, whole(t, trace.Wire{Protocol: trace.Dot11, Bytes: f.Bytes()}),
			"TDLS: "+want, "Link Identifier: 02:00:00:00:00:02 → 02:00:00:00:00:03", "AID: 7")
	}
	response := frame.TDLS{Action: frame.TDLSDiscoveryResponse, Elements: link}
	assert.Equal(t, "TDLS discovery response", body(t, frame.KindAction, response.Append(nil)).Value)
}

func TestAnAdHocBeaconNamesItsATIMWindow(t *testing.T) {
	beacon := frame.Beacon{Capability: frame.CapIBSS, Elements: frame.Elements(nil).WithIBSSParams()}
	assertLines(t, lines(body(t, frame.KindBeacon, beacon.Append(nil)).Children),
		"IBSS Parameter Set: ATIM window of 0 TU")
}
