package supplicant_test

import (
	"bytes"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/supplicant"
	"github.com/wifistack/wifistack/binder/bindertest"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/nlclient"
	"github.com/wifistack/wifistack/sim/air"
	"github.com/wifistack/wifistack/sim/simtest"
	"github.com/wifistack/wifistack/supplicant"
	"github.com/wifistack/wifistack/supplicant/ctrl"
	"github.com/wifistack/wifistack/supplicant/hostapd"
	"github.com/wifistack/wifistack/supplicant/supplicanttest"
)

func TestServiceConforms(t *testing.T) {
	supplicanttest.TestService(t, func(t *testing.T, host *bindertest.Host, aps []*AP) {
		p := host.Spawn("wpa_supplicant", 1010)
		options := supplicant.Options{Binder: host.Driver}
		require.NoError(t, supplicant.Start(p, supplicanttest.NewDriver(p, aps...), options).Wait())
	})
}

// aidlRig is a daemon that was given wlan0 over Binder, and has wpa_cli's sockets open beside that.
type aidlRig struct {
	*rig
	ipc   *binder.Process
	iface aidl.StaIfaceProxy
	verbs []string
}

func (r *rig) serveAIDL(driver supplicant.Driver) *aidlRig {
	host := bindertest.On(r.t, r.host)
	a := &aidlRig{rig: r, ipc: host.Open("system_server", bindertest.SystemUID)}
	require.NoError(r.t, supplicant.Start(r.proc, driver, supplicant.Options{
		Binder: host.Driver, ControlDir: "/sockets", GlobalSocket: globalSocket,
		BeforeCommand: func(command string) { a.verbs = append(a.verbs, command) },
	}).Wait())
	var err error
	a.iface.Binder, err = aidl.Proxy{Binder: host.Get(a.ipc, aidl.ServiceName)}.AddStaInterface("wlan0")
	require.NoError(r.t, err)
	require.NoError(r.t, a.iface.EnableAutoReconnect(false))
	r.client, r.monitor = r.dial(socket), r.dial(socket)
	require.NoError(r.t, r.monitor.Attach())
	return a
}

func startAIDL(t *testing.T, aps ...*AP) *aidlRig {
	r := newRig(t, aps...)
	return r.serveAIDL(r.driver)
}

func (r *aidlRig) addHomeNet() aidl.StaNetworkProxy {
	object, err := r.iface.AddNetwork()
	require.NoError(r.t, err)
	n := aidl.StaNetworkProxy{Binder: object}
	require.NoError(r.t, n.SetSSID("HomeNet"))
	require.NoError(r.t, n.SetPSKPassphrase(passphrase))
	return n
}

func TestControlSocketSeesWhatTheServiceDoes(t *testing.T) {
	r := startAIDL(t, accessPoint(1, dot11.WPA2))
	require.NoError(t, r.addHomeNet().Select())
	r.await(connected)
	require.NoError(t, r.iface.SetPowerSave(true))
	assert.True(t, r.driver.PowerSave)
	require.NoError(t, r.iface.SetCountryCode("DE"))
	r.await("CTRL-EVENT-REGDOM-CHANGE init=USER type=COUNTRY alpha2=DE")
	assert.Equal(t, []string{
		"INTERFACE_ADD", "STA_AUTOCONNECT", "ADD_NETWORK", "SET_NETWORK", "SET_NETWORK", "SELECT_NETWORK",
		"SET", "DRIVER",
	}, r.verbs)

	assert.Equal(t, "COMPLETED", r.status("wpa_state"))
	assert.Empty(t, r.status("unsupported_settings"))
	assert.Contains(t, r.ask("LIST_NETWORKS"), "0\tHomeNet\tany\t[CURRENT]")
	assert.Equal(t, "*", r.ask("GET_NETWORK 0 psk"))
	r.do("SET update_config 1")
	assert.Equal(t, ctrl.Fail, r.ask("SAVE_CONFIG"))
}

func TestServiceRefusesWhatNeedsTheRadioWhileItIsDown(t *testing.T) {
	r := startAIDL(t, accessPoint(1, dot11.WPA2))
	r.do("DRIVER STOP")
	r.during(time.Second, "")
	for _, err := range []error{r.iface.Disconnect(), r.iface.Reassociate(), r.iface.SetPowerSave(true)} {
		assert.Equal(t, aidl.FailureIfaceDisabled, aidl.StatusOf(err))
	}
	require.NoError(t, r.addHomeNet().Select())
	r.do("DRIVER START")
	r.await(connected)
}

func TestScanResultsOutlastOnlyABriefOutage(t *testing.T) {
	r := startAIDL(t, accessPoint(1, dot11.WPA2))
	r.scan("")
	r.do("DRIVER STOP")
	assert.Empty(t, r.during(4*time.Second, "CTRL-EVENT-BSS-REMOVED"))
	assert.Len(t, r.during(2*time.Second, "CTRL-EVENT-BSS-REMOVED"), 1)
}

func TestTraceMasksTheKeysThatCrossBinder(t *testing.T) {
	r := startAIDL(t)
	key := bytes.Repeat([]byte("K"), 32)
	require.NoError(t, r.addHomeNet().SetPSK(key))
	seen := 0
	for _, e := range r.host.Scheduler().Recorder().Events() {
		if e.Name == "ISupplicantStaNetwork.setPsk" || e.Name == "ISupplicantStaNetwork.setPskPassphrase" {
			seen++
			assert.NotContains(t, e.Detail+string(e.Wire.Bytes), "KKKK")
			for _, field := range e.Wire.Fields {
				assert.NotRegexp(t, "KKKK|horse", field.Value)
			}
		}
	}
	assert.Equal(t, 2, seen)
}

func FuzzSetPMKCache(f *testing.F) {
	f.Add(make([]byte, 66))
	f.Fuzz(func(t *testing.T, entry []byte) {
		err := startAIDL(t).addHomeNet().SetPMKCache(entry)
		if err != nil {
			assert.Equal(t, aidl.FailureArgsInvalid, aidl.StatusOf(err))
		}
	})
}

// androidRig is an aidlRig on the real kernel, with a second program that scans, as wificond does.
type androidRig struct {
	*aidlRig
	phone   machine
	router  *hostapd.Daemon
	scanner nlclient.Interface
}

func startAndroid(t *testing.T) *androidRig {
	r := &rig{t: t, host: simtest.NewHost(t)}
	medium, config := air.New(r.host.Scheduler()), hostapd.Config{SSID: "HomeNet", Freq: 2437, HT: true}
	config.SetSecurity(dot11.WPA2, passphrase)
	a := &androidRig{phone: boot(t, r.host, medium, dot11.MAC{2})}
	a.router = boot(t, r.host.Scheduler().NewHost("router", ""), medium, dot11.MAC{2, 0, 0, 0, 1, 0}).serve(t, config)
	r.proc = r.host.Spawn("wpa_supplicant", 0)
	a.aidlRig = r.serveAIDL(supplicant.NewNL80211(r.proc, a.phone.bus.Dial, a.phone.interfaces))
	client, err := nlclient.Open(r.host.Spawn("wificond", 0), a.phone.bus.Dial)
	require.NoError(t, err)
	a.scanner, err = client.Interface("wlan0")
	require.NoError(t, err)
	return a
}

func (r *androidRig) scanAsWificond() {
	require.NoError(r.t, r.scanner.TriggerScan(nlclient.Scan{SSIDs: []dot11.SSID{""}}))
}

// joinAs changes the address and selects at once, as the framework does. It returns how long the join took.
func (r *androidRig) joinAs(n aidl.StaNetworkProxy, addr dot11.MAC) time.Duration {
	began, wlan0 := r.now(), r.phone.interfaces.ByName("wlan0")
	require.NoError(r.t, r.iface.Disconnect())
	require.NoError(r.t, wlan0.SetUp(false))
	require.NoError(r.t, wlan0.SetAddr(addr))
	require.NoError(r.t, wlan0.SetUp(true))
	require.NoError(r.t, n.Select())
	r.await(connected)
	took := r.now() - began
	assert.Empty(r.t, r.during(time.Second, disconnected))
	assert.NotContains(r.t, r.log(), "ailed")
	stations := r.router.Stations()
	require.Len(r.t, stations, 1)
	assert.Equal(r.t, addr, stations[0].Addr)
	assert.True(r.t, stations[0].Authorized)
	return took
}

func TestJoinFollowsAChangeOfAddressAtOnce(t *testing.T) {
	r := startAndroid(t)
	n := r.addHomeNet()
	r.scanAsWificond()
	r.await(scanResults)
	assert.Less(t, r.joinAs(n, dot11.MAC{6, 1}), 200*time.Millisecond, "another program's scan will do")
	assert.Less(t, r.joinAs(n, dot11.MAC{6, 2}), 200*time.Millisecond)

	r.during(time.Minute, "")
	r.scanAsWificond() // going down cuts it short
	r.joinAs(n, dot11.MAC{6, 3})

	capabilities, err := r.iface.GetConnectionCapabilities()
	require.NoError(t, err)
	assert.Equal(t, int32(2), capabilities.TxStreams)
}

func TestSelectWaitsForAnotherProgramsScan(t *testing.T) {
	r := startAndroid(t)
	n := r.addHomeNet()
	r.scanAsWificond()
	require.NoError(t, n.Select())
	r.await(connected)
	assert.Zero(t, r.count("CTRL-EVENT-SCAN-FAILED"))

	require.NoError(t, r.router.Deauthenticate(dot11.MAC{2}, dot11.ReasonInactivity))
	r.await(disconnected)
	r.scanAsWificond()
	assert.Empty(t, r.during(time.Minute, connected), "whether to rejoin is the framework's decision")
}
