package mac80211

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// These operations belong to one mode. cfg80211 calls them only on an interface of that type.

func (v *vif) managed() *managed { return v.mode.(*managed) }

func (v *vif) ap() *accessPoint { return v.mode.(*accessPoint) }

func (v *vif) Authenticate(r *cfg80211.AuthRequest) error    { return v.managed().authenticate(r) }
func (v *vif) Associate(r *cfg80211.AssocRequest) error      { return v.managed().associate(r) }
func (v *vif) Deauthenticate(r *cfg80211.LeaveRequest) error { return v.managed().deauthenticate(r) }
func (v *vif) Disassociate(r *cfg80211.LeaveRequest) error   { return v.managed().disassociate(r) }

func (v *vif) SetPowerSave(enabled bool) error {
	v.powerSave = enabled
	v.managed().powerSaveChanged()
	return nil
}

func (v *vif) SetCQM(threshold, hysteresis dot11.DBm) error {
	v.managed().setCQM(threshold, hysteresis)
	return nil
}

func (v *vif) StartAP(settings *cfg80211.APSettings) error { return v.ap().start(settings) }
func (v *vif) ChangeBeacon(beacon cfg80211.Beacon) error   { return v.ap().changeBeacon(beacon) }
func (v *vif) ChangeBSS(params cfg80211.BSSParams) error   { return v.ap().changeBSS(params) }
func (v *vif) StopAP()                                     { v.ap().stop() }

func (v *vif) ProbeClient(addr dot11.MAC, cookie cfg80211.Cookie) error {
	return v.ap().probeClient(addr, cookie)
}

func (v *vif) SetMonitorChannel(channel cfg80211.ChannelDef) error {
	v.mode.(*monitor).tune(channel)
	return nil
}
