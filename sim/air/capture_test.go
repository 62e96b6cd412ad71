package air_test

import (
	"encoding/binary"
	"os"
	"slices"
	"testing"

	"github.com/gopacket/gopacket/pcapgo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn/rsntest"
	"github.com/wifistack/wifistack/internal/testenv"
	"github.com/wifistack/wifistack/sim/air"
)

func TestClassifyFollowsAJoinRecordedOnLinux(t *testing.T) {
	file, err := os.Open(testenv.Shared(t, "reference/linux/air.pcap"))
	require.NoError(t, err)
	defer file.Close()
	reader, err := pcapgo.NewReader(file)
	require.NoError(t, err)
	want := []air.Kind{air.Auth, air.Auth, air.AssocRequest, air.AssocResponse, air.Handshake1, air.Handshake2, air.Handshake3, air.Handshake4}
	var got []air.Kind
	for len(got) < len(want) {
		packet, _, err := reader.ReadPacketData()
		require.NoError(t, err)
		kind := air.Classify(packet[binary.LittleEndian.Uint16(packet[2:]):])
		if kind == air.Auth || got != nil && kind != air.Ack && kind != air.Beacon {
			got = append(got, kind)
		}
	}
	assert.Equal(t, want, got)
}

func TestEAPIsNoHandshakeMessage(t *testing.T) {
	var got []air.Kind
	for _, f := range rsntest.Load(t, "WPA-EAP").Of(frame.KindData) {
		got = append(got, air.Classify(f.Bytes()))
	}
	handshake := []air.Kind{air.Handshake1, air.Handshake2, air.Handshake3, air.Handshake4}
	assert.Equal(t, slices.Concat([]air.Kind{air.Data}, handshake, handshake), slices.Compact(got))
}
