package wifinative

import (
	"fmt"

	"github.com/wifistack/wifistack/binder/aidl/supplicant"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/printable"
)

// inEAP reports whether the supplicant was waiting for EAP, which has no state of its own.
func (c *staCallback) inEAP() bool {
	return c.before == wifi.SupplicantAssociated && c.network().Security.IsEnterprise()
}

func (c *staCallback) eapFailed(bssid dot11.MAC, why string) {
	c.hal.proc.Trace(pointSupplicantWrongPassword, "EAP failure: %s", why)
	c.hal.log.Info("EAP failed for " + c.ssid.String() + ": " + why)
	c.report(AuthenticationFailure{SSID: c.ssid, BSSID: bssid, Reason: AuthFailureEAP})
}

func (c *staCallback) OnEAPFailure(bssid dot11.MAC, code int32) error {
	return c.post(func() { c.eapFailed(bssid, fmt.Sprintf("the method's error %d", code)) })
}

func (c *staCallback) OnAuxiliarySupplicantEvent(code supplicant.AuxiliaryEvent, bssid dot11.MAC, why string) error {
	return c.post(func() {
		text := printable.String(why) // it may quote the server's certificate
		c.report(AuxiliaryEvent{BSSID: bssid, TLSFailure: code == supplicant.OpenSSLFailure, Text: text})
	})
}

func (c *staCallback) OnBSSTMHandlingDone(data supplicant.BSSTMData) error {
	return c.post(func() {
		c.report(BSSTransition{
			Status: uint8(data.Status), DisassociationImminent: data.Flags&supplicant.BSSTMDisassociationImminent != 0,
		})
	})
}
