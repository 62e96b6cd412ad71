package supplicant_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant"
	"github.com/wifistack/wifistack/supplicant/ctrl"
	"github.com/wifistack/wifistack/supplicant/supplicanttest"
)

var factoryAddr = dot11.MAC{2}

func TestRandomAddressOverTheAir(t *testing.T) {
	r := startOnAir(t, dot11.WPA3, "mac_addr=1\n"+network(wpa3))
	uuid := r.status("uuid")
	seenBy := func(router int) dot11.MAC {
		r.joined(router)
		addr := r.daemons[router].Stations()[0].Addr
		assert.Equal(t, addr.String(), r.status("address"))
		return addr
	}
	first := seenBy(0)
	assert.NotEqual(t, factoryAddr, first)
	assert.EqualValues(t, 2, first[0]&3, "local, and no group's")
	assert.Equal(t, uuid, r.status("uuid"))

	r.during(2*time.Minute, "")
	r.do("ROAM " + farBSSID)
	assert.Equal(t, first, seenBy(1), "a roam keeps the address")
	r.do("DISCONNECT", "BSSID 0 "+nearBSSID, "RECONNECT")
	assert.Equal(t, first, seenBy(0), "and so does coming back")

	r.do("SET mac_addr 0", "REASSOCIATE")
	assert.Equal(t, factoryAddr, seenBy(0))
	r.do("SET_NETWORK 0 mac_addr 2", "REASSOCIATE")
	last := seenBy(0)
	assert.Equal(t, factoryAddr[:3], last[:3])
	assert.NotEqual(t, factoryAddr, last)
	assert.NotContains(t, r.log(), "Failed")
	assert.Zero(t, r.count("CTRL-EVENT-ASSOC-REJECT"), "no key of an old address is offered")
	assert.Zero(t, r.count("CTRL-EVENT-STATE-CHANGE id=-1 state=1 "), "the interface never seems disabled")

	r.do("TERMINATE")
	require.True(t, r.proc.WaitExit(time.Second))
	assert.Equal(t, factoryAddr, r.phone.interfaces.ByName("wlan0").Addr())
}

func TestAnotherNetworkGetsAnotherAddressOnceTheOldHasExpired(t *testing.T) {
	r := start(t, "mac_addr=1\n"+network(open)+network(open), accessPoint(1, dot11.Open))
	r.await(connected)
	first := r.driver.Addr()
	r.do("SELECT_NETWORK 1")
	r.await(connected)
	assert.Equal(t, first, r.driver.Addr())
	r.during(time.Minute, "")
	r.do("SELECT_NETWORK 0")
	r.await(connected)
	assert.NotContains(t, []dot11.MAC{first, factoryAddr}, r.driver.Addr())
}

func TestScansUseARandomAddressOnlyUntilTheJoin(t *testing.T) {
	r := start(t, "preassoc_mac_addr=1\n"+network(open), accessPoint(1, dot11.Open))
	r.await("CTRL-EVENT-SCAN-STARTED")
	assert.NotEqual(t, factoryAddr, r.driver.Addr())
	r.await(connected)
	r.scan("")
	assert.Equal(t, factoryAddr, r.driver.Addr())
}

func TestScheduledScanOutlivesAChangeOfAddress(t *testing.T) {
	ap := accessPoint(1, dot11.Open)
	ap.Off = true
	r := start(t, "preassoc_mac_addr=1\n"+network(open), ap)
	r.do("SET pno 1")
	r.scan("TYPE=ONLY")
	require.NotEqual(t, factoryAddr, r.driver.Addr())
	ap.Off = false
	r.await(connected)
}

// wrapped is a driver whose devices are changed on their way to the daemon.
type wrapped struct {
	*supplicanttest.Driver
	wrap func(supplicant.Device) supplicant.Device
}

func (w wrapped) Open(loop *sim.Loop, ifname string, listener supplicant.Listener) (supplicant.Device, error) {
	device, err := w.Driver.Open(loop, ifname, listener)
	return w.wrap(device), err
}

func TestDriverWithAFixedAddress(t *testing.T) {
	r := newRig(t, accessPoint(1, dot11.Open))
	plain := func(d supplicant.Device) supplicant.Device { return struct{ supplicant.Device }{d} }
	r.launch(wrapped{r.driver, plain}, options(), "mac_addr=1\n"+network(open))
	r.await(connected)
	assert.Contains(t, r.log(), "mac_addr has no effect: the driver cannot change")
	assert.Equal(t, ctrl.Fail, r.ask("SET_NETWORK 0 mac_addr 2"))
}

type stubborn struct{ supplicant.Device }

func (stubborn) SetAddr(dot11.MAC) error { return linux.EOPNOTSUPP }

func TestRefusedAddressNeverFallsBackToThePermanentOne(t *testing.T) {
	for _, setting := range []string{"mac_addr=1\n", "preassoc_mac_addr=1\n"} {
		r := newRig(t, accessPoint(1, dot11.Open))
		refusing := func(d supplicant.Device) supplicant.Device { return stubborn{d} }
		r.launch(wrapped{r.driver, refusing}, options(), setting+network(open))
		assert.Empty(t, r.during(time.Minute, connected))
		assert.Contains(t, r.log(), "operation not supported")
	}
}
