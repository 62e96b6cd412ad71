package hostapd

import (
	"encoding/binary"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
)

func words(values ...int32) []byte {
	raw, _ := binary.Append(nil, binary.LittleEndian, values)
	return raw
}

func encode[T any](codec binder.Codec[T], v T) []byte {
	var p binder.Parcel
	codec.Write(&p, v)
	return p.Bytes()
}

var sample = IfaceParams{
	Name: "a", HwMode: HwModeParams{Enable80211N: true, Enable80211AX: true, MaxBandwidth: BandwidthAuto},
	Channels: []ChannelParams{{Band: Band5GHz, Channel: 36}},
}

func TestIfaceParamsHaveTheLayoutOfTheAIDLFiles(t *testing.T) {
	want := words(
		1, 100, 1, 'a', // present, size, name
		1, 48, 1, 0, 1, 0, 0, 0, 0, 0, 0, 0, 1, // hwModeParams
		1, 1, 24, 2, 0, 0, 0, 36, // one channelParams
		-1) // vendorData
	assert.Equal(t, want, encode(ifaceParams, sample))
	assert.Equal(t, sample, ifaceParams.Read(binder.ParcelOf(want)))
}

func TestWhatIsUnsupportedIsRefused(t *testing.T) {
	p := binder.ParcelOf(words(1, 24, 1, 0, 1, 0, 0))
	channelParams.Read(p)
	var failure *binder.ServiceSpecificError
	require.ErrorAs(t, p.Err(), &failure)
	assert.EqualValues(t, FailureArgsInvalid, failure.Code)
	assert.Contains(t, failure.Message, "enableAcs")

	p = binder.ParcelOf(words(3, 0))
	mac("clientAddress").Read(p)
	assert.ErrorContains(t, p.Err(), "must have 6 bytes")
}

func survives[T any](t *testing.T, codec binder.Codec[T], raw []byte) {
	p := binder.ParcelOf(raw)
	v := codec.Read(p)
	if p.Err() == nil {
		again := encode(codec, v)
		assert.Equal(t, again, encode(codec, codec.Read(binder.ParcelOf(again))))
	}
}

func FuzzParcelables(f *testing.F) {
	f.Add(encode(ifaceParams, sample))
	f.Add(encode(networkParams, NetworkParams{SSID: "Lab", Encryption: EncryptionSAE, Passphrase: "blueriver42"}))
	f.Add(encode(apInfo, ApInfo{Iface: "wlan1", Freq: 2437, BSSID: dot11.MAC{2}}))
	f.Add(encode(clientInfo, ClientInfo{Iface: "wlan1", Connected: true}))
	f.Fuzz(func(t *testing.T, raw []byte) {
		survives(t, ifaceParams, raw)
		survives(t, networkParams, raw)
		survives(t, apInfo, raw)
		survives(t, clientInfo, raw)
	})
}
