package wifiservice_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

// bootInTheHall has the phone on the nearer of two managed routers of one network.
func bootInTheHall(t *testing.T, security dot11.Security) world {
	hall := campus(security)
	if !security.IsEnterprise() {
		hall.Users, hall.Passphrase = nil, "correct-horse"
	}
	hall.Name, hall.FastTransition, hall.BSSTransition, hall.NeighborReports = "hall", true, true, true
	library := hall
	library.Name, library.Position = "library", &worldfile.Position{X: 12}
	w := bootAmong(t, hall, library)
	w.Join("Campus")
	w.awaitInternet(worldfile.InternetValidated)
	w.Sleep(15 * time.Second) // the supplicant would put a roam off until the first scan has ended
	return w
}

func (w world) awaitAt(router string) {
	w.t.Helper()
	bssid := w.Router(router).AccessPoint().BSSID
	w.Until("the phone to be at "+router, func() bool { return w.phone.Status().BSSID == bssid })
	w.Sleep(time.Second)
	assert.Equal(w.t, bssid, must(w.user.ConnectionInfo()).BSSID)
}

func TestARoamIsFastAndKeepsTheAddressAndTheNetwork(t *testing.T) {
	for _, security := range []dot11.Security{dot11.WPA2, dot11.WPA3, dot11.Enterprise} {
		t.Run(string(security), func(t *testing.T) {
			w := bootInTheHall(t, security)
			network, before := w.activeNetwork(), must(w.user.ConnectionInfo())
			w.Mark()
			w.Ctl("link phone hall signal=-79")
			w.awaitAt("library")
			after := must(w.user.ConnectionInfo())
			assert.Equal(t, network, w.activeNetwork())
			assert.Equal(t, before.IP, after.IP)
			assert.Equal(t, security, after.Security)
			assert.NotRegexp(t, "FOUR_WAY|OBTAINING_IPADDR|DISCONNECTED", w.traced())
		})
	}
}

func TestThePhoneFollowsABSSTransitionRequest(t *testing.T) {
	w := bootInTheHall(t, dot11.WPA2)
	network := w.activeNetwork()
	w.Play(worldfile.Steer{To: "library"})
	w.awaitAt("library")
	assert.NotContains(t, w.Shell("dumpsys wifi"), "isInBlocklist=true")

	w.Play(worldfile.Steer{To: "hall", Disassociate: 5 * time.Second})
	w.awaitAt("hall")
	assert.Contains(t, w.Shell("dumpsys wifi"), "blockReason=REASON_FRAMEWORK_DISCONNECT_MBO_OCE")
	w.Ctl("link phone hall signal=-79")
	w.Sleep(4 * time.Minute)
	w.awaitAt("hall")
	w.Sleep(2 * time.Minute)
	w.awaitAt("library")
	assert.Equal(t, network, w.activeNetwork())
}

func TestARequestThatCannotBeFollowedStartsAScan(t *testing.T) {
	w := bootInTheHall(t, dot11.WPA2)
	w.Ctl("link phone library signal=-99")
	w.Sleep(5 * time.Minute)
	w.Mark()
	w.Play(worldfile.Steer{To: "library"})
	w.Sleep(10 * time.Second)
	assert.Regexp(t, "(?s)rejected with status 7.*full scan: forced", w.traced())
	w.awaitAt("hall")
}

func TestAMisbehavingRouterEndsAsOnAPhone(t *testing.T) {
	type router = worldfile.AccessPoint
	for name, c := range map[string]struct {
		spoil func(*router)
		fault string
		says  string
	}{
		"rejection":   {fault: "reject frame=auth status=12", says: `\(status 12\).*ASSOCIATION_REJECTION`},
		"full":        {fault: "reject frame=assoc-request status=17", says: `\(status 17\).*REASON_AP_UNABLE`},
		"MAC filter":  {spoil: func(r *router) { r.Allow = []worldfile.Client{} }, says: `ASSOCIATION_REJECTION`},
		"NAK":         {fault: "dhcp-nak", says: `DHCPNAK.*DHCP failure.*DISABLED_DHCP_FAILURE`},
		"pool":        {fault: "dhcp-exhausted", says: `no address available.*DHCP failure.*DISABLED_DHCP_FAILURE`},
		"duplicate":   {fault: "duplicate-address", says: `sendConnectedState.*has no internet`},
		"deaf to ARP": {fault: "arp", says: `handleIpReachabilityFailure.*makeWifiNetworkAgent`},
	} {
		t.Run(name, func(t *testing.T) {
			cafe := router{SSID: "Cafe"}
			if c.spoil != nil {
				c.spoil(&cafe)
			}
			w := bootAmong(t, cafe)
			if c.fault != "" {
				w.Ctl("fault " + c.fault)
			}
			w.cmd("connect-network Cafe open")
			w.Sleep(90 * time.Second)
			assert.Regexp(t, "(?s)"+c.says, w.traced())
		})
	}
}

// Scans use throwaway addresses, so the 5 GHz router knows the phone only once that has been there.
func TestBandSteeringSendsThePhoneBackToTheOtherBand(t *testing.T) {
	slow := worldfile.AccessPoint{Name: "slow", SSID: "Flat", Frequency: 2412, BandSteering: true}
	w := bootAmong(t, slow, worldfile.AccessPoint{Name: "fast", SSID: "Flat", Frequency: 5180})
	w.Ctl("link phone slow signal=-90")
	w.Join("Flat")
	w.awaitAt("fast")
	w.Sleep(limit) // until the last selection's candidates are stale
	w.Ctl("link phone slow signal=-40")
	w.Ctl("link phone fast signal=-74")
	w.ok(w.user.Disconnect())
	w.awaitOn("")
	w.awaitAt("fast")
	assert.Contains(t, w.Shell("logcat -d"), "ended: association rejected (status 82)")
}
