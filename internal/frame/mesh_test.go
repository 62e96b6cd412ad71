package frame_test

import (
	"encoding/hex"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

func TestAMeshPacketHasOnlyTheAddressesThatItNeeds(t *testing.T) {
	entry, exit, host, all := dot11.MAC{2, 1}, dot11.MAC{2, 2}, dot11.MAC{2, 3}, dot11.Broadcast()
	for _, c := range []struct {
		from, to, exit dot11.MAC
		control        string
	}{
		{entry, exit, exit, "001f07000000"},
		{entry, all, all, "001f07000000"},
		{host, all, all, "011f07000000" + "020300000000"},
		{host, exit, exit, "021f07000000" + "020200000000" + "020300000000"},
		{entry, host, exit, "021f07000000" + "020300000000" + "020100000000"},
	} {
		packet := frame.Ethernet{Destination: c.to, Source: c.from, Type: frame.EtherTypeARP, Payload: []byte("x")}
		p := frame.MeshPacket{Ethernet: packet, Entry: entry, Exit: c.exit, TTL: 31, Sequence: 7}
		assert.Equal(t, c.control, hex.EncodeToString(p.AppendControl(nil)))
		f, err := frame.Parse(p.AppendBody(p.AppendControl(p.Header(dot11.MAC{2, 4}, dot11.MAC{2, 5}).Append(nil))))
		require.NoError(t, err)
		got, err := f.MeshPacket()
		require.NoError(t, err)
		assert.Equal(t, p, got)
	}
}

// sameAgain checks that what was parsed survives being written and read again.
func sameAgain[T any](
	t *testing.T, es frame.Elements, parse func(frame.Elements) (T, bool), with func(frame.Elements, T) frame.Elements,
) {
	if first, ok := parse(es); ok {
		second, _ := parse(with(nil, first))
		assert.Equal(t, first, second)
	}
}

func FuzzMeshParsers(f *testing.F) {
	trail := frame.Trail{Start: dot11.MAC{2, 1}, Sequence: 2, Hops: 3, TTL: 4, Metric: 5, Lifetime: 6}
	f.Add([]byte(frame.Elements(nil).
		WithPathRequest(frame.PathRequest{Trail: trail, ID: 7, TargetSequence: 8, TargetOnly: true, Gate: true}).
		WithPathReply(frame.PathReply{Trail: trail, Asker: dot11.MAC{2, 2}, AskerSequence: 9}).
		WithPathError(frame.PathError{TTL: 1, Sequence: 2, Reason: frame.ReasonUnreachable}).
		WithRootAnnouncement(frame.RootAnnouncement{Trail: trail, Gate: true}).
		WithMeshConfig(frame.MeshConfig{Peers: 5, ToServer: true, Forwarding: true}).
		WithMeshSwitch(frame.MeshSwitch{TTL: 3, Initiator: true, Precedence: 9}).WithAwakeWindow(10)))
	for _, action := range []frame.PeeringAction{frame.PeeringOpen, frame.PeeringConfirm, frame.PeeringClose} {
		f.Add(frame.Peering{Action: action, AID: 1, LocalID: 2, PeerID: 3, Reason: 4}.Append(nil))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		sameAgain(t, data, frame.Elements.PathRequest, frame.Elements.WithPathRequest)
		sameAgain(t, data, frame.Elements.PathReply, frame.Elements.WithPathReply)
		sameAgain(t, data, frame.Elements.PathError, frame.Elements.WithPathError)
		sameAgain(t, data, frame.Elements.RootAnnouncement, frame.Elements.WithRootAnnouncement)
		sameAgain(t, data, frame.Elements.MeshConfig, frame.Elements.WithMeshConfig)
		sameAgain(t, data, frame.Elements.MeshSwitch, frame.Elements.WithMeshSwitch)
		frame.Elements(data).AwakeWindow()
		_, _ = frame.Frame{Header: frame.MeshPacket{}.Header(dot11.MAC{}, dot11.MAC{}), Body: data}.MeshPacket()
		if first, err := frame.ParsePeering(data); err == nil {
			first.Elements = nil
			second, _ := frame.ParsePeering(first.Append(nil))
			second.Elements = nil
			assert.Equal(t, first, second)
		}
	})
}
