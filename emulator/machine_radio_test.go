package emulator_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/driver"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/cfg80211/cfg80211test"
	"github.com/wifistack/wifistack/kernel/hwsim"
	"github.com/wifistack/wifistack/kernel/netdev"
)

func (b bench) ctl(line string) (string, error) {
	control, err := worldfile.ParseControl(strings.Fields(line))
	require.NoError(b.t, err)
	var out strings.Builder
	err = b.world.Apply(control, &out)
	return out.String(), err
}

func (b bench) must(line string) string {
	out, err := b.ctl(line)
	require.NoError(b.t, err, line)
	return out
}

// means returns the permanent name of the radio that a name leads to.
func (b bench) means(name string) string {
	radio, err := b.world.Radio(name)
	require.NoError(b.t, err)
	return radio.Name()
}

func (b bench) names() (names []string) {
	for _, radio := range b.world.Status().Radios {
		names = append(names, radio.Name)
	}
	return names
}

func (b bench) join(station cfg80211.Control) {
	_ = station.Disconnect(dot11.ReasonUnspecified, 0) // it may have no link
	target := cfg80211.Target{SSID: "Open", Freq: 2412}
	require.NoError(b.t, station.Connect(target, cfg80211.AssocRequest{}, cfg80211.Port{}))
	b.world.Sleep(2 * time.Second)
}

func (b bench) connected() (links []bool) {
	for _, radio := range b.world.Status().Radios {
		links = append(links, radio.Connected())
	}
	return links
}

func TestARadioIsMovedAndListedByItsInterface(t *testing.T) {
	b := newBench(t)
	station, ap, lab := b.add(hwsim.Params{}), b.add(hwsim.Params{}), cfg80211test.Lab()
	lab.BSSID = ap.Info().Addr
	require.NoError(t, ap.SetType(cfg80211.AP))
	require.NoError(t, ap.StartAP(lab.Settings(), cfg80211.Port{}))
	b.join(station)
	b.must("move wlan0 3,4")
	b.must("walk wlan1 -2,0 over=1s")
	b.must("link wlan0 open signal=-77")
	list := b.must("list")
	assert.Regexp(t, `wlan0 +bench.phy0 +\[3, 4\] +connected +managed +2412 +Open +open +-77 dBm`, list)
	assert.Regexp(t, `wlan1 +bench.phy1 +\[-2, 0\] +beaconing +AP +\d+ +Lab +- +- +0`, list)
	b.world.Sleep(time.Second)
	assert.Equal(t, dot11.DBm(-77), station.Stations()[0].Signal)
	b.must("deauth bench.phy0")
	b.world.Sleep(time.Second)
	assert.Regexp(t, `wlan0 +bench.phy0 +\[3, 4\] +up +managed( +-){5}\n`, b.must("list"))
}

func TestARadioKeepsItsNameWhileItsInterfacesChange(t *testing.T) {
	b := newBench(t)
	first := b.add(hwsim.Params{})
	wiphy := first.Info().Wiphy
	require.NoError(t, first.Remove())
	assert.Equal(t, "bench.phy0", b.means("wlan0"))
	assert.Regexp(t, `wlan0 .* no interface`, b.must("list"))

	for _, name := range []string{"sta", "second"} {
		_, err := b.Cfg80211().AddInterface(wiphy, cfg80211.InterfaceParams{Name: name, Type: cfg80211.Station})
		require.NoError(t, err)
	}
	require.NoError(t, b.Cfg80211().MoveWiphy(wiphy, new(netdev.Namespace)))
	for _, name := range []string{"wlan0", "sta", "second", "bench.phy0"} {
		assert.Equal(t, "bench.phy0", b.means(name), name)
	}
	assert.Equal(t, []string{"sta"}, b.names())

	b.add(hwsim.Params{})
	assert.Equal(t, "bench.phy1", b.means("wlan0"), "the interface that exists is the one that is meant")
}

func TestANameThatClashesIsNotTheRadios(t *testing.T) {
	b, one, other := newBench(t), new(netdev.Namespace), new(netdev.Namespace)
	b.add(hwsim.Params{Placement: cfg80211.Placement{Namespace: one}})
	b.add(hwsim.Params{Placement: cfg80211.Placement{Namespace: other}})
	_, err := b.ctl("move wlan0 1,1")
	require.ErrorContains(t, err, "say which: bench.phy0, bench.phy1")
	home := b.add(hwsim.Params{})
	assert.Equal(t, []string{"bench.phy0", "bench.phy1", "wlan0"}, b.names())

	_, err = b.ctl("add Other name=wlan0")
	require.ErrorContains(t, err, "taken")
	namesake := cfg80211.InterfaceParams{Name: "open", Type: cfg80211.Station}
	_, err = b.Cfg80211().AddInterface(home.Info().Wiphy, namesake)
	require.NoError(t, err)
	require.NoError(t, home.Remove())
	assert.Equal(t, "open", b.means("open"), "the router's")

	b.driver.NamespaceEnds(one)
	assert.Equal(t, []string{"wlan0", "bench.phy2"}, b.names())
}

func TestAFaultStrikesOneRadio(t *testing.T) {
	b := newBench(t)
	first, second := b.add(hwsim.Params{}), b.add(hwsim.Params{})
	for _, fault := range []string{"fault drop from=wlan0", "fault drop to=wlan0"} {
		b.must(fault)
		b.join(first)
		b.join(second)
		assert.Equal(t, []bool{false, true}, b.connected(), fault)
		b.must("fault clear")
	}
	b.join(first)
	b.must("fault driver-hang wlan1")
	b.world.Sleep(2 * driver.WatchdogTimeout)
	assert.Equal(t, []bool{true, false}, b.connected())
}

func TestVerbsForOtherDevicesSaySo(t *testing.T) {
	b := newBench(t)
	b.add(hwsim.Params{})
	for _, line := range []string{
		"disable wlan0", "remove wlan0", "plug wlan0", "uplink wlan0 portal", "fault kill hostapd wlan0",
		"fault dhcp wlan0", "fault driver-load wlan0", "fault hang device=wlan0",
	} {
		_, err := b.ctl(line)
		require.ErrorIs(t, err, emulator.ErrNoSuchDevice, line)
		assert.ErrorContains(t, err, "wlan0 is a radio of bench, and this needs", line)
	}
	_, err := b.ctl("fault dhcp bench")
	require.ErrorContains(t, err, "needs one of the world's access points")
	_, err = b.ctl("fault nl80211 CONNECT EIO")
	require.ErrorContains(t, err, "as in device=wlan0")
	_, err = b.ctl("fault kill hostapd bench")
	assert.ErrorContains(t, err, "use kill")
}

func TestAnUnknownNameIsAnsweredWithTheRadiosIfOneWouldDo(t *testing.T) {
	b := newBench(t)
	b.add(hwsim.Params{})
	const known = ` is named "wlan7"; the world has wlan0, open`
	const anyKind = "no radio, phone or access point" + known
	for line, want := range map[string]string{
		"move wlan7 1,1":                         anyKind,
		"fault drop to=wlan7":                    anyKind,
		"fault driver-hang wlan7":                anyKind + ", bench",
		"fault nl80211 CONNECT EIO device=wlan7": anyKind + ", bench",
		"deauth wlan7":                           `no radio or phone is named "wlan7"; the world has wlan0`,
		"steer wlan7 open":                       `no radio or phone is named "wlan7"; the world has wlan0`,
		"radar wlan7":                            `no radio or access point` + known,
		"disable wlan7":                          `no access point is named "wlan7"; the world has open`,
	} {
		_, err := b.ctl(line)
		require.ErrorIs(t, err, emulator.ErrNoSuchDevice, line)
		assert.EqualError(t, err, want, line)
	}
}

func TestNoRouterHasTheNameOfALaterRadio(t *testing.T) {
	b := newBench(t)
	_, err := b.ctl("add Other name=bench.phy7")
	require.ErrorContains(t, err, "taken")
	b.must("add Other name=bench.physics")
	b.must("add Other name=lab.phy0")
	_, err = b.world.AddMachine("lab")
	assert.ErrorContains(t, err, "lab.phy0 is taken")
}
