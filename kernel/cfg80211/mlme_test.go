package cfg80211_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/cfg80211/cfg80211test"
)

func TestStepsOutOfTurnAreRefused(t *testing.T) {
	r := newRig(t)
	leave := cfg80211.LeaveRequest{BSSID: lab.BSSID, Reason: dot11.ReasonDeauthLeaving}
	assert.ErrorIs(t, r.Authenticate(labTarget, cfg80211.AuthRequest{}), linux.ENOENT, "not heard yet")
	assert.ErrorIs(t, r.Disassociate(leave, 0), linux.ENOTCONN)
	assert.ErrorIs(t, r.DelKey(cfg80211.KeyID{}), linux.ENOLINK)
	_, err := r.TxControlPort(cfg80211.ControlPortFrame{EtherType: linux.ETH_P_PAE}, false)
	assert.ErrorIs(t, err, linux.ENOTCONN)

	r.connect(lab.SSID, cfg80211.Port{})
	assert.ErrorIs(t, r.Authenticate(labTarget, cfg80211.AuthRequest{}), linux.EALREADY)
	assert.ErrorIs(t, r.Associate(labTarget, cfg80211.AssocRequest{}, cfg80211.Port{}, 0), linux.EALREADY)
	assert.ErrorIs(t, r.Connect(labTarget, cfg80211.AssocRequest{}, cfg80211.Port{}), linux.EALREADY)
	assert.ErrorIs(t, r.Authenticate(labTarget, cfg80211.AuthRequest{Algorithm: dot11.AuthSAE, Data: make([]byte, 8)}), linux.EINVAL, "the fake has no SAE")
	assert.ErrorIs(t, r.AddKey(cfg80211.Key{Cipher: dot11.CipherTKIP, Data: make([]byte, 16)}), linux.EINVAL)
	assert.ErrorIs(t, r.AddKey(cfg80211.Key{Cipher: dot11.CipherBIP, Data: make([]byte, 16)}), linux.EINVAL, "at index 0")
	assert.NoError(t, r.Disassociate(leave, 0))
}

func TestConnectPicksTheStrongestAndSaysWhereItFailed(t *testing.T) {
	r, near := newRig(t), lab
	near.BSSID[5], near.Signal = 2, -40
	r.driver.Networks = append(r.driver.Networks, near)
	assert.Equal(t, cfg80211.TimeoutScan, r.connect("Elsewhere", cfg80211.Port{}).Timeout)
	assert.Equal(t, near.BSSID, r.connect(lab.SSID, cfg80211.Port{}).BSSID)
	assert.Equal(t, lab.SSID, r.Info().SSID)

	require.NoError(t, r.Connect(labTarget, cfg80211.AssocRequest{PrevBSSID: near.BSSID}, cfg80211.Port{}))
	assert.Equal(t, lab.BSSID, cfg80211test.Await[cfg80211.ConnectResult](t, r.events).BSSID)

	require.NoError(t, r.Disconnect(dot11.ReasonDeauthLeaving, 0))
	r.driver.Networks = nil
	assert.Equal(t, cfg80211.TimeoutAuth, r.connect(lab.SSID, cfg80211.Port{}).Timeout)
}

func TestAnAbandonedAssociationLeavesNothingBehind(t *testing.T) {
	r := newRig(t)
	r.scan(cfg80211.ScanParams{})
	require.NoError(t, r.Associate(labTarget, cfg80211.AssocRequest{}, cfg80211.Port{Owner: 1}, 1))
	require.NoError(t, r.Authenticate(labTarget, cfg80211.AuthRequest{}))
	r.kernel.Sleep(time.Second)
	assert.Equal(t, dot11.StatusSuccess, r.connect(lab.SSID, cfg80211.Port{}).Status)
}

func TestAConnectionBelongsToItsOwner(t *testing.T) {
	r := newRig(t)
	r.connect(lab.SSID, cfg80211.Port{Owner: 1, OverNL80211: true})
	assert.ErrorIs(t, r.Disconnect(dot11.ReasonDeauthLeaving, 2), linux.EPERM)
	assert.True(t, r.driver.Interface.RxControlPort(&cfg80211.ControlPortFrame{}))
	cfg80211test.Await[cfg80211.ControlPortReceived](t, r.events)
	assert.Equal(t, cfg80211.Owner(1), r.events.Origin.To)
	r.core.Release(2)
	assert.True(t, r.device.HasCarrier())
	r.core.Release(1)
	assert.False(t, r.device.HasCarrier())
	assert.False(t, r.driver.Interface.RxControlPort(&cfg80211.ControlPortFrame{}))
}

func TestFramesGoToWhoeverRegistered(t *testing.T) {
	const action = uint16(frame.KindAction)
	r := newRig(t)
	receive := func(body ...byte) bool {
		return r.driver.Interface.RxMgmt(lab.Freq, -50, frame.Frame{Header: frame.Header{Kind: frame.KindAction}, Body: body}.Bytes())
	}
	require.NoError(t, r.RegisterFrame(action, []byte{4, 9}, 1))
	require.NoError(t, r.RegisterFrame(action, []byte{8}, 2))
	assert.ErrorIs(t, r.RegisterFrame(action, []byte{4}, 2), linux.EALREADY)
	assert.ErrorIs(t, r.RegisterFrame(uint16(frame.KindAssocRequest), nil, 2), linux.EINVAL)
	assert.False(t, receive(4, 10))
	assert.True(t, receive(8, 0))
	cfg80211test.Await[cfg80211.FrameReceived](t, r.events)
	assert.Equal(t, cfg80211.Owner(2), r.events.Origin.To)
	r.core.Release(2)
	assert.False(t, receive(8, 0))
	assert.True(t, receive(4, 9))
}

func TestMovingWithConnectIsNoDisconnection(t *testing.T) {
	r, next := newRig(t), lab
	next.BSSID[5]++
	r.driver.Networks = append(r.driver.Networks, next)
	from := r.connect(lab.SSID, cfg80211.Port{}).BSSID
	target := cfg80211.Target{SSID: lab.SSID, BSSID: next.BSSID}
	require.NoError(t, r.Connect(target, cfg80211.AssocRequest{PrevBSSID: from}, cfg80211.Port{}))
	assert.Equal(t, next.BSSID, cfg80211test.Await[cfg80211.ConnectResult](t, r.events).BSSID)
	_, reported := cfg80211test.Take[cfg80211.Disconnected](r.events)
	assert.False(t, reported)
}
