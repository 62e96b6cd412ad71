package supplicant_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	aidl "github.com/wifistack/wifistack/binder/aidl/supplicant"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/sim/air"
	"github.com/wifistack/wifistack/supplicant"
	"github.com/wifistack/wifistack/supplicant/ctrl"
	"github.com/wifistack/wifistack/supplicant/hostapd"
)

// inDomain has two routers of one mobility domain on the air. Nothing links them, so only FT-PSK can roam fast.
func inDomain(t *testing.T, security dot11.Security) (*rig, supplicant.Driver) {
	r := newRig(t)
	medium := air.New(r.host.Scheduler())
	for i, name := range []string{"near", "far"} {
		config := hostapd.Config{SSID: "HomeNet", Freq: 2437, NASIdentifier: name, PWE: hostapd.BothPWE}
		config.SetSecurity(security, passphrase)
		config.AddFastTransition()
		config.FT.GenerateLocal = true
		boot(t, r.host.Scheduler().NewHost(name, ""), medium, dot11.MAC{2, 0, 0, 0, byte(i + 1), 0}).serve(t, config)
	}
	phone := boot(t, r.host, medium, dot11.MAC{2})
	return r, supplicant.NewNL80211(r.proc, phone.bus.Dial, phone.interfaces)
}

const handshaken = "WPA: Key negotiation completed"

func TestAFastTransitionNeedsNoHandshake(t *testing.T) {
	r, driver := inDomain(t, dot11.WPA2)
	r.launch(driver, options(), network(psk, "key_mgmt=WPA-PSK FT-PSK", "wpa_ptk_rekey=60"))
	r.await(connected)
	assert.Equal(t, "FT-PSK", r.status("key_mgmt"))
	for _, bssid := range []string{farBSSID, nearBSSID, farBSSID} {
		r.do("ROAM " + bssid)
		assert.Contains(t, r.await(connected), bssid)
	}
	assert.Equal(t, 1, r.count(handshaken))
	assert.Len(t, r.during(61*time.Second, handshaken), 1, "the keys can be renewed afterwards")
	r.do("REASSOCIATE")
	assert.Contains(t, r.await(connected), nearBSSID)
	assert.Len(t, r.steps("wpa_ft_validate_reassoc_resp"), 4)
	assert.Zero(t, r.count(disconnected))
}

func TestARefusedTransitionIsFollowedByAFullAuthentication(t *testing.T) {
	r, driver := inDomain(t, dot11.WPA3)
	r.launch(driver, options(), "sae_pwe=2\n"+network(wpa3, "key_mgmt=SAE FT-SAE"))
	r.await(connected)
	for _, bssid := range []string{farBSSID, nearBSSID} {
		r.do("ROAM " + bssid)
		assert.Contains(t, r.await(connected), bssid)
		assert.Equal(t, "FT-SAE", r.status("key_mgmt"))
	}
	assert.Contains(t, r.steps("sme_event_assoc_reject")[0].Detail, "status 53 from "+farBSSID)
	assert.Zero(t, r.count(disconnected))
}

func TestTheServiceAddsFastTransitionByItself(t *testing.T) {
	plain, driver := inDomain(t, dot11.WPA2)
	r := plain.serveAIDL(driver)
	n := r.addHomeNet()
	require.NoError(t, n.SetKeyMgmt(aidl.KeyMgmtPSK))
	require.NoError(t, n.Select())
	r.await(connected)
	require.NoError(t, n.SetBSSID(dot11.MAC{2, 0, 0, 0, 2, 0}))
	require.NoError(t, r.iface.Reassociate())
	assert.Contains(t, r.await(connected), farBSSID)
	assert.Equal(t, 1, r.count(handshaken))
}

// startGuided joins an access point that has 802.11v, and returns once the scan's results are old.
func startGuided(t *testing.T, globals, settings string) (*rig, *campus) {
	r, c := startCampus(t, globals+network("psk="+rawKey, settings), func(c *campus) {
		ccmp := dot11.CipherCCMP
		offer := frame.RSN{Group: ccmp, Pairwise: []dot11.Cipher{ccmp}, AKMs: []dot11.AKM{dot11.AKMPSK}}
		for _, ap := range c.APs {
			ap.Security, ap.Passphrase = dot11.WPA2, rawKey
			ap.Elements = frame.Elements(nil).WithRSN(offer).WithRMCapabilities(frame.RMNeighborReport).
				WithExtendedCapabilities(nil, frame.ExtCapBSSTransition)
		}
	})
	r.await(connected)
	r.during(20*time.Second, "")
	return r, c
}

func candidate(n byte, preference uint8) frame.NeighborReport {
	report := frame.NeighborReport{BSSID: dot11.MAC{2, 0, 0, 0, n, 0}, Class: 81, Channel: 11, PHY: frame.PHYHT}
	return report.WithPreference(preference)
}

func suggest(candidates ...frame.NeighborReport) frame.BTMRequest {
	return frame.BTMRequest{Token: 9, Mode: frame.BTMPreferredList, Validity: 100, Candidates: candidates}
}

func TestATransitionRequestGetsItsAnswer(t *testing.T) {
	const declined = frame.BTMRejectNoCandidates
	for name, c := range map[string]struct {
		request  frame.BTMRequest
		settings string
		signal   dot11.DBm
		status   frame.BTMStatus
		ends     string
		scans    int
	}{
		"followed":      {suggest(candidate(7, 200), candidate(2, 100)), "", -75, frame.BTMAccept, farBSSID, 1},
		"already there": {suggest(candidate(2, 1), candidate(1, 2)), "", -75, frame.BTMAccept, nearBSSID, 0},
		"too weak":      {suggest(candidate(2, 255)), "", -85, declined, nearBSSID, 1},
		"excluded":      {suggest(candidate(2, 0)), "", -75, declined, nearBSSID, 1},
		"pinned":        {suggest(candidate(2, 255)), "bssid=" + nearBSSID, -75, declined, nearBSSID, 1},
		"empty":         {suggest(), "", -75, declined, nearBSSID, 0},
		"only a threat": {frame.BTMRequest{Token: 9, Mode: frame.BTMDisassocImminent, DisassocTimer: 50}, "", -75,
			frame.BTMRejectUnspecified, nearBSSID, 1},
	} {
		t.Run(name, func(t *testing.T) {
			r, site := startGuided(t, "", c.settings)
			site.APs[1].Signal = c.signal
			site.act(c.request.Append(nil))
			assert.Len(t, r.during(soon, scanResults), c.scans)
			require.Len(t, site.actions, 1)
			response, err := frame.ParseBTMResponse(site.actions[0])
			require.NoError(t, err)
			assert.Equal(t, c.status, response.Status)
			assert.EqualValues(t, 9, response.Token)
			assert.Equal(t, c.ends, r.status("bssid"))
			assert.Zero(t, r.count(disconnected))
		})
	}
}

func TestATransitionRequestMakesDoWithARunningScan(t *testing.T) {
	for freq, scans := range map[string]int{"2462": 1, "2412": 2} {
		r, site := startGuided(t, "", "")
		r.do("BSS_FLUSH 0", "SCAN TYPE=ONLY freq="+freq)
		site.act(suggest(candidate(2, 255)).Append(nil))
		assert.Len(t, r.during(soon, scanResults), scans)
		assert.Equal(t, []dot11.Freq{2462}, site.Scans[len(site.Scans)-1].Freqs)
		assert.Equal(t, farBSSID, r.status("bssid"))
	}
}

func TestARoamUnderWayIsNotBegunAgain(t *testing.T) {
	r, site := startGuided(t, "", "")
	site.act(suggest(candidate(2, 255)).Append(nil))
	r.await("SME: Trying to authenticate")
	r.do("ROAM " + farBSSID)
	assert.Equal(t, far, joinedTo(r))
	assert.Zero(t, r.count(disconnected))
}

func TestDisableBTMTurnsSteeringOff(t *testing.T) {
	for globals, on := range map[string]bool{"": true, "disable_btm=1\n": false} {
		r, site := startGuided(t, globals, "")
		assert.Equal(t, on, frame.Elements(site.request.IEs).Get(frame.IDExtendedCapabilities) != nil)
		assert.Equal(t, on, r.ask("WNM_BSS_QUERY 16 list") == ctrl.OK)
		site.act(suggest(candidate(2, 255)).Append(nil))
		assert.Equal(t, on, joinedTo(r) == far)
	}
}

// ScanResults has the access points' beacons set the capability bit of 802.11k.
func (c *campus) ScanResults() ([]supplicant.ScanResult, error) {
	results, err := c.Driver.ScanResults()
	for i, result := range results {
		if _, ok := frame.Elements(result.IEs).RMCapabilities(); ok {
			results[i].Capability |= uint16(frame.CapRadioMeasure)
		}
	}
	return results, err
}

func TestNeighbourReports(t *testing.T) {
	r, site := startGuided(t, "", "")
	assert.True(t, site.request.RRM)
	r.do(`NEIGHBOR_REP_REQUEST ssid="Guest"`)
	assert.Equal(t, []byte("\x05\x04\x01\x00\x05Guest"), site.actions[0])
	assert.Equal(t, ctrl.Fail, r.ask("NEIGHBOR_REP_REQUEST"), "one at a time")
	r.await("RRM-NEIGHBOR-REP-REQUEST-FAILED")

	r.do("NEIGHBOR_REP_REQUEST")
	for _, token := range []uint8{1, 2, 2} {
		reports := []frame.NeighborReport{candidate(token, 1)}
		site.act(frame.NeighborResponse{Token: token, Reports: reports}.Append(nil))
	}
	const received = "RRM-NEIGHBOR-REP-RECEIVED bssid=" + farBSSID + " info=0x0 op_class=81 chan=11 phy_type=7"
	assert.Equal(t, []string{received}, r.during(soon, "RRM-"))
	assert.Equal(t, ctrl.Fail, r.ask("NEIGHBOR_REP_REQUEST lci"))

	plain := start(t, network(psk), accessPoint(1, dot11.WPA2))
	plain.await(connected)
	assert.Equal(t, ctrl.Fail, plain.ask("NEIGHBOR_REP_REQUEST"))
	assert.Equal(t, ctrl.Fail, plain.ask("WNM_BSS_QUERY 0"))
}

// beaconRequest has dialog token 7, and asks for measurement 1, of type 5.
const beaconRequest = "\x05\x00\x07\x00\x00" +
	"\x26\x10\x01\x00\x05\x51\x0b\x00\x00\x64\x00\x01\xff\xff\xff\xff\xff\xff"

func TestAMeasurementIsDeclinedAsBeyondTheStation(t *testing.T) {
	r, site := startGuided(t, "", "")
	site.act([]byte(beaconRequest))
	r.await("RRM: Unsupported radio measurement type 5")
	assert.Equal(t, [][]byte{[]byte("\x05\x01\x07" + "\x27\x03\x01\x02\x05")}, site.actions)
}

func FuzzActionFrames(f *testing.F) {
	f.Add([]byte(beaconRequest))
	f.Add(suggest(candidate(2, 255)).Append(nil))
	f.Add(frame.BTMRequest{Mode: 0xff, SessionURL: "\x1b"}.Append(nil))
	f.Fuzz(func(t *testing.T, body []byte) {
		r, site := startGuided(t, "", "")
		site.act(body)
		r.during(soon, "")
		assert.Equal(t, "COMPLETED", r.status("wpa_state"))
	})
}
