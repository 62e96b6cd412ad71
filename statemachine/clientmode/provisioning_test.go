package clientmode_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/statemachine/clientmode"
	"github.com/wifistack/wifistack/statemachine/ipclient"
)

// provisioning returns a machine that has a link, and no answer from DHCP.
func provisioning(t *testing.T) *rig {
	r := start(t)
	r.below.DeadDHCP = true
	r.join(homeNetwork)
	r.Heard()
	return r
}

func (r *rig) ipClient() ipclient.Callbacks { return r.below.IPCallbacks[len(r.below.IPCallbacks)-1] }

func (r *rig) loseGateway() {
	r.Do(func() { r.ipClient().OnReachabilityFailure(ipclient.LossOrganic) })
}

func TestTheRadioDozesOnlyWithoutDHCPAndWithoutALock(t *testing.T) {
	r := provisioning(t)
	assert.False(t, r.below.State.PowerSave)
	r.Do(func() { r.machine.SetPowerSave(true) })
	assert.False(t, r.below.State.PowerSave)
	r.Do(func() { r.machine.SetPowerSave(false) })
	r.below.DeadDHCP = false
	r.Wait(2 * time.Second)
	assert.Equal(t, "attempt success", r.Heard("attempt"))
	assert.False(t, r.below.State.PowerSave)
	r.Do(func() { r.machine.SetPowerSave(true) })
	assert.True(t, r.below.State.PowerSave)
}

func TestALinkThatEndsDuringDHCP(t *testing.T) {
	r := provisioning(t)
	assert.Equal(t, "L3ProvisioningState", r.state())
	r.say(wifinative.Disconnection{SSID: home.SSID})
	assert.Equal(t, "loss refused by the access point, attempt disconnected by the access point",
		r.Heard("loss", "attempt"))
	assert.True(t, r.below.State.PowerSave)
	assert.Zero(t, r.Proc.Holdings().Timers)
}

func TestALeaseIsRenewedOrTheNetworkLeft(t *testing.T) {
	r := joined(t)
	r.Wait(31 * time.Minute)
	assert.Equal(t, "lease 10.1.0.2, network CONNECTED", r.Heard("lease", "network", "attempt"))
	r.below.DeadDHCP = true
	r.Wait(time.Hour)
	assert.Equal(t, "network DISCONNECTED, attempt DHCP failure", r.Heard("lease", "network", "attempt"))
	assert.Zero(t, r.below.State.BSSID)
}

func TestALostGatewayBringsANewLeaseOnTheSameLink(t *testing.T) {
	r := joined(t)
	r.loseGateway()
	assert.False(t, r.machine.Status().Connected || r.machine.Status().IP.IsValid())
	r.below.IPCallbacks[0].OnProvisioningFailure() // the old client's last word
	r.Wait(time.Second)
	assert.Equal(t, "phase transitioning, lease 10.1.0.2, attempt success, phase connected",
		r.Heard("phase", "lease", "attempt", "link", "loss"))
	assert.Len(t, r.below.IPCallbacks, 2)
}

func TestARequestWaitsForTheNewIPClient(t *testing.T) {
	r := joined(t)
	r.Do(func() {
		r.ipClient().OnReachabilityFailure(ipclient.LossOrganic)
		r.machine.Disconnect(wifi.NoNetwork, "a test")
	})
	assert.Equal(t, "attempt disconnected by the phone", r.Heard("attempt"))
}

func TestTheFifthLossOfTheGatewayInARowEndsTheLink(t *testing.T) {
	r := joined(t)
	for _, gap := range []time.Duration{1, 1, 1, 61, 60, 60, 60, 60} {
		r.loseGateway()
		r.Wait(gap * time.Second)
	}
	assert.Empty(t, r.Heard("loss"))
	r.loseGateway()
	assert.Equal(t, "loss "+string(clientmode.GatewayLostRepeatedly)+", attempt link ended", r.Heard("loss", "attempt"))
	assert.Zero(t, r.below.State.BSSID)
}

func TestARoamChecksTheGateway(t *testing.T) {
	r := joined(t)
	r.below.DeadGateway = true
	r.roam()
	r.Wait(7 * time.Second)
	assert.Contains(t, r.Heard("lease"), "lease")
}

func TestTheGatewayIsProbedOnlyOnAFailingLink(t *testing.T) {
	for _, c := range []struct {
		freq   dot11.Freq
		signal dot11.DBm
		probed bool
	}{{2437, -83, false}, {2437, -84, true}, {5180, -80, false}, {5180, -81, true}} {
		r, ap := joined(t), home
		ap.Frequency, ap.Signal, r.below.DeadGateway = c.freq, c.signal, true
		r.below.SetAccessPoint(ap)
		r.setScreenOn(true)
		r.Wait(29 * time.Second)
		assert.Len(t, r.below.IPCallbacks, 1, "not so soon after the join")
		r.Wait(9 * time.Second)
		assert.Equal(t, c.probed, len(r.below.IPCallbacks) > 1, "%+v", c)
	}
}
