package dissect_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/dissect"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/sim/trace"
)

func TestAMeshsActionFrames(t *testing.T) {
	a, b := dot11.MAC{2, 1}, dot11.MAC{2, 2}
	trail := frame.Trail{Start: a, Hops: 2, Metric: 300}
	const from, other = "from 02:01:00:00:00:00 (2 hops, metric 300)", "02:02:00:00:00:00"
	for want, content := range map[string][]byte{
		"Path Request " + from + " for " + other: frame.PathSelection().
			WithPathRequest(frame.PathRequest{Trail: trail, Target: b}),
		"Path Reply " + from + " to " + other: frame.PathSelection().
			WithPathReply(frame.PathReply{Trail: trail, Asker: b}),
		"Path Error for " + other:   frame.PathSelection().WithPathError(frame.PathError{Target: b}),
		"Root Announcement " + from: frame.PathSelection().WithRootAnnouncement(frame.RootAnnouncement{Trail: trail}),
	} {
		assert.Equal(t, "Mesh path selection, "+want, body(t, frame.KindAction, content).Value)
	}

	elements := frame.Elements(nil).With(frame.IDMeshID, 'm').WithMeshConfig(frame.MeshConfig{Peers: 2, ToGate: true})
	confirm := frame.Peering{Action: frame.PeeringConfirm, LocalID: 0x1234, Elements: elements}.Append(nil)
	sealed := append(frame.Elements(confirm).With(140, make([]byte, 16)...), 0xff, 0xff, 0xff)
	field := body(t, frame.KindAction, sealed)
	assert.Equal(t, "Mesh Peering Confirm", field.Value)
	assert.Regexp(t, `(?s)Mesh ID: "m".*2 peers, connected to a gate.*link 0x1234.*AMPE element: 3 bytes`,
		lines(field.Children))
}

func TestAMeshsDataFrame(t *testing.T) {
	p := frame.MeshPacket{Entry: dot11.MAC{2, 1}, Exit: dot11.MAC{2, 2}, TTL: 30}
	p.Ethernet = frame.Ethernet{Destination: p.Exit, Source: dot11.MAC{2, 3}, Type: frame.EtherTypeARP}
	raw := p.AppendBody(p.AppendControl(p.Header(p.Exit, p.Entry).Append(nil)))
	fields := dissect.Wire(trace.Wire{Protocol: trace.Dot11, Bytes: raw})
	checkFields(t, fields, 0, len(raw))
	assert.Regexp(t, `(?s)mesh TTL 30.*Original source: 02:03:00:00:00:00.*ARP`, lines(fields))
}
