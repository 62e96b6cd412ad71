package frame_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/internal/testenv"
)

// Elements as access points send them.
const (
	wpaPSK     = "dd16 0050f201 0100 0050f202 0100 0050f202 0100 0050f202"
	rsnPSK     = "3018 0100 000fac02 0200 000fac02 000fac04 0100 000fac02 0000"
	transition = "3018 0100 000fac04 0100 000fac04 0200 000fac02 000fac08 8000"
	saeOnly    = "3014 0100 000fac04 0100 000fac04 0100 000fac08 c000 f40120"
	pushButton = "dd0f 0050f204 1041000101 101200020004"
)

func TestFlags(t *testing.T) {
	for _, test := range [][3]string{
		{"", "[WEP][ESS]", "[WEP][ESS]"},
		{rsnPSK + wpaPSK, "[WPA-PSK-TKIP][WPA2-PSK-CCMP+TKIP][ESS]", "[WPA2-PSK-TKIP+CCMP][RSN-PSK-TKIP+CCMP][WPA-PSK-TKIP][ESS]"},
		{transition + pushButton, "[WPA2-PSK+SAE-CCMP][WPS-PBC][ESS]", "[WPA2-PSK-CCMP][RSN-PSK+SAE-CCMP][ESS][WPS][MFPC]"},
		{saeOnly, "[WPA2-SAE-CCMP][SAE-H2E][ESS]", "[RSN-SAE-CCMP][ESS][MFPR][MFPC]"},
		{"3002 0100", "[WPA2-EAP-CCMP][ESS]", "[WPA2-EAP/SHA1-CCMP][RSN-EAP/SHA1-CCMP][ESS]"},
		{"3003 0100 00", "[WPA2-?][ESS]", "[RSN][ESS]"},
	} {
		assert.Equal(t, test[1], frame.SupplicantFlags(frame.CapESS|frame.CapPrivacy, testenv.Hex(test[0])))
		assert.Equal(t, test[2], frame.AndroidFlags(frame.CapESS|frame.CapPrivacy, testenv.Hex(test[0])))
	}
	assert.Equal(t, "[ESS]", frame.SupplicantFlags(frame.CapESS, nil))
}

func TestSecurityElementsAreRebuiltExactly(t *testing.T) {
	es := frame.Elements(testenv.Hex(saeOnly + wpaPSK))
	rsn, wpa := must(es.RSN()), must(es.WPA())
	assert.Equal(t, frame.RSN{Group: dot11.CipherTKIP, Pairwise: []dot11.Cipher{dot11.CipherTKIP}, AKMs: []dot11.AKM{dot11.AKMPSK}}, wpa)
	assert.True(t, rsn.HasAKM(dot11.AKMSAE) && rsn.HasPairwise(dot11.CipherCCMP) && rsn.MFPRequired())
	assert.Equal(t, es, frame.Elements{}.WithRSN(rsn).WithRSNX(es.RSNX()).WithWPA(wpa))
}

func TestElementsRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ssid := dot11.SSID(rapid.SliceOfN(rapid.Byte(), 0, dot11.MaxSSIDLen).Draw(t, "ssid"))
		rates := rapid.SliceOfN(rapid.Byte(), 1, 20).Draw(t, "rates")
		rsn := frame.RSN{
			Group:           rapid.Make[dot11.Cipher]().Draw(t, "group"),
			Pairwise:        rapid.SliceOfN(rapid.Make[dot11.Cipher](), 1, 4).Draw(t, "pairwise"),
			AKMs:            rapid.SliceOfN(rapid.Make[dot11.AKM](), 1, 4).Draw(t, "akms"),
			Capabilities:    rapid.Make[frame.RSNCapabilities]().Draw(t, "capabilities"),
			PMKIDs:          append([]frame.PMKID(nil), rapid.SliceOfN(rapid.Make[frame.PMKID](), 0, 3).Draw(t, "pmkids")...),
			GroupManagement: rapid.Make[dot11.Cipher]().Draw(t, "management"),
		}
		neighbor := rapid.Make[frame.Neighbor]().Draw(t, "neighbor")
		neighbor.Freq = rapid.SampledFrom([]dot11.Freq{2412, 2484, 5180, 5825, 5935, 5955, 7115}).Draw(t, "freq")
		aids := rapid.SliceOf(rapid.Uint16Range(1, frame.MaxAID)).Draw(t, "aids")

		es := frame.Elements{}.WithSSID(ssid).WithRates(rates).WithTraffic(frame.TIM{DTIMPeriod: 2, Group: true, AIDs: aids}).
			WithExtendedRates(rates).WithRSN(rsn).WithNeighbors(neighbor)
		require.True(t, es.Valid())
		require.False(t, es[:len(es)-1].Valid())
		gotSSID, _ := es.SSID()
		require.Equal(t, ssid, gotSSID)
		require.Equal(t, rates, es.Rates())
		require.Equal(t, rsn, must(es.RSN()))
		require.Equal(t, []frame.Neighbor{neighbor}, es.Neighbors())
		for aid := range uint16(frame.MaxAID + 1) {
			if es.HasTrafficFor(aid) != slices.Contains(aids, aid) {
				t.Fatalf("the TIM is wrong about station %d", aid)
			}
		}
	})
}

func FuzzElements(f *testing.F) {
	f.Add(testenv.Hex(wpaPSK + saeOnly + pushButton))
	f.Add([]byte(frame.Elements{}.WithSSID("x").WithTIM(0, 2).WithCountry("DE",
		nil).WithHTOperation(phy.Span{Primary: 2437}).
		WithNeighbors(frame.Neighbor{Freq: 5955}).WithOWEDH(frame.OWEDH{Group: 19}).WithComebackTime(9)))
	f.Fuzz(func(t *testing.T, b []byte) {
		es := frame.Elements(b)
		var rebuilt frame.Elements
		for e := range es.All() {
			rebuilt = rebuilt.With(e.ID(), e.Data()...)
		}
		require.Equal(t, string(b[:len(rebuilt)]), string(rebuilt))
		require.Equal(t, len(rebuilt) == len(b), es.Valid())
		if rsn, err := es.RSN(); err == nil {
			require.Equal(t, rsn, must(frame.Elements{}.WithRSN(rsn).RSN()))
		}
		frame.SupplicantFlags(0, es)
		frame.AndroidFlags(0, es)
		es.SSID()
		es.Channel()
		es.Country()
		es.DTIMPeriod()
		es.Neighbors()
		es.OWEDH()
		es.ComebackTime()
		es.HasTrafficFor(uint16(len(b)))
		es.Primary6GHz()
		es.Utilization()
		frame.ExtendedSwitchFrame(b)
		for run := range es.ChannelRanges() {
			require.Contains(t, string(b), string([]byte{byte(run.First), run.Count, byte(run.MaxPower)}))
		}
		for e := range es.All() {
			e.MeasurementRequest()
			for category := range e.Admission() {
				require.Less(t, category, uint8(4))
			}
		}
		if signed, mme, found := frame.CutMME(b, 8); found {
			require.Equal(t, b, mme.Append(signed[:len(signed):len(signed)]))
		}
	})
}
