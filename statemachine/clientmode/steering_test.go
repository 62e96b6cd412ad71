package clientmode_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/native/wifinative"
)

func TestTheSupplicantMayRoamUnlessTheUserChoseTheAccessPoint(t *testing.T) {
	for _, pinned := range []bool{false, true} {
		r, target := start(t), homeNetwork
		target.BSSID, target.Pinned = home.BSSID, pinned
		r.join(target)
		before := r.machine.Status()
		r.Heard()
		r.Do(func() { r.below.Steer(upstairs.BSSID, true) })
		r.Wait(time.Second)

		want, at := "accepted true", upstairs.BSSID
		if pinned {
			want, at = "accepted false", home.BSSID
		}
		assert.Equal(t, "steered from "+home.BSSID.String()+", "+want+", imminent true",
			r.Heard("steered", "loss", "attempt", "phase"))
		after := r.machine.Status()
		assert.Equal(t, at, after.BSSID)
		assert.Equal(t, before.IP, after.IP)
		assert.True(t, after.Connected)
		assert.Zero(t, after.TargetBSSID)
	}
}

func TestAnEAPFailureTellsWhyTheServerWasNotTrusted(t *testing.T) {
	r := connecting(t)
	failure := wifinative.AuthenticationFailure{SSID: home.SSID, Reason: wifinative.AuthFailureEAP}
	r.say(change(wifi.SupplicantAssociated), wifinative.AuxiliaryEvent{Text: "PEAP selected"},
		wifinative.AuxiliaryEvent{TLSFailure: true, Text: "certificate has expired"}, failure)
	assert.Equal(t, "EAP failure (certificate has expired)", r.Attempt.Result())

	r.connect(homeNetwork)
	r.say(change(wifi.SupplicantAssociated), failure)
	assert.Equal(t, "EAP failure", r.Attempt.Result())
}
