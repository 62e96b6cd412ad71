package wifiservice_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/manager"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/servicetest"
	"github.com/wifistack/wifistack/sim"
)

var picnic = wifi.SoftAPConfiguration{
	APConfiguration: wifi.APConfiguration{SSID: "Picnic", Security: dot11.WPA2, Passphrase: "paper-kite-42"},
}

// visit has a guest join a hotspot, and returns the address that it shows there.
func (w world) visit(guest string, config wifi.SoftAPConfiguration) (dot11.MAC, error) {
	network := wifi.Configuration{SSID: config.SSID, Security: config.Security, Passphrase: config.Passphrase}
	info, err := w.Phone(guest).Wifi().Join(network, 20*time.Second)
	return info.MAC, err
}

// follow returns a function that takes what the hotspot's callback has heard since the last time.
func (w world) follow() (heard func() []string, unregister func()) {
	var news []string
	note := func(what ...any) { news = append(news, fmt.Sprint(what...)) }
	unregister = must(w.user.RegisterSoftAPCallback(manager.SoftAPCallback{
		OnStateChanged:            func(state wifi.APState, _ wifi.StartFailure) { note(state) },
		OnConnectedClientsChanged: func(clients []dot11.MAC) { note(len(clients), " clients") },
		OnBlockedClientConnecting: func(_ dot11.MAC, reason wifi.BlockReason) { note(reason) },
	}))
	return func() (latest []string) {
		w.Sleep(time.Second)
		latest, news = news, nil
		return latest
	}, unregister
}

func TestTheHotspotRunsBesideTheStationAndTellsOfItsClients(t *testing.T) {
	w := boot(t, "guest")
	w.Join("HomeNet")
	heard, unregister := w.follow()
	assert.Equal(t, []string{wifi.APDisabled.String(), "0 clients"}, heard())
	w.ok(w.user.StartSoftAP(picnic, limit))
	guest := must(w.visit("guest", picnic))
	assert.Equal(t, []string{wifi.APEnabling.String(), wifi.APEnabled.String(), "1 clients"}, heard())
	assert.Equal(t, []dot11.MAC{guest}, must(w.user.SoftAPClients()))
	assert.Equal(t, w.Phone("guest").Status().BSSID, must(w.user.SoftAPInfo()).BSSID)
	assert.Equal(t, home.SSID, must(w.user.ConnectionInfo()).SSID)
	assert.ErrorIs(t, w.user.StartTetheredHotspot(nil), wifi.Busy)

	w.ok(w.user.Disable(limit))
	assert.Equal(t, picnic.SSID, w.onAir())
	w.ok(w.user.StopHotspot(limit))
	assert.Equal(t, []string{wifi.APDisabling.String(), "0 clients", wifi.APDisabled.String()}, heard())
	assert.Zero(t, must(w.user.SoftAPInfo()))
	unregister()
	w.ok(w.user.StartSoftAP(picnic, limit))
	assert.Empty(t, heard())
}

func TestTheHotspotKeepsToItsLimitAndLists(t *testing.T) {
	w := boot(t, "first", "second")
	config := picnic
	config.MaxClients = 1
	w.ok(w.user.StartSoftAP(config, limit))
	heard, _ := w.follow()
	first := must(w.visit("first", config))
	assert.Error(t, failure(w.visit("second", config)))
	assert.Contains(t, heard(), wifi.BlockedNoMoreStations.String())

	config.Blocked = []dot11.MAC{first}
	w.ok(w.user.SetSoftAPConfiguration(config))
	w.Sleep(time.Second)
	second := must(w.visit("second", config))
	assert.Equal(t, []dot11.MAC{second}, must(w.user.SoftAPClients()))
	assert.False(t, w.Phone("first").Status().Connected())

	config.ClientControlByUser = true
	w.ok(w.user.SetSoftAPConfiguration(config))
	assert.Contains(t, heard(), "0 clients")
	assert.Error(t, failure(w.visit("second", config)))
	assert.Contains(t, heard(), wifi.BlockedByUser.String())
}

func TestAnIdleHotspotStops(t *testing.T) {
	w := boot(t, "guest")
	config := picnic
	config.ShutdownTimeout = time.Minute
	w.ok(w.user.StartSoftAP(config, limit))
	must(w.visit("guest", config))
	w.Sleep(2 * time.Minute)
	w.ok(w.Phone("guest").Wifi().Disable(limit))
	w.Sleep(55 * time.Second)
	assert.Equal(t, picnic.SSID, w.onAir())
	w.Sleep(5 * time.Second)
	assert.Empty(t, w.onAir())
	assert.Equal(t, wifi.APDisabled, must(w.user.WifiApState()))
}

func TestTheHotspotsSettingsAreStored(t *testing.T) {
	w := boot(t)
	assert.Regexp(t, `^AndroidAP_\d{4}$`, must(w.user.SoftAPConfiguration()).SSID.String())
	config := picnic
	config.Bands, config.MaxClients, config.Blocked = wifi.Band5GHz, 3, []dot11.MAC{{2, 1, 1, 1, 1, 1}}
	w.ok(w.user.SetSoftAPConfiguration(config))
	bad := config
	bad.Passphrase = "short"
	assert.ErrorIs(t, w.user.SetSoftAPConfiguration(bad), wifi.InvalidArguments)
	w.reboot()
	assert.Equal(t, config, must(w.user.SoftAPConfiguration()))
	w.ok(w.user.StartTetheredHotspot(nil))
	assert.Equal(t, picnic.SSID, w.onAir())
	assert.Equal(t, dot11.Band5GHz, must(w.user.SoftAPInfo()).Frequency.Band())
}

func TestAHotspotOnAForbiddenChannelSaysSo(t *testing.T) {
	w := boot(t)
	config := picnic.APConfiguration
	config.Channel = 13
	for range 2 {
		err := w.user.StartHotspot(config, limit)
		assert.ErrorIs(t, err, manager.ErrHotspotFailed)
		assert.ErrorContains(t, err, wifi.StartFailureNoChannel.String())
	}
	w.ok(w.user.StopHotspot(limit))
	w.ok(w.user.StartHotspot(picnic.APConfiguration, limit))
}

func TestAppsShareTheLocalOnlyHotspotUntilTheLastGoes(t *testing.T) {
	w := boot(t, "guest")
	heard, _ := w.follow()
	heard()
	other := w.install("com.example.other", ordinary...)
	first, second := must(w.app().StartLocalOnlyHotspot(limit)), must(other.StartLocalOnlyHotspot(limit))
	assert.Equal(t, first.Config, second.Config)
	must(w.visit("guest", first.Config))
	w.ok(first.Close())
	w.ok(w.user.StopHotspot(limit))
	assert.Equal(t, second.Config.SSID, w.onAir())
	other.Context().Process().Kill()
	assert.Empty(t, w.onAir())
	assert.Empty(t, heard(), "that callback is about tethering")
}

func TestTheLocalOnlyHotspotNeedsNearbyDevicesAndTheForeground(t *testing.T) {
	w := boot(t)
	located := ordinary[:5]
	err := failure(w.install(appName, located...).StartLocalOnlyHotspot(limit))
	assert.ErrorContains(t, err, string(permission.NearbyWifiDevices))
	w.phone.Permissions().SetLocationEnabled(false)
	old := w.oldApp(permission.Android13-1, located...)
	assert.ErrorIs(t, failure(old.StartLocalOnlyHotspot(limit)), binder.SecurityException)
	m := w.app()
	w.setBackground(m, true)
	assert.ErrorIs(t, failure(m.StartLocalOnlyHotspot(limit)), wifi.LocalOnlyIncompatibleMode)
	w.setBackground(m, false)
	w.ok(failure(m.StartLocalOnlyHotspot(limit)))
	w.phone.Permissions().SetLocationEnabled(true)
	w.ok(failure(old.StartLocalOnlyHotspot(limit)))
}

func TestALocalOnlyHotspotStartsAgainHoweverTheLastEnded(t *testing.T) {
	w := boot(t)
	m := w.app()
	for _, end := range []func(*manager.HotspotReservation){
		func(r *manager.HotspotReservation) { w.ok(r.Close()) },
		func(*manager.HotspotReservation) { w.ok(w.phone.Kill("hostapd")) },
		func(*manager.HotspotReservation) { w.fly(true) },
		func(*manager.HotspotReservation) { w.Shell("cmd wifi stop-lohs") },
		func(*manager.HotspotReservation) {
			w.ok(w.user.StartTetheredHotspot(&picnic))
			w.ok(w.user.StopHotspot(limit))
		},
		func(r *manager.HotspotReservation) {
			w.ok(r.Close())
			assert.ErrorIs(t, failure(m.StartLocalOnlyHotspot(sim.NoWait)), sim.ErrTimeout)
		},
		func(r *manager.HotspotReservation) {
			w.ok(r.Close())
			w.Inject(worldfile.FailDriverLoad{Rule: worldfile.Rule{Times: 1}})
			assert.ErrorIs(t, failure(m.StartLocalOnlyHotspot(limit)), wifi.LocalOnlyGeneric)
		},
		func(r *manager.HotspotReservation) { w.ok(r.Close()) },
	} {
		reservation := must(m.StartLocalOnlyHotspot(limit))
		assert.Equal(t, reservation.Config.SSID, w.onAir())
		end(reservation)
		w.ok(reservation.AwaitStopped(limit))
	}
	assert.Empty(t, w.onAir())
}

func TestAnAppDoesNotGetTheShellsLocalOnlyHotspot(t *testing.T) {
	w := boot(t)
	w.Shell("cmd wifi start-lohs Mine wpa2 paper-kite-42")
	assert.ErrorIs(t, failure(w.app().StartLocalOnlyHotspot(limit)), wifi.LocalOnlyGeneric)
	assert.EqualValues(t, "Mine", w.onAir())
}

// lohsLog is a callback, for the calls that package manager does not tell apart.
type lohsLog []string

func (l *lohsLog) note(what string) error {
	*l = append(*l, what)
	return nil
}

func (l *lohsLog) OnHotspotStarted(wifi.SoftAPConfiguration) error { return l.note("started") }
func (l *lohsLog) OnHotspotStopped() error                         { return l.note("stopped") }
func (l *lohsLog) OnHotspotFailed(why wifi.LocalOnlyFailure) error { return l.note(why.String()) }

func TestAHolderHearsOnceWhyItsHotspotEnded(t *testing.T) {
	for want, end := range map[string]func(*servicetest.Phone, wifi.Proxy) error{
		"stopped": func(p *servicetest.Phone, _ wifi.Proxy) error {
			p.Warden.Restart("a test")
			return nil
		},
		wifi.LocalOnlyGeneric.String(): func(p *servicetest.Phone, _ wifi.Proxy) error {
			p.Warden.FailHotspot()
			return nil
		},
		wifi.LocalOnlyIncompatibleMode.String(): func(_ *servicetest.Phone, service wifi.Proxy) error {
			return service.StartTetheredHotspot(&picnic)
		},
	} {
		p := servicetest.New(t, servicetest.Config{Android15: true})
		ctx := p.Install(appName, permission.NetworkSettings, permission.NearbyWifiDevices)
		service := wifi.Proxy{Binder: must(ctx.Service(wifi.ServiceName))}
		var heard lohsLog
		assert.NoError(t, service.StartLocalOnlyHotspot(wifi.NewLocalOnlyHotspotCallbackStub(ctx.Binder(), &heard)))
		p.Scheduler().Sleep(time.Second)
		assert.NoError(t, end(p, service))
		p.Scheduler().Sleep(time.Minute)
		assert.Equal(t, lohsLog{"started", want}, heard)
	}
}

func TestCallsThatCrossLeaveTheRightHotspot(t *testing.T) {
	w := boot(t)
	first, second := must(w.app().StartLocalOnlyHotspot(limit)), w.install("com.example.other", ordinary...)
	for range 2 {
		var next *manager.HotspotReservation
		second.Context().Post(func() { w.ok(first.Close()) })
		second.Context().Process().Go("start", func() { next = must(second.StartLocalOnlyHotspot(limit)) })
		w.Sleep(10 * time.Second)
		assert.Equal(t, next.Config.SSID, w.onAir())
		assert.ErrorIs(t, next.AwaitStopped(time.Second), sim.ErrTimeout)
		first = next
	}
}

func TestARecoveryBringsBackTheHotspotUnlessItIsStoppedMeanwhile(t *testing.T) {
	w := boot(t)
	w.ok(w.user.StartSoftAP(picnic, limit))
	w.cmd("trigger-recovery")
	w.Sleep(10 * time.Second)
	assert.Equal(t, picnic.SSID, w.onAir())
	assert.NotZero(t, must(w.user.SoftAPInfo()))
	w.cmd("trigger-recovery")
	w.ok(w.user.StopHotspot(limit))
	w.Sleep(10 * time.Second)
	assert.Empty(t, w.onAir())
}
