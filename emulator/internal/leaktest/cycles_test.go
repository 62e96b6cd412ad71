package leaktest

import (
	"fmt"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/activity"
	networks "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/hal/healthd"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/cfg80211/cfg80211test"
	"github.com/wifistack/wifistack/kernel/hwsim"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/manager"
	"github.com/wifistack/wifistack/manager/connectivity"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// cycle is something that comes and goes, and ends where it began.
type cycle struct {
	name  string
	on    []worldfile.Android
	world string
	round func(*rig)
}

const (
	wpa2    = "security: wpa2, passphrase: correct-horse"
	wpa3    = "security: wpa3, passphrase: correct-horse"
	campus  = "security: enterprise, users: [{identity: ana, password: secret}]"
	student = "security: enterprise, eap: peap, identity: ana, password: secret"

	addHome  = "add Home name=home security=wpa2 passphrase=correct-horse channel=6"
	nobody   = "devices: []\naccess_points: [{ssid: Home, name: home, " + wpa2 + "}]"
	onlooker = "devices: [{name: phone}]"
	saved    = "devices: [{networks: [{ssid: Home, " + wpa2 + "}]}]"
	single   = "access_points: [{ssid: Home, name: home, " + wpa2 + "}]\n" + saved
	pair     = "devices: [{name: host}, {name: guest, position: [2, 0], networks: [{ssid: Home, " + wpa2 + "}]}]"
)

// home is a world of two routers, the second weaker, and a phone that knows their network.
func home(router, network string) string {
	return fmt.Sprintf(`access_points:
  - {ssid: Home, name: home, channel: 1, signal: -50, bss_transition: true, %[1]s}
  - {ssid: Home, name: attic, channel: 6, signal: -55, bss_transition: true, %[1]s}
devices: [{networks: [{ssid: Home, %[2]s}]}]`, router, network)
}

var (
	old, latest = []worldfile.Android{"5.1"}, []worldfile.Android{"15"}
	both, all   = []worldfile.Android{"5.1", "15"}, []worldfile.Android{"5.1", "13", "15"}

	joinRouter     = script(addHome + "; $ cmd wifi start-scan; joined; 5s; remove home; 70s")
	joinNewRouter  = script(addHome + " bssid=02:00:00:07:#; $ cmd wifi start-scan; joined; 5s; remove home; 4m")
	joinNewNetwork = script("add N# bssid=02:00:00:07:#; $ cmd wifi connect-network N# open; joined; " +
		"$ curl http://example.com/; remove n#; forget; 4m")
	joinHotspot = script("$ cmd wifi start-softap Home wpa2 correct-horse; % cmd wifi start-scan; 20s; " +
		"$ cmd wifi stop-softap; 70s")
)

// slowCycles first fill caches that have room for hundreds of access points or leases.
func slowCycles() []cycle {
	return []cycle{
		{"router joined", latest, saved, joinRouter},
		{"new router joined", latest, saved, joinNewRouter},
		{"new network joined", latest, onlooker, joinNewNetwork},
		{"hotspot joined", latest, pair, joinHotspot},
		{"random address", latest, home(wpa2+", lease: 2m", wpa2),
			script("$ cmd wifi connect-network Home wpa2 correct-horse -r non_persistent; joined; 5s; forget; 70s")},
	}
}

func cycles() []cycle {
	var (
		rejoin = script("joined; deauth; 70s")
		roam   = script("joined; steer phone attic; joined attic; 15s; steer phone home; joined home; 15s")
		ft     = ", fast_transition: true"
	)
	return []cycle{
		{"router added", old, nobody, script("add Two security=wpa2 passphrase=correct-horse; 1s; remove two")},
		{"new router added", old, nobody, script("add N# bssid=02:00:00:07:# security=wpa2 passphrase=secret-#; " +
			"link home n# signal=-40; fault dhcp n# for=1s; 1s; remove n#")},
		{"router switched", old, nobody, script("disable home; 1s; enable home; 1s")},
		{"new router heard", all, onlooker, script("add N# bssid=02:00:00:07:#; link phone n# signal=-40; " +
			"$ cmd wifi start-scan; 10s; remove n#; 4m")},
		{"router joined", old, saved, joinRouter},
		{"new router joined", old, saved, joinNewRouter},
		{"new network joined", old, onlooker, joinNewNetwork},
		{"joined router switched", both, single, script("joined; 5s; disable home; 70s; enable home")},
		{"enterprise router added", old, nobody, addEnterprise},
		{"Wi-Fi switched", all, single, script("joined; $ svc wifi disable; 5s; $ svc wifi enable")},
		{"airplane mode", latest, single, script("joined; airplane on; 5s; airplane off")},
		{"screen and charger", both, single, script("screen off; unplug; 5s; screen on; plug; 5s")},
		{"hotspot joined", old, pair, joinHotspot},
		{"hotspot", latest, onlooker, script("$ cmd wifi start-softap Home open; 5s; $ cmd wifi stop-softap; 5s")},
		{"reboot", all, single, func(r *rig) { r.must(r.do("joined")); r.must(r.phone().Reboot(healthd.Android)) }},
		{"supplicant killed", both, single, script("joined; fault kill wpa_supplicant; 70s; $ svc wifi enable")},
		{"wificond killed", all[1:], single, script("joined; fault kill wificond; 70s; $ svc wifi enable")},
		{"system_server killed", both, single, script("joined; fault kill system_server; 70s")},
		{"servicemanager killed", both, single, script("joined; fault kill servicemanager; 70s")},
		{"healthd killed", old, single, script("fault kill healthd; 70s")},
		{"netd killed", old, pair, script("$ cmd wifi start-softap Home open; fault kill netd; 70s")},
		{"driver hung", both, single, script("joined; fault driver-hang; 70s")},
		{"open join", both, home("security: open", "security: open"), rejoin},
		{"OWE join", both, home("security: owe", "security: owe"), rejoin},
		{"WEP join", old, home("security: wep, passphrase: hello", "security: wep, passphrase: hello"), rejoin},
		{"WPA2 join", both, home(wpa2, wpa2), rejoin},
		{"WPA3 join", both, home(wpa3, wpa3), rejoin},
		{"cached EAP join", both, home(campus, student), rejoin},
		{"full EAP join", both, home(campus, student), script("joined; $ svc wifi disable; 70s; $ svc wifi enable")},
		{"roam", both, home(wpa2, wpa2), roam},
		{"FT roam", both, home(wpa3+ft, wpa3), roam},
		{"FT EAP roam", both, home(campus+ft, student), roam},
		{"wrong password", both, single, script("$ cmd wifi connect-network Home wpa2 wrong-horse; 70s")},
		{"TCP and DNS", both, single, script("joined; $ curl http://example.com/; $ ping -c 1 example.com; 70s")},
		{"app killed", all, single, killApp},
		{"app lets go", latest, single, letGo},
		{"monitor killed", both, single, killMonitor},
		{"hwsim radio", old, nobody, addRadio},
		{"interfaces", old, nobody, addInterfaces},
		{"world", all, "devices: []", bootWorld},
	}
}

func addEnterprise(r *rig) {
	_, err := r.AddAccessPoint(worldfile.AccessPoint{
		SSID: "Campus", Security: dot11.Enterprise, FastTransition: true,
		Users: []worldfile.User{{Identity: "ana", Password: "secret"}},
	})
	r.must(err)
	script("1s; remove campus")(r)
}

// takeAll has an app take all that it can, and returns the ways to give it back.
func takeAll(r *rig, app *manager.Manager) (releases []func() error) {
	receiver, err := app.Context().RegisterReceiver(func(activity.Intent) {}, wifi.ActionWifiStateChanged)
	r.must(err)
	releases = append(releases, func() error { receiver.Unregister(); return nil })
	_, err = app.Scan(limit)
	r.must(err)
	if r.phone().Status().Android != worldfile.Android15 {
		return releases
	}
	lock, err := app.AcquireWifiLock(wifi.LockFullLowLatency, "game")
	r.must(err)
	unregister, err := app.RegisterSoftAPCallback(manager.SoftAPCallback{})
	r.must(err)
	hotspot, err := app.StartLocalOnlyHotspot(limit)
	r.must(err)
	follower, err := connectivity.New(app.Context()).RegisterDefaultNetworkCallback(connectivity.NetworkCallback{})
	r.must(err)
	request, err := connectivity.New(app.Context()).RequestNetwork(networks.NetworkRequest{
		Transports: networks.TransportWifi, Specifier: &wifi.NetworkSpecifier{SSID: "Camera"},
	}, connectivity.NetworkCallback{}, 0)
	r.must(err)
	r.must(app.AddNetworkSuggestions(wifi.Suggestion{SSID: dot11.SSID(fmt.Sprint("Rail", r.round))}))
	r.must(app.RemoveNetworkSuggestions())
	return append(releases, lock.Release, hotspot.Close, follower.Unregister, request.Unregister,
		func() error { unregister(); return nil })
}

func killApp(r *rig) {
	app := manager.New(r.phone().Install("com.example.game",
		permission.AccessWifiState, permission.ChangeWifiState, permission.ChangeNetworkState, permission.WakeLock,
		permission.AccessFineLocation, permission.NearbyWifiDevices, permission.AccessNetworkState,
		permission.NetworkSettings))
	takeAll(r, app)
	app.Context().Process().Kill()
	r.Sleep(70 * time.Second)
}

func letGo(r *rig) {
	for _, release := range takeAll(r, r.phone().Wifi()) {
		r.must(release())
	}
	r.Sleep(70 * time.Second)
}

func killMonitor(r *rig) {
	p := r.phone().Host().Spawn("wpa_cli", permission.RootUID)
	monitor, err := ctrl.Open(p, hal.SocketDir+"/wlan0", nil)
	r.must(err)
	r.must(monitor.Attach())
	p.Kill()
	script("joined; deauth; 70s")(r)
}

// bench returns a machine like exec's.
func bench(r *rig) *emulator.Machine {
	m, err := r.Machine("bench")
	if err == nil {
		return m
	}
	m, err = r.AddMachine("bench")
	r.must(err)
	r.hwsim, err = m.LoadHwsim()
	r.must(err)
	_, err = m.AddRadio()
	r.must(err)
	return m
}

func bringUp(r *rig, info cfg80211.InterfaceInfo) cfg80211.Control {
	r.must(info.Namespace.ByName(info.Name).SetUp(true))
	control, err := bench(r).Cfg80211().Control(info.ID)
	r.must(err)
	return control
}

func addRadio(r *rig) {
	core, away := bench(r).Cfg80211(), new(netdev.Namespace)
	_, err := r.hwsim.NewRadio(hwsim.Params{Placement: cfg80211.Placement{Namespace: away}})
	r.must(err)
	r.must(bringUp(r, core.Interfaces()[1]).Scan(cfg80211.ScanParams{}))
	r.Sleep(time.Second)
	r.hwsim.NamespaceEnds(away)
}

func addInterfaces(r *rig) {
	core := bench(r).Cfg80211()
	for _, kind := range core.Wiphys()[0].IfTypes {
		info, err := core.AddInterface(0, cfg80211.InterfaceParams{Name: fmt.Sprint("if", r.round), Type: kind})
		r.must(err)
		control, err := core.Control(info.ID)
		r.must(err)
		if kind != cfg80211.APVLAN && info.Name != "" {
			bringUp(r, info)
		}
		if kind == cfg80211.AP {
			r.must(control.StartAP(cfg80211test.Lab().Settings(), cfg80211.Port{}))
		}
		r.Sleep(time.Second)
		r.must(control.Remove())
	}
}

func bootWorld(r *rig) {
	desc := worldfile.Builtin()
	desc.Devices = []worldfile.Device{{Android: r.android}}
	w, err := emulator.Boot(desc, emulator.Options{Seed: sim.Seed(r.round)})
	r.must(err)
	_, err = w.Phones()[0].Wifi().Join(wifi.Configuration{SSID: "CoffeeShop"}, limit)
	r.must(err)
	r.must(w.Close())
}
