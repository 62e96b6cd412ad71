package supplicant_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/zap/zapcore"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

const nearBSSID, farBSSID = "02:00:00:00:01:00", "02:00:00:00:02:00"

// nearAndFar returns two access points of HomeNet.
func nearAndFar(security dot11.Security) []*AP {
	aps := []*AP{accessPoint(1, security), accessPoint(2, security)}
	aps[1].Signal, aps[1].Freq = -75, 2462
	return aps
}

func (r *rig) rejoin() string {
	r.t.Helper()
	r.do("DISCONNECT", "RECONNECT")
	r.await(connected)
	return r.status("bssid")
}

func TestIgnoreListSteersTheChoiceForAWhile(t *testing.T) {
	r := start(t, network(open), nearAndFar(dot11.Open)...)
	r.await(connected)
	for _, span := range []time.Duration{10 * time.Second, 2 * time.Minute, 30 * time.Minute} {
		r.do("BSSID_IGNORE " + nearBSSID)
		r.during(span-2*time.Second, "")
		assert.Equal(t, farBSSID, r.rejoin(), span)
		r.during(2*time.Second, "")
	}
	assert.Equal(t, nearBSSID+"\n", r.ask("BSSID_IGNORE"), "it is remembered after its time")
	assert.Equal(t, nearBSSID, r.rejoin())
	assert.Empty(t, r.ask("BSSID_IGNORE"))

	r.do("BLACKLIST "+nearBSSID, "BLACKLIST clear")
	assert.Equal(t, nearBSSID, r.rejoin())
	r.do("BSSID_IGNORE "+nearBSSID, "BSSID_IGNORE "+farBSSID)
	assert.Equal(t, nearBSSID, r.rejoin(), "an ignored access point is better than none")
	assert.Empty(t, r.ask("BSSID_IGNORE"))

	r.do("BSSID_IGNORE " + farBSSID)
	r.during(61*time.Minute, "")
	assert.Empty(t, r.ask("BSSID_IGNORE"))
}

func TestIgnoreListShowsAFailureAndFitsOneReply(t *testing.T) {
	ap := accessPoint(1, dot11.Open)
	ap.AssocStatus = dot11.StatusInvalidAKM
	r := start(t, network(open), ap)
	r.await("CTRL-EVENT-ASSOC-REJECT")
	assert.Equal(t, nearBSSID+"\n", r.ask("BSSID_IGNORE"))
	r.do("DISCONNECT")
	for i := range 256 {
		r.do("BSSID_IGNORE " + dot11.MAC{6, 5: byte(i)}.String())
	}
	list := strings.Fields(r.ask("BSSID_IGNORE"))
	assert.Len(t, list, 200)
	assert.Equal(t, "06:00:00:00:00:ff", list[0])
}

func TestLogLevelDecidesWhatIsLogged(t *testing.T) {
	lines := []string{"ssid='HomeNet' freq=2437", "RX EAPOL - hexdump", "State: ", connected, "SET failed"}
	for i, level := range []string{"EXCESSIVE", "MSGDUMP", "DEBUG", "INFO", "WARNING", "ERROR"} {
		r := start(t, network(), accessPoint(1, dot11.WPA2))
		r.do("LOG_LEVEL "+level, `SET_NETWORK 0 psk "`+passphrase+`"`)
		r.ask("SET nothing 1")
		r.await(connected)
		for j, line := range lines {
			assert.Equal(t, j >= i, strings.Contains(r.log(), line), "%q at %s", line, level)
		}
		assert.NotContains(t, r.log(), passphrase)
	}

	r := start(t, "")
	r.do("LOG_LEVEL DEBUG 1")
	r.ask("PING")
	entries := r.host.Logs(0, sim.NoWait)
	assert.Equal(t, zapcore.DebugLevel, entries[len(entries)-1].Level)
	assert.Regexp(t, `^\d+\.\d{6}: Control interface command 'PING'$`, entries[len(entries)-1].Message)
}

// The lines for WPA2 and an open network are those of 2.10 on mac80211_hwsim.
func TestMIBFollowsTheLink(t *testing.T) {
	for _, c := range []struct {
		security       dot11.Security
		settings, want string
	}{
		{dot11.WPA2, psk, "RSNAEnabled=TRUE GroupCipherSize=128 SuiteSelected=00-0f-ac-2 PMKIDUsed= FramesTx=2 " +
			"PairwiseCipherRequested=00-0f-ac-4 SuppPaeState=5 PortStatus=Authorized BackendPaeState=2"},
		{dot11.Open, open, "RSNAEnabled=FALSE GroupCipherSize=0 SuiteSelected=00-00-00-0 FramesTx=0 " +
			"GroupCipherSelected=00-0f-ac-0 SuppPaeState=9 PortStatus=Authorized"},
		{dot11.WPA3, wpa3, "RSNAEnabled=TRUE SuiteSelected=00-0f-ac-8"},
	} {
		r := start(t, network(c.settings), accessPoint(1, c.security))
		r.await(connected)
		mib := r.ask("MIB")
		for line := range strings.FieldsSeq(c.want) {
			assert.Contains(t, mib, line+"\n")
		}
		if c.security == dot11.WPA3 {
			_, cached, _ := strings.Cut(r.ask("PMKSA"), nearBSSID+" ")
			assert.Contains(t, mib, "PMKIDUsed="+cached[:32]+"\n")
		}
		r.do("DISCONNECT")
		assert.Contains(t, r.ask("MIB"), "PortStatus=Unauthorized\n")
	}

	r := start(t, network(`psk="blueriver43"`), accessPoint(1, dot11.WPA2))
	r.await(tempDisabled)
	r.await(tempDisabled)
	assert.Contains(t, r.ask("MIB"), "\ndot11RSNA4WayHandshakeFailures=2\n")
}

func TestDumpHidesASecret(t *testing.T) {
	assert.Contains(t, start(t, "pcsc_pin=4711\n").ask("DUMP"), "\npcsc_pin=*\n")
}

func TestFlushLeavesNothingWheneverItComes(t *testing.T) {
	// Before the scan, during it, during SAE, during the handshake, and once connected.
	for _, ms := range []time.Duration{0, 200, 601, 604, 2000} {
		r := start(t, network(wpa3, "mac_addr=1"), accessPoint(1, dot11.WPA3))
		r.during(ms*time.Millisecond, "")
		r.do("FLUSH")
		r.during(time.Minute, "")
		assert.Nil(t, r.driver.Current())
		assert.Contains(t, r.seen, "CTRL-EVENT-NETWORK-REMOVED 0")
		assert.Contains(t, []string{"DISCONNECTED", "INACTIVE"}, r.status("wpa_state"))
		assert.Equal(t, dot11.MAC{2}, r.driver.Addr())
		assert.Empty(t, r.ask("BSS FIRST"))

		r.do("RECONFIGURE")
		r.await(connected)
		assert.True(t, r.driver.Scans[len(r.driver.Scans)-1].Flush, "the kernel's table is emptied too")
	}
}

func TestFlushDropsTheResultsOfTheScanThatItEnds(t *testing.T) {
	r := start(t, "", accessPoint(1, dot11.Open))
	r.scan("")
	r.do("SCAN")
	r.await("CTRL-EVENT-SCAN-STARTED")
	r.do("FLUSH")
	assert.Len(t, r.during(100*time.Millisecond, scanResults), 1, "the client hears that its scan is over")
	assert.Empty(t, r.ask("BSS FIRST"))
	r.scan("")
}

func TestPersistentGroupIsNeverJoinedOrChanged(t *testing.T) {
	r := start(t, "update_config=1\n"+network(open, "disabled=2")+network(`ssid="Other"`), accessPoint(1, dot11.Open))
	for _, verb := range []string{"ENABLE_NETWORK", "SELECT_NETWORK", "DISABLE_NETWORK"} {
		assert.Equal(t, ctrl.Fail, r.ask("%s 0", verb))
		assert.Contains(t, r.log(), verb+" failed: disabled=2")
	}
	r.do("DISABLE_NETWORK all", "SELECT_NETWORK 1", "ENABLE_NETWORK all", "SELECT_NETWORK any", "SAVE_CONFIG")
	require.Empty(t, r.during(time.Minute, connected))
	assert.Contains(t, r.savedConfig(), "disabled=2")
}
