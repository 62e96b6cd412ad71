package wifinative

import (
	"fmt"

	"github.com/wifistack/wifistack/binder/aidl/supplicant"
	"github.com/wifistack/wifistack/dot11"
)

func (c *staCallback) OnAuxiliarySupplicantEvent(_ supplicant.AuxiliaryEvent, bssid dot11.MAC, reason string) error {
	return c.post(func() { c.hal.log.Debug(fmt.Sprintf("onAuxiliarySupplicantEvent %s: %q", bssid, reason)) })
}

func (c *staCallback) OnBSSTMHandlingDone(data supplicant.BSSTMData) error {
	return c.post(func() { c.hal.log.Debug(fmt.Sprintf("onBssTmHandlingDone: status %d", data.Status)) })
}

func (c *staCallback) OnEAPFailure(bssid dot11.MAC, code int32) error {
	return c.post(func() { c.hal.log.Info(fmt.Sprintf("onEapFailure %s: code %d", bssid, code)) })
}
