package wifinative

import (
	"fmt"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/supplicant"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
)

// ignoreNotFoundFor is IGNORE_NETWORK_NOT_FOUND_DURATION_MS: so early a verdict rests on an older scan.
const ignoreNotFoundFor = time.Second

// staCallback is SupplicantStaIfaceCallbackAidlImpl. Binder threads call it, and it does its work on the
// Wi-Fi thread. No frame says "wrong password": that is inferred here, from where an attempt broke off.
type staCallback struct {
	hal   *supplicantHal
	iface *staIface
	// before is the last state but DISCONNECTED, and ssid the network last tried.
	before wifi.SupplicantState
	ssid   dot11.SSID
}

func newStaCallback(hal *supplicantHal, iface *staIface) *staCallback {
	return &staCallback{hal: hal, iface: iface, before: wifi.SupplicantInactive}
}

// post drops a callback that was on its way when the interface was given up.
func (c *staCallback) post(handle func()) error {
	c.hal.loop.Post(func() {
		if !c.iface.released {
			handle()
		}
	})
	return nil
}

func (c *staCallback) report(event Event) {
	if !c.iface.released { // the handler of the event before may have torn it down
		c.hal.report(c.iface.name, event)
	}
}

// network returns the current network, or one with no id and no security.
func (c *staCallback) network() Network {
	if c.iface.current == nil {
		return Network{ID: wifi.NoNetwork}
	}
	return c.iface.current.config
}

func (c *staCallback) inPSKHandshake() bool {
	return c.before == wifi.SupplicantFourWayHandshake && c.iface.current != nil && c.iface.current.usesPSK()
}

func (c *staCallback) wrongPassword(ssid dot11.SSID, bssid dot11.MAC, why string) {
	c.hal.proc.Trace(pointSupplicantWrongPassword, "wrong password: %s", why)
	c.hal.log.Info("Possibly a wrong password for " + ssid.String() + ": " + why)
	c.report(AuthenticationFailure{SSID: ssid, BSSID: bssid, Reason: AuthFailureWrongPassword})
}

func (c *staCallback) OnSupplicantStateChanged(data supplicant.StateChangeData) error {
	return c.post(func() {
		n := c.network()
		if data.State != wifi.SupplicantDisconnected {
			c.before = data.State
		}
		// Android waits for ASSOCIATING, which is the first state where firmware does the authenticating.
		if data.State == wifi.SupplicantAuthenticating || data.State == wifi.SupplicantAssociating {
			c.ssid = data.SSID
		}
		if data.State == wifi.SupplicantCompleted {
			c.hal.proc.Trace(pointSupplicantCompleted, "COMPLETED, with %s", data.BSSID)
			security := negotiatedSecurity(data.KeyMgmt, n.Security)
			c.report(Connection{Network: n.ID, SSID: data.SSID, BSSID: data.BSSID, Security: security})
		} else {
			c.hal.proc.Trace(pointSupplicantState, "%s", data.State)
		}
		c.report(StateChange{
			State: data.State, Network: n.ID, SSID: data.SSID, BSSID: data.BSSID, Frequency: data.Frequency,
		})
	})
}

func negotiatedSecurity(keyMgmt supplicant.KeyMgmtMask, asked dot11.Security) dot11.Security {
	switch {
	case keyMgmt&supplicant.KeyMgmtSAE != 0:
		return dot11.WPA3
	case keyMgmt&supplicant.KeyMgmtOWE != 0:
		return dot11.OWE
	case keyMgmt&(supplicant.KeyMgmtPSK|supplicant.KeyMgmtPSKSHA256|supplicant.KeyMgmtFTPSK) != 0:
		return dot11.WPA2
	case asked.IsEnterprise(): // the suites do not tell the two apart: protected management frames do
		return asked
	case asked == dot11.WEP:
		return dot11.WEP
	}
	return dot11.Open
}

func (c *staCallback) OnDisconnected(bssid dot11.MAC, local bool, reason dot11.Reason) error {
	return c.post(func() {
		c.hal.proc.Trace(pointSupplicantDisconnected, "reason %d, in %s", reason, c.before)
		otherCause := local && reason == dot11.ReasonElementIn4WayDiffer || !local && reason == dot11.ReasonAPBusy
		if c.inPSKHandshake() && !otherCause {
			c.wrongPassword(c.ssid, bssid, "the link ended in the 4-way handshake")
		}
		if c.inEAP() {
			c.eapFailed(bssid, fmt.Sprintf("the link ended before the keys, with reason %d", reason))
		}
		c.report(Disconnection{SSID: c.ssid, BSSID: bssid, Reason: reason, LocallyGenerated: local})
	})
}

func (c *staCallback) OnAssociationRejected(data supplicant.AssociationRejectionData) error {
	return c.post(func() {
		c.hal.proc.Trace(pointSupplicantRejected, "status %d, timed out: %t", data.Status, data.TimedOut)
		if n := c.network(); !data.TimedOut {
			delete(c.hal.keys, n.ID)
			c.blamePassword(n, data)
		}
		c.report(AssociationRejection(data))
		c.before = wifi.SupplicantInactive
	})
}

// blamePassword is for SAE and WEP, which prove the password before the association.
func (c *staCallback) blamePassword(n Network, data supplicant.AssociationRejectionData) {
	sae := n.Security == dot11.WPA3
	switch {
	case data.Status == dot11.StatusChallengeFail && (sae || n.Security == dot11.WEP):
		c.wrongPassword(data.SSID, data.BSSID, "the challenge failed")
	case data.Status == dot11.StatusUnspecified && sae && !n.HasEverConnected:
		c.wrongPassword(data.SSID, data.BSSID, "SAE was refused, and has never worked")
	}
}

func (c *staCallback) OnAuthenticationTimeout(bssid dot11.MAC) error {
	return c.post(func() {
		c.hal.proc.Trace(pointSupplicantTimeout, "%s, in %s", bssid, c.before)
		if c.inPSKHandshake() && !c.network().HasEverConnected {
			c.wrongPassword(c.ssid, bssid, "the first 4-way handshake timed out")
			return
		}
		c.report(AuthenticationFailure{SSID: c.ssid, BSSID: bssid, Reason: AuthFailureTimeout})
	})
}

func (c *staCallback) OnBSSIDChanged(reason supplicant.BSSIDChangeReason, bssid dot11.MAC) error {
	return c.post(func() {
		switch reason {
		case supplicant.AssocStart:
			c.report(TargetBSSID{BSSID: bssid})
		case supplicant.AssocComplete:
			c.report(AssociatedBSSID{BSSID: bssid})
		case supplicant.Disassoc:
		}
	})
}

func (c *staCallback) OnNetworkNotFound(ssid dot11.SSID) error {
	return c.post(func() {
		if n := c.iface.current; n != nil && c.hal.proc.Now()-n.selected < ignoreNotFoundFor {
			c.hal.proc.Trace(pointSupplicantNotFound, "ignored: %s was selected within the last second", ssid)
			return
		}
		c.hal.proc.Trace(pointSupplicantNotFound, "%s", ssid)
		c.report(NetworkNotFound{SSID: ssid})
	})
}

func (c *staCallback) OnBSSFrequencyChanged(freq dot11.Freq) error {
	return c.post(func() { c.report(FrequencyChange{Frequency: freq}) })
}

func (c *staCallback) OnPMKSACacheAdded(data supplicant.PMKSACacheData) error {
	return c.post(func() { c.hal.keepKey(c.iface, data) })
}

func (*staCallback) OnNetworkAdded(supplicant.NetworkID) error { return nil }

func (c *staCallback) OnNetworkRemoved(supplicant.NetworkID) error {
	return c.post(func() { c.before = wifi.SupplicantInactive })
}
