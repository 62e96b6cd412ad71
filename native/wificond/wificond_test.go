package wificond_test

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/wificond"
	"github.com/wifistack/wifistack/binder/bindertest"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/native/wificond"
)

var (
	home     = worldfile.AccessPoint{Name: "home", SSID: "Home", Channel: 6, Signal: -55}
	channel6 = aidl.SingleScanSettings{Type: aidl.ScanTypeDefault, Freqs: []dot11.Freq{2437}}
)

func TestAScanReturnsEveryNetworkOfAMultipartDump(t *testing.T) {
	aps := []worldfile.AccessPoint{home}
	for i := range 150 {
		aps = append(aps, worldfile.AccessPoint{SSID: dot11.SSID(fmt.Sprint("flat ", i)), Channel: 1})
	}
	r := newRig(t, aps...)
	assert.Equal(t, []dot11.SSID{"Home"}, r.scan(channel6))
	result := must(r.ScanResults())[0]
	assert.True(t, result.Freq == 2437 && result.SignalMBm == -5500 && result.BSSID == dot11.MAC{2, 0, 0, 1, 0, 1}, "%+v", result)

	require.Len(t, r.scan(aidl.SingleScanSettings{}), len(aps))
	datagrams := 0
	r.onAnswer = func([]byte) { datagrams++ }
	must(r.ScanResults())
	assert.Greater(t, datagrams, 1)
}

func TestAScanTypeThatTheRadioLacksFallsBack(t *testing.T) {
	flags := map[aidl.ScanType]uint32{
		aidl.ScanTypeDefault: 0, aidl.ScanTypeLowSpan: linux.NL80211_SCAN_FLAG_LOW_SPAN,
		aidl.ScanTypeLowPower: linux.NL80211_SCAN_FLAG_LOW_POWER, aidl.ScanTypeHighAccuracy: linux.NL80211_SCAN_FLAG_HIGH_ACCURACY,
	}
	r := newRig(t)
	sent := func(scanType aidl.ScanType) uint32 {
		r.scan(aidl.SingleScanSettings{Type: scanType, Freqs: channel6.Freqs})
		return r.requests[linux.NL80211_CMD_TRIGGER_SCAN].U32(linux.NL80211_ATTR_SCAN_FLAGS)
	}
	for scanType, flag := range flags {
		assert.Equal(t, flag|linux.NL80211_SCAN_FLAG_RANDOM_ADDR, sent(scanType))
	}

	r.onAnswer = func(datagram []byte) { // a wiphy without features
		for len(datagram) >= headersLen {
			length := int(binary.NativeEndian.Uint32(datagram))
			if length > headersLen && datagram[linux.NLMSG_HDRLEN] == linux.NL80211_CMD_NEW_WIPHY {
				clear(nlattr.List(datagram[headersLen:length]).Bytes(linux.NL80211_ATTR_EXT_FEATURES))
				clear(nlattr.List(datagram[headersLen:length]).Bytes(linux.NL80211_ATTR_FEATURE_FLAGS))
			}
			datagram = datagram[nlattr.Align(length):]
		}
	}
	require.NoError(t, r.SetUp(r))
	for scanType := range flags {
		assert.Zero(t, sent(scanType))
	}
}

func TestHiddenNetworksAreCutToTheRadiosLimit(t *testing.T) {
	r := newRig(t, worldfile.AccessPoint{SSID: "c", Hidden: true, Channel: 6}, worldfile.AccessPoint{SSID: "d", Hidden: true, Channel: 6})
	settings := channel6
	settings.HiddenNetworks = []dot11.SSID{"a", dot11.SSID(strings.Repeat("x", 33)), "b", "c", "d"}
	assert.Equal(t, []dot11.SSID{"c"}, r.scan(settings))
	var asked []dot11.SSID
	for _, probe := range r.probes {
		ssid, _ := frame.Elements(probe.Body).SSID()
		asked = append(asked, ssid)
	}
	assert.Equal(t, []dot11.SSID{"", "a", "b", "c"}, asked)
}

func TestTheLinkDecidesTheProbesAddressAndTheSignalPoll(t *testing.T) {
	r := newRig(t, home)
	sender := func() dot11.MAC { r.scan(channel6); return r.probes[0].Addr2 }
	first, second := sender(), sender()
	assert.NotEqual(t, first, second)
	assert.NotContains(t, []dot11.MAC{first, second}, ownAddr)
	_, err := r.SignalPoll()
	require.ErrorIs(t, err, wificond.ErrNoLink)
	_, _, err = r.PacketCounters()
	require.ErrorIs(t, err, wificond.ErrNoLink)

	require.NoError(t, r.client.Do(linux.NL80211_CMD_CONNECT, r.iface.Attrs().Bytes(linux.NL80211_ATTR_SSID, []byte(home.SSID))))
	r.world.Sleep(time.Second)
	assert.Equal(t, ownAddr, sender())
	signal := must(r.SignalPoll())
	assert.True(t, signal.RSSI == -55 && signal.Freq == 2437 && signal.TxRate > 0, "%+v", signal)
	assert.True(t, must(r.ScanResults())[0].Associated)
	sent, failed, err := r.PacketCounters()
	require.NoError(t, err)
	assert.Positive(t, sent)
	assert.Zero(t, failed)

	require.NoError(t, r.client.Do(linux.NL80211_CMD_DISCONNECT, r.iface.Attrs()))
	r.world.Sleep(time.Second)
	assert.NotEqual(t, ownAddr, sender())
}

func TestTheFourthENODEVInARowEndsTheDaemon(t *testing.T) {
	r := newRig(t, home)
	fail := func(times int) {
		r.machine.Netlink().BeforeRequest = func(*netlink.Request) error { return linux.ENODEV }
		for range times {
			require.False(t, r.daemon.Exited())
			require.Error(t, r.StartScan(channel6))
		}
		r.machine.Netlink().BeforeRequest = nil
	}
	fail(3)
	r.scan(channel6)
	fail(4)
	assert.Equal(t, "died", r.next())
	r.startDaemon()
	assert.Equal(t, []dot11.SSID{"Home"}, r.scan(channel6), "the manager sets the new daemon up by itself")
}

func TestAbortFailsOnlyAScanUnderWay(t *testing.T) {
	r := newRig(t)
	require.NoError(t, r.AbortScan())
	assert.NotContains(t, r.requests, uint8(linux.NL80211_CMD_ABORT_SCAN))
	require.NoError(t, r.StartScan(aidl.SingleScanSettings{}))
	require.ErrorContains(t, r.StartScan(channel6), "busy")
	require.NoError(t, r.AbortScan())
	assert.Equal(t, []string{"failed", ""}, []string{r.next(), r.next()})
}

func TestALateAnswerIsNotTakenForTheNextRequests(t *testing.T) {
	r := newRig(t, home)
	r.onAnswer = func([]byte) {
		r.onAnswer = nil
		r.world.Scheduler().Sleep(5 * time.Second)
	}
	start := r.world.Now()
	require.Error(t, r.StartScan(channel6))
	assert.Equal(t, 4*time.Second, r.world.Now()-start)
	// The old acknowledgement and the scan's events now arrive ahead of the dump.
	assert.Equal(t, []dot11.SSID{"Home"}, names(must(r.ScanResults())))
	assert.Equal(t, "results", r.next())
}

func TestNeighbourReportsLeadTo6GHz(t *testing.T) {
	r := newRig(t, home, worldfile.AccessPoint{SSID: "Six", Security: dot11.OWE, Frequency: 5955, Colocated: "home"})
	assert.Equal(t, []dot11.SSID{"Home"}, r.scan(aidl.SingleScanSettings{}))
	assert.ElementsMatch(t, []dot11.SSID{"Home", "Six"}, r.scan(aidl.SingleScanSettings{Enable6GHzRNR: true}))
}

func TestAScheduledScanWakesTheHostOnlyForAMatch(t *testing.T) {
	r := newRig(t, worldfile.AccessPoint{SSID: "Other"}, worldfile.AccessPoint{SSID: "Attic", Signal: -81})
	require.NoError(t, r.StartPNOScan(aidl.PnoSettings{
		Interval: 20 * time.Second, Min2GHzRSSI: -75, Min5GHzRSSI: -75, Networks: []aidl.PnoNetwork{{SSID: "Attic", Hidden: true}},
	}))
	assert.Empty(t, r.next(), "one has the wrong name, and the other is too weak")
	require.NotEmpty(t, r.probes)
	must(r.world.AddAccessPoint(worldfile.AccessPoint{SSID: "Attic", Hidden: true, Channel: 36}))
	assert.Equal(t, "pno found", r.next())
	assert.Contains(t, names(must(r.PNOScanResults())), dot11.SSID("Attic"))

	require.NoError(t, r.StopPNOScan())
	r.probes = nil
	assert.Empty(t, r.next(), "our own stop is no failure")
	assert.Empty(t, r.probes)
}

func TestAScheduledScanKeepsToKnownChannelsAndSlowsDown(t *testing.T) {
	r := newRig(t)
	settings := aidl.PnoSettings{Interval: 20 * time.Second, Networks: []aidl.PnoNetwork{{SSID: "Home", Freqs: channel6.Freqs}}}
	require.NoError(t, r.StartPNOScan(settings))
	require.NoError(t, r.StartPNOScan(settings), "in place of the first")
	r.world.Sleep(150 * time.Second)
	assert.Len(t, r.probes, 5, "at 0, 20, 40, 60 and 120 seconds")

	require.NoError(t, r.machine.Interfaces().ByName("wlan0").SetUp(false))
	assert.Equal(t, []string{"pno failed", ""}, []string{r.next(), r.next()})
}

func TestTearDownEndsScansAndDisablesTheScanner(t *testing.T) {
	r := newRig(t)
	daemon := r.front(bindertest.SystemUID)
	scanner := aidl.ScannerProxy{Binder: must(aidl.ClientInterfaceProxy{Binder: must(daemon.GetClientInterfaces())[0]}.GetWifiScannerImpl())}
	require.NoError(t, r.StartPNOScan(aidl.PnoSettings{Networks: []aidl.PnoNetwork{{SSID: "Home"}}}))
	require.NoError(t, r.StartScan(aidl.SingleScanSettings{}))
	r.TearDown()
	r.world.Sleep(10 * time.Millisecond) // one probe is already on its way out
	r.probes = nil
	assert.Empty(t, r.next())
	assert.Empty(t, r.probes)
	assert.ErrorIs(t, r.StartScan(channel6), wificond.ErrNotSetUp)
	assert.ErrorIs(t, scanner.Scan(channel6), binder.IllegalStateException)
}

func TestAppsMayNotClaimAnInterface(t *testing.T) {
	r := newRig(t, home)
	daemon := r.front(bindertest.AppUID)
	_, err := daemon.CreateClientInterface("wlan0")
	require.ErrorIs(t, err, binder.SecurityException)
	require.ErrorIs(t, daemon.TearDownInterfaces(), binder.SecurityException)
	assert.NotEmpty(t, r.scan(channel6))
}

func TestChannelListsFollowTheCountry(t *testing.T) {
	r := newRig(t)
	daemon := r.front(bindertest.SystemUID)
	assert.Len(t, must(daemon.GetAvailable2gChannels()), 11)
	require.NoError(t, r.client.SetCountry("JP"))
	assert.Len(t, must(daemon.GetAvailable2gChannels()), 14)
	assert.Equal(t, []dot11.Freq{5180, 5200, 5220, 5240}, must(daemon.GetAvailable5gNonDFSChannels()))
	assert.Contains(t, must(daemon.GetAvailableDFSChannels()), dot11.Freq(5260))
}
