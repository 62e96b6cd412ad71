package frame_test

import (
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestHeadersAgreeWithGopacket(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		h := rapid.Make[frame.Header]().Draw(t, "header")
		h.Kind = rapid.SampledFrom([]frame.Kind{frame.KindBeacon, frame.KindDeauth, frame.KindData, frame.KindQoSData}).Draw(t, "kind")
		h.Sequence, h.Fragment = h.Sequence&0xfff, h.Fragment&0xf
		b := frame.Frame{Header: h, Body: []byte("body")}.Bytes()

		var theirs layers.Dot11
		require.NoError(t, theirs.DecodeFromBytes(append(b, "FCS."...), gopacket.NilDecodeFeedback))
		ours := must(frame.Parse(b))
		require.Equal(t, "body", string(theirs.Payload))
		require.Equal(t, "body", string(ours.Body))
		for _, want := range []frame.Header{h, ours.Header} {
			require.Equal(t, []dot11.MAC{want.Addr1, want.Addr2, want.Addr3},
				[]dot11.MAC{dot11.MAC(theirs.Address1), dot11.MAC(theirs.Address2), dot11.MAC(theirs.Address3)})
			require.Equal(t, []uint16{want.Duration, want.Sequence, uint16(want.Fragment)},
				[]uint16{theirs.DurationID, theirs.SequenceNumber, theirs.FragmentNumber})
		}
		require.Equal(t, h.TID(), ours.TID())
		_, err := frame.Parse(b[:h.Len()-1])
		require.ErrorIs(t, err, frame.ErrTruncated)
	})
}

func TestManagementBodiesRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		es := frame.Elements(rapid.SliceOf(rapid.Byte()).Draw(t, "elements"))
		n, mac := rapid.Make[[3]uint16]().Draw(t, "fields"), dot11.MAC(rapid.Make[[6]byte]().Draw(t, "mac"))

		beacon := frame.Beacon{Timestamp: rapid.Uint64().Draw(t, "tsf"), Interval: n[0], Capability: frame.Capability(n[1]), Elements: es}
		require.Equal(t, beacon, must(frame.ParseBeacon(beacon.Append(nil))))
		auth := frame.Auth{Algorithm: dot11.AuthAlgorithm(n[0]), Transaction: n[1], Status: dot11.Status(n[2]), Data: es}
		require.Equal(t, auth, must(frame.ParseAuth(auth.Append(nil))))
		for _, current := range []dot11.MAC{{}, mac} {
			request := frame.AssocRequest{Capability: frame.Capability(n[0]), ListenInterval: n[1], CurrentAP: current, Elements: es}
			require.Equal(t, request, must(frame.ParseAssocRequest(request.Kind(), request.Append(nil))))
		}
		response := frame.AssocResponse{Capability: frame.Capability(n[0]), Status: dot11.Status(n[1]), AID: n[2] % frame.MaxAID, Elements: es}
		require.Equal(t, response, must(frame.ParseAssocResponse(response.Append(nil))))
		deauth := frame.Deauth{Reason: dot11.Reason(n[0]), Elements: es}
		require.Equal(t, deauth, must(frame.ParseDeauth(deauth.Append(nil))))
		query := rapid.Make[frame.SAQuery]().Draw(t, "query")
		require.Equal(t, query, must(frame.ParseSAQuery(query.Append(nil))))
	})
}

func TestPacketsCrossTheAirInBothDirections(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		macs := rapid.Make[[3][6]byte]().Draw(t, "addresses")
		e := frame.Ethernet{Destination: macs[0], Source: macs[1], Payload: rapid.SliceOfN(rapid.Byte(), 3, 100).Draw(t, "payload")}
		e.Type = rapid.SampledFrom([]frame.EtherType{frame.EtherTypeIPv4, frame.EtherTypeEAPOL, frame.EtherType(len(e.Payload))}).Draw(t, "type")
		require.Equal(t, e, must(frame.ParseEthernet(e.Append(nil))))
		for _, h := range []frame.Header{e.ToAP(frame.KindData, macs[2]), e.FromAP(frame.KindQoSData, macs[2])} {
			f := must(frame.Parse(e.AppendBody(h.Append(nil))))
			require.Equal(t, e, must(f.Ethernet()))
			require.Equal(t, dot11.MAC(macs[2]), f.BSSID())
		}
	})
}

func TestRobustFrames(t *testing.T) {
	robust := func(kind frame.Kind, category frame.Category) bool {
		return frame.Frame{Header: frame.Header{Kind: kind}, Body: []byte{byte(category)}}.IsRobust()
	}
	assert.True(t, robust(frame.KindDeauth, 0) && robust(frame.KindDisassoc, 0) && robust(frame.KindAction, frame.CategorySAQuery))
	assert.False(t, robust(frame.KindAuth, 0) || robust(frame.KindAction, frame.CategoryPublic))
}

func FuzzFrame(f *testing.F) {
	for _, kind := range []frame.Kind{frame.KindBeacon, frame.KindACK, frame.KindRTS, frame.KindQoSData} {
		f.Add(frame.Ethernet{Type: frame.EtherTypeARP, Payload: make([]byte, 8)}.AppendBody(frame.Header{Kind: kind}.Append(nil)))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		parsed, err := frame.Parse(b)
		if err != nil {
			return
		}
		require.Equal(t, b, parsed.Bytes())
		body := parsed.Body
		if m, err := frame.ParseBeacon(body); err == nil {
			require.Equal(t, body, m.Append(nil))
		}
		if m, err := frame.ParseAuth(body); err == nil {
			require.Equal(t, body, m.Append(nil))
		}
		if m, err := frame.ParseDeauth(body); err == nil {
			require.Equal(t, body, m.Append(nil))
		}
		_, _ = frame.ParseAssocRequest(parsed.Kind, body)
		_, _ = frame.ParseAssocResponse(body)
		_, _ = frame.ParseSAQuery(body)
		_, _ = frame.ParseBlockAck(body)
		_, _ = frame.ParseBlockAckRequest(body)
		_, _ = parsed.Subframes()
		_, _ = parsed.Ethernet()
		parsed.IsRobust()
	})
}
