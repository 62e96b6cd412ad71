package rsn

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

const ccmp, tkip = dot11.CipherCCMP, dot11.CipherTKIP

func withPSK(protocol Protocol, pairwise, group dot11.Cipher) Association {
	return Association{Protocol: protocol, AKM: dot11.AKMPSK, Pairwise: pairwise, Group: group}
}

func everyKind() []Association {
	kinds := []Association{
		withPSK(RSN, ccmp, tkip), withPSK(RSN, tkip, tkip),
		withPSK(WPA, ccmp, ccmp), withPSK(WPA, ccmp, tkip), withPSK(WPA, tkip, tkip),
	}
	for _, akm := range allAKMs {
		kinds = append(kinds, Association{AKM: akm, Pairwise: ccmp, Group: ccmp, MFP: true})
	}
	return kinds
}

// The flags are those of hostapd's and wpa_supplicant's frames.
func TestWPAHandsOverTheGroupKeyAfterEachFourWayHandshake(t *testing.T) {
	for pairwise, version := range map[dot11.Cipher]KeyInfo{tkip: 1, ccmp: 2} {
		p := pairFor(withPSK(WPA, pairwise, tkip))
		for range 2 {
			steps := p.fourWay()
			assert.Equal(t, forStation(pairwise, steps[4].TK), steps[3].TK)
			assert.Nil(t, steps[3].GTK)
			assert.False(t, steps[3].Complete)
			require.True(t, p.ap.GroupKeysStale())

			p.generation += 2
			offer := p.ap.RekeyGroup()
			taken := must(p.station.Receive(offer.Send))
			gtk, _ := p.groupKeys()
			assert.NotContains(t, string(offer.Send), string(gtk.Key))
			gtk.Key = forStation(tkip, gtk.Key)
			assert.Equal(t, gtk, taken.GTK)
			assert.True(t, offer.Encrypt && taken.Complete && must(p.ap.Receive(taken.Send)).Complete)
			assert.False(t, p.ap.GroupKeysStale())

			want := []KeyInfo{0x0088, 0x0108, 0x01c8, 0x0108, 0x0390, 0x0310}
			for i, step := range append(steps[:4], offer, taken) {
				assert.Equal(t, want[i]|version, must(ParseKeyFrame(step.Send)).Info, step.Sent)
				assert.EqualValues(t, DescriptorWPA, keyField(step.Send, KeyLayout.Descriptor)[0])
			}
		}
	}
}

func TestEveryGroupMessageHasItsOwnRC4Stream(t *testing.T) {
	p := pairFor(withPSK(RSN, tkip, tkip))
	p.fourWay()
	first, second := must(ParseKeyFrame(p.ap.RekeyGroup().Send)), must(ParseKeyFrame(must(p.ap.Timeout()).Send))
	assert.NotEqual(t, first.Data, second.Data)
}

func TestAGroupKeyOfAnotherCipherEndsTheAssociation(t *testing.T) {
	p := pairFor(withPSK(RSN, ccmp, tkip))
	p.ap.assoc.Group = ccmp
	message3 := must(p.ap.Receive(must(p.station.Receive(must(p.ap.Start()).Send)).Send))
	_, err := p.station.Receive(message3.Send)
	requireFailure(t, err, dot11.ReasonUnspecified)
}

func TestWPAExposesADowngrade(t *testing.T) {
	better := frame.RSN{Group: tkip, Pairwise: []dot11.Cipher{ccmp, tkip}, AKMs: []dot11.AKM{dot11.AKMPSK}}
	p := pairFor(withPSK(WPA, tkip, tkip))
	seen := p.station.assoc.APElements
	p.ap.assoc.APElements = frame.Elements{}.WithWPA(better)
	message3 := must(p.ap.Receive(must(p.station.Receive(must(p.ap.Start()).Send)).Send))
	_, err := p.station.Receive(message3.Send)
	requireFailure(t, err, dot11.ReasonElementIn4WayDiffer)

	signed := must(ParseKeyData(seen.WithRSN(better)))
	assert.False(t, wpaDialect{}.confirms(signed, seen), "the beacon lacked the RSN element")
	assert.True(t, wpaDialect{}.confirms(signed, seen.WithRSN(better)))
}

func TestMessage3OfAMixedNetworkRepeatsBothElements(t *testing.T) {
	p := pairFor(withPSK(RSN, ccmp, tkip))
	older := pairFor(withPSK(WPA, tkip, tkip)).ap.assoc.StationElements
	p.ap.assoc.APElements = append(p.ap.assoc.APElements, older...)
	message3 := must(ParseKeyFrame(p.fourWay()[2].Send))
	data := must(rsnDialect{}.get(&message3, aesWrapper{}, p.ap.ptk.KEK))
	assert.EqualValues(t, older, data.WPAE)
}

func TestAMichaelReportCountsOnceAndOnlyForTKIP(t *testing.T) {
	p := pairFor(withPSK(RSN, ccmp, tkip))
	p.fourWay()
	_, err := p.ap.Receive(must(p.station.ReportMichaelFailure(true)).Send)
	require.ErrorIs(t, err, ErrUnexpected)

	report := must(p.station.ReportMichaelFailure(false))
	assert.Equal(t, MichaelReport, report.Sent)
	step := must(p.ap.Receive(report.Send))
	assert.True(t, step.MichaelFailure)
	assert.Equal(t, Message1, step.Sent)
	step, err = p.ap.Receive(report.Send)
	require.ErrorIs(t, err, ErrReplay)
	assert.False(t, step.MichaelFailure)
}

func TestTwoMichaelFailuresInAMinuteStopTKIPForAMinute(t *testing.T) {
	var g MichaelGuard
	assert.False(t, g.Fail(0))
	assert.False(t, g.Fail(60*time.Second))
	assert.False(t, g.Active(61*time.Second))
	assert.True(t, g.Fail(119*time.Second))
	assert.True(t, g.Active(178*time.Second))
	assert.False(t, g.Active(179*time.Second))
}
