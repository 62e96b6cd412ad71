package wifinative

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/supplicant"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/bindertest"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/sim"
	wpas "github.com/wifistack/wifistack/supplicant"
	"github.com/wifistack/wifistack/supplicant/supplicanttest"
)

const staPassword = "correct-horse"

// staRig is the HAL client above the real daemon, on a fake kernel.
type staRig struct {
	*testing.T
	*supplicantHal
	host   *bindertest.Host
	daemon *sim.Process
	kernel *supplicanttest.Driver
	events []Event
	verbs  []string
	deaths int
}

func staAP(n byte, security dot11.Security) *supplicanttest.AP {
	return &supplicanttest.AP{
		BSSID: dot11.MAC{2, 0, 0, 0, n, 0}, SSID: "Home", Freq: 2437, Signal: -50,
		Security: security, Passphrase: staPassword,
	}
}

func staHome(security dot11.Security) Network {
	protected := security == dot11.WPA3 || security == dot11.OWE
	return Network{ID: 7, SSID: "Home", Security: security, Passphrase: staPassword, RequirePMF: protected}
}

func newStaRig(t *testing.T, aps ...*supplicanttest.AP) *staRig {
	r := &staRig{T: t, host: bindertest.NewHost(t)}
	ipc := r.host.Open("system_server", bindertest.SystemUID)
	ipc.SetCallTimeout(5 * time.Second)
	loop := ipc.Owner().NewLoop()
	ipc.Owner().Go("WifiHandlerThread", loop.Run)
	r.supplicantHal = newSupplicantHal(ipc, loop, func() { r.deaths++ },
		func(_ Iface, e Event) { r.events = append(r.events, e) })
	r.start(aps...)
	return r
}

func (r *staRig) start(aps ...*supplicanttest.AP) {
	r.daemon = r.host.Spawn("wpa_supplicant", 1010)
	r.kernel = supplicanttest.NewDriver(r.daemon, aps...)
	wpas.Start(r.daemon, r.kernel, wpas.Options{
		Binder: r.host.Driver, BeforeCommand: func(verb string) { r.verbs = append(r.verbs, verb) },
	})
	require.NoError(r, r.connect())
	require.NoError(r, r.setupIface("wlan0"))
	require.NoError(r, r.enableAutoReconnect("wlan0", false))
}

// after requires a call to have succeeded, and returns the events of the next 12 s.
func (r *staRig) after(err error) []Event {
	r.Helper()
	require.NoError(r, err)
	r.host.Scheduler().Sleep(12 * time.Second)
	events := r.events
	r.events = nil
	return events
}

func (r *staRig) join(n Network) []Event { return r.after(r.connectToNetwork("wlan0", n)) }

// inject stands for a daemon that makes these callbacks.
func (r *staRig) inject(states ...wifi.SupplicantState) aidl.StaIfaceCallback {
	i, err := r.iface("wlan0")
	require.NoError(r, err)
	c := newStaCallback(r.supplicantHal, i)
	for _, state := range states {
		require.NoError(r, c.OnSupplicantStateChanged(aidl.StateChangeData{State: state, SSID: "Home"}))
	}
	return c
}

func (r *staRig) exchangesOfSAE() (count int) {
	for _, e := range r.host.Scheduler().Recorder().Events() {
		if e.Name == "sme_auth_build_sae_commit" {
			count++
		}
	}
	return count
}

func staEvents[E Event](events []Event) (found []E) {
	for _, e := range events {
		if e, ok := e.(E); ok {
			found = append(found, e)
		}
	}
	return found
}

func staStory(events []Event) string {
	var words []string
	for _, e := range events {
		if change, ok := e.(StateChange); ok {
			words = append(words, change.State.String())
		} else {
			words = append(words, strings.TrimPrefix(fmt.Sprintf("%T", e), "wifinative."))
		}
	}
	return strings.Join(words, " ")
}

const staJoins = "AUTHENTICATING TargetBSSID ASSOCIATING ASSOCIATED AssociatedBSSID " +
	"FOUR_WAY_HANDSHAKE GROUP_HANDSHAKE Connection COMPLETED"

func TestSupplicantJoinsEachKindOfNetwork(t *testing.T) {
	key := rsn.PSK(staPassword, "Home")
	inHex, hidden := staHome(dot11.WPA2), staHome(dot11.WPA2)
	inHex.Passphrase, hidden.Hidden = hex.EncodeToString(key[:]), true
	for _, c := range []struct {
		offered dot11.Security
		network Network
	}{
		{dot11.Open, staHome(dot11.Open)}, {dot11.OWE, staHome(dot11.OWE)}, {dot11.WEP, staHome(dot11.WEP)},
		{dot11.WPA, staHome(dot11.WPA2)}, {dot11.WPA2, inHex}, {dot11.WPA2, hidden}, {dot11.WPA3, staHome(dot11.WPA3)},
		{dot11.WPA2WPA3, staHome(dot11.WPA2)}, {dot11.WPA2WPA3, staHome(dot11.WPA3)},
	} {
		ap := staAP(1, c.offered)
		ap.Hidden, ap.HashToElementOnly = c.network.Hidden, c.offered == dot11.WPA3
		r := newStaRig(t, ap)
		want := []Connection{{Network: 7, SSID: "Home", BSSID: ap.BSSID, Security: c.network.Security}}
		assert.Equal(t, want, staEvents[Connection](r.join(c.network)), c.offered)
		assert.True(t, r.kernel.Authorized)
	}
}

func TestSupplicantRefusesANetworkThatItCannotSave(t *testing.T) {
	r := newStaRig(t, staAP(1, dot11.WPA2))
	held, short := r.ipc.Stats(), staHome(dot11.WPA2)
	short.Passphrase = "short"
	assert.Equal(t, aidl.FailureArgsInvalid, aidl.StatusOf(r.connectToNetwork("wlan0", short)))
	assert.ErrorContains(t, r.connectToNetwork("wlan0", staHome(wifi.SecurityEAP)), "cannot join")
	assert.ErrorContains(t, r.connectToNetwork("wlan1", staHome(dot11.WPA2)), "not set up")
	assert.ErrorIs(t, r.setCurrentNetworkBSSID("wlan0", dot11.MAC{}), errNoCurrentNetwork)
	assert.Empty(t, r.after(r.disableCurrentNetwork("wlan0")))
	assert.Equal(t, held, r.ipc.Stats())
}

func TestSupplicantSwitchesRoamsAndLosesTheLink(t *testing.T) {
	first, second, cafe := staAP(1, dot11.WPA2), staAP(2, dot11.WPA2), staAP(3, dot11.WPA2)
	cafe.SSID = "Cafe"
	r, home := newStaRig(t, first, second, cafe), staHome(dot11.WPA2)
	home.BSSID = first.BSSID
	assert.Equal(t, "SCANNING "+staJoins, staStory(r.join(home)))
	link, err := r.signalPoll("wlan0")
	require.NoError(t, err)
	assert.Equal(t, Link{RSSI: -50, TxRate: 65, RxRate: 65, Frequency: 2437}, link)
	capabilities, err := r.connectionCapabilities("wlan0")
	require.NoError(t, err)
	assert.Equal(t, Capabilities{Standard: wifi.Standard11N, TxStreams: 1, RxStreams: 1}, capabilities)

	home.BSSID = second.BSSID
	assert.Equal(t, staJoins, staStory(r.after(r.roamToNetwork("wlan0", home))))
	assert.Same(t, second, r.kernel.Current())

	other := Network{ID: 8, SSID: "Cafe", Security: dot11.WPA2, Passphrase: staPassword}
	events := r.after(r.roamToNetwork("wlan0", other))
	assert.Equal(t, "Disconnection DISCONNECTED SCANNING "+staJoins, staStory(events))
	assert.Equal(t, Disconnection{"Home", second.BSSID, dot11.ReasonDeauthLeaving, true}, events[0])
	assert.Equal(t, StateChange{wifi.SupplicantCompleted, 8, "Cafe", cafe.BSSID, 2437}, events[len(events)-1])

	r.kernel.Post(func(l wpas.Listener) {
		l.(wpas.SwitchListener).ChannelSwitch(wpas.LinkChannel{Span: phy.Span{Primary: 2462}}, true)
	})
	assert.Equal(t, []Event{FrequencyChange{2462}}, r.after(nil))

	r.kernel.LoseBeacons()
	events = r.after(nil)
	assert.Equal(t, "Disconnection DISCONNECTED", staStory(events))
	assert.Equal(t, Disconnection{"Cafe", cafe.BSSID, dot11.ReasonInactivity, true}, events[0])
	_, err = r.signalPoll("wlan0")
	assert.ErrorIs(t, err, errNoStaLink)
	_, err = r.connectionCapabilities("wlan0")
	assert.ErrorIs(t, err, errNoStaLink)
}

func TestSupplicantKeepsTheSameNetworkAndReplacesAChangedOne(t *testing.T) {
	r, home := newStaRig(t, staAP(1, dot11.WPA2)), staHome(dot11.WPA2)
	rejoin := func() []string {
		r.after(r.disableCurrentNetwork("wlan0"))
		r.verbs = nil
		assert.Len(t, staEvents[Connection](r.join(home)), 1)
		return r.verbs
	}
	r.join(home)
	assert.Equal(t, []string{"SELECT_NETWORK"}, rejoin())
	home.BSSID = r.kernel.APs[0].BSSID
	assert.Equal(t, []string{"SET_NETWORK", "SELECT_NETWORK"}, rejoin())
	home.Passphrase, r.kernel.APs[0].Passphrase = "another-horse", "another-horse"
	assert.Contains(t, rejoin(), "ADD_NETWORK")

	i, _ := r.iface("wlan0")
	r.after(i.RemoveNetwork(0)) // behind the client's back
	assert.Len(t, staEvents[Connection](r.join(home)), 1)
}

func TestSupplicantInfersAWrongPassword(t *testing.T) {
	for _, security := range []dot11.Security{dot11.WPA2, dot11.WPA3, dot11.WEP} {
		ap := staAP(1, security)
		ap.Passphrase, ap.SharedKey = "another-horse", security == dot11.WEP
		events := newStaRig(t, ap).join(staHome(security))
		failed := slices.Index(events, Event(AuthenticationFailure{"Home", ap.BSSID, AuthFailureWrongPassword}))
		require.Positive(t, failed, "%s: %s", security, staStory(events))
		assert.NotRegexp(t, "Disconnection|Rejection", staStory(events[:failed]), "it comes first")
	}
}

func TestSupplicantBlamesThePasswordOnlyWhereAndroidDoes(t *testing.T) {
	type callback = aidl.StaIfaceCallback
	left := func(local bool, reason dot11.Reason) func(callback) error {
		return func(c callback) error { return c.OnDisconnected(dot11.MAC{}, local, reason) }
	}
	rejected := func(status dot11.Status, timedOut bool) func(callback) error {
		return func(c callback) error {
			return c.OnAssociationRejected(aidl.AssociationRejectionData{Status: status, TimedOut: timedOut})
		}
	}
	timeout := func(c callback) error { return c.OnAuthenticationTimeout(dot11.MAC{}) }
	const fourWay, associating = wifi.SupplicantFourWayHandshake, wifi.SupplicantAssociating
	const wrong = AuthFailureWrongPassword
	for name, c := range map[string]struct {
		security dot11.Security
		worked   bool
		state    wifi.SupplicantState
		event    func(callback) error
		want     AuthFailure
	}{
		"sent off in the handshake":     {dot11.WPA2, true, fourWay, left(false, 15), wrong},
		"sent off later":                {dot11.WPA2, false, wifi.SupplicantCompleted, left(false, 15), 0},
		"the access point is busy":      {dot11.WPA2, false, fourWay, left(false, dot11.ReasonAPBusy), 0},
		"the elements differ":           {dot11.WPA2, false, fourWay, left(true, dot11.ReasonElementIn4WayDiffer), 0},
		"SAE's handshake":               {dot11.WPA3, false, fourWay, left(false, 15), 0},
		"a first timeout":               {dot11.WPA2, false, fourWay, timeout, wrong},
		"a timeout, having worked":      {dot11.WPA2, true, fourWay, timeout, AuthFailureTimeout},
		"a timeout before message 1":    {dot11.WPA2, false, wifi.SupplicantAssociated, timeout, AuthFailureTimeout},
		"SAE's challenge":               {dot11.WPA3, true, associating, rejected(15, false), wrong},
		"SAE refused":                   {dot11.WPA3, false, associating, rejected(1, false), wrong},
		"SAE refused, having worked":    {dot11.WPA3, true, associating, rejected(1, false), 0},
		"SAE unanswered":                {dot11.WPA3, false, associating, rejected(1, true), 0},
		"WPA2 refused before handshake": {dot11.WPA2, false, associating, rejected(1, false), 0},
	} {
		r, n := newStaRig(t), staHome(c.security)
		n.HasEverConnected = c.worked
		r.join(n)
		var got AuthFailure
		for _, failure := range staEvents[AuthenticationFailure](r.after(c.event(r.inject(c.state)))) {
			got = failure.Reason
		}
		assert.Equal(t, c.want, got, name)
	}
}

func TestSupplicantReportsSilenceAndAbsence(t *testing.T) {
	ap := staAP(1, dot11.WPA3)
	r := newStaRig(t, ap)
	require.NoError(t, r.kernel.Scan(wpas.Scan{}))
	r.host.Scheduler().Sleep(time.Second)
	ap.Off = true
	events := r.join(staHome(dot11.WPA3))
	assert.Contains(t, events, AssociationRejection{"Home", ap.BSSID, dot11.StatusUnspecified, true})
	assert.Empty(t, staEvents[AuthenticationFailure](events))

	// Of the three scans in 12 s, the first ends within a second.
	events = newStaRig(t).join(staHome(dot11.Open))
	assert.Equal(t, []NetworkNotFound{{"Home"}, {"Home"}}, staEvents[NetworkNotFound](events))
}

func TestSupplicantIsHandedItsMasterKeysBack(t *testing.T) {
	ap := staAP(1, dot11.WPA3)
	r := newStaRig(t, ap)
	rejoinsWithSAE := func() bool {
		before := r.exchangesOfSAE()
		r.after(r.removeAllNetworks("wlan0"))
		events := r.join(staHome(dot11.WPA3))
		assert.Len(t, staEvents[Connection](events), 1)
		assert.Empty(t, staEvents[AssociationRejection](events))
		return r.exchangesOfSAE() > before
	}
	assert.True(t, rejoinsWithSAE())
	assert.False(t, rejoinsWithSAE())

	r.terminate()
	r.start(ap)
	assert.False(t, rejoinsWithSAE(), "the keys outlive the daemon")
	ap.Restart()
	assert.True(t, rejoinsWithSAE(), "the access point has forgotten it")
	r.removeNetworkCachedData(7)
	assert.True(t, rejoinsWithSAE(), "the framework has")
	r.host.Scheduler().Sleep(rsn.PMKLifetime)
	assert.True(t, rejoinsWithSAE(), "it has expired")

	r.after(r.disconnect("wlan0"))
	require.NoError(t, r.kernel.SetAddr(dot11.MAC{6}))
	r.verbs = nil
	assert.True(t, rejoinsWithSAE(), "it was made under another address")
	assert.NotContains(t, r.verbs, "PMKSA_ADD")

	r.after(r.inject().OnAssociationRejected(aidl.AssociationRejectionData{Status: dot11.StatusTooManyStations}))
	assert.True(t, rejoinsWithSAE(), "a rejection drops it")
}

func TestSupplicantEndsLeaveNothingBehind(t *testing.T) {
	for name, c := range map[string]struct {
		end    func(*staRig)
		deaths int
	}{
		"torn down": {end: func(r *staRig) {
			assert.Empty(r, r.after(r.teardownIface("wlan0")))
			r.terminate()
			assert.True(r, r.daemon.Exited())
		}},
		"killed": {func(r *staRig) { r.daemon.Kill() }, 1},
		"killed unnoticed": {end: func(r *staRig) {
			r.daemon.Kill()
			r.terminate()
		}},
		"hung": {end: func(r *staRig) {
			r.daemon.Stop()
			assert.ErrorIs(r, r.connectToNetwork("wlan0", staHome(dot11.Open)), binder.ErrTimedOut)
			r.terminate()
			r.daemon.Kill()
		}},
	} {
		t.Run(name, func(t *testing.T) {
			r := newStaRig(t)
			r.terminate()
			r.after(nil)
			idle := r.ipc.Stats()
			r.start(staAP(1, dot11.WPA2))
			r.join(staHome(dot11.WPA2))
			c.end(r)
			assert.Empty(t, r.after(nil))
			assert.Equal(t, c.deaths, r.deaths)
			assert.Equal(t, idle, r.ipc.Stats())
			assert.ErrorIs(t, r.disconnect("wlan0"), errNoSupplicant)
			assert.ErrorIs(t, r.connect(), binder.ErrNameNotFound)
		})
	}
}
