package wifiservice_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/manager"
	"github.com/wifistack/wifistack/sim"
)

func TestJoinGoesFromEachKindOfNetworkToTheNext(t *testing.T) {
	w := boot(t)
	for _, ssid := range []dot11.SSID{"HomeNet", "Office", "CoffeeShop", "Attic", "Attic", "HomeNet"} {
		info := w.Join(ssid)
		assert.Equal(t, ssid, info.SSID)
		assert.Equal(t, info.IP, w.phone.Status().IP)
		assert.Equal(t, info.IP, must(w.user.DhcpInfo()).Address.Addr())
	}
	assert.Len(t, must(w.user.ConfiguredNetworks()), 4)
}

func TestJoinReportsAWrongPassphrase(t *testing.T) {
	for _, ssid := range []dot11.SSID{"HomeNet", "Office"} {
		for name, connected := range map[string]bool{"at first": false, "while connected": true} {
			t.Run(string(ssid)+" "+name, func(t *testing.T) {
				w := boot(t)
				if connected {
					w.Join(ssid)
				}
				wrong := wifi.Configuration{SSID: ssid, Security: dot11.WPA2, Passphrase: "wrong-horse"}
				if ssid == "Office" {
					wrong.Security = dot11.WPA3
				}
				assert.ErrorIs(t, failure(w.user.Join(wrong, limit)), manager.ErrAuthentication)
				w.staysOff()
				assert.Equal(t, ssid, w.Join(ssid).SSID)
			})
		}
	}
}

func TestJoinOfAnAbsentNetworkTimesOutAndThePhoneGoesBack(t *testing.T) {
	w := boot(t)
	w.Join("HomeNet")
	err := failure(w.user.Join(wifi.Configuration{SSID: "Nowhere"}, limit))
	assert.ErrorIs(t, err, sim.ErrTimeout)
	assert.ErrorContains(t, err, "Nowhere")
	w.awaitOn("HomeNet")
}

func TestAnOldAppJoinsWithoutLearningTheName(t *testing.T) {
	w := boot(t)
	info := must(w.oldApp(android9, ordinary[:2]...).Join(home, limit))
	assert.Equal(t, wifi.UnknownSSID, info.QuotedSSID())
	assert.Equal(t, w.phone.Status().IP, info.IP)
}

func TestJoinStraightAfterDisconnectWaitsForTheNewLink(t *testing.T) {
	w := boot(t)
	w.Join("HomeNet")
	w.ok(w.user.Disconnect())
	w.Join("HomeNet")
	w.Play(worldfile.ExpectConnected{Watch: worldfile.Watch{Within: time.Millisecond, For: limit}})
}

func TestCallsAboutNoNetworkOrWithWifiOffAreRefused(t *testing.T) {
	w := boot(t)
	m := w.user
	for _, err := range []error{
		m.Connect(7), m.RemoveNetwork(7), m.EnableNetwork(7), m.DisableNetwork(7), m.AllowAutojoin(7, true),
	} {
		assert.ErrorIs(t, err, wifi.NoSuchNetwork)
	}
	short := wifi.Configuration{SSID: "HomeNet", Security: dot11.WPA2, Passphrase: "short"}
	assert.ErrorIs(t, failure(m.Join(short, limit)), wifi.InvalidArguments)
	w.ok(m.Disable(limit))
	for _, err := range []error{
		failure(m.Join(home, limit)), failure(m.Scan(limit)), m.Disconnect(), m.Reconnect(), m.Reassociate(),
		m.PingSupplicant(), failure(m.PacketCounts()),
	} {
		assert.ErrorIs(t, err, wifi.Busy)
	}
}

func TestSavingANewPassphraseTriesItAtOnce(t *testing.T) {
	w := boot(t)
	wrong := home
	wrong.Passphrase = "wrong-horse"
	must(w.user.Save(home))
	w.awaitOn("HomeNet")
	must(w.user.Save(wrong))
	w.staysOff()
	must(w.user.Save(home))
	assert.NoError(t, failure(w.user.AwaitConnection(10*time.Second)))
}

func TestDisconnectLastsOnlyIfTheNetworkIsDisabledToo(t *testing.T) {
	w := boot(t)
	id := w.Join("HomeNet").NetworkID
	w.ok(w.user.Disconnect())
	w.awaitOn("")
	w.awaitOn("HomeNet")
	for _, undo := range []func(){
		func() { w.ok(w.user.Connect(id)) }, func() { w.Shell("cmd wifi clear-user-disabled-networks") },
	} {
		w.ok(w.user.DisableEphemeralNetwork("HomeNet"))
		w.ok(w.user.Disconnect())
		w.staysOff()
		undo()
		w.awaitOn("HomeNet")
	}
}

func TestAutojoinCanBeOffForANetworkOrForAll(t *testing.T) {
	w := boot(t)
	id := w.Join("HomeNet").NetworkID
	w.ok(w.user.AllowAutojoin(id, false))
	w.ok(w.user.Disconnect())
	w.staysOff()
	w.ok(w.user.AllowAutojoinGlobal(false))
	w.ok(w.user.AllowAutojoin(id, true))
	w.staysOff()
	w.ok(w.user.SetWifiEnabled(true))
	assert.True(t, must(w.user.IsAutojoinGlobalAllowed()), "the user's switch restores it")
	w.awaitOn("HomeNet")
}

func TestTheShellOverridesSelectionWhileConnected(t *testing.T) {
	w := boot(t)
	w.Join("HomeNet")
	w.Sleep(selection)
	selections := func(config string) (looked, skipped int) {
		w.Shell("cmd wifi set-network-selection-config " + config)
		w.Mark()
		w.Scan()
		w.Sleep(20 * time.Second)
		const name = "WifiNetworkSelector.isNetworkSelectionNeeded"
		return w.Count(wifitest.Step{Name: name, Detail: "not sufficient"}),
			w.Count(wifitest.Step{Name: name, Detail: "skip selection"})
	}
	for _, c := range []struct {
		config string
		looks  bool
	}{
		{"enabled enabled", false}, {"disabled enabled", false}, {"enabled disabled", true},
		{"enabled disabled -a 2", false}, {"enabled disabled -a 1", true},
	} {
		looked, skipped := selections(c.config)
		assert.Equal(t, c.looks, looked > 0, c.config)
		assert.Positive(t, looked+skipped, c.config)
	}
}

func TestReconnectScansAtOnceAndReassociateKeepsTheNetwork(t *testing.T) {
	w := boot(t)
	w.Join("HomeNet")
	for _, ask := range []func() error{w.user.Reconnect, w.user.Reassociate} {
		w.Ctl("disable home")
		w.staysOff()
		w.Ctl("enable home")
		w.ok(ask())
		w.ok(failure(w.user.AwaitConnection(10 * time.Second)))
	}
	w.ok(w.user.Reassociate())
	w.Sleep(10 * time.Second)
	assert.Equal(t, w.phone.Status().IP, must(w.user.AwaitConnection(time.Second)).IP)
}
