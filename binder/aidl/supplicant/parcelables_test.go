package supplicant

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
)

func encode[T any](codec binder.Codec[T], v T) []byte {
	var p binder.Parcel
	codec.Write(&p, v)
	return p.Bytes()
}

func survives[T any](t *testing.T, codec binder.Codec[T], raw []byte) {
	p := binder.ParcelOf(raw)
	first := codec.Read(p)
	if p.Err() == nil {
		again := encode(codec, first)
		assert.Equal(t, again, encode(codec, codec.Read(binder.ParcelOf(again))))
	}
}

func FuzzParcelables(f *testing.F) {
	f.Add(encode(ifaceInfo, IfaceInfo{Name: "wlan0"}))
	f.Add(encode(stateChangeData, StateChangeData{SSID: "Lab", BSSID: dot11.MAC{2}, Frequency: 2437}))
	f.Add(encode(associationRejectionData, AssociationRejectionData{SSID: "Lab", TimedOut: true}))
	f.Add(encode(pmksaCacheData, PMKSACacheData{Expiration: 60, Entry: []byte{1}}))
	f.Add(encode(connectionCapabilities, ConnectionCapabilities{TxStreams: 2}))
	f.Fuzz(func(t *testing.T, raw []byte) {
		survives(t, ifaceInfo, raw)
		survives(t, stateChangeData, raw)
		survives(t, associationRejectionData, raw)
		survives(t, pmksaCacheData, raw)
		survives(t, bssTMData, raw)
		survives(t, signalPollResult, raw)
		survives(t, connectionCapabilities, raw)
	})
}
