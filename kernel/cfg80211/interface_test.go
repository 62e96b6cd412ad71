package cfg80211_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/cfg80211/cfg80211test"
	"github.com/wifistack/wifistack/kernel/netdev"
)

func TestAnAccessPointKeepsTheLaw(t *testing.T) {
	r := newRig(t)
	assert.ErrorIs(t, r.startAP(5180, cfg80211.Port{}), linux.EINVAL, "NO-IR in the world domain")
	require.NoError(t, r.core.SetCountry("DE"))
	assert.ErrorIs(t, r.startAP(5260, cfg80211.Port{}), linux.EINVAL, "the fake cannot watch for radar")
	require.NoError(t, r.startAP(2472, cfg80211.Port{}))
	assert.ErrorIs(t, r.startAP(2472, cfg80211.Port{}), linux.EALREADY)
	assert.ErrorIs(t, r.Scan(cfg80211.ScanParams{}), linux.EOPNOTSUPP)

	require.NoError(t, r.core.SetCountry("US"))
	cfg80211test.Await[cfg80211.APStopped](t, r.events)
	assert.ErrorIs(t, r.StopAP(), linux.ENOENT)
}

func TestAnAccessPointEndsWithItsOwner(t *testing.T) {
	r := newRig(t)
	require.NoError(t, r.startAP(2412, cfg80211.Port{Owner: 1}))
	r.core.Release(1)
	cfg80211test.Await[cfg80211.APStopped](t, r.events)
	assert.Zero(t, r.Info().Channel)
}

func TestInterfacesShareTheRadio(t *testing.T) {
	r := newRig(t)
	add := func(name string, kind cfg80211.IfType) error {
		_, err := r.core.AddInterface(0, cfg80211.InterfaceParams{Name: name, Type: kind, Owner: 1})
		if err != nil {
			return err
		}
		return r.ns.ByName(name).SetUp(true)
	}
	assert.ErrorIs(t, add("wlan0", cfg80211.AP), linux.ENFILE)
	assert.ErrorIs(t, add("mesh0", linux.NL80211_IFTYPE_MESH_POINT), linux.EOPNOTSUPP)
	require.NoError(t, add("ap0", cfg80211.AP))
	assert.NotEqual(t, r.device.Addr(), r.ns.ByName("ap0").Addr())
	assert.ErrorIs(t, add("ap1", cfg80211.AP), linux.EBUSY)
	require.NoError(t, add("mon0", cfg80211.Monitor))
	assert.Equal(t, netdev.Radiotap, r.ns.ByName("mon0").Link())
	assert.Equal(t, r.device.Addr(), r.ns.ByName("mon0").Addr())

	r.connect(lab.SSID, cfg80211.Port{})
	ap, err := r.core.Control(r.core.Interfaces()[1].ID)
	require.NoError(t, err)
	assert.ErrorIs(t, ap.StartAP(cfg80211test.Network{Freq: 2412}.Settings(), cfg80211.Port{}), linux.EBUSY)
	assert.NoError(t, ap.StartAP(lab.Settings(), cfg80211.Port{}))

	r.core.Release(1)
	assert.Len(t, r.ns.Devices(), 1)
	assert.ErrorIs(t, ap.Remove(), linux.ENODEV)
}

func TestANewRoleEndsTheConnection(t *testing.T) {
	r := newRig(t)
	r.connect(lab.SSID, cfg80211.Port{})
	assert.ErrorIs(t, r.SetType(cfg80211.Monitor), linux.EBUSY)
	assert.ErrorIs(t, r.SetChannel(cfg80211.ChannelDef{Freq: 2412}), linux.EBUSY)
	require.NoError(t, r.SetType(cfg80211.AP))
	cfg80211test.Await[cfg80211.Disconnected](t, r.events)
}

func TestARadioMovesWithItsInterfacesOrNotAtAll(t *testing.T) {
	r, other := newRig(t), new(netdev.Namespace)
	_, err := r.core.AddInterface(0, cfg80211.InterfaceParams{Name: "ap0", Type: cfg80211.AP})
	require.NoError(t, err)
	namesake, err := other.Register("ap0", lab.BSSID, nil)
	require.NoError(t, err)
	assert.ErrorIs(t, r.core.MoveWiphy(0, other), linux.EEXIST)
	assert.Len(t, r.ns.Devices(), 2)

	namesake.Unregister()
	require.NoError(t, r.core.MoveWiphy(0, other))
	assert.Len(t, other.Devices(), 2)
	assert.Same(t, other, r.Info().Namespace)
}

func TestRadiosHaveDistinctNames(t *testing.T) {
	r := newRig(t)
	_, err := cfg80211test.NewDriver(r.kernel, r.core)
	require.NoError(t, err)
	require.NoError(t, r.core.RenameWiphy(0, "left"))
	assert.ErrorIs(t, r.core.RenameWiphy(1, "left"), linux.EINVAL)
	assert.ErrorIs(t, r.core.RenameWiphy(1, "phy7"), linux.EINVAL)
	assert.ErrorIs(t, r.core.RenameWiphy(2, "right"), linux.ENODEV)
}
